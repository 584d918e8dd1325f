"""`remod weather`: import, generate, fetch and describe weather files."""

import re
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from remod.cli import options
from remod.errors import InputError

if TYPE_CHECKING:
    from remod.profiles.regional import Place
    from remod.profiles.sources import ImportedWeather

app = typer.Typer(help="Make and inspect weather files.", no_args_is_help=True)

Out = Annotated[Path, typer.Option(metavar="FILE", help="The file to write: .csv or .csv.gz.")]
Force = Annotated[bool, typer.Option("--force", help="Overwrite the file if it exists.")]
Years = Annotated[str, typer.Option(help="Years, such as 2015-2019 or 2010,2016-2017.")]
MaxGap = Annotated[int, typer.Option(metavar="HOURS", help="The longest gap to fill.")]


class Source(StrEnum):
    OPSD = "opsd"
    ERA5 = "era5"


@app.command("import")
def import_(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="CSV, xlsx or xlsx#SHEET.")
    ],
    out: Out,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=SOURCE", help="The header that holds a series, or the time."),
    ] = None,
    unit: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=UNIT", help="A series' unit, such as load=GW or pv=%."),
    ] = None,
    capacity: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=MW",
            help="Installed capacity, to turn generation into capacity factors: pv=39.2GW, "
            "or at the ends of years, pv=2014:37.9GW,2015:39.2GW.",
        ),
    ] = None,
    timezone: Annotated[
        str | None,
        typer.Option(metavar="ZONE", help="For files that state none: Europe/Berlin, UTC, UTC+1."),
    ] = None,
    country: Annotated[
        str | None, typer.Option(metavar="CODE", help="For files with several, such as DE.")
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="'.' or ',', where 1.234 is ambiguous.")
    ] = None,
    stamps_mark_end: Annotated[
        bool, typer.Option("--stamps-mark-end", help="01:00 ends its step, where no file says.")
    ] = False,
    drop_skipped_hour: Annotated[
        bool, typer.Option("--drop-skipped-hour", help="Drop values in the hour that spring skips.")
    ] = False,
    missing: Annotated[
        list[str] | None, typer.Option(metavar="MARK", help="A further mark of a missing value.")
    ] = None,
    max_gap: MaxGap = 3,
    allow_partial: Annotated[
        bool, typer.Option("--allow-partial", help="Accept part of a year or of the columns.")
    ] = False,
    force: Force = False,
) -> None:
    """Join downloads (Renewables.ninja, OPSD, SMARD, ENTSO-E, DWD, Energy-Charts) or any table."""
    from remod.profiles.sources import import_weather
    from remod.profiles.sources.units import parse_capacity

    _refuse_to_overwrite(out, force)
    capacities = _pairs("--capacity", capacity)
    imported = import_weather(
        files,
        out,
        columns=_pairs("--column", column),
        units=_pairs("--unit", unit),
        capacities={name: parse_capacity(text) for name, text in capacities.items()},
        timezone=timezone,
        country=country,
        decimal=decimal,
        stamps_mark_end=stamps_mark_end,
        drop_skipped_hour=drop_skipped_hour,
        missing=missing or (),
        max_gap=max_gap,
        allow_partial=allow_partial,
    )
    _report(imported, imported.notes, out)


@app.command()
def generate(
    out: Out,
    years: Years = "2011-2015",
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same years.")] = 0,
    force: Force = False,
) -> None:
    """Write synthetic years with the statistics of German weather."""
    from remod.profiles.generator import generate_weather
    from remod.profiles.weather import write_weather

    _refuse_to_overwrite(out, force)
    weather = generate_weather(_parse_years(years), seed)
    write_weather(weather, out)
    typer.echo(f"Wrote {out}: {years}, synthetic. These are not the real years of those numbers.")


@app.command()
def fetch(
    country: Annotated[str, typer.Argument(help="A two-letter code, such as DE.")],
    out: Out,
    years: Years = "2015-2019",
    source: Annotated[
        Source,
        typer.Option(
            case_sensitive=False,
            help="era5: from 1940 to last year. opsd: 2015 to 2019, or from 1980 without the load.",
        ),
    ] = Source.OPSD,
    load: Annotated[bool, typer.Option(help="Whether to add the load.")] = True,
    places: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own places and weights, for era5.")
    ] = None,
    regions: Annotated[
        str | None,
        typer.Option(metavar="SCENARIO", help="Add the columns of its regions, for era5."),
    ] = None,
    allow_plugins: options.AllowPlugins = False,
    max_gap: MaxGap = 3,
    cache: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where downloads are kept.")
    ] = None,
    mirror: Annotated[
        str | None, typer.Option(metavar="URL", help="Another site with the same paths.")
    ] = None,
    force: Force = False,
) -> None:
    """Build real years for a European country, from ERA5 or from Open Power System Data."""
    from rich.console import Console
    from rich.progress import DownloadColumn, Progress, TaskID

    from remod.profiles.sources.fetching import SITE, fetch_weather, packages

    _refuse_to_overwrite(out, force)
    wanted = _parse_years(years)
    if source is Source.ERA5:
        from remod.profiles.sources.era5 import fetch_era5

        fetched = fetch_era5(
            country,
            out,
            years=wanted,
            load=load,
            places=places,
            regions=None if regions is None else _places_of(regions, allow_plugins),
            max_gap=max_gap,
            cache=cache,
            mirror=mirror,
        )
        _report(fetched, fetched.notes, out)
        return
    if places or regions is not None:
        raise InputError(f"--{'places' if places else 'regions'}: applies only with --source era5")
    licences = [package.licence for package in packages(load)]
    typer.echo("\n".join(["Sources and licences:", *(f"  {licence}" for licence in licences)]))
    tasks: dict[str, TaskID] = {}
    columns = (*Progress.get_default_columns(), DownloadColumn())
    with Progress(*columns, console=Console(stderr=True)) as bars:

        def show(name: str, received: int, expected: int | None) -> None:
            if name not in tasks:
                tasks[name] = bars.add_task(name, total=expected)
            bars.update(tasks[name], completed=received)

        fetched = fetch_weather(
            country,
            out,
            years=wanted,
            load=load,
            max_gap=max_gap,
            cache=cache,
            mirror=mirror or SITE,
            progress=show,
        )
    _report(fetched, (note for note in fetched.notes if note not in licences), out)


@app.command()
def describe(
    file: Annotated[Path, typer.Argument(help="A weather file, whole or partial.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the figures as CSV.")
    ] = None,
    latitude: Annotated[float, typer.Option(help="Degrees north, to check the sun.")] = 51.2,
    longitude: Annotated[float, typer.Option(help="Degrees east.")] = 10.4,
    force: Force = False,
) -> None:
    """Show full-load hours, degree days and lulls per year, and what looks wrong."""
    from remod.files.atomic import write_csv
    from remod.profiles.describe import describe_weather

    if out:
        _refuse_to_overwrite(out, force)
    description = describe_weather(file, latitude=latitude, longitude=longitude)
    if out:
        write_csv(description.years.reset_index(), out)
    shown = description.years.astype(object).map(_figure).rename_axis(None).T
    typer.echo(f"{file}{' (synthetic)' if description.synthetic else ''}")
    for first in range(0, shown.shape[1], 5):
        typer.echo(shown.iloc[:, first : first + 5].to_string() + "\n")
    typer.echo("\n".join(f"Warning: {text}" for text in description.warnings) or "No warnings.")


def _places_of(name: str, allow_plugins: bool) -> dict[str, "Place"]:
    from remod.pathway.climate import places_of

    if not (places := places_of(options.read_scenario(name, None, None, allow_plugins))):
        raise InputError(f"--regions: {name} has no `regions`; name a scenario that has some")
    return places


def _figure(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}".replace("nan", "-")


def _refuse_to_overwrite(out: Path, force: bool) -> None:
    if out.exists() and not force:
        raise InputError(f"{out}: exists already; choose another name, or give --force")


def _pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    pairs, faults = {}, []
    for text in texts or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            faults.append(f"{option}: found '{text}'; expected NAME=VALUE")
        elif name.lower() in pairs:
            faults.append(f"{option}: '{name}' is given twice; keep one")
        pairs[name.lower()] = value
    if faults:
        raise InputError(*faults)
    return pairs


def _parse_years(text: str) -> list[int]:
    from remod.files.times import FIRST_YEAR, LAST_YEAR

    years: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(r"\s*(\d{4})\s*(?:[-\u2013:]\s*(\d{4})\s*)?", part)
        if not span or not FIRST_YEAR <= int(span[1]) <= int(span[2] or span[1]) <= LAST_YEAR:
            raise InputError(
                f"--years: found '{text}'; expected such as 2015-2019 or 2010,2016-2017, "
                f"between {FIRST_YEAR} and {LAST_YEAR}"
            )
        years.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return sorted(years)


def _report(imported: "ImportedWeather", notes: Iterable[str], out: Path) -> None:
    from remod.profiles import split_column
    from remod.profiles.weather import hour_label

    hours = imported.hours
    names = [name for name in hours.columns if not split_column(name)[1]]
    if count := hours.shape[1] - len(names):
        names.append(f"and {count} columns of regions")
    for note in notes:
        typer.echo(note)
    typer.echo(
        f"Wrote {out}: {len(hours)} hours from {hour_label(hours.index[0])} to "
        f"{hour_label(hours.index[-1])} of {', '.join(names)}"
    )
