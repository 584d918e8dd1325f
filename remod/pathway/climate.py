"""Which weather each year of the pathway has, and the profiles that follow from it."""

import logging
from collections.abc import Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from remod.errors import InputError, suggest
from remod.operation.system import HOUR
from remod.pathway.inventory import Indices
from remod.pathway.vintages import Values
from remod.profiles import HOURS_PER_YEAR, split_column
from remod.profiles.series import build_series, required_columns
from remod.profiles.settings import ClimateMeans, ProfileSettings
from remod.profiles.weather import Weather, read_weather, span_of
from remod.scenario.loading import Scenario

if TYPE_CHECKING:
    from remod.profiles.regional import Place

log = logging.getLogger(__name__)
FIRST_SYNTHETIC_YEAR = 2011


def _signature(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return object()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


# The cases of a study mostly share their weather, which takes longer than a small search.
@lru_cache(1)
def _read(path: Path, signature: object, columns: tuple[str, ...]) -> Weather:
    return read_weather(path, columns)


@lru_cache(1)
def _generated(count: int, seed: int, own: tuple[ClimateMeans, ProfileSettings] | None) -> Weather:
    from remod.profiles.generator import generate_weather

    years = range(FIRST_SYNTHETIC_YEAR, FIRST_SYNTHETIC_YEAR + count)
    if own is None:
        return generate_weather(years, seed)
    from remod.profiles.other_climate import generate_elsewhere

    return generate_elsewhere(*own, years, seed)


def load_weather(scenario: Scenario, series_names: Sequence[str] = ()) -> Weather:
    """The scenario's weather file, or synthetic years, with the columns that the series need."""
    settings = scenario.settings.weather
    if settings.file is None:
        own = settings.climate and (settings.climate, scenario.settings.profiles)
        return _generated(settings.synthetic_years, settings.seed, own)
    columns = tuple(sorted(required_columns({*series_names} - {HOUR}) - {*scenario.series}))
    return _read(Path(settings.file), _signature(Path(settings.file)), columns)


def places_of(scenario: Scenario) -> dict[str, "Place"]:
    """A fleet lies as the first technology that follows its series, and people as `share`."""
    from remod.profiles.regional import MODELLED, Place

    layout, regions = scenario.layout, scenario.settings.regions
    fleets = {spec.get("profile"): spec.name for spec in reversed([*scenario.specs.values()])}
    shares = {column: layout.share_of(fleets.get(column, "")) for column in MODELLED}
    shares["temperature"] = layout.default_shares
    return {
        region: Place(
            regions[region].latitude,
            regions[region].longitude,
            {str(column): hours for column, hours in regions[region].yields.items()},
            {column: values[index] for column, values in shares.items()},
        )
        for index, region in enumerate(layout.regions)
    }


class Climate:
    """A sequence is an array of weather years, one for each year of the pathway."""

    def __init__(self, scenario: Scenario, weather: Weather) -> None:
        self.weather, self.years, self._scenario = weather, scenario.years, scenario
        self.settings, self._profiles = scenario.settings.weather, scenario.settings.profiles
        self.weather_years, self._own = np.array(sorted(weather.years)), scenario.series
        for name, own in self._own.items():
            if lacking := [year for year in sorted(weather.years) if own.of(year) is None]:
                raise InputError(
                    f"{scenario.layers.place(('series', name))}: has {span_of(own.years)}, and the "
                    f"weather also {span_of(lacking)}; give all its years, or one that repeats"
                )
        by_year = [
            tuple(e for e in self.settings.events if e.years is None or year in e.years)
            for year in self.years
        ]
        self.tail = len(self.weather_years) if scenario.settings.economics.tail_years else 0
        by_year += [tuple(e for e in self.settings.events if e.years is None)] * self.tail
        self._event_sets = list(dict.fromkeys(by_year))
        self._events = np.array([self._event_sets.index(events) for events in by_year])
        for event in self.settings.events:
            if not any(event in events for events in self._event_sets):
                log.warning(
                    "The event from %s has no effect: its `years` must be years of the pathway, "
                    "%d to %d, not weather years.",
                    *(event.start, self.years[0], self.years[-1]),
                )
        chosen = self.settings.sequence
        named = chosen.values() if isinstance(chosen, dict) else [chosen]
        if missing := sorted({w for w in named if isinstance(w, int) and w not in weather.years}):
            raise InputError(
                f"{scenario.layers.place(('weather', 'sequence'))}: the weather has no year "
                f"{', '.join(map(str, missing))}; it has {', '.join(map(str, self.weather_years))}"
            )

    @property
    def is_random(self) -> bool:
        return bool(self.settings.sequence == "random")

    def _calibrated(self, sequences: Indices) -> Indices:
        year = self.settings.calibration_year
        if year is None or year not in self.weather.years:
            return sequences
        return np.where(self.years == year, year, sequences)

    def draw(self, count: int, *seed: int) -> Indices:
        """Random sequences."""
        rng = np.random.default_rng(seed)
        return self._calibrated(rng.choice(self.weather_years, (count, len(self.years))))

    def each_year_throughout(self) -> Indices:
        return self._calibrated(np.repeat(self.weather_years[:, None], len(self.years), axis=1))

    def sequence(self, seed: int = 0) -> Indices:
        """The one that results are reported on. A random one is a draw that no search has seen."""
        chosen, fixed = self.settings.sequence, self.settings.fixed_sequence
        if self.is_random:
            return self.draw(1, seed, 0)[0, :]
        if chosen == "last" or isinstance(chosen, int):
            year = self.weather_years[-1] if chosen == "last" else chosen
            return self._calibrated(np.full(len(self.years), year))
        if set(fixed.values()) != set(self.weather.years):
            fixed = {}
        fixed = fixed | (chosen if isinstance(chosen, dict) else {})
        # Seeded by year, so that a year's weather does not depend on the span of the pathway.
        seeded = (
            fixed.get(year)
            or np.random.default_rng([self.settings.seed, year]).choice(self.weather_years)
            for year in self.years.tolist()
        )
        return self._calibrated(np.fromiter(seeded, np.int64))

    def with_tail(self, sequences: Indices) -> Indices:
        """A tail ends in the weather of the year before it, so that stores can end as they did."""
        following = np.searchsorted(self.weather_years, sequences[..., -1:]) + 1
        tail = self.weather_years.take(following + np.arange(self.tail), mode="wrap")
        return np.concatenate([sequences, tail], axis=-1)

    def rows(self, sequences: Indices) -> Indices:
        """Where sequences find their years in `table`."""
        position = np.searchsorted(self.weather_years, sequences)
        rows: Indices = position + len(self.weather_years) * self._events[: position.shape[-1]]
        return rows

    def check_has(self, names: Sequence[str]) -> None:
        """Raises InputError if the weather lacks a column that these series need."""
        present = [str(column) for column in self._frame(0)]
        if missing := sorted(required_columns({*names} - {HOUR}) - {*present}):
            hint = "give a file with --weather, " * self.weather.synthetic
            hint += "name it under `series`, or check the name: "
            faults = (f"no column '{c}'; {hint}{suggest(c, present)}" for c in missing)
            raise InputError(*(f"{self.weather.origin}: {fault}" for fault in faults))

    def _frame(self, position: int) -> pd.DataFrame:
        """A weather year with the user's own series, which replace columns of their names."""
        year = int(self.weather_years[position])
        return self.weather.years[year].assign(**{n: own.of(year) for n, own in self._own.items()})

    def series(self, row: int, names: Sequence[str]) -> Values:
        """`[hour, column]`: the names, then each one that is `regional` for each region."""
        events, position = divmod(row, len(self.weather_years))
        frame, stress = self._frame(position), self._event_sets[events]
        series = build_series(frame, [n for n in names if n != HOUR], self._profiles, stress)
        series[HOUR] = np.arange(HOURS_PER_YEAR, dtype=float)
        columns = [series[name] for name in names]
        if regional := self.regional(names):
            from remod.profiles.regional import regional_frames

            seed = self.settings.seed, int(self.weather_years[position])
            frames = regional_frames(frame, places_of(self._scenario), seed).values()
            own = [build_series(each, regional, self._profiles, stress) for each in frames]
            columns += (of_region[name] for name in regional for of_region in own)
        return np.array(columns).reshape(-1, HOURS_PER_YEAR).T

    def profile(self, row: int, name: str) -> Values:
        """`[hour]`, or `[hour, region]` if it is regional."""
        series = self.series(row, [name])
        return series[:, 1:] if self.regional([name]) else series[:, 0]

    def regional(self, names: Sequence[str]) -> list[str]:
        """Those that may differ between regions. The neighbours are the same for all."""
        columns = {name: required_columns([name]) for name in names}
        columns |= {"neighbours": set(), "river_flow": {"run_of_river"}}
        return [name for name in names if columns[name] & self._regional_columns]

    @cached_property
    def _regional_columns(self) -> set[str]:
        if not self._scenario.layout.regions:
            return set()
        from remod.profiles.regional import MODELLED

        regions = self._scenario.settings.regions.values()
        given = {name for name, region in map(split_column, self._frame(0).columns) if region}
        is_modelled = any(region.latitude is not None or region.yields for region in regions)
        return given | {*MODELLED} if is_modelled else given

    def table(self, names: Sequence[str]) -> Values:
        """`[row, hour, column]` for every weather year with every set of events."""
        count = len(self.weather_years) * len(self._event_sets)
        return np.array([self.series(row, names) for row in range(count)])
