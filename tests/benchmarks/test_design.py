"""A design run's time and memory, also against the first release, and how they grow."""

import json
import shutil
import statistics
import time

import moocore
import pandas as pd

from hydro_models.hydrology import record_from_statistics
from mcda.search import Settings, find_front
from studies.examples import copy_example
from studies.read.flows.example_rivers import RIVERS
from tests.benchmarks.measure import ROOT, run_from
from tests.studies.kinds.design.sites import search_problem

PAIRS = 5


def test_the_released_study_takes_at_most_half_the_time_of_the_release(tmp_path, release, figure):
    study = shutil.copytree(release / "studies/examples/fljotsdalur", tmp_path / "study") / "study.toml"
    assert study.read_text("utf-8") == (ROOT / "tests/released/format_1/studies/fljotsdalur.toml").read_text(
        "utf-8"
    )
    runs = {release: [], ROOT: []}
    for number in range(1 + PAIRS):
        for code, measured in runs.items():
            # A new folder each time, since a saved search would be taken up.
            measured.append(
                run_from(code, "run", study, "--json", "--out", tmp_path / f"{code.name}-{number}")
            )
    # The first pair has compiled the loops.
    before, now = runs[release][1:], runs[ROOT][1:]
    ratios = [new.seconds / old.seconds for old, new in zip(before, now, strict=True)]
    for name, measured in (("the first release", before), ("today", now)):
        results = [json.loads(each.out) for each in measured]
        figure(f"released study, {name}: time", statistics.median(each.seconds for each in measured), "s")
        figure("  in the model", statistics.median(each["evaluation_seconds"] for each in results), "s")
        figure("  peak memory of all processes", max(each.peak_memory_mb for each in measured), "MB")
        figure("  designs evaluated", results[0]["evaluations"])
        figure("  files written", len(results[0]["files"]))
    figure("released study: time over the release's", statistics.median(ratios), "", "at most 0.5; goal 0.25")
    figure("  in each pair", ", ".join(f"{ratio:.3f}" for ratio in ratios))
    assert set(json.loads(before[0].out)["files"]) <= set(results[0]["files"])
    assert results[0]["evaluations"] >= 20_000
    assert statistics.median(ratios) <= 0.5
    assert max(each.peak_memory_mb for each in now) < 600


def test_any_number_of_threads_writes_the_same_files(tmp_path, figure):
    written = []
    for threads in ("1", "2", "5"):
        out = tmp_path / threads
        measured = run_from(ROOT, "demo", "--json", "--out", out, NUMBA_NUM_THREADS=threads)
        figure(f"demo, NUMBA_NUM_THREADS={threads}: time", measured.seconds, "s")
        figure("  peak memory of all processes", measured.peak_memory_mb, "MB", "under 600")
        assert measured.peak_memory_mb < 600
        result = json.loads(measured.out) | {"evaluation_seconds": None}
        # The other files hold the time at which they were made, or that the search took.
        names = [name for name in result["files"] if name.endswith((".csv", ".png", ".svg"))]
        written.append((result, {name: (out / name).read_bytes() for name in names}))
    assert written[0] == written[1] == written[2]


def test_demo(tmp_path, figure):
    # Checking a study compiles the daily loop, if that has not been done yet.
    run_from(ROOT, "check", copy_example("fljotsdalur", tmp_path / "study"))
    measured = run_from(ROOT, "demo", "--out", tmp_path / "results", "--json")
    result = json.loads(measured.out)
    figure("demo: designs evaluated", result["evaluations"], target="at least 20,000")
    figure("demo: time", measured.seconds, "s")
    figure("demo: time inside the model", result["evaluation_seconds"], "s")
    figure("demo: peak memory", measured.peak_memory_mb, "MB", "under 600")
    figure("demo: report", (tmp_path / "results/report.html").stat().st_size / 1e6, "MB", "under 3")
    again = run_from(ROOT, "demo", "--out", tmp_path / "results", "--json")
    figure("demo: again from its saved search, as with new weights", again.seconds, "s")
    front = pd.read_csv(tmp_path / "results/front.csv")
    assert result["evaluations"] >= 20_000
    assert measured.peak_memory_mb < 600
    senses = [1 if each["direction"] == "min" else -1 for each in result["criteria"].values()]
    assert moocore.is_nondominated(front[list(result["criteria"])] * senses, keep_weakly=True).all()
    for name in result["criteria"]:
        figure(f"demo: {name} across the front", f"{front[name].min():.4g} to {front[name].max():.4g}")


def timed(folder, *, generations, years):
    """CPU seconds of the demo's search. The refinement is left out, since its length differs between runs."""
    study = copy_example("fljotsdalur", folder)
    river = {"flow (m3/s)": RIVERS["jokulsa_i_fljotsdal"]}
    record_from_statistics(river, years=years, seed=1).to_csv(folder / "flow.csv")
    problem = search_problem(study)[1]
    start = time.process_time()
    find_front(problem, settings=Settings(generations=generations))
    return time.process_time() - start


def test_growth(tmp_path, figure):
    before = timed(tmp_path / "before", generations=50, years=20)
    longer = {
        name: timed(tmp_path / name, generations=generations, years=years)
        for name, generations, years in (("record", 50, 200), ("generations", 500, 20))
    }
    base = (before + timed(tmp_path / "after", generations=50, years=20)) / 2
    for name, seconds in longer.items():
        figure(f"design search, ten times the {name}: CPU time", seconds / base, "times", "about 10")
    assert max(longer.values()) / base < 13
