"""One search, or several from different plans, of which the best is kept."""

import json
import shutil
import tempfile
from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from remod.errors import InputError
from remod.files.atomic import write_atomically, write_csv
from remod.files.text import read_text
from remod.pathway.model import Model
from remod.pathway.plan_table import plan_table, read_start
from remod.results.folder import claimed_for_run, locked, staged, write_inputs
from remod.results.run import STARTS, STARTS_TASK, Run, load_run
from remod.results.starts import starts_table
from remod.runs import optimization
from remod.runs.cases import Case, Searches, pool_for
from remod.runs.inputs import PlanSource, as_plan_source, as_scenario, check_positive, files_read
from remod.runs.optimization import Status
from remod.runs.signals import Stopped
from remod.runs.simulation import hourly_years
from remod.scenario.loading import Scenario, StrPath, load_scenario

FORMAT_VERSION, MAX_STARTS = 1, 1000
FIRST_PLAN = "starts/1.csv"


def optimize(
    scenario: Scenario | StrPath = "germany",
    *,
    out: StrPath | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    max_evaluations: int | None = None,
    time_limit: float | None = None,
    start_from: PlanSource | None = None,
    starts: int = 1,
    scheduler: str | None = None,
    hourly: Collection[int] | None = None,
    force: bool = False,
    progress: Callable[[Status], None] | None = None,
) -> Run:
    """Find the cheapest plan. Check `feasible` on what is returned.

    `out` is a folder for results and checkpoints, which `force` may overwrite. `jobs` is the number
    of cores, by default all that the process may use; `scheduler` is the address of a Dask cluster
    to use instead. Neither changes the result. `time_limit` is in seconds. `start_from` is an
    earlier plan, run or run folder, which may be of a slightly different scenario.

    With more `starts` than one, the others begin at random plans, the limits hold for each, and
    the cheapest feasible result is returned, with all of them in its table `starts`.
    """
    scenario = as_scenario(scenario)
    if not (isinstance(starts, int) and 1 <= starts <= MAX_STARTS):
        raise InputError(
            f"starts: found {starts}; a whole number from 1 to {MAX_STARTS:,} would do"
        )
    given = {"search.seed": seed, "search.max_evaluations": max_evaluations}
    if overrides := {key: value for key, value in given.items() if value is not None}:
        scenario = scenario.replace(overrides)
    options: dict[str, Any] = {"jobs": jobs, "time_limit": time_limit, "scheduler": scheduler}
    options["progress"] = progress
    if starts == 1:
        return optimization.optimize(
            scenario, out=out, start_from=start_from, hourly=hourly, force=force, **options
        )
    check_positive(jobs=jobs, time_limit=time_limit)
    model = Model(scenario)
    task = {"format_version": FORMAT_VERSION, "count": starts}
    years = hourly_years(model, hourly, out)
    first = None if start_from is None else read_start(model, as_plan_source(start_from))
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        stack.enter_context(claimed_for_run(folder, force, files_read(scenario, start_from)))
        with staged(folder, is_new_run=True) as staging:
            write_inputs(scenario, model.climate.weather, staging)
            write_atomically(staging / STARTS_TASK, json.dumps(task | {"hourly": years}).encode())
            if first is not None:
                write_csv(plan_table(model, model.plan(first)), staging / FIRST_PLAN)
        try:
            run = _best_of_starts(scenario, folder, options)
        except Stopped:
            if out is None:  # there is nothing to resume
                raise KeyboardInterrupt from None
            raise
        return replace(run, hourly=dict(run.hourly), folder=None) if out is None else run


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
    """Go on with a run from its last checkpoint, as if it had never stopped.

    A higher `max_evaluations`, counted from the run's beginning, extends a finished one; of
    several starts, the best.
    """
    folder = Path(folder)
    check_positive(jobs=jobs, time_limit=time_limit, max_evaluations=max_evaluations)
    options: dict[str, Any] = {"jobs": jobs, "time_limit": time_limit, "scheduler": scheduler}
    options |= {"progress": progress, "max_evaluations": max_evaluations}
    if not (folder / STARTS_TASK).exists() or (folder / STARTS).exists():
        return optimization.resume(folder, allow_plugins=allow_plugins, **options)
    with locked(folder):
        scenario = load_scenario(folder / "scenario.yaml", allow_plugins=allow_plugins)
        return _best_of_starts(scenario, folder, options)


def _read_task(path: Path) -> tuple[int, list[int]]:
    text = read_text(path, max_bytes=10**5)
    try:
        task = json.loads(text)
        if task["format_version"] != FORMAT_VERSION:
            raise ValueError(f"format_version {task['format_version']} needs a newer remod")
        return min(int(task["count"]), MAX_STARTS), [int(year) for year in task["hourly"]]
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: cannot be read ({error})") from None


def _best_of_starts(scenario: Scenario, folder: Path, options: dict[str, Any]) -> Run:
    (count, hourly), first = _read_task(folder / STARTS_TASK), scenario.settings.search.start
    cases = [
        Case(f"start {n}", {"search.start": n}, folder.absolute() / "starts" / str(n))
        for n in range(first, first + count)
    ]
    cases[0].start = folder.absolute() / FIRST_PLAN if (folder / FIRST_PLAN).exists() else None
    runs = {}
    with pool_for(scenario, count, folder, options["jobs"], options["scheduler"]) as pool:
        for case in Searches(scenario, pool, folder, hourly=hourly, **options).run(cases):
            if case.summary:
                runs[case.settings["search.start"]] = load_run(case.folder)
    if failed := [f"{case.label}: {case.error}" for case in cases if case.error]:
        raise InputError(*failed, f"{folder}: `remod resume` tries the failed starts again")
    table = starts_table(dict(sorted(runs.items())))
    best = runs[table["start"][table["kept"]].item()]
    with staged(folder) as staging:
        try:
            shutil.copytree(str(best.folder), staging, ignore=shutil.ignore_patterns(".*"))
        except OSError as error:
            raise InputError(f"{folder}: the best start cannot be copied here ({error})") from None
        write_csv(table, staging / STARTS)
    return load_run(folder)
