"""Wall time and peak memory of a whole command with its child processes, and processor time of a call."""

import contextlib
import itertools
import os
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

HYDRO_MCDA = (sys.executable, "-m", "studies")
ROOT = Path(__file__).parents[2]
_SAMPLES_PER_LISTING = 10


@dataclass
class Measured:
    seconds: float
    peak_memory_mb: float
    out: str


def _resident_bytes(process):
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0


def run_measured(arguments, **options):
    """Run a command line, such as [*HYDRO_MCDA, "demo"], and sample its resident memory."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([str(argument) for argument in arguments], stdout=out, stderr=err, **options)
        for sample in itertools.count():
            with contextlib.suppress(psutil.Error):
                # Listing the children reads every process of the machine, and would slow what is measured.
                if sample % _SAMPLES_PER_LISTING == 0:
                    family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(_resident_bytes(member) for member in family))
            time.sleep(0.03)
            if process.poll() is not None:
                break
        seconds = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        assert process.returncode == 0, err.read()
        return Measured(seconds, peak / 1e6, out.read())


def run_from(code, *arguments, **variables):
    """Run the command line of the code in this folder. Python keeps its bytecode, as in an installation."""
    environment = {**os.environ, "PYTHONPATH": str(code), "PYTHONDONTWRITEBYTECODE": "", **variables}
    return run_measured([*HYDRO_MCDA, *arguments], cwd=code, env=environment)


def cpu_seconds(work, *, warm_up=False):
    """The least processor time of three calls, after an untimed one if `warm_up` is set."""
    if warm_up:
        work()
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)
