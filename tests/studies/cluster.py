"""A real Dask scheduler and workers, as processes of their own on 127.0.0.1."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

from distributed import Client

HERE = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


@contextmanager
def dask_cluster(folder, workers=2):
    """Yield a client, the scheduler's process, and each worker's process by its address."""
    with ExitStack() as stack:
        log = stack.enter_context((folder / "dask.log").open("w"))

        def start(role, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *HERE, *map(str, arguments)]
            process = stack.enter_context(subprocess.Popen(command, stdout=log, stderr=log))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", 0, "--scheduler-file", folder / "scheduler.json")
        address = _address(folder / "scheduler.json", scheduler)
        options = ["--nthreads", 1, "--no-nanny", "--local-directory", folder]
        processes = [start("worker", address, "--name", f"w{place}", *options) for place in range(workers)]
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(workers, timeout=120)
        names = {key: worker["name"] for key, worker in client.scheduler_info()["workers"].items()}
        yield client, scheduler, {key: processes[int(name[1:])] for key, name in names.items()}


def _address(file, scheduler):
    while scheduler.poll() is None:
        try:
            return json.loads(file.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.05)
    raise RuntimeError("The scheduler ended before it listened.")
