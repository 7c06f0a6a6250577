"""The speed of the plant model: against HydroGenerate, with options, as the work grows, and to compile."""

import json
import os
import shutil
import statistics
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hydro_models import plant
from mcda.search import find_front, shortlist
from studies.examples import copy_example
from tests.benchmarks.measure import ROOT, run_from, run_measured
from tests.hydro_models.plant import sites
from tests.studies.kinds.design.sites import for_firm_energy, search_problem

DESIGNS = 1024
YEARS = 40
#: The days of the example's record, and of ours.
DAYS = 14_610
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


def whole_evaluation(scheme, flows, operation, economics=ECONOMICS):
    """Sizing, costs, warm-up, simulation and every metric but firm energy."""
    return lambda: plant.evaluate(scheme, flows, operation=operation, economics=economics)


def processor_seconds(work):
    """Growth is measured in processor time, which other work on the machine disturbs least."""
    return seconds(work, rounds=2, clock=time.process_time)


def run_of_river(designs):
    """The same waterways and stations behind a weir, which is the plant that HydroGenerate models."""
    waterway = sites.population(designs).components[2:]
    return plant.Scheme(components=(plant.Intake(name="weir", level_m=660), *waterway))


@pytest.fixture
def hydrogenerate():
    """Its run of one design."""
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

    return one_design


def example(folder, *, released=False):
    """The demo's study, as it is today or as it was first released."""
    study = copy_example("fljotsdalur", folder)
    if released:
        shutil.copy(ROOT / "tests/released/format_1/studies/fljotsdalur.toml", study)
    return study


def seconds_per_design(study, out):
    """The model's time in a whole run of the command, over the designs that its search evaluated."""
    result = json.loads(run_from(ROOT, "run", study, "--json", "--out", out).out)
    return result["evaluation_seconds"] / result["evaluations"]


@pytest.mark.parametrize("name", ["released study", "demo"])
def test_a_default_search_against_hydrogenerate(tmp_path, hydrogenerate, figure, name):
    study = example(tmp_path / "study", released=name != "demo")
    run_from(ROOT, "check", study)

    def theirs():
        return statistics.median(seconds(hydrogenerate, 1) for _ in range(20))

    peer, ours = [theirs()], []
    for number in range(3):
        ours.append(seconds_per_design(study, tmp_path / str(number)))
        peer.append(theirs())
    ratios = [(before + after) / 2 / own for before, after, own in zip(peer, peer[1:], ours, strict=False)]
    figure(f"Plant, in the search of the {name}: a design-day", statistics.median(ours) / DAYS * 1e9, "ns")
    figure("  HydroGenerate, a design-day", statistics.median(peer) / DAYS * 1e9, "ns")
    figure("  against HydroGenerate", statistics.median(ratios), "times", "100, toward 500")
    figure("  in each run", ", ".join(f"{ratio:.0f}" for ratio in ratios))
    assert statistics.median(ratios) >= 100


def test_a_large_batch_against_hydrogenerate(hydrogenerate, figure):
    for name, scheme, operation in (
        ("run-of-river", run_of_river(DESIGNS), None),
        ("storage, firm demand and outages", sites.population(DESIGNS), FIRM),
    ):
        work = whole_evaluation(scheme, sites.river(YEARS), operation)
        theirs, ours = in_turns(hydrogenerate, work, time.perf_counter)
        figure(f"Plant, {name}: a design-day", ours / DESIGNS / DAYS * 1e9, "ns")
        figure("  against HydroGenerate", theirs / ours * DESIGNS, "times", "100, toward 500")
        assert theirs / ours * DESIGNS >= 100
        theirs, ours = in_turns(hydrogenerate, work, time.process_time)
        figure("  core for core", theirs / ours * DESIGNS, "times")


def search_seconds(study):
    """For each design of a search with its refinement: the whole time, and that in the model."""
    inputs, problem = search_problem(study)
    start = time.perf_counter()
    shortlist(problem, find_front(problem, settings=inputs.settings), inputs.weighting.weights)
    return np.array([time.perf_counter() - start, problem.model.seconds]) / problem.model.evaluations


@pytest.mark.parametrize("name", ["released study", "demo"])
def test_firm_energy_as_an_objective(tmp_path, figure, name):
    plain, firm = (example(tmp_path / each, released=name != "demo") for each in ("plain", "firm"))
    for_firm_energy(firm)
    times = np.array([search_seconds(study) for study in (plain, firm, plain, firm, plain)])
    search, model = times[1::2].mean(axis=0) / times[::2].mean(axis=0)
    figure(f"Plant, the search of the {name} for firm energy: time for each design", search, "times", "4")
    figure("  in the model alone", model, "times", "4" * (name == "demo"))
    assert search <= 4
    assert model <= 4 or name != "demo"


def test_the_cost_of_options(figure, data_dir):
    flows, scheme = sites.river(YEARS), sites.population(200)
    station = scheme.components[4]
    rating = plant.TailwaterRating(flow_m3s=(0, 40, 400), level_m=(26, 28, 36))
    hours = pd.read_csv(data_dir / "prices" / "day_ahead_2024.csv")["de_lu"].to_numpy() / 1e3
    tariffs = {
        "peak hours": plant.Tariff(price_per_kwh=0.04, peak_hours=6, peak_price_per_kwh=0.08),
        "hourly prices": plant.HourlyPrices(price_per_kwh=hours, first_day="2024-01-01"),
    }

    def with_station(**settings):
        parts = [replace(part, **settings) if part is station else part for part in scheme.components]
        return whole_evaluation(plant.Scheme(components=parts), flows, FIRM)

    options = {
        "a tailwater rating": with_station(tailwater=rating),
        "a generator's limit": with_station(generator_limit_mw=5.1 * station.unit_flow_m3s),
        **{
            name: whole_evaluation(scheme, flows, FIRM, plant.Economics(tariff=own))
            for name, own in tariffs.items()
        },
    }
    for name, work in options.items():
        plain, slow = in_turns(with_station(), work, time.perf_counter)
        figure(f"Plant, 200 designs with {name}", slow / plain, "times as long")
        assert slow / plain < 30


def test_the_first_compile_against_the_release(tmp_path, release, figure):
    """Processor time to check each version's demo with an empty cache, less that with a full one."""
    codes = {"the first release": release, "today": ROOT}
    timed = "import atexit, runpy, time; atexit.register(lambda: print(time.process_time())); "
    timed += "runpy.run_module('studies', run_name='__main__')"

    def check_seconds(name):
        command = [sys.executable, "-c", timed, "check", "studies/examples/fljotsdalur/study.toml"]
        variables = {"PYTHONPATH": str(codes[name]), "NUMBA_CACHE_DIR": str(tmp_path / name)}
        # Neither writes bytecode, which would make its second check look cheaper.
        environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1", **variables}
        return float(run_measured(command, cwd=codes[name], env=environment).out.split()[-1])

    # Side by side, so that both meet the same machine.
    with ThreadPoolExecutor(2) as pool:
        cold, warm = (np.array(list(pool.map(check_seconds, codes))) for _ in range(2))
    compiling = dict(zip(codes, cold - warm, strict=True))
    for name, taken in compiling.items():
        figure(f"Plant, first compile, {name}: processor time", taken, "s")
    # The check has compiled all that the demo needs.
    compiled = set(tmp_path.rglob("*.nbc"))
    run_from(ROOT, "demo", "--out", tmp_path / "results", NUMBA_CACHE_DIR=str(tmp_path / "today"))
    assert set(tmp_path.rglob("*.nbc")) == compiled
    ratio = compiling["today"] / compiling["the first release"]
    figure("  today's over the release's", ratio, "", "at most 1")
    assert ratio <= 1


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
