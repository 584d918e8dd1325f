"""Runs tasks on a Dask cluster. Needs the extra [cluster]."""

import asyncio
import logging
import pickle
import time
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from tempfile import NamedTemporaryFile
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


def _call(call: bytes, name: str) -> Any:
    if name not in _received:
        raise ImportError("a worker has not received the data; has it the same version of remod?")
    function, task = pickle.loads(call)
    return function(_received[name], *task)


class Cluster:
    """`while_waiting` is called every second that it gives no result, and may raise."""

    def __init__(self, address: str, while_waiting: Callable[[], None]) -> None:
        self.address, self.while_waiting = address, while_waiting
        self.deserted_since: float | None = None
        connect: Any = distributed.Client
        try:
            self.client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers there ({error})"
            ) from None
        self.submit = self.client.get_executor(pure=False).submit

    def check(self) -> None:
        """Raises InputError once the scheduler is gone, or has had no worker for an hour."""
        with self._naming_failures():
            has_workers = bool(self.client.nthreads())
        if has_workers:
            self.deserted_since = None
        elif self.deserted_since is None:
            log.warning("%s has no worker; waiting up to an hour for one", self.address)
            self.deserted_since = time.monotonic()
        elif time.monotonic() - self.deserted_since > WORKER_WAIT_SECONDS:
            raise InputError(f"--scheduler {self.address}: no worker joined within an hour")

    def _wait(self, until: Callable[[float], Any]) -> Any:
        """`until` takes a timeout. Waiting is cut in slices, as the workers may all have left."""
        while True:
            with suppress(TimeoutError):
                result, self.deserted_since = until(SLICE_SECONDS), None
                return result
            self.while_waiting()
            self.check()

    @contextmanager
    def _naming_failures(self) -> Iterator[None]:
        try:
            if self.client.status != "running":
                raise ConnectionError("the scheduler is gone")
            yield
        except (CancelledError, distributed.KilledWorker, ImportError, OSError) as error:
            reason = str(error).partition("\n")[0] or "the scheduler is gone"
            raise InputError(f"--scheduler {self.address}: the cluster failed ({reason})") from None

    @contextmanager
    def sharing(self, shared: object) -> Iterator[Callable[..., list[Any]]]:
        client, delivery = self.client, _Delivery(shared)

        async def gather(futures: list[Any]) -> Any:
            return await client.gather(futures, asynchronous=True)

        def run(function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]) -> list[Any]:
            # Pickled here, as Dask would look for its own notation in a task's tuple.
            calls = [pickle.dumps((function, task)) for task in tasks]
            with self._naming_failures():
                futures = client.map(_call, calls, name=delivery.name, pure=False)
                # In the client's own loop, so that the wait for it can be cut in slices.
                results = asyncio.run_coroutine_threadsafe(
                    gather(futures), client.loop.asyncio_loop
                )
                return list(self._wait(results.result))

        try:
            self._deliver(delivery)
            yield run
        finally:
            if client.status == "running":
                with suppress(OSError, ValueError, ImportError):
                    client.unregister_worker_plugin(delivery.name)

    def _deliver(self, delivery: _Delivery) -> None:
        with self._naming_failures():
            self._wait(lambda seconds: self.client.wait_for_workers(1, timeout=seconds))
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

    def shares_files(self, paths: Collection[Path]) -> bool:
        """Whether every worker sees these files, and what is written beside these folders."""
        with ExitStack() as stack, self._naming_failures():
            seen = [path.absolute() for path in paths if path.is_file()]
            for path in (path.absolute() for path in paths if not path.is_file()):
                folder = next(parent for parent in (path, *path.parents) if parent.is_dir())
                seen.append(Path(stack.enter_context(NamedTemporaryFile(dir=folder)).name))
            if not (is_shared := all(self.client.run(_all_exist, seen).values())):
                log.info("The workers do not see this machine's files, so the cases take turns")
        return is_shared


def _all_exist(paths: list[Path]) -> bool:
    return all(path.exists() for path in paths)
