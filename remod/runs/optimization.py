"""Searches for the cheapest plan, with checkpoints where there is a folder for them."""

import hashlib
import logging
import time
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from remod.errors import InputError
from remod.files.atomic import remove_leftovers, write_csv
from remod.files.documents import read_yaml
from remod.optimizer.checkpoint import load_checkpoint, save_checkpoint
from remod.optimizer.search import Options, Progress, Search
from remod.pathway.model import Model
from remod.pathway.plan_table import plan_table, read_start
from remod.pathway.vintages import Values
from remod.problem.pathway import pathway_problem
from remod.results.cautions import search_cautions
from remod.results.collect import CONVERGENCE, co2_prices, collect, input_hashes
from remod.results.folder import claimed_for_run, locked, staged, write_inputs
from remod.results.run import STARTS, SUMMARY, Run, load_run, write_run
from remod.runs.inputs import PlanSource, as_plan_source, check_positive, files_read
from remod.runs.signals import Stopped, noting_signals
from remod.runs.simulation import hourly_years, outcomes
from remod.scenario.loading import Scenario, StrPath, load_scenario
from remod.scenario.regions.layout import Layout

log = logging.getLogger(__name__)
# Evaluations per sequence of weather, with the warm start and without.
DEFAULT_EVALUATIONS = {True: 18_000, False: 400_000}
DEFAULT_POPULATION = {"cma": 64, "pso": 208}
# Of a time limit, the most that regions give to their search on one node.
ONE_NODE_TIME = 0.25


class Status(NamedTuple):
    """What a `progress` callback is told after each step."""

    stage: str
    evaluations: int
    max_evaluations: int
    best_cost_bn_eur: float  # with any tail
    co2_excess_mt: float
    feasible: bool
    seconds_left: float  # at most, as the search may converge; infinite while it is not known


class _GivenUpError(Exception):
    """The search is to stop, and the cluster has not answered."""


@dataclass
class _Job:
    model: Model
    jobs: int | None
    scheduler: str | None
    time_limit: float | None
    progress: Callable[[Status], None] | None
    started: float
    folder: Path | None = None
    hourly: list[int] = field(default_factory=list)
    max_evaluations: int = 0
    earlier_seconds: float = 0.0
    # Of the inputs in the folder; None until they are written.
    hashes: dict[str, Any] | None = None
    signals: list[int] = field(default_factory=list)
    has_result: bool = False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def must_stop(self) -> bool:
        return bool(self.signals) or (
            self.has_result and self.seconds >= (self.time_limit or np.inf)
        )

    def give_up_if_told(self) -> None:
        if self.must_stop:
            raise _GivenUpError


def optimize(
    scenario: Scenario,
    *,
    out: StrPath | None = None,
    jobs: int | None = None,
    time_limit: float | None = None,
    start_from: PlanSource | None = None,
    scheduler: str | None = None,
    hourly: Collection[int] | None = None,
    force: bool = False,
    progress: Callable[[Status], None] | None = None,
) -> Run:
    """One search; `remod.optimize` describes the arguments."""
    started = time.monotonic()
    check_positive(jobs=jobs, time_limit=time_limit)
    model, search = Model(scenario), scenario.settings.search
    job = _Job(model, jobs, scheduler, time_limit, progress, started)
    job.hourly = hourly_years(model, hourly, out)
    default = DEFAULT_EVALUATIONS[search.warm_start] * len(model.judging_sequences())
    job.max_evaluations = search.max_evaluations or default
    start = None if start_from is None else read_start(model, as_plan_source(start_from))
    with ExitStack() as stack:
        if out is not None:
            inputs = files_read(scenario, start_from)
            job.folder = stack.enter_context(claimed_for_run(Path(out), force, inputs))
        is_plain = start is None and search.warm_start and search.start == 1
        if is_plain and scenario.layout.regions and search.one_node is not None:
            start = _from_one_node(job, search.one_node)
        problem = stack.enter_context(pathway_problem(model, jobs, scheduler, job.give_up_if_told))
        return _carry_out(job, Search(problem, _options(job), start))


def _from_one_node(job: _Job, changes: Mapping[str, Any]) -> Values | None:
    """Most of a regional plan is national, and is found far sooner without the regions."""

    def tell(status: Status) -> None:
        if job.progress:
            job.progress(status._replace(stage="one node", seconds_left=np.inf))

    scenario = job.model.scenario
    try:
        # Its settings keep the corridors, so that rules may still refer to those of exchange.
        one_node = replace(scenario.replace({"technologies": changes}), layout=Layout())
        model = Model(one_node, job.model.climate.weather, by_rules=False)
    except InputError as error:
        place = scenario.layers.place(("search", "one_node"))
        faults = (fault.removeprefix("--set: ") for fault in error.faults)
        raise InputError(*(f"{place}: on one node, {fault}" for fault in faults)) from None
    limit = job.time_limit and ONE_NODE_TIME * job.time_limit
    first = replace(job, model=model, folder=None, time_limit=limit, progress=tell)
    with pathway_problem(model, job.jobs, job.scheduler, first.give_up_if_told) as problem:
        search = Search(problem, _options(first))
        _run(first, search)
    plan = plan_table(model, model.plan(search.best.candidate))
    return None if plan.empty else read_start(job.model, plan)


def resume(
    folder: StrPath,
    *,
    jobs: int | None = None,
    max_evaluations: int | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
    allow_plugins: bool = False,
    progress: Callable[[Status], None] | None = None,
) -> Run:
    started, folder = time.monotonic(), Path(folder)
    if not (folder / "checkpoint").is_dir():
        raise InputError(f"{folder}: has no checkpoint; name the folder of a run of `optimize`")
    with locked(folder):
        state = load_checkpoint(folder / "checkpoint")
        model = Model(load_scenario(folder / "scenario.yaml", allow_plugins=allow_plugins))
        hashes = _stored_hashes(model, folder)
        if changed := [name for name in hashes if hashes[name] != state["input_hashes"].get(name)]:
            raise InputError(
                f"{folder}: its {' and '.join(changed)} changed since the checkpoint; "
                "restore that, or begin a new run with --start-from"
            )
        origin = {"origin": state["weather_origin"], "notes": tuple(state["weather_notes"])}
        model.climate.weather = replace(model.climate.weather, **origin)
        job = _Job(model, jobs, scheduler, time_limit, progress, started, folder, state["hourly"])
        job.max_evaluations = max_evaluations or state["max_evaluations"]
        job.earlier_seconds, job.hashes = state["wall_seconds"], hashes
        remove_leftovers(folder)
        remove_leftovers(folder / "checkpoint")
        with pathway_problem(model, jobs, scheduler, job.give_up_if_told) as problem:
            search = Search(problem, _options(job))
            search.restore(state["search"])
            is_asked = job.max_evaluations != state["max_evaluations"]
            if (
                is_asked
                and search.progress.is_converged
                and job.max_evaluations > problem.evaluations
            ):
                search.extend()
            return _carry_out(job, search)


def _stored_hashes(model: Model, folder: Path) -> dict[str, Any]:
    """The scenario counts as it is written: a later release may add settings with defaults."""
    written = ascii(read_yaml(folder / "scenario.yaml"))
    return input_hashes(model) | {"scenario": hashlib.sha256(written.encode()).hexdigest()}


def _options(job: _Job) -> Options:
    search = job.model.scenario.settings.search
    return Options(
        method=search.method,
        warm_start=search.warm_start,
        warm_start_steps=search.warm_start_steps,
        seed=search.seed,
        max_evaluations=job.max_evaluations,
        population=search.population or DEFAULT_POPULATION[search.method],
        step_size=search.step_size,
        covariance=search.covariance,
        restarts=search.restarts,
        tolerance=search.tolerance,
        penalty=job.model.penalty_price,
    )


def _carry_out(job: _Job, search: Search) -> Run:
    _run(job, search, lambda: job.model.compile_exact_kernels(bool(job.hourly)))
    return _finish(job, search)


def _run(job: _Job, search: Search, meanwhile: Callable[[], object] = lambda: None) -> None:
    from threadpoolctl import threadpool_limits

    limit, interval = (
        job.time_limit or np.inf,
        job.model.scenario.settings.search.checkpoint_seconds,
    )
    first: tuple[float, int] | None = None
    saved, is_waiting = job.seconds, job.jobs != 1 and len(job.model.years) > 1
    with ExitStack() as stack:
        job.signals = stack.enter_context(noting_signals()) if job.folder else []
        # The sums of a threaded BLAS depend on its thread count, and would change the result.
        stack.enter_context(threadpool_limits(1))
        job.has_result, spare = search.has_result, stack.enter_context(ThreadPoolExecutor(1))
        while not (search.is_done or job.must_stop):
            _step(job, search, job.seconds / limit)
            if job.hashes is None or job.seconds - saved >= interval:
                _save(job, search)
                saved = job.seconds
            if is_waiting and not search.outline:
                # The linear programmes leave a core idle. A failure shows again when they are used.
                spare.submit(meanwhile)
                is_waiting = False
            first = first or (job.seconds, search.problem.evaluations)
            if job.progress and search.progress.leader is not None:
                try:
                    job.progress(_status(job, search, *first))
                except Exception:
                    _save(job, search)
                    raise
        _save(job, search)
    if job.signals and job.folder:
        raise Stopped(job.signals[0], job.folder)


def _step(job: _Job, search: Search, time_used: float) -> None:
    """A step that a cluster leaves unfinished is taken back, so that the search can be saved."""
    before = deepcopy(search.state()) if job.scheduler else None
    try:
        search.step(time_used)
    except (_GivenUpError, InputError) as error:
        if before is not None:
            search.restore(before)
            if job.hashes is not None:
                _save(job, search)
        if isinstance(error, InputError):
            raise
    job.has_result = search.has_result


def _status(job: _Job, search: Search, first_seconds: float, first_evaluations: int) -> Status:
    """The pace leaves out the first step, which compiles the kernel."""
    done, best = search.problem.evaluations, search.best
    left = (job.time_limit or np.inf) - job.seconds
    # A search with a tolerance ends long before the default budget, which then tells nothing.
    settings = job.model.scenario.settings.search
    is_bound = settings.max_evaluations or not (settings.tolerance and settings.warm_start)
    if done > first_evaluations and is_bound:
        pace = (job.seconds - first_seconds) / (done - first_evaluations)
        left = min(left, pace * (job.max_evaluations - done))
    outlook = best.cost, best.excess, best.feasible, max(left, 0)
    return Status(search.stage.name, done, job.max_evaluations, *outlook)


def _save(job: _Job, search: Search) -> None:
    if job.folder is None:
        return
    if job.hashes is None:
        # Only now that the search is known to work does an earlier run give way.
        with staged(job.folder, is_new_run=True) as staging:
            write_inputs(job.model.scenario, job.model.climate.weather, staging)
            job.hashes = _stored_hashes(job.model, staging)
            _write_state(job, search, staging)
    else:
        _write_state(job, search, job.folder)


def _write_state(job: _Job, search: Search, folder: Path) -> None:
    model, weather = job.model, job.model.climate.weather
    state = {
        "input_hashes": job.hashes,
        "weather_origin": weather.origin,
        "weather_notes": weather.notes,
        "hourly": job.hourly,
        "max_evaluations": job.max_evaluations,
        "wall_seconds": job.earlier_seconds + job.seconds,
        "search": search.state(),
    }
    save_checkpoint(folder / "checkpoint", state)
    if search.progress.leader is not None:
        # While a finished run is extended, its results stay whole.
        path = folder / ("checkpoint/plan.csv" if (folder / SUMMARY).exists() else "plan.csv")
        try:
            write_csv(plan_table(model, model.plan(search.best.candidate)), path)
        except InputError as error:  # Windows, while a spreadsheet has it open
            log.warning("warning: %s; the checkpoint holds the plan all the same", error)


def _finish(job: _Job, search: Search) -> Run:
    model, progress = job.model, search.progress
    plan = model.with_backup(model.plan(search.best.candidate), model.sizing_sequences())
    details: dict[str, Any] = {
        "evaluations": search.problem.evaluations,
        "stopped_by": "convergence"
        if progress.is_converged
        else "max_evaluations"
        if search.is_done
        else "time_limit",
    }
    if search.options.warm_start:
        details["population_gain_bn_eur"] = round(progress.population_gain, 6)
    if model.standard:
        details["added_weather_years"] = [year for year, _ in progress.added_cases]
    if progress.failed_programmes:
        details["failed_linear_programmes"] = progress.failed_programmes
    if progress.shadow_prices is not None:
        details |= co2_prices(model, progress.shadow_prices)
    convergence = _convergence(progress, search.options.method)
    run = collect(model, *outcomes(model, plan, job.hourly), convergence, details)
    run.summary["wall_seconds"] = round(job.earlier_seconds + job.seconds, 3)
    if job.folder is not None:
        with staged(job.folder) as staging:
            write_run(run, staging)
        (job.folder / "checkpoint/plan.csv").unlink(missing_ok=True)
    for caution in search_cautions(run.summary):
        log.warning("warning: %s", caution)
    if job.folder is not None and (job.folder / STARTS).exists():
        return load_run(job.folder)
    return replace(run, folder=job.folder)


def _convergence(progress: Progress, method: str) -> pd.DataFrame:
    evaluations, cost, penalty, excess, feasible, is_warm, window = np.array(progress.history).T
    # Plans that were found before a weather year was added need not hold in it.
    cases = np.searchsorted([step for _, step in progress.added_cases], range(len(cost)), "right")
    best = pd.Series(cost + penalty).groupby([window, cases]).cummin()
    stage = np.where(is_warm, "warm_start", method)
    columns = (evaluations.astype(int), best, cost, excess, feasible > 0, stage, window.astype(int))
    return pd.DataFrame(dict(zip(CONVERGENCE, columns, strict=True)))
