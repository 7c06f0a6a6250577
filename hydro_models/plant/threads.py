"""Work for several threads. It gains only where it is compiled, since Python runs one thread at a time."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from threading import Event

_MOST_THREADS = 256


def do_in_halves(
    first: Callable[[int], None], second: Callable[[int], None], jobs: int, threads: int
) -> None:
    """Do the first and then the second half of each numbered job, on this thread and others.

    The last jobs may change threads halfway, so that three take two threads as long as one and a half.
    """
    threads = min(threads, jobs)
    uncut = jobs - jobs % threads - threads if jobs % threads else jobs
    turns = [(job, (first, second)) for job in range(uncut)]
    waiting = iter([*turns, *((job, (half,)) for half in (first, second) for job in range(uncut, jobs))])
    begun, failed = [Event() for _ in range(jobs)], Event()

    def work() -> None:
        try:
            for job, halves in waiting:
                if halves[0] is second:
                    begun[job].wait()
                if failed.is_set():
                    return
                for half in halves:
                    half(job)
                begun[job].set()
        except BaseException:
            for event in (failed, *begun):
                event.set()
            raise

    helpers = [_pool(os.getpid()).submit(work) for _ in range(threads - 1)]
    try:
        work()
    finally:
        # One that has not begun, since other callers keep the pool busy, has nothing left to do.
        begun_helpers = [helper for helper in helpers if not helper.cancel()]
        wait(begun_helpers)
    for helper in begun_helpers:
        helper.result()


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    """Threads that wait between calls. A forked process has none of its parent's, and needs its own."""
    return ThreadPoolExecutor(_MOST_THREADS)
