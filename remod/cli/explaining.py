"""The command that explains a run, and what the terminal shows of that."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import remod
from remod.cli import options
from remod.cli.ending import print_rows, reporting

if TYPE_CHECKING:
    from remod.results.run import Run

log = logging.getLogger(__name__)
_SHOWN = 8


def explain_if_settled(run: "Run", jobs: int | None, allow_plugins: bool) -> None:
    """After a search. Its results are saved, so nothing that fails here may end the command."""
    if run.feasible and run.summary.get("stopped_by") == "convergence":
        try:
            remod.explain(run, jobs=jobs, allow_plugins=allow_plugins)
        except Exception as error:
            log.warning("warning: no explanation (%s); `remod explain` retries", error)


def explain(
    folder: Annotated[Path, typer.Argument(metavar="RUN", help="A finished run's folder.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="By default RUN/explanation, which its report shows."),
    ] = None,
    confirm: Annotated[
        int, typer.Option(min=0, help="Search again for so many of the largest sensitivities.")
    ] = 0,
    jobs: options.Jobs = None,
    allow_plugins: options.AllowPlugins = False,
    force: options.Force = False,
) -> None:
    """Say what energy costs, why each technology is built or not, and what the cost rests on."""
    from remod.results import headline
    from remod.results.explanation import FOLDER, nearest_to_paying

    run = remod.load_run(folder)
    found = remod.explain(
        run, out=out, confirm=confirm, jobs=jobs, allow_plugins=allow_plugins, force=force
    )
    with reporting(run, out, found) as report:
        files = [("Results", str(out or folder / FOLDER)), ("Report", str(report))]
        print_rows(headline.explained(run, found), files[: 1 + bool(report)])
        nearest = nearest_to_paying(found.break_even).head(_SHOWN).loc[:, :"unit"]
        with_tail = ", with its tail" * bool(run.tail_cost_bn_eur)
        for title, table in (
            ("Never built, and nearest to paying", nearest),
            (f"What the cost rests on{with_tail} (first order)", found.sensitivity.head(_SHOWN)),
        ):
            if len(table):
                print(f"\n{title}:")
                print(table.to_string(index=False, float_format=headline.number, na_rep=""))


COMMANDS = (explain,)
