"""Makes the runs of many cases, one per core, and keeps them for the next time."""

import hashlib
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import remod
from remod.results.run import SUMMARY
from remod.runs.continuing import optimize_once

Runs = Mapping[str, remod.Run]


@dataclass(frozen=True)
class Case:
    name: str
    scenario: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    start: str | None = None  # the case whose plan it begins with
    is_searched: bool = True  # otherwise that plan is run as it is
    weather: Path | None = None  # if not the runner's
    jobs: int = 1


@dataclass
class Runner:
    weather: Path
    out: Path
    jobs: int
    runs: dict[str, remod.Run] = field(default_factory=dict)

    def make(self, cases: Iterable[Case]) -> None:
        """Cases begin in the order given, each as soon as the one that it starts from is done."""
        waiting = list(cases)
        running: dict[Future[Path], Case] = {}
        with ProcessPoolExecutor(self.jobs, get_context("spawn")) as pool:
            while waiting or running:
                ready = [case for case in waiting if case.start in (None, *self.runs)]
                for case in ready[: self.jobs - len(running)]:
                    waiting.remove(case)
                    start = self.runs[case.start].folder if case.start else None
                    weather = case.weather or self.weather
                    running[pool.submit(_make, case, weather, self.out, start)] = case
                if not running:
                    raise ValueError(f"there is no case '{waiting[0].start}' to start from")
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    name = running.pop(future).name
                    self.runs[name] = remod.load_run(future.result())
                    print(f"{name}: {self.runs[name]}", file=sys.stderr, flush=True)


def _make(case: Case, weather: Path, out: Path, start: Path | None) -> Path:
    scenario = remod.load_scenario(case.scenario, dict(case.settings), weather=weather)
    # Named after its inputs, so that a run is made again when any of them changes.
    inputs = scenario.to_dict()
    inputs["weather"]["file"] = hashlib.sha256(weather.read_bytes()).hexdigest()
    digest = hashlib.sha256(repr((inputs, start and start.name)).encode()).hexdigest()
    folder = out / f"{case.name}_{digest[:8]}"
    if case.is_searched:
        optimize_once(scenario, folder, start, jobs=case.jobs)
    elif not (folder / SUMMARY).exists():
        remod.simulate(scenario, start, out=folder, hourly=(), force=True)
    return folder
