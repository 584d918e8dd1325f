"""The commands that present finished results."""

from pathlib import Path
from typing import Annotated

import typer

import remod


def report(
    folders: Annotated[
        list[Path], typer.Argument(metavar="RUN...", help="Run folders, or that of one study.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(help="A file or folder; by default the run's, and for several this one."),
    ] = None,
) -> None:
    """Write report.html. Several runs are compared with the first."""
    print(remod.report(*folders, out=out))


def export(
    folder: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")],
    format: Annotated[
        str, typer.Option(metavar="iamc|iamc-common|xlsx|netcdf", help="What to write.")
    ],
    out: Annotated[
        Path | None, typer.Option(help="A file or folder; by default the run's.")
    ] = None,
    region: Annotated[str, typer.Option(help="The nation's name in the IAMC table.")] = "National",
) -> None:
    """Write a run for pyam, a spreadsheet or xarray."""
    print(remod.export(folder, format, out, region=region))


COMMANDS = (report, export)
