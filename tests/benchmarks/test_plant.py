"""The speed of the daily simulation: against HydroGenerate, and as the work grows."""

import time
import warnings

import pytest

from hydro_models import plant
from tests.hydro_models.plant import sites

DESIGNS = 1024
YEARS = 40
FIRM = plant.Operation(firm_demand_gwh=950, demand_shape=(11, 11, 10.5, 10, 9.5, 9, 9, 9, 9.5, 10, 10.5, 11))
ECONOMICS = plant.Economics(energy_price_per_kwh=0.04)


def seconds(work, rounds=5):
    """The best of several rounds, after one that compiles and warms the caches."""
    work()
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def whole_evaluation(scheme, flows, operation=None, rounds=5):
    """Sizing, costs, warm-up, simulation and every metric but firm energy."""
    return seconds(lambda: plant.evaluate(scheme, flows, operation=operation, economics=ECONOMICS), rounds)


def run_of_river(designs):
    """The same waterways and stations behind a weir, which is the plant that HydroGenerate models."""
    waterway = sites.population(designs).components[2:]
    return plant.Scheme(components=(plant.Intake(name="weir", level_m=660), *waterway))


def test_against_hydrogenerate(figure):
    peer = pytest.importorskip("HydroGenerate.hydropower_potential")
    flows = sites.river(YEARS)

    def one_design():
        with warnings.catch_warnings(action="ignore"):
            result = peer.calculate_hp_potential(
                flow=flows.rename_axis("dateTime").to_frame(),
                flow_column="river",
                head=634.0,
                design_flow=42.0,
                units="SI",
                hydropower_type="Diversion",
                turbine_type="Francis",
                penstock_headloss_calculation=True,
                penstock_length=620.0,
                penstock_diameter=2.9,
                annual_caclulation=True,
            )
        assert len(result.annual_dataframe_output) == YEARS + 1

    theirs = seconds(one_design, rounds=15)
    figure("HydroGenerate, a design-day", theirs / len(flows) * 1e9, "ns")
    for name, scheme, operation, designs in (
        ("run-of-river", run_of_river(DESIGNS), None, DESIGNS),
        ("storage, firm demand and outages", sites.population(DESIGNS), FIRM, DESIGNS),
        ("the same, 200 designs a call", sites.population(200), FIRM, 200),
    ):
        ours = whole_evaluation(scheme, flows, operation) / designs
        figure(f"Plant, {name}: a design-day", ours / len(flows) * 1e9, "ns")
        figure(f"Plant, {name}: against HydroGenerate", theirs / ours, "times", "100, toward 500")
        assert theirs / ours >= 100


def test_growth_with_the_record_and_the_designs(figure):
    base = whole_evaluation(sites.population(DESIGNS), sites.river(20), FIRM)
    longer = whole_evaluation(sites.population(DESIGNS), sites.river(200), FIRM, rounds=2)
    more = whole_evaluation(sites.population(10 * DESIGNS), sites.river(20), FIRM, rounds=2)
    figure("Plant, time for ten times the record", longer / base, "times", "at most about 10")
    figure("Plant, time for ten times the designs", more / base, "times", "at most about 10")
    assert max(longer, more) / base < 13


@pytest.mark.parametrize("shared", [False, True])
def test_growth_with_the_components(figure, shared):
    flows = sites.river(YEARS)

    def cascade(stations):
        scheme = sites.staircase(stations, size=128, demand_gwh=None if shared else 200)
        operation = plant.Operation(firm_demand_gwh=200 * stations if shared else 0)
        return whole_evaluation(scheme, flows, operation, rounds=2)

    two, twenty = cascade(2), cascade(20)
    demand = "one shared demand" if shared else "a demand each"
    figure(f"Cascade, {demand}: a design-day of 2 stations", two / 128 / len(flows) * 1e9, "ns")
    figure(f"Cascade, {demand}: time for ten times the stations", twenty / two, "times", "about 10")
    assert twenty / two < 16


def test_a_prepared_batch_on_other_records(figure):
    records = [sites.river(YEARS, seed=seed) for seed in range(20)]
    batch = plant.prepare(sites.population(200), records[0], operation=FIRM)
    each = seconds(lambda: [batch.evaluate(ECONOMICS, flows=flows, threads=1) for flows in records], 2) / 20
    firm = seconds(lambda: batch.evaluate(ECONOMICS, firm_energy=True, threads=1), 2)
    figure("Plant, 200 prepared designs on a new record, one core", each * 1e3, "ms")
    figure("Plant, the same with firm energy", firm * 1e3, "ms")
    assert each < firm
