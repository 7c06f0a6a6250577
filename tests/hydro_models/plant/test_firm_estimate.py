"""The estimate of firm energy that a search uses, against sums on paper and against the bisection."""

import numba
import numpy as np
import pytest

from hydro_models import plant
from hydro_models.plant.firm_energy import Trials
from tests.hydro_models.plant import full_plant, sites
from tests.hydro_models.plant.test_kernel import pick, unlike_neighbours
from tests.hydro_models.plant.test_on_paper import GWH_PER_MW, MW_PER_M3S, flat_lake, weir
from tests.hydro_models.plant.test_several_stations import tangle

SIZE = 40
WINTER = (11, 11, 10.5, 10, 9.5, 9, 9, 9, 9.5, 10, 10.5, 11)


def estimate(batch, wanted=True):
    mean_gwh = batch.evaluate().metrics["energy_gwh"].to_numpy()
    return batch.estimate_firm_energy_gwh(mean_gwh, np.broadcast_to(wanted, batch.size))


def families(seed, size=SIZE):
    """Random designs of many kinds, each as a scheme and its operation."""
    rng = np.random.default_rng(seed)
    low_lake = plant.Reservoir(
        name="lake",
        table=plant.LevelTable(level_m=(45, 55, 70), area_km2=(2, 12, 30)),
        minimum_level_m=50,
        full_level_m=rng.uniform(56, 69, size),
        guide_fill=rng.uniform(0.3, 1, size),
    )
    low_station = plant.Powerhouse(
        name="station", design_flow_m3s=rng.uniform(20, 60, size), units=2, tailwater_level_m=25
    )
    pipe = plant.Penstock(name="pipe", length_m=300, diameter_m=4)
    highland = sites.population(size, seed)
    run_of_river = plant.Intake(name="weir", level_m=660), *highland.components[2:]
    return {
        "storage": (highland, plant.Operation(demand_shape=WINTER)),
        "storage that never fails": (highland, plant.Operation(firm_reliability=1)),
        "low head": (plant.Scheme(components=(low_lake, pipe, low_station)), plant.Operation()),
        "run-of-river": (
            plant.Scheme(components=run_of_river),
            plant.Operation(firm_reliability=0.8, demand_load_factor=0.8),
        ),
        "every option": unlike_neighbours(size),
        "cascade": (sites.staircase(3, size, seed), plant.Operation()),
        "tangle": (tangle(rng, size, True), plant.Operation(firm_reliability=0.9)),
    }


def misses(batch):
    """Each estimate's error, as a share of the bisection's figure or of a hundredth of the mean energy."""
    metrics = batch.evaluate(firm_energy=True).metrics
    exact = metrics["firm_energy_gwh"].to_numpy()
    return (estimate(batch) - exact) / np.maximum(exact, metrics["energy_gwh"].to_numpy() / 100 + 1e-9)


def test_run_of_river_gives_a_quantile_of_the_flow():
    flows = sites.steady(*np.linspace(2, 12, 1001))
    batch = plant.prepare(sites.plain_plant(weir()), flows, operation=plant.Operation(firm_reliability=0.9))
    assert estimate(batch) == pytest.approx([3 * MW_PER_M3S * GWH_PER_MW], rel=0.004)


def test_a_lake_gives_the_yield_of_its_dry_season():
    """The lake holds 2,000 m³/s-days, and no water comes for 500 days. Of 1,000 days, 100 may fail."""
    flows = sites.steady(*[20] * 500, *[0] * 500)
    batch = plant.prepare(
        sites.plain_plant(flat_lake(2000)), flows, operation=plant.Operation(firm_reliability=0.9)
    )
    assert estimate(batch) == pytest.approx([5 * MW_PER_M3S * GWH_PER_MW], rel=0.003)


@pytest.mark.parametrize("name", list(families(0)))
def test_random_designs_come_close_to_the_bisection(name):
    scheme, operation = families(0)[name]
    found = np.abs(misses(plant.prepare(scheme, sites.river(years=4), operation=operation)))
    assert np.median(found) < 0.003
    assert np.quantile(found, 0.9) < 0.012


def test_other_demands_count_the_days_that_their_own_runs_would():
    batch = plant.prepare(sites.population(SIZE), sites.river(years=6))
    trials, mean_gwh = Trials(batch._simulation(None, 1)), batch.evaluate().metrics["energy_gwh"].to_numpy()

    def compared(cells, designs):
        own, (less, same, more) = trials.failed_days(cells, designs, mean_gwh, (0.98, 1, 1.02))
        least, most = (trials.failed_days(cells, designs, mean_gwh * each)[0] for each in (0.98, 1.02))
        assert same.sum() == pytest.approx(own.sum(), rel=0.01)
        assert (more - less).sum() == pytest.approx((most - least).sum(), rel=0.2)
        return own

    assert trials.by_share(compared).sum() > 1000


def test_it_takes_few_runs_and_one_for_a_design_that_is_not_wanted(monkeypatch):
    runs, failed_days = np.zeros(SIZE), Trials.failed_days

    def counted(trials, cells, designs, *demand):
        runs[designs] += 1
        return failed_days(trials, cells, designs, *demand)

    monkeypatch.setattr(Trials, "failed_days", counted)
    wanted = np.arange(SIZE) % 4 > 0
    estimate(plant.prepare(sites.population(SIZE), sites.river(years=6)), wanted)
    assert (runs[~wanted] == 1).all()
    assert runs[wanted].mean() < 4


def test_it_depends_on_neither_threads_nor_neighbours(monkeypatch):
    (scheme, operation), flows = unlike_neighbours(95), sites.river(years=2)
    together = estimate(plant.prepare(scheme, flows, operation=operation))
    monkeypatch.setattr(numba, "get_num_threads", lambda: 3)
    for designs in ([94], [40, 3, 17], slice(None)):
        apart = plant.prepare(pick(scheme, designs), flows, operation=pick(operation, designs))
        np.testing.assert_array_equal(estimate(apart), together[designs])


def test_nothing_is_firm_on_a_river_that_dries_up_or_without_head():
    dry = plant.prepare(sites.plain_plant(weir()), sites.steady(*[9] * 80, *[0] * 20))
    choked = plant.prepare(sites.highland_plant(tunnel=0.3), sites.river(years=1))
    assert estimate(dry)[0] == 0
    assert abs(misses(choked)[0]) < 0.012


@pytest.mark.parametrize("seed", range(6))
def test_a_plant_with_every_feature_is_within_a_day_of_shortage(seed):
    """In a record of one year, a single day is worth more than 1 % of the demand."""
    batch = full_plant.model(full_plant.draw(seed))
    trials, found = Trials(batch._simulation(None, 1)), estimate(batch)

    def failed_days(demand_gwh):
        return trials.by_share(lambda cells, designs: trials.failed_days(cells, designs, demand_gwh)[0])[0]

    assert failed_days(found / 1.012) <= trials.allowed_days <= failed_days(found * 1.012 + 1e-3)
