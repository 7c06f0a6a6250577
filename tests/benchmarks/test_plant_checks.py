"""The wide checks of the plant: against plain Python, and against an hourly linear program."""

import numpy as np
import pandas as pd
import pytest

from hydro_models import plant
from tests.hydro_models.plant import full_plant, sites
from tests.hydro_models.plant.hourly_program import against_program
from tests.hydro_models.plant.test_firm_estimate import families, misses


@pytest.mark.parametrize("zone", ["de_lu", "no2", "ch"])
@pytest.mark.parametrize(("pondage_m3", "diameter_m"), [(1e5, 5), (4e5, 5), (1e7, 5), (1e7, 3.5)])
def test_revenue_on_real_prices(figure, data_dir, zone, pondage_m3, diameter_m):
    prices = pd.read_csv(data_dir / "prices" / "day_ahead_2024.csv")[zone].to_numpy()
    ratio, gain = against_program(prices, pondage_m3, diameter_m)
    name = f"Revenue, {zone}, pond of {pondage_m3:g} m3, pipe of {diameter_m} m"
    figure(f"{name}: above the linear program", 100 * (ratio - 1), "%")
    figure(f"{name}: above steady running", 100 * (gain - 1), "%")
    assert ratio == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("units", [1, 2, 3])
@pytest.mark.parametrize(("pondage_m3", "starts"), [(1e5, 24), (1e7, 1)])
def test_revenue_with_real_unit_curves(figure, data_dir, units, pondage_m3, starts):
    """The program may start units in every hour. Beside a small pond, the model needs the same freedom."""
    prices = pd.read_csv(data_dir / "prices" / "day_ahead_2024.csv")["de_lu"].to_numpy()
    ratio, _ = against_program(prices, pondage_m3, 5, units, starts)
    figure(f"Revenue, {units} units, pond of {pondage_m3:g} m3: above the program", 100 * (ratio - 1), "%")
    assert ratio == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("seed", range(10))
def test_a_year_of_a_random_plant_against_plain_python(figure, seed):
    figures = full_plant.draw(seed)
    batch, plain = full_plant.model(figures), full_plant.Plain(figures).run()
    ours = full_plant.daily_of(batch)
    figure(
        f"Random plant {seed}: energy above plain Python",
        100 * (ours["power"].sum() / plain["power"].sum() - 1),
        "%",
    )
    assert ours.mean().to_dict() == pytest.approx(plain[ours.columns].mean().to_dict(), rel=0.002)
    assert batch.evaluate().metrics["release_reliability"][0] == pytest.approx(
        plain["released"].mean(), abs=0.01
    )


@pytest.mark.parametrize("name", list(families(0)))
def test_estimates_of_firm_energy_against_the_bisection(figure, name):
    scheme, operation = families(11, size=120)[name]
    found = 100 * misses(plant.prepare(scheme, sites.river(years=20, seed=11), operation=operation))
    shown = f"median {np.median(abs(found)):.3f}, from {found.min():+.2f} to {found.max():+.2f}"
    figure(f"Firm energy, {name}: error of the estimate", shown, "%")
    assert np.median(abs(found)) < 0.3
