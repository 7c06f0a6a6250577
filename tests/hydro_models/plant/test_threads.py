"""Jobs that are shared among threads by halves."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from hydro_models.plant.threads import do_in_halves


@pytest.mark.parametrize(
    ("jobs", "threads"), [(1, 1), (1, 4), (3, 1), (3, 2), (4, 2), (5, 2), (5, 3), (9, 4)]
)
def test_each_half_is_done_once_and_in_its_order(jobs, threads):
    done = [[] for _ in range(jobs)]

    def first(job):
        time.sleep(0.001 * (job % 3))
        done[job].append("first")

    do_in_halves(first, lambda job: done[job].append("second"), jobs, threads)
    assert done == [["first", "second"]] * jobs


@pytest.mark.parametrize("failing", range(3))
def test_a_job_that_is_interrupted_is_not_finished_by_another_thread(failing):
    finished = []

    def first(job):
        if job == failing:
            time.sleep(0.01)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        do_in_halves(first, finished.append, 3, 2)
    assert failing not in finished


def count_halves(_=None):
    done = []
    do_in_halves(done.append, done.append, 5, 2)
    return len(done)


def test_several_callers_at_once():
    with ThreadPoolExecutor(4) as callers:
        assert set(callers.map(count_halves, range(40))) == {10}
