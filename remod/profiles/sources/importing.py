"""`import_weather`: downloads and users' tables as one weather file."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from remod.errors import InputError, suggest
from remod.files.tables import column_name
from remod.files.times import FIRST_YEAR, LAST_YEAR
from remod.profiles.plausibility import implausible_values
from remod.profiles.sources.choices import Choices
from remod.profiles.sources.clock import parse_zone
from remod.profiles.sources.joining import join, only_years, shortfalls, without_overhang
from remod.profiles.sources.reading import Download, read_downloads
from remod.profiles.sources.units import Capacity, known_unit
from remod.profiles.weather import CAPACITY_FACTORS, RANGES, STANDARD_COLUMNS, write_hours

DEFAULT_MAX_GAP = 3
LONGEST_FILLED_GAP = 48
AnyPath = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class ImportedWeather:
    """Hourly values indexed in UTC, and everything that was done to obtain them."""

    hours: pd.DataFrame
    notes: tuple[str, ...]


def import_weather(
    files: AnyPath | Iterable[AnyPath],
    out: AnyPath | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    capacities: Mapping[str, Capacity] | None = None,
    timezone: str | None = None,
    country: str | None = None,
    decimal: str | None = None,
    stamps_mark_end: bool = False,
    drop_skipped_hour: bool = False,
    missing: Iterable[str] = (),
    max_gap: int = DEFAULT_MAX_GAP,
    allow_partial: bool = False,
) -> ImportedWeather:
    """Recognise, convert and join files, and write the weather file `out` if it is given.

    Args:
        columns: The header that holds a series, as in `{"load": "Demand"}`.
        units: The unit of a series whose header states none, as in `{"pv": "%"}`.
        capacities: Installed MW, or `{year: MW at its end}`, that turn generation into
            capacity factors.
        timezone: The zone of the files that do not make theirs known.
        country: Which country to take from a file that holds several, as in "DE".
        decimal: "." or ",", for files whose numbers leave it open.
        stamps_mark_end: Where a file does not tell, 01:00 stands for the step before it.
        drop_skipped_hour: Leave out values in the hour that the clock skips in spring.
        missing: Further marks of a missing value.
        max_gap: The longest gap that is filled, in hours.
        allow_partial: Accept part of a year or of the columns.
    """
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else list(map(Path, files))
    choices = Choices(
        columns={column_name(name): header for name, header in (columns or {}).items()},
        units={column_name(n): known_unit(unit) or unit for n, unit in (units or {}).items()},
        capacities={column_name(name): mw for name, mw in (capacities or {}).items()},
        zone=parse_zone(timezone) if timezone else None,
        country=country,
        decimal=decimal,
        stamps_mark_end=stamps_mark_end,
        drop_skipped_hour=drop_skipped_hour,
        missing=tuple(map(column_name, [missing] if isinstance(missing, str) else missing)),
    )
    _check_arguments(paths, out, choices, max_gap)
    downloads = _read_all(paths, choices)
    hours, filling = join(downloads, max_gap)
    hours, cutting = _complete(hours, allow_partial)
    notes = (*(note for download in downloads for note in download.notes), *filling, *cutting)
    idle = [o for o in choices.overrulable() if not any(o in d.applied for d in downloads)]
    warnings = [
        f"{option} applies to no file: none needs it, or each says otherwise" for option in idle
    ]
    notes += tuple(f"Warning: {warning}" for warning in (*warnings, *implausible_values(hours)))
    if out is not None:
        write_hours(hours, Path(out), synthetic=any(d.synthetic for d in downloads))
    return ImportedWeather(hours, notes)


def max_gap_faults(max_gap: int) -> list[str]:
    """What is wrong with a limit on gaps."""
    if 0 <= max_gap <= LONGEST_FILLED_GAP:
        return []
    return [f"--max-gap: found {max_gap}; expected 0 to {LONGEST_FILLED_GAP} hours"]


def _check_arguments(paths: list[Path], out: AnyPath | None, choices: Choices, gap: int) -> None:
    faults = max_gap_faults(gap)
    if not paths:
        faults.append("no file to import; name at least one")
    if out is not None and os.path.realpath(out) in map(os.path.realpath, paths):
        faults.append(f"{out}: is one of the files to import; write to another name")
    if choices.decimal not in (None, ".", ","):
        faults.append(f"--decimal: found '{choices.decimal}'; expected '.' or ','")
    for name, unit in choices.units.items():
        if not known_unit(unit):
            faults.append(f"--unit {name}: unknown unit '{unit}'; expected such as MW, kWh, % or K")
    for name, capacity in choices.capacities.items():
        by_year = capacity if isinstance(capacity, Mapping) else {FIRST_YEAR: capacity}
        sound = [FIRST_YEAR <= y <= LAST_YEAR and 0 < mw < math.inf for y, mw in by_year.items()]
        if not sound or not all(sound):
            faults.append(f"--capacity {name}: found {capacity}; expected MW above 0, or by year")
        if name in RANGES and name not in CAPACITY_FACTORS:
            faults.append(f"--capacity {name}: only generation has a capacity")
    if faults:
        raise InputError(*faults)


def _read_all(paths: list[Path], choices: Choices) -> list[Download]:
    downloads, faults = list[Download](), list[str]()
    for path in paths:
        try:
            downloads += read_downloads(path, choices)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    found = {name for download in downloads for name in download.series}
    found |= {name.removesuffix("_mw") for name in found}
    headers = {header for download in downloads for header in download.headers}
    for name, text in choices.columns.items():
        if not any(f"--column {name}" in download.applied for download in downloads):
            faults.append(f"--column {name}: no file has '{text}'; {suggest(text, headers)}")
    for option, names in (("--unit", choices.units), ("--capacity", choices.capacities)):
        unused = sorted(names.keys() - found - choices.columns.keys())
        faults += [f"{option} {name}: no such series; {suggest(name, found)}" for name in unused]
    if faults:
        raise InputError(*faults)
    return downloads


def _complete(hours: pd.DataFrame, allow_partial: bool) -> tuple[pd.DataFrame, list[str]]:
    """The whole years; or, if a part will do, everything. Notes say what is lacking."""
    unscaled = [name for name in CAPACITY_FACTORS if f"{name}_mw" in hours]
    lacking = [
        f"{name}_mw is generation in MW; for the capacity factor {name} give the installed "
        f"capacity, as in --capacity {name}=40GW"
        for name in unscaled
    ]
    if absent := [name for name in STANDARD_COLUMNS if name not in (*hours, *unscaled)]:
        lacking.append(f"no file gives {', '.join(absent)}")
    years = {year: shortfalls(hours, year) for year in pd.DatetimeIndex(hours.index).year.unique()}
    whole = [year for year, missing in years.items() if not missing]
    # Where the files cover different spans, the fullest years are those that were meant.
    size = hours.notna().sum(axis="columns").groupby(pd.DatetimeIndex(hours.index).year).sum()
    broken = sorted(years.keys() - whole, key=lambda year: (-size[year], year))
    if not allow_partial and (lacking or not whole):
        reasons = [] if whole else ["no year is whole in all columns", *years[broken[0]]]
        advice = "add files or a --column mapping, or accept a part with --allow-partial"
        raise InputError(*lacking, *reasons, advice)
    if not allow_partial:
        kept = only_years(hours, whole)
    else:
        kept = without_overhang(hours) if whole else hours
    remaining = set(pd.DatetimeIndex(kept.index).year)
    for year in sorted(broken):
        lacking.append(
            f"{year} is {'partial' if year in remaining else 'left out'}: {years[year][0]}"
        )
    return kept, lacking
