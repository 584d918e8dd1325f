"""The hourly series that a simulation needs, by name, from one year of weather."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from remod.errors import InputError, suggest
from remod.profiles import HOUR_OF_WEEK, buildings, electricity, solar
from remod.profiles.driving import Calendar, FleetProfile, fleet_profile
from remod.profiles.events import hourly_stress
from remod.profiles.filters import Hourly
from remod.profiles.settings import ProfileSettings, WeatherEvent


def required_columns(names: Iterable[str]) -> set[str]:
    """The weather columns without which these series cannot be built.

    `neighbours` and `run_of_river` are used where the weather has them, and never required.
    """
    return {
        column
        for name in names
        for column in (_DERIVED[name].columns if name in _DERIVED else (name,))
    }


def build_series(
    year: pd.DataFrame,
    names: Sequence[str],
    settings: ProfileSettings,
    events: Sequence[WeatherEvent] = (),
) -> dict[str, Hourly]:
    """The named series of one weather year. A name that is not derived is a weather column.

    Every event given is applied, whatever its `years`.
    """
    columns = [str(column) for column in year.columns]
    if missing := sorted(required_columns(names) - set(columns)):
        raise InputError(
            *(f"weather: no column '{name}'; {suggest(name, columns)}" for name in missing)
        )
    source = _Year(year, settings, events)
    return {
        name: _DERIVED[name].build(source) if name in _DERIVED else source.stressed(name)
        for name in names
    }


class _Year:
    """A weather year with its settings, and the steps that several series share."""

    def __init__(
        self, frame: pd.DataFrame, settings: ProfileSettings, events: Sequence[WeatherEvent]
    ) -> None:
        self.frame = frame
        self.settings = settings
        self.times = pd.DatetimeIndex(frame.index)
        self.stress = hourly_stress(self.times, events)
        self._fleets: dict[str, FleetProfile] = {}

    def column(self, name: str) -> Hourly:
        return self.frame[name].to_numpy(dtype=np.float64)

    def stressed(self, name: str) -> Hourly:
        return self.stress.applied_to(name, self.column(name))

    def with_mean_one(self, name: str) -> Hourly:
        values = self.column(name)
        if (mean := float(values.mean())) <= 0:
            raise InputError(
                f"weather: column '{name}' has the mean {mean:g} in {self.times[0].year}; "
                "it must be above 0"
            )
        return values / mean

    @cached_property
    def clock(self) -> tuple[Calendar, Calendar]:
        """Local weekday and hour."""
        local = self.times.tz_convert(self.settings.timezone).tz_localize(None)
        return local.day_of_week.to_numpy(), local.hour.to_numpy()

    @cached_property
    def unstressed_temperature(self) -> Hourly:
        damping = self.settings.temperature_damping
        return buildings.national_temperature(self.column("temperature"), damping)

    def fleet(self, vehicle: str) -> FleetProfile:
        if vehicle not in self._fleets:
            profile = fleet_profile(*self.clock, getattr(self.settings, vehicle))
            if (away := 1 - profile.plugged.min()) >= 1:
                raise InputError(
                    f"profiles.{vehicle}: the tours keep up to {away:.0%} of the fleet away at "
                    "once; fewer or shorter tours would do"
                )
            self._fleets[vehicle] = profile
        return self._fleets[vehicle]


def _base_load(year: _Year) -> Hourly:
    settings = year.settings
    # The load was measured without the events, so its heating is removed without them.
    degrees = np.maximum(settings.heating_threshold - year.unstressed_temperature, 0)
    heating, process = settings.electric_heating_share, settings.process_load_share
    load = year.with_mean_one("load")
    if heating + process >= 1 or (
        (base := electricity.base_load(load, degrees, heating, process)).min() < 0
    ):
        raise InputError(
            f"profiles: electric_heating_share {heating:g} and process_load_share {process:g} "
            f"remove more than the whole load in some hours of {year.times[0].year}; "
            "smaller shares would do"
        )
    return base


def _air_temperature(year: _Year) -> Hourly:
    return year.stress.applied_to("temperature", year.unstressed_temperature)


def _space_heat(level: str, year: _Year) -> Hourly:
    stock = year.settings.buildings
    irradiance = year.stressed("irradiance") / 1000
    hour = year.clock[1].astype(float)
    return buildings.space_heat(
        _air_temperature(year), irradiance, hour, getattr(stock, level), stock
    )


def _collector_irradiance(year: _Year) -> Hourly:
    settings, collectors = year.settings, year.settings.collectors
    sun = solar.sun_position(year.times, settings.latitude, settings.longitude)
    equator, eastward = (180, -45) if settings.latitude >= 0 else (0, 45)
    shares = {
        equator: 1 - collectors.east_share - collectors.west_share,
        equator + eastward: collectors.east_share,
        equator - eastward: collectors.west_share,
    }
    total, diffuse = year.column("irradiance"), year.column("diffuse_irradiance")
    on_planes = [
        solar.tilted_irradiance(total, diffuse, sun, collectors.tilt, azimuth, collectors.albedo)
        for azimuth in shares
    ]
    return year.stress.applied_to("irradiance", np.dot(list(shares.values()), on_planes) / 1000)


def _neighbours(year: _Year) -> Hourly:
    pv, wind = electricity.neighbours_feed_in(
        year.column("pv"), year.column("wind_onshore"), year.settings.neighbours
    )
    derived = pv + wind
    feed_in = year.column("neighbours") if "neighbours" in year.frame else derived
    solar_share = np.divide(pv, derived, out=np.zeros_like(pv), where=derived > 0)
    factor = year.stress.wind + solar_share * (year.stress.sun - year.stress.wind)
    return np.clip(feed_in * factor, 0, 1)


def _river_flow(year: _Year) -> Hourly:
    if "run_of_river" in year.frame:
        return year.with_mean_one("run_of_river")
    return electricity.seasonal_river_flow(len(year.times), year.settings.river_peak_day)


def _fleet_series(vehicle: str, part: str, year: _Year) -> Hourly:
    series: Hourly = getattr(year.fleet(vehicle), part)
    return series


class _Derived(NamedTuple):
    columns: tuple[str, ...]
    build: Callable[[_Year], Hourly]


_DERIVED = {
    "load_shape": _Derived(("load",), lambda year: year.with_mean_one("load")),
    "base_load": _Derived(("load", "temperature"), _base_load),
    "air_temperature": _Derived(("temperature",), _air_temperature),
    "collector_irradiance": _Derived(("irradiance", "diffuse_irradiance"), _collector_irradiance),
    "neighbours": _Derived(("pv", "wind_onshore"), _neighbours),
    HOUR_OF_WEEK: _Derived((), lambda year: 24.0 * year.clock[0] + year.clock[1]),
    "river_flow": _Derived((), _river_flow),
    "midwinter_cosine": _Derived((), lambda year: electricity.midwinter_cosine(len(year.times))),
    **{
        f"space_heat_{level}": _Derived(("temperature", "irradiance"), partial(_space_heat, level))
        for level in ("unrenovated", "refurbished", "efficient")
    },
    **{
        f"{vehicle}_{part}": _Derived((), partial(_fleet_series, vehicle, part))
        for vehicle in ("car", "truck")
        for part in FleetProfile._fields
    },
}

DERIVED_SERIES = tuple(_DERIVED)
