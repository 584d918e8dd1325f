"""Runs tasks on this machine's cores through joblib, or on a Dask cluster."""

import logging
import signal
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from remod.errors import InputError

# Calls `function(shared, *task)` for each task, and returns the results in order.
Map = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], list[Any]]
_NAMES = ("SIGINT", "SIGTERM", "SIGUSR1", "SIGHUP")
STOPPING_SIGNALS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
POLL_SECONDS = 0.2


def cores_for(jobs: int | None) -> int:
    """By default, all that the process may use."""
    from joblib import cpu_count

    return jobs or int(cpu_count())


@contextmanager
def workers(
    shared: object,
    jobs: int | None = None,
    scheduler: str | None = None,
    while_waiting: Callable[[], None] = lambda: None,
) -> Iterator[Map]:
    """For the short tasks of one search. `shared` reaches each worker once.

    `while_waiting` is called every second that a cluster gives no result, and may raise.
    """
    if scheduler is not None:
        with _cluster(scheduler, while_waiting) as cluster, cluster.sharing(shared) as run:
            yield run
    elif (cores := cores_for(jobs)) == 1:
        yield lambda function, tasks: [function(shared, *task) for task in tasks]
    else:
        with _threads(shared, cores) as run:
            yield run


@contextmanager
def _threads(shared: object, count: int) -> Iterator[Map]:
    """The kernel releases the GIL, so threads need neither copies nor a start-up.

    joblib's `Parallel` looks for results only every 10 ms, a fifth of a small search's time.
    """
    from joblib.parallel import ThreadingBackend

    def run(function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]) -> list[Any]:
        pending = [backend.submit(partial(function, shared, *task)) for task in tasks]
        return [backend.retrieve_result_callback(each.get()) for each in pending]

    backend = ThreadingBackend()
    backend.configure(count)
    try:
        yield run
    finally:
        backend.terminate()


class Pool(NamedTuple):
    """Processes that each take a whole search."""

    submit: Callable[..., Future[Any]]
    # That they divide among them; a cluster's tasks get one each.
    cores: int
    # Raises InputError if no result can come any more.
    check: Callable[[], None] = lambda: None

    def finished(self, futures: Collection[Future[Any]]) -> set[Future[Any]]:
        """After a short wait, so that the caller can look after signals."""
        done, _ = wait(futures, POLL_SECONDS, FIRST_COMPLETED)
        if not done:
            self.check()
        return done

    def map(self, function: Callable[..., Any], tasks: list[tuple[Any, ...]]) -> Iterator[Any]:
        for future in [self.submit(function, *task) for task in tasks]:
            while not self.finished([future]):
                pass
            yield future.result()


@contextmanager
def processes(
    count: int, jobs: int | None, scheduler: str | None, paths: Collection[Path]
) -> Iterator[Pool | None]:
    """For `count` long tasks that read and write `paths`; None if they have to take turns."""
    from joblib.externals.loky import ProcessPoolExecutor

    cores = cores_for(jobs)
    if scheduler is not None:
        with _cluster(scheduler) as cluster, cluster.sharing(None):
            is_possible = count > 1 and cluster.shares_files(paths)
            yield Pool(cluster.submit, 1, cluster.check) if is_possible else None
    elif min(count, cores) < 2:
        yield None
    else:
        executor = ProcessPoolExecutor(min(count, cores), timeout=60, initializer=_prepare_process)
        try:
            yield Pool(executor.submit, cores)
        finally:
            executor.shutdown(kill_workers=True)


def _prepare_process() -> None:
    """A signal to the whole job must not end a worker unsaved; its driver tells it to stop.

    The driver also gives the warnings, once for all.
    """
    logging.getLogger("remod").setLevel(logging.ERROR)
    for number in STOPPING_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


@contextmanager
def _cluster(address: str, while_waiting: Callable[[], None] = lambda: None) -> Iterator[Any]:
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask: install remod with the extra [cluster]")
    from remod.optimizer.cluster import Cluster

    cluster = Cluster(address, while_waiting)
    with cluster.client:
        yield cluster
