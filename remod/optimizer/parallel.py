"""Runs tasks on this machine's cores through joblib, or on a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

from remod.errors import InputError

# Calls `function(shared, *task)` for each task, and returns the results in order.
Map = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], list[Any]]


@contextmanager
def workers(
    shared: object,
    jobs: int | None = None,
    scheduler: str | None = None,
    while_waiting: Callable[[], None] = lambda: None,
) -> Iterator[Map]:
    """`shared` reaches each worker once. By default, all cores that the process may use work.

    `while_waiting` is called every second that a cluster gives no result, and may raise.
    """
    if scheduler is not None:
        if find_spec("distributed") is None:
            raise InputError("--scheduler needs Dask: install remod with the extra [cluster]")
        from remod.optimizer.cluster import cluster_workers

        with cluster_workers(shared, scheduler, while_waiting) as run:
            yield run
    elif jobs == 1:
        yield lambda function, tasks: [function(shared, *task) for task in tasks]
    else:
        from joblib import Parallel, cpu_count, delayed

        # The kernel releases the GIL, so threads need neither copies nor a start-up.
        with Parallel(jobs or cpu_count(), "threading", batch_size=1, pre_dispatch="all") as pool:
            yield lambda function, tasks: pool(delayed(function)(shared, *task) for task in tasks)
