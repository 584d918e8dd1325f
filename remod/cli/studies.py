"""The commands that write a study's folder."""

import sys
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import remod
from remod.cli import options
from remod.cli.ending import exiting_when_stopped, reporting
from remod.cli.progress import progress_display
from remod.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def _end(tables: Mapping[str, "pd.DataFrame"], folder: Path, failures: Sequence[str] = ()) -> None:
    from remod.studies.folder import read_study

    for title, table in tables.items():
        text = table.to_string(index=False, na_rep="-", float_format=lambda x: f"{x:,.6g}")
        print(f"{title}:\n{text if len(table) else 'none'}\n" if title else text)
    study = read_study(folder)
    weather = study["weather"]
    print(textwrap.fill(study["cost_basis"], 100))
    print(f"Weather  {'SYNTHETIC: ' * weather['synthetic']}{weather['origin']}")
    print(f"Results  {folder}")
    with reporting(folder) as report:
        if report:
            print(f"Report   {report}")
        if failures:
            print(*failures, sep="\n", file=sys.stderr)
            raise typer.Exit(3)


def robustness(
    runs: Annotated[list[Path], typer.Argument(metavar="RUN...", help="Folders of runs.")],
    out: options.Out,
    weather: Annotated[
        Path | None, typer.Option(help="A weather file; by default each run's own.")
    ] = None,
    overrides: options.Overrides = None,
    jobs: options.Jobs = None,
    allow_plugins: options.AllowPlugins = False,
    force: options.Force = False,
) -> None:
    """Run finished plans, not resized, in every year of a weather file."""
    from remod.results.views import worst_and_last_years

    result = remod.robustness(
        runs,
        weather,
        overrides=options.parse_overrides(overrides),
        out=out,
        jobs=jobs,
        allow_plugins=allow_plugins,
        force=force,
    )
    hidden = ["planned_on", "co2_total_mt", "years_over_limit", "peak_load_gw"]
    worst = worst_and_last_years(result.adequacy)
    shown = {
        "Over the pathway, in each weather year": result.cross_table.drop(columns=hidden),
        "The worst spells": result.spells.groupby("run").head(3).drop(columns="weather_year"),
        "Expected in the worst year and the last": worst.filter(regex="^(?!.*_p95)"),
    }
    _end(shown, out)


def _parse_grid(assignments: list[str]) -> dict[str, Any]:
    from remod.files.documents import parse_yaml

    grid: dict[str, Any] = {}
    for assignment in assignments:
        key, _, values = (part.strip() for part in assignment.partition("="))
        if not (key and values) or ";" in values:
            raise InputError(
                f"--vary {assignment}: write KEY=A,B,C, such as co2.reduction=0.8,0.85,0.9"
            )
        if key in grid:
            raise InputError(f"--vary {key}: is given twice; list all its values at once")
        grid[key] = parse_yaml(f"[{values}]", f"--vary {key}")
    return grid


def sweep(
    out: options.Out,
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=A,B,C", help="A setting's values; may be repeated.")
    ],
    scenario: options.ScenarioName = "germany",
    weather: options.WeatherFile = None,
    overrides: options.Overrides = None,
    reference: Annotated[
        Path | None, typer.Option(metavar="RUN", help="The run that abatement costs refer to.")
    ] = None,
    start_from: options.StartFrom = None,
    one_at_a_time: Annotated[
        bool, typer.Option("--one-at-a-time", help="The scenario as it is, and each value alone.")
    ] = False,
    jobs: options.Jobs = None,
    max_evaluations: options.MaxEvaluations = None,
    time_limit: options.TimeLimit = None,
    scheduler: options.Scheduler = None,
    allow_plugins: options.AllowPlugins = False,
    force: options.Force = False,
) -> None:
    """Optimise every combination of some settings' values.

    The same command goes on with a stopped sweep. Limits of time and evaluations hold for each
    case. The exit code is 3 if a case failed or is not feasible.
    """
    grid = _parse_grid(vary)
    with exiting_when_stopped(), progress_display() as progress:
        table = remod.sweep(
            options.read_scenario(scenario, weather, overrides, allow_plugins),
            grid,
            out=out,
            reference=reference,
            start_from=start_from,
            one_at_a_time=one_at_a_time,
            jobs=jobs,
            max_evaluations=max_evaluations,
            time_limit=options.seconds(time_limit),
            scheduler=scheduler,
            force=force,
            progress=progress,
        )
    shown = [*grid, "status", "feasible", "stopped_by", "total_cost_bn_eur", "co2_total_mt"]
    failures = [
        f"{row['case']}: {row['error'] or 'not feasible; see ' + row['folder']}"
        for row in table[~table["feasible"]].to_dict("records")
    ]
    _end({"": table[shown + ["abatement_eur_per_t"] * (reference is not None)]}, out, failures)


def ranges(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="The folder of a finished run.")],
    out: options.Out,
    technology: Annotated[
        list[str], typer.Option(metavar="NAME", help="Or a sum, as A+B; may be repeated.")
    ],
    more: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="Further technologies.")
    ] = None,
    year: Annotated[int | None, typer.Option(help="Of the stock; by default the last.")] = None,
    slack: Annotated[float, typer.Option(help="Share by which the cost may rise.")] = 0.01,
    steps: Annotated[
        int | None, typer.Option(min=1, help="Most for each end; by default the warm start's.")
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    allow_plugins: options.AllowPlugins = False,
    force: options.Force = False,
) -> None:
    """Find how low and how high technologies can go at little more than a run's cost."""
    table = remod.near_optimal(
        run,
        [name for text in (*technology, *(more or ())) for name in text.split(",")],
        year=year,
        slack=slack,
        steps=steps,
        out=out,
        jobs=jobs,
        scheduler=scheduler,
        allow_plugins=allow_plugins,
        force=force,
    )
    _end({"": table[["technology", "year", "unit", "low", "optimum", "high", "settled"]]}, out)


COMMANDS = (robustness, sweep, ranges)
