"""The command line: parses arguments, calls the API, prints."""

import logging
import sys
from typing import Annotated

import typer

from remod.cli import explaining, lp, reports, runs, scenarios, studies, weather
from remod.cli.streams import forgiving_streams
from remod.errors import InputError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    *runs.COMMANDS,
    *explaining.COMMANDS,
    *scenarios.COMMANDS,
    *reports.COMMANDS,
    *studies.COMMANDS,
    *lp.COMMANDS,
):
    app.command()(command)
app.add_typer(weather.app, name="weather")


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"remod {version('remod')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Cheapest pathways for a whole energy system under a CO2 limit.

    An independent implementation of the published REMod method. Exit codes: 0 done, 2 bad input,
    3 no feasible plan found, 4 results saved but no report, 128 + the signal when stopped.
    """


class _ToStandardError(logging.Handler):
    """Looks the stream up for each line, so that lines appear above a progress display."""

    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr, flush=True)


def main(arguments: list[str] | None = None) -> None:
    log = logging.getLogger("remod")
    log.handlers = [_ToStandardError()]
    log.setLevel(logging.INFO)
    with forgiving_streams():
        try:
            app(arguments, prog_name="remod")
        except InputError as error:
            for fault in error.faults:
                print(f"error: {fault}", file=sys.stderr)
            sys.exit(2)
