"""Simulates one plan."""

import time
from collections.abc import Collection, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from remod.pathway.model import Model, Outcome
from remod.pathway.plan_table import read_plan
from remod.pathway.plans import Plan
from remod.results.collect import collect
from remod.results.folder import claimed_for_run, staged, write_inputs
from remod.results.run import Run, write_run
from remod.runs.inputs import PlanSource, as_plan_source, as_scenario, files_read
from remod.scenario.loading import Scenario, StrPath


def hourly_years(model: Model, hourly: Collection[int] | None, out: object) -> list[int]:
    """A run folder gets the last year's hours unless others are named: its report shows them."""
    years = [int(model.years[-1])] * (out is not None) if hourly is None else sorted(hourly)
    model.check_years(years)
    return years


def outcomes(
    model: Model, plan: Plan, hourly: Collection[int]
) -> tuple[Outcome, Sequence[Outcome]]:
    """Under the reported weather, and under all other weather in which the plan is to hold."""
    settings, climate = model.scenario.settings, model.climate
    others = climate.each_year_throughout() if settings.weather.robustness != "none" else ()
    reported = model.simulate(plan, climate.sequence(settings.search.seed), hourly)
    return reported, [model.simulate(plan, sequence) for sequence in others]


def simulate(
    scenario: Scenario | StrPath = "germany",
    plan: PlanSource | None = None,
    *,
    out: StrPath | None = None,
    hourly: Collection[int] | None = None,
    force: bool = False,
    compiled: bool = True,
) -> Run:
    """Run a plan as it is: what it cannot serve is unserved.

    `plan` is a table, a file, a run or a run folder. With none, everything is replaced like for
    like and the back-up is sized. `hourly` names the years whose hours are kept. `out` is a folder
    for the results, which `force` may overwrite. With `compiled=False` the rules run as plain
    Python, for a debugger.
    """
    started = time.monotonic()
    model = Model(as_scenario(scenario), compiled=compiled)
    years = hourly_years(model, hourly, out)
    given = None if plan is None else read_plan(model, as_plan_source(plan))
    inputs = files_read(model.scenario, plan)
    with nullcontext() if out is None else claimed_for_run(Path(out), force, inputs) as folder:
        chosen = given or model.with_backup(model.like_for_like(), model.sizing_sequences())
        run = collect(model, *outcomes(model, chosen, years))
        run.summary["wall_seconds"] = round(time.monotonic() - started, 3)
        if folder is not None:
            with staged(folder, is_new_run=True) as staging:
                write_inputs(model.scenario, model.climate.weather, staging)
                write_run(run, staging)
    return replace(run, folder=folder)
