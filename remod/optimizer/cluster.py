"""Runs tasks on a Dask cluster. Needs the extra [cluster]."""

import logging
import pickle
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from importlib.metadata import version
from typing import Any

import distributed

from remod.errors import InputError

log = logging.getLogger(__name__)
CONNECT_SECONDS, WORKER_WAIT_SECONDS, SLICE_SECONDS = 10, 3600, 1
# On a worker: what each run shares among its tasks.
_received: dict[str, object] = {}


class _Delivery(distributed.WorkerPlugin):
    """The scheduler hands this once to every worker, also to those that join or restart later.

    Scattered data would be lost with the workers that hold it.
    """

    def __init__(self, shared: object) -> None:
        self.name, self.version = f"remod-{uuid.uuid4().hex}", version("remod")
        self.data = pickle.dumps(shared)

    def setup(self, worker: Any) -> None:
        if version("remod") != self.version:
            raise ImportError(f"a worker has remod {version('remod')}")
        _received[self.name] = pickle.loads(self.data)

    def teardown(self, worker: Any) -> None:
        _received.pop(self.name, None)


def _call(function: Callable[..., Any], name: str, task: tuple[Any, ...]) -> Any:
    if name not in _received:
        raise ImportError("a worker has not received the data; has it the same version of remod?")
    return function(_received[name], *task)


class _Cluster:
    def __init__(self, client: Any, address: str, while_waiting: Callable[[], None]) -> None:
        self.client, self.address, self.while_waiting = client, address, while_waiting

    def wait(self, until: Callable[[float], Any]) -> Any:
        """`until` takes a timeout. Waiting is cut in slices, as the workers may all have left."""
        deserted: float | None = None
        while True:
            with suppress(TimeoutError):
                return until(SLICE_SECONDS)
            self.while_waiting()
            if self.client.status != "running":
                raise ConnectionError("the scheduler is gone")
            if self.client.nthreads():
                deserted = None
            elif deserted is None:
                log.warning("%s has no worker; waiting up to an hour for one", self.address)
                deserted = time.monotonic()
            elif time.monotonic() - deserted > WORKER_WAIT_SECONDS:
                raise InputError(f"--scheduler {self.address}: no worker joined within an hour")

    @contextmanager
    def naming_failures(self) -> Iterator[None]:
        try:
            if self.client.status != "running":
                raise ConnectionError("the scheduler is gone")
            yield
        except (CancelledError, distributed.KilledWorker, ImportError, OSError) as error:
            reason = str(error).partition("\n")[0] or "the scheduler is gone"
            raise InputError(f"--scheduler {self.address}: the cluster failed ({reason})") from None

    def deliver(self, delivery: _Delivery) -> None:
        with self.naming_failures():
            self.wait(lambda seconds: self.client.wait_for_workers(1, timeout=seconds))
            try:
                try:
                    self.client.register_plugin(delivery)
                except OSError:  # a worker died just now; the scheduler has dropped it since
                    self.client.register_plugin(delivery)
            except ImportError as error:
                raise InputError(
                    f"--scheduler {self.address}: {error}; install remod {delivery.version} on "
                    "the scheduler and all workers"
                ) from None


@contextmanager
def cluster_workers(
    shared: object, address: str, while_waiting: Callable[[], None]
) -> Iterator[Callable[..., list[Any]]]:
    delivery = _Delivery(shared)

    def run(function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]) -> list[Any]:
        with cluster.naming_failures():
            # Dask would look for its own notation in a task's tuple.
            futures = [
                client.submit(partial(_call, function, delivery.name, task), pure=False)
                for task in tasks
            ]
            return [cluster.wait(future.result) for future in futures]

    with _connected(address) as client:
        cluster = _Cluster(client, address, while_waiting)
        try:
            cluster.deliver(delivery)
            yield run
        finally:
            if client.status == "running":
                with suppress(OSError, ValueError, ImportError):
                    client.unregister_worker_plugin(delivery.name)


def _connected(address: str) -> Any:
    connect: Any = distributed.Client
    try:
        return connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error})"
        ) from None
