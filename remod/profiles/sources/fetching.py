"""`fetch_weather`: real years for a European country from Open Power System Data."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC
from pathlib import Path
from tempfile import TemporaryDirectory

from remod.errors import InputError
from remod.profiles.plausibility import implausible_values
from remod.profiles.sources.choices import Choices
from remod.profiles.sources.importing import (
    DEFAULT_MAX_GAP,
    AnyPath,
    ImportedWeather,
    max_gap_faults,
)
from remod.profiles.sources.joining import completed_load, join, only_years, shortfalls
from remod.profiles.sources.network import Progress, cache_folder, download, mirror_faults
from remod.profiles.sources.providers import OPSD_ALL_WIND, OPSD_COLUMNS, OPSD_DIRECT
from remod.profiles.sources.reading import read_downloads
from remod.profiles.weather import STANDARD_COLUMNS, write_hours

SITE = "https://data.open-power-system-data.org"
_FORECASTS = ("load_forecast_entsoe_transparency", "gbn_load_forecast_entsoe_transparency")


@dataclass(frozen=True)
class Package:
    """One fixed version of a data package."""

    address: str
    years: range
    columns: tuple[str, ...]
    """Headers after the country code."""
    licence: str


_PROFILES = Package(
    "ninja_pv_wind_profiles/2020-09-16/ninja_pv_wind_profiles_singleindex.csv",
    range(1980, 2020),
    ("pv_national_current", "wind_onshore_current", "wind_offshore_current", OPSD_ALL_WIND),
    "PV and wind: simulated by Renewables.ninja. CC BY-NC 4.0, so no commercial use. Cite "
    "doi:10.1016/j.energy.2016.08.060 and doi:10.1016/j.energy.2016.08.068",
)
_WEATHER = Package(
    "weather_data/2020-09-16/weather_data.csv",
    range(1980, 2020),
    ("temperature", OPSD_DIRECT, *OPSD_COLUMNS["diffuse_irradiance"]),
    "Temperature and irradiance: NASA MERRA-2, weighted by population by Renewables.ninja. "
    "Terms and citation at doi:10.25832/weather_data/2020-09-16",
)
_LOAD = Package(
    "time_series/2020-10-06/time_series_60min_singleindex.csv",
    range(2015, 2020),
    (*OPSD_COLUMNS["load"], *_FORECASTS),
    "Load: ENTSO-E Transparency, compiled by Open Power System Data. No open licence; the rights "
    "stay with the primary owners. Cite doi:10.25832/time_series/2020-10-06",
)


def packages(load: bool) -> tuple[Package, ...]:
    """The packages that a fetch draws on."""
    return (_PROFILES, _WEATHER, _LOAD) if load else (_PROFILES, _WEATHER)


def fetch_weather(
    country: str,
    out: AnyPath | None = None,
    *,
    years: Iterable[int] = _LOAD.years,
    load: bool = True,
    max_gap: int = DEFAULT_MAX_GAP,
    cache: AnyPath | None = None,
    mirror: str = SITE,
    progress: Progress | None = None,
) -> ImportedWeather:
    """Build whole years for a country, and write the weather file `out` if it is given.

    The packages are downloaded once into `cache`; the notes begin with their licences.

    Args:
        country: A two-letter code, such as "DE".
        load: Without the load, which begins in 2015, the years reach back to 1980.
        max_gap: The longest gap that is filled, in hours.
        mirror: Another site with the same paths.
    """
    wanted = sorted(set(years))
    country, mirror = country.strip().upper(), mirror.rstrip("/")
    _check_arguments(country, wanted, load, mirror, max_gap)
    folder = cache_folder(cache, None if mirror == SITE else mirror)
    columns = {name: f"{country}_{name}" for name in _FORECASTS}
    choices, downloads = Choices(columns, zone=UTC, country=country), []
    with TemporaryDirectory() as scratch:
        for package in packages(load):
            whole = folder / package.address
            if not whole.exists():
                download(f"{mirror}/{package.address}", whole, progress)
            part = Path(scratch) / whole.name
            _extract(whole, part, package, country, wanted)
            downloads += read_downloads(part, choices)
    forecasts = [downloads[-1].series.pop(n) for n in _FORECASTS if n in downloads[-1].series]
    hours, filling = join(downloads, max_gap)
    if "load" in hours:
        hours["load"] = completed_load(hours["load"], forecasts, filling)
    if faults := [f"{country}: {fault}" for year in wanted for fault in shortfalls(hours, year)]:
        raise InputError(*faults, "choose other --years, or fill longer gaps with --max-gap")
    notes = [package.licence for package in packages(load)]
    notes += [*(note for each in downloads for note in each.notes), *filling]
    if absent := [name for name in STANDARD_COLUMNS if name not in hours]:
        notes.append(f"the file has no {', '.join(absent)}")
    hours = only_years(hours, wanted)
    notes += [f"Warning: {warning}" for warning in implausible_values(hours)]
    if out is not None:
        write_hours(hours, Path(out))
    return ImportedWeather(hours, tuple(notes))


def _check_arguments(country: str, years: list[int], load: bool, mirror: str, gap: int) -> None:
    faults = max_gap_faults(gap) + mirror_faults(mirror)
    if not re.fullmatch("[A-Z]{2}", country):
        faults.append(f"country: found '{country}'; expected a two-letter code such as DE")
    offered = packages(load)[-1].years
    if not years or any(year not in offered for year in years):
        hint = f", or from {_PROFILES.years[0]} with --no-load" if load else ""
        found = ", ".join([str(year) for year in years if year not in offered][:5]) or "none"
        faults.append(f"--years: found {found}; expected {offered[0]} to {offered[-1]}{hint}")
    if faults:
        raise InputError(*faults)


def _extract(whole: Path, part: Path, package: Package, country: str, years: list[int]) -> None:
    """Copy one country's columns and some years, line by line: a package has hundreds of MB."""
    stamps = set(map(str, years))
    try:
        with whole.open(encoding="utf-8-sig", newline="") as source, part.open("w") as target:
            rows = csv.reader(source)
            header = next(rows, [])
            usable = {i: name[:2] for i, name in enumerate(header) if name[3:] in package.columns}
            if not usable:
                raise csv.Error("none of the expected columns")
            places = [0, *(i for i, code in usable.items() if code == country)]
            if len(places) == 1:
                codes = ", ".join(sorted(set(usable.values())))
                raise InputError(f"{whole.name}: has nothing for '{country}'; it has {codes}")
            writer = csv.writer(target, lineterminator="\n")
            writer.writerow([header[i] for i in places])
            writer.writerows([r[i] for i in places] for r in rows if r and r[0][:4] in stamps)
    except (csv.Error, IndexError, UnicodeError) as error:
        raise InputError(f"{whole}: damaged ({error}); delete it to fetch it again") from None
    except OSError as error:
        raise InputError(f"{error.filename or part}: {error.strerror}") from None
