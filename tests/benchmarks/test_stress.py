"""The stress test at full size: 200 designs in 1,000 futures of 40 years, locally and on Dask."""

import json
import os
import shutil

from tests.benchmarks.measure import HYDRO_MCDA, run_measured
from tests.studies.cluster import dask_cluster


def cpu_seconds():
    """Of all child processes that have ended."""
    times = os.times()
    return times.children_user + times.children_system


def test_a_thousand_futures_locally_and_on_a_cluster(example, figure, tmp_path):
    study = example("fljotsdalur")
    study.write_text(study.read_text("utf-8") + "\n[search]\nkeep = 200\ngenerations = 30\n", "utf-8")
    run_measured([*HYDRO_MCDA, "run", study])
    stress = [*HYDRO_MCDA, "stress", study, "--json"]

    start = cpu_seconds()
    local = run_measured(stress)
    local_cpu = cpu_seconds() - start
    found = json.loads(local.out)["stress"]
    assert (found["futures"], found["years"]) == (1000, 40)
    assert len(found["designs"]) >= 200
    figure("stress: 200 designs x 1,000 futures x 40 years", local.seconds, "s", "about 60 on two cores")
    figure("stress: its CPU time", local_cpu, "s")
    figure("stress: peak memory of all its processes", local.peak_memory_mb, "MB", "under 1,000")
    figure("stress: again, with every future saved", run_measured(stress).seconds, "s")

    shutil.rmtree(study.parent / "results" / "futures")
    start = cpu_seconds()
    with dask_cluster(tmp_path) as (client, _, _):
        remote = run_measured([*stress, "--scheduler", client.scheduler.address])
    assert json.loads(remote.out)["stress"] == found
    figure("stress: on two Dask workers, over the local time", remote.seconds / local.seconds, "x")
    figure("stress: the same in CPU time, with the cluster's start", (cpu_seconds() - start) / local_cpu, "x")
