"""The commands that write a run folder."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import remod
from remod.cli import options
from remod.cli.ending import exiting_when_stopped, showing_result
from remod.cli.explaining import explain_if_settled
from remod.cli.progress import progress_display

if TYPE_CHECKING:
    from remod.results.run import Run

Hourly = Annotated[
    list[int] | None,
    typer.Option(metavar="YEAR", help="Keep a year's hours; by default the last year's."),
]
Explain = Annotated[bool, typer.Option(help="Once it has converged, add what `explain` finds.")]


def _end(run: "Run", exit_code_if_infeasible: int) -> None:
    with showing_result(run):
        if not run.feasible and exit_code_if_infeasible:
            raise typer.Exit(exit_code_if_infeasible)


def _search(function: Callable[..., "Run"], *args: Any, **keywords: Any) -> "Run":
    with exiting_when_stopped(), progress_display() as progress:
        return function(*args, progress=progress, **keywords)


def optimize(
    out: options.Out,
    scenario: options.ScenarioName = "germany",
    weather: options.WeatherFile = None,
    overrides: options.Overrides = None,
    seed: Annotated[int | None, typer.Option(min=0, help="One seed gives one result.")] = None,
    jobs: options.Jobs = None,
    max_evaluations: options.MaxEvaluations = None,
    time_limit: options.TimeLimit = None,
    start_from: options.StartFrom = None,
    starts: Annotated[
        int, typer.Option(min=1, help="Search from so many different plans, and keep the best.")
    ] = 1,
    scheduler: options.Scheduler = None,
    hourly: Hourly = None,
    allow_plugins: options.AllowPlugins = False,
    force: options.Force = False,
    explain: Explain = True,
) -> None:
    """Find the cheapest plan."""
    run = _search(
        remod.optimize,
        options.read_scenario(scenario, weather, overrides, allow_plugins),
        out=out,
        seed=seed,
        jobs=jobs,
        max_evaluations=max_evaluations,
        time_limit=options.seconds(time_limit),
        start_from=start_from,
        starts=starts,
        scheduler=scheduler,
        hourly=hourly or None,
        force=force,
    )
    if explain:
        explain_if_settled(run, jobs, allow_plugins)
    _end(run, 3)


def resume(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.")],
    jobs: options.Jobs = None,
    max_evaluations: options.MaxEvaluations = None,
    time_limit: options.TimeLimit = None,
    scheduler: options.Scheduler = None,
    allow_plugins: options.AllowPlugins = False,
    explain: Explain = True,
) -> None:
    """Go on with a stopped run, or extend a finished one with more evaluations."""
    run = _search(
        remod.resume,
        folder,
        jobs=jobs,
        max_evaluations=max_evaluations,
        time_limit=options.seconds(time_limit),
        scheduler=scheduler,
        allow_plugins=allow_plugins,
    )
    if explain:
        explain_if_settled(run, jobs, allow_plugins)
    _end(run, 3)


def simulate(
    out: options.Out,
    scenario: options.ScenarioName = "germany",
    weather: options.WeatherFile = None,
    overrides: options.Overrides = None,
    plan: Annotated[
        Path | None, typer.Option(help="A plan.csv or run folder; by default like for like.")
    ] = None,
    hourly: Hourly = None,
    uncompiled: Annotated[
        bool, typer.Option("--uncompiled", help="Run the rules as plain Python, for a debugger.")
    ] = False,
    allow_plugins: options.AllowPlugins = False,
    force: options.Force = False,
) -> None:
    """Run a given plan as it is."""
    loaded = options.read_scenario(scenario, weather, overrides, allow_plugins)
    run = remod.simulate(
        loaded, plan, out=out, hourly=hourly or None, force=force, compiled=not uncompiled
    )
    _end(run, 0)


COMMANDS = (optimize, simulate, resume)
