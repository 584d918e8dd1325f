"""The workers of one search, on this machine."""

import threading

import pytest

import remod
from remod.optimizer.parallel import workers


def test_results_keep_their_order_when_the_first_task_ends_last():
    def task(second_is_done, is_first):
        if is_first:
            return "first", second_is_done.wait(60)
        second_is_done.set()
        return "second", True

    with workers(threading.Event(), jobs=2) as run:
        assert run(task, [(True,), (False,)]) == [("first", True), ("second", True)]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_task_s_error_reaches_the_caller_and_the_workers_go_on(jobs):
    def task(most, number):
        if number > most:
            raise remod.InputError(f"{number} is too large")
        return number

    with workers(2, jobs) as run:
        with pytest.raises(remod.InputError, match="3 is too large"):
            run(task, [(1,), (3,), (2,)])
        assert run(task, [(2,), (1,)]) == [2, 1]
