"""The economics of a scheme, and the optimum that they lead to."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from hydro_models import plant
from hydro_models.errors import ModelError
from tests.hydro_models.plant import sites

ANNUITY = 15.046297
FREE = plant.PowerLaw(coefficient=0)
#: Each m³/s makes 0.8829 MW, which is this many GWh a year.
GWH = 0.8829 * 8.766


def hundred_million(**source):
    """17.658 MW for 100 million."""
    return plant.Scheme(
        components=(
            plant.Intake(name="weir", level_m=100, cost=plant.PowerLaw(coefficient=100), **source),
            plant.Penstock(name="pipe", length_m=300, diameter_m=9, manning_n=1e-9, cost=FREE),
            sites.plain_station(tailwater_level_m=0, cost=FREE),
        )
    )


def priced(*, energy_gwh=None, **terms):
    """Flows of 6 and 20 against a demand of 10 m³/s: 8 primary, 5 secondary and 2 short on average."""
    batch = plant.prepare(
        hundred_million(), sites.steady(6, 20), operation=plant.Operation(firm_demand_gwh=10 * GWH)
    )
    economics = plant.Economics(**{"owners_costs": {}, "energy_price_per_kwh": 0.1, **terms})
    return batch.evaluate(economics, energy_gwh=energy_gwh).metrics.iloc[0]


def test_owners_costs_add_or_compound_and_obligations_go_on_top():
    batch = plant.prepare(hundred_million(), operation=plant.Operation(load_factor=0.816))
    added = batch.evaluate(plant.Economics(obligations={"fish ladder": 3}, cost_factor=np.array([2.0])))
    assert added.metrics["investment"][0] == pytest.approx(2 * 163.2 + 3)
    assert added.costs["owner: contingencies"][0] == pytest.approx(40)
    assert added.costs.sum(axis=1)[0] == pytest.approx(added.metrics["investment"][0])
    compounded = batch.evaluate(plant.Economics(compound_owners_costs=True)).metrics
    assert compounded["investment"][0] == pytest.approx(180.35, abs=0.005)
    assert "npv" not in compounded


def test_npv_with_every_kind_of_income_and_outlay():
    terms = {
        "secondary_price_per_kwh": 0.04,
        "thermal_energy_per_kwh": 0.06,
        "spinning_reserve_per_kw_year": 7.14,
        "thermal_standby_per_kw_year": 17.14,
        "yearly_obligations": 0.2,
    }
    found = priced(**terms)
    outlays = 0.06 * 2 * GWH + 17.14 * 4 * 882.9e-6 + 0.2 + 0.8
    income = 0.1 * 10 * GWH + 0.04 * 5 * GWH + 7.14 * 7 * 882.9e-6 - outlays
    assert found["npv"] == pytest.approx(income * ANNUITY - 100)
    assert found["average_cost"] == pytest.approx((100 / ANNUITY + outlays) / (15 * GWH))
    assert found["capacity_cost"] == pytest.approx(100 / 17.658)
    assert priced(**terms, price_factor=found["break_even_price"] / 0.1)["npv"] == pytest.approx(0, abs=1e-9)
    assert priced(**terms, interest_rate=found["irr"])["npv"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("terms", "sales"),
    [
        ({}, 1.3),
        ({"market_limit_gwh": 9 * GWH, "secondary_price_per_kwh": 0.05}, 0.85),
        ({"market_limit_gwh": 7 * GWH, "thermal_energy_per_kwh": 0.06}, 0.7),
        ({"energy_gwh": 20 * GWH}, 2.0),
    ],
)
def test_what_is_sold(terms, sales):
    assert priced(**terms)["npv"] == pytest.approx((sales * GWH - 0.8) * ANNUITY - 100)


def test_discounted_costs_of_a_multipurpose_design():
    found = priced(construction_shares=(0.4, 0.6), other_users_share=0.25, land_credit=5)
    assert found["discounted_costs"] == pytest.approx(0.12 * 30 * 1.08 + 0.12 * (45 - 5) + 0.8)


def test_a_load_factor_gives_energy_and_the_mean_inflow_limits_it():
    operation = plant.Operation(load_factor=np.array([0.5, 0.816]))
    duty = plant.EnvironmentalFlow(share_of_mean=0.2)
    result = plant.evaluate(hundred_million(mean_inflow_m3s=20, environmental_flow=duty), operation=operation)
    assert result.metrics["energy_gwh"].tolist() == pytest.approx([17.658 * 4.38, 17.658 * 8.76 * 0.816])
    assert result.violations["station: mean flow above the water available"].tolist() == pytest.approx(
        [-0.375, 0.02]
    )
    assert (
        "Nothing checks that there is water"
        in plant.evaluate(hundred_million(), operation=operation).warnings[0]
    )


def test_with_a_load_factor_a_higher_reservoir_yields_more():
    table = plant.LevelTable(level_m=(100, 200), area_km2=(10, 10), yield_m3s=(0, 20))
    lake = plant.Reservoir(name="lake", table=table, minimum_level_m=100, full_level_m=np.array([145, 150]))
    result = plant.evaluate(sites.plain_plant(lake), operation=plant.Operation(load_factor=0.5))
    assert result.feasible.tolist() == [False, True]


def example_1(diameter_m):
    """The paper's first example, with the tunnel as the only cost."""
    cost = plant.PowerLaw(coefficient=120e-6, exponents={"excavation_m3": 1}, valid={"diameter_m": (2, 9)})
    return plant.Scheme(
        components=(
            plant.Intake(name="weir", level_m=500, cost=FREE),
            plant.Tunnel(name="tunnel", length_m=10_000, diameter_m=diameter_m, cost=cost),
            sites.plain_station(design_flow_m3s=40, tailwater_level_m=0, cost=FREE),
        )
    )


@pytest.mark.parametrize("flows", [None, sites.river(years=1)])
def test_the_closed_form_tunnel_is_the_optimum_when_nothing_else_depends_on_it(flows):
    """The formula holds Chezy's coefficient fixed and Manning's law does not, which is worth 0.9 %."""
    economics = plant.Economics(energy_price_per_kwh=0.03)
    operation = plant.Operation(load_factor=0.816 if flows is None else None)

    def loss(diameter_m):
        return -plant.evaluate(
            example_1(diameter_m), flows, operation=operation, economics=economics
        ).metrics["npv"][0]

    best = minimize_scalar(loss, bounds=(3, 8)).x
    local = plant.prepare(example_1(4), flows, operation=operation).local_tunnel_diameters(economics)
    assert local["tunnel"] * (8 / 7.5) ** (3 / 22) == pytest.approx(best, rel=1e-4)


def test_at_the_profit_optimum_the_marginal_cost_is_what_the_price_implies():
    flows, economics = sites.river(years=15), plant.Economics(energy_price_per_kwh=0.04)

    def found_at(designs):
        level, tunnel, flow = designs.T
        scheme = sites.highland_plant(
            level=level, tunnel=tunnel, design_flow_m3s=flow, reservoir={"guide_fill": 0}
        )
        return plant.evaluate(scheme, flows, economics=economics).metrics

    best, reach = np.array([660.0, 5, 40]), np.array([4, 0.5, 5])
    for shrink in 0.7 ** np.arange(16):
        grid = best + np.array(list(product([-1, 0, 1], repeat=3))) * reach * shrink
        best = grid[found_at(grid)["npv"].argmax()]
    nudges = np.diag([0.1, 0.02, 0.2])

    def marginal_costs(lower, upper):
        steps = found_at(best + upper * nudges) - found_at(best + lower * nudges)
        return (steps["investment"] / steps["energy_gwh"]).to_numpy()

    implied = 0.04 / (1 / ANNUITY + 0.008)
    assert marginal_costs(-1, 1)[:2] == pytest.approx([implied] * 2, rel=0.01)
    # The best design flow lies at a kink, where one flood of the record stops spilling.
    assert (marginal_costs(-1, 0) < implied).all()
    assert (marginal_costs(0, 1) > implied).all()


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"interest_rate": 6}, "not per cent"),
        ({"owners_costs": {"contingencies": 20}}, "owners_costs.contingencies is 20"),
        ({"construction_shares": (0.5, 0.4)}, "add up to 0.9"),
        ({"cost_factor": np.array([1, 2])}, "one value for each of the 1 design"),
    ],
)
def test_senseless_terms_are_refused(terms, words):
    with pytest.raises(ModelError, match=words):
        priced(**terms)
