"""Searches several variants of a scenario, side by side where that is faster.

Each writes its own run folder. Which case starts from which is fixed beforehand, so no result
depends on the number of workers, or on who finishes first.
"""

import json
import logging
import shutil
import signal
import tempfile
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from remod.errors import InputError
from remod.optimizer.parallel import Pool, processes
from remod.results.cautions import search_cautions
from remod.results.run import SUMMARY
from remod.runs.continuing import optimize_once
from remod.runs.optimization import Status
from remod.runs.signals import Stopped, noting_signals
from remod.scenario.loading import Scenario

log = logging.getLogger(__name__)
# Below so many simulated years in all cases together, new processes cost more than they gain.
SMALL_STUDY = 24
SAVING_SECONDS = 60
Start = Path | pd.DataFrame | None


@dataclass(eq=False)
class Case:
    label: str
    settings: dict[str, Any]
    folder: Path = field(default_factory=Path)
    # It starts from the first of these that ends feasible, else from the first with a result.
    neighbours: Sequence["Case"] = ()
    start: Start = None
    summary: dict[str, Any] | None = None
    error: str = ""

    @property
    def has_ended(self) -> bool:
        return bool(self.summary or self.error)

    def is_ready(self) -> bool:
        """Settles the start, once the neighbours that decide it have ended."""
        fallback = None
        for other in self.neighbours:
            if not other.has_ended:
                return False
            if other.summary and other.summary["feasible"]:
                self.start = other.folder
                return True
            fallback = fallback or (other.folder if other.summary else None)
        self.start = fallback or self.start
        return True


@contextmanager
def pool_for(
    scenario: Scenario, count: int, out: Path | None, jobs: int | None, scheduler: str | None
) -> Iterator[Pool | None]:
    """None where cases take turns. A cluster's workers are never given a plug-in's code."""
    is_worthwhile = count * len(scenario.years) >= SMALL_STUDY
    is_possible = scheduler is None or not scenario.plugins
    paths = [*scenario.files, *([out] if out else [])]
    with processes(count if is_worthwhile and is_possible else 1, jobs, scheduler, paths) as pool:
        yield pool


class _ToldToStopError(Exception):
    pass


def _search(
    base: Scenario, settings: Mapping[str, Any], folder: Path, start: Start, **options: Any
) -> dict[str, Any] | str:
    """The summary, or why there is none."""
    try:
        return optimize_once(base.replace(settings), folder, start, **options).summary
    except _ToldToStopError:
        raise
    except Exception as error:
        return _reason(error)


def _reason(error: BaseException) -> str:
    return "; ".join((str(error) if isinstance(error, InputError) else repr(error)).splitlines())


def _search_elsewhere(line: Path, *case: Any, **options: Any) -> dict[str, Any] | str | None:
    """In a worker. It writes its status to `line`, and stops when that one's folder is gone."""
    from threadpoolctl import threadpool_limits

    def tell(status: Status) -> None:
        if not line.parent.exists():
            raise _ToldToStopError
        with suppress(OSError):
            line.write_text(json.dumps(status))

    # For good: a search that ends would else lift the limit for another in the same process.
    threadpool_limits(1)
    with suppress(_ToldToStopError, Stopped):
        return _search(*case, **options, progress=tell) if line.parent.exists() else None
    return None


class Searches:
    """`options` are those of `resume`, for each case."""

    def __init__(self, base: Scenario, pool: Pool | None, out: Path, **options: Any) -> None:
        self.base, self.pool, self.out, self.options = base, pool, out, options
        self.progress: Callable[[Status], None] | None = options.pop("progress", None)
        self.running: dict[Future[Any], Case] = {}
        self.told: dict[Path, str] = {}

    def run(self, cases: list[Case]) -> Generator[Case, None, None]:
        """Each case as it ends. Raises Stopped once those that run are saved."""
        waiting = sorted(cases, key=lambda case: not (case.folder / SUMMARY).exists())
        with noting_signals() as self.signals, self._lines() as lines:
            ended = 0
            while waiting or self.running:
                if self.signals:
                    raise Stopped(self.signals[0], self.out)
                ready = [c for c in waiting if (c.folder / SUMMARY).exists() or c.is_ready()]
                # A case that has the machine to itself spreads over all workers.
                if self.pool is None or (len(ready) == 1 and not self.running):
                    waiting.remove(case := ready[0])
                    log.info("Case %d of %d: %s", ended + 1, len(cases), case.label)
                    results = [(case, self._search_here(case))]
                else:
                    waiting = [case for case in waiting if case not in ready]
                    results = self._side_by_side(self.pool, ready, lines, len(cases) - ended)
                for case, result in results:
                    ended += 1
                    if isinstance(result, str):
                        case.error = result
                        log.warning("The case %s failed: %s", case.label, result)
                    else:
                        case.summary = result
                    yield case

    def _search_here(self, case: Case) -> dict[str, Any] | str:
        def after_step(status: Status) -> None:
            if self.signals:  # while the case was being prepared: now its search is listening
                signal.raise_signal(self.signals.pop())
            if self.progress:
                self.progress(status)

        task = self.base, case.settings, case.folder, case.start
        return _search(*task, **self.options, progress=after_step)

    def _side_by_side(
        self, pool: Pool, ready: list[Case], lines: Path, left: int
    ) -> list[tuple[Case, dict[str, Any] | str]]:
        results: list[tuple[Case, dict[str, Any] | str]] = []
        options = self.options | {"scheduler": None, "jobs": max(pool.cores // left, 1)}
        for case in ready:
            task = lines / case.folder.name, self.base, case.settings, case.folder, case.start
            try:
                self.running[pool.submit(_search_elsewhere, *task, **options)] = case
            except RuntimeError as error:  # a process was killed, and the pool with it
                results.append((case, _reason(error)))
        for future in pool.finished(self.running):
            case, failure = self.running.pop(future), future.exception()
            result = _reason(failure) if failure else future.result()
            (lines / case.folder.name).unlink(missing_ok=True)
            if result is None and self.signals:
                continue
            results.append((case, result or "its worker was told to stop"))
            if isinstance(result, dict):
                cost = f"{result['total_cost_bn_eur']:,.2f} bn EUR"
                log.info(
                    " ".join([f"The case {case.label} ends at {cost}.", *search_cautions(result)])
                )
        self._pass_on_status(lines)
        return results

    def _pass_on_status(self, lines: Path) -> None:
        """Of one case at a time, so that a display does not jump between them."""
        for case in self.running.values():
            try:
                text = (lines / case.folder.name).read_text()
                status = Status(*json.loads(text))
            except (OSError, ValueError):  # not yet begun, or half written
                continue
            if self.progress and self.told.get(case.folder) != text:
                self.progress(status)
            self.told[case.folder] = text
            return

    @contextmanager
    def _lines(self) -> Iterator[Path]:
        for stale in self.out.glob(".remod.searching-*"):
            shutil.rmtree(stale, ignore_errors=True)
        lines = Path(tempfile.mkdtemp(prefix=".remod.searching-", dir=self.out)).absolute()
        try:
            yield lines
        finally:
            # Renamed first, as a worker may be writing its line just now.
            with suppress(OSError):
                shutil.rmtree(lines.rename(f"{lines}-ended"))
            begun = [f for f, c in self.running.items() if (c.folder / "checkpoint").exists()]
            wait(begun, SAVING_SECONDS)
