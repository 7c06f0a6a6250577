"""The speed of the daily simulation: against HydroGenerate, and as the work grows."""

import time
import warnings

import numpy as np
import pytest

from hydro_models import plant
from tests.hydro_models.plant import sites

DESIGNS = 1024
YEARS = 40
FIRM = plant.Operation(firm_demand_gwh=950, demand_shape=(11, 11, 10.5, 10, 9.5, 9, 9, 9, 9.5, 10, 10.5, 11))
ECONOMICS = plant.Economics(energy_price_per_kwh=0.04)


def seconds(work, rounds=5, clock=time.perf_counter):
    """The best of several rounds, after one that compiles and warms the caches."""
    work()
    times = []
    for _ in range(rounds):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def in_turns(theirs, ours, clock):
    """The median time of each, taken by turns so that both meet the same machine."""
    return np.median([[seconds(work, 1, clock) for work in (theirs, ours)] for _ in range(7)], axis=0)


def whole_evaluation(scheme, flows, operation):
    """Sizing, costs, warm-up, simulation and every metric but firm energy."""
    return lambda: plant.evaluate(scheme, flows, operation=operation, economics=ECONOMICS)


def processor_seconds(work):
    """Growth is measured in processor time, which other work on the machine disturbs least."""
    return seconds(work, rounds=2, clock=time.process_time)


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

    ratios = []
    for name, scheme, operation, designs in (
        ("run-of-river", run_of_river(DESIGNS), None, DESIGNS),
        ("storage, firm demand and outages", sites.population(DESIGNS), FIRM, DESIGNS),
        ("the same, 200 designs a call", sites.population(200), FIRM, 200),
    ):
        work = whole_evaluation(scheme, flows, operation)
        theirs, ours = in_turns(one_design, work, time.perf_counter)
        ratios.append(theirs / ours * designs)
        figure(f"Plant, {name}: a design-day", ours / designs / len(flows) * 1e9, "ns")
        figure(f"Plant, {name}: against HydroGenerate", ratios[-1], "times", "100, toward 500")
        theirs, ours = in_turns(one_design, work, time.process_time)
        figure(f"Plant, {name}: against HydroGenerate, core for core", theirs / ours * designs, "times")
    figure("HydroGenerate, a design-day", theirs / len(flows) * 1e9, "ns")
    assert min(ratios) >= 100


def test_growth_with_the_record_and_the_designs(figure):
    base, longer, more = (
        processor_seconds(whole_evaluation(sites.population(designs), sites.river(years), FIRM))
        for designs, years in ((DESIGNS, 20), (DESIGNS, 200), (10 * DESIGNS, 20))
    )
    figure("Plant, time for ten times the record", longer / base, "times", "about 10")
    figure("Plant, time for ten times the designs", more / base, "times", "about 10")
    assert max(longer, more) / base < 13


@pytest.mark.parametrize("shared", [False, True])
def test_growth_with_the_components(figure, shared):
    flows = sites.river(YEARS)

    def cascade(stations, initial_fill):
        scheme = sites.staircase(stations, size=64, demand_gwh=None if shared else 200)
        demand_gwh = 200 * stations if shared else 0
        operation = plant.Operation(firm_demand_gwh=demand_gwh, initial_fill=initial_fill)
        return processor_seconds(whole_evaluation(scheme, flows, operation))

    name = "Cascade, one shared demand" if shared else "Cascade, a demand each"
    two = cascade(2, None)
    one_run = cascade(20, 1) / cascade(2, 1)
    figure(f"{name}: a design-day of 2 stations, processor time", two / 64 / len(flows) * 1e9, "ns")
    figure(f"{name}: one run with ten times the stations", one_run, "times", "about 10")
    searched = cascade(20, None) / two
    figure(f"{name}: the same with the search for the start", searched, "times", "about 10")
    assert max(one_run, searched) < 16


def test_a_prepared_batch_on_other_records(figure):
    records = [sites.river(YEARS, seed=seed) for seed in range(20)]
    batch = plant.prepare(sites.population(200), records[0], operation=FIRM)
    each = seconds(lambda: [batch.evaluate(ECONOMICS, flows=flows, threads=1) for flows in records], 2) / 20
    firm = seconds(lambda: batch.evaluate(ECONOMICS, firm_energy=True, threads=1), 2)
    figure("Plant, 200 prepared designs on a new record, one core", each * 1e3, "ms", "under 120")
    figure("Plant, the same with firm energy", firm * 1e3, "ms")
    assert each < firm
