"""A statistical climate, and how random numbers become weather under it.

Each variable is a seasonal and daily mean plus a seasonal deviation times an anomaly. The anomalies
are Gaussian series with the measured cross-spectrum, which holds persistence, correlation and
delay at every time scale, mapped onto the measured quantiles. Winter and summer each have their
own spectrum and quantiles. The wind in a frost gets a correction that no correlation can express.
`remod.profiles.climate_fit` fits all coefficients.
"""

import json
from collections.abc import Callable
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remod.profiles import HOURS_PER_YEAR, solar
from remod.profiles.days import easter, local_days
from remod.profiles.weather import hours_of_year

Array = NDArray[np.float64]

DAYS = 365
VARIABLES = ("wind_onshore", "wind_offshore", "temperature", "pv", "irradiance", "load")
# The hours of one cycle at the edges between the bands of the spectrum.
BAND_PERIODS = (3000, 1200, 576, 288, 168, 108, 72, 48, 36, 27, 20, 15, 11, 8, 6, 4, 3)
NORMAL_SCORES = np.linspace(-3.5, 3.5, 15)
CLEARNESS_KNOTS = np.linspace(0.1, 0.8, 8)
CLIMATE_FILE = Path(__file__).with_name("climate_germany.json")

STATION = (52.4, 13.1)  # temperature and irradiance are Potsdam's
PV_CENTRE = (50.5, 10.5)
_DAWN = 0.03  # part of an hour is lit while, in its middle, the sun is this far below the horizon
_TIMEZONE = "Europe/Berlin"


class Climate(NamedTuple):
    """Fitted coefficients. Leading axes: season (winter, summer), then variable or band."""

    mean: Array
    deviation: Array
    quantiles: Array
    mixing_real: Array
    mixing_imaginary: Array
    frost_lift: Array
    frost_spread: Array
    winter_deviation: Array
    pv_shape: Array
    irradiance_shape: Array
    load_shape: Array
    diffuse_share: Array
    highest_pv: Array
    highest_clearness: Array


@cache
def german_climate() -> Climate:
    """The climate fitted to Germany in 2011-2015."""
    stored = json.loads(CLIMATE_FILE.read_text(encoding="utf-8"))
    return Climate(*(np.array(stored[name]) for name in Climate._fields))


def by_step(series: Array, steps: int) -> Array:
    """The means over `steps` equal parts of the year, which runs along the last axis."""
    means: Array = series.reshape(*series.shape[:-1], steps, -1).mean(axis=-1)
    return means


def season_angle(steps: int) -> Array:
    """The middle of each step of a year, as an angle from 0 to 2 pi."""
    return 2 * np.pi * (np.arange(steps) + 0.5) / steps


def winter_weight(steps: int) -> Array:
    """1 from late November to February, 0 from late May to August, and gradual in between."""
    return np.clip(0.5 + 0.75 * np.cos(season_angle(steps) - 2 * np.pi * 10 / DAYS), 0, 1)


def frost(temperature_anomaly: Array, winter: Array) -> Array:
    """0 in summer and in usual winter weather, rising to 1 in the hardest frost."""
    depth: Array = winter * np.clip((-temperature_anomaly - 0.5) / 3, 0, 1)
    return depth


def harmonics(angle: Array, count: int) -> Array:
    """Rows 1, cos x ... cos nx, sin x ... sin nx."""
    turns = np.outer(np.arange(1, count + 1), angle)
    return np.vstack([np.ones_like(angle), np.cos(turns), np.sin(turns)])


@cache
def mean_terms() -> Array:
    """The terms of a mean over the year: seasons, and a daily cycle that changes with them."""
    angle = season_angle(HOURS_PER_YEAR)
    return np.vstack([harmonics(angle, 3), _products(harmonics(DAYS * angle, 2)[1:], angle)])


@cache
def deviation_terms() -> Array:
    """The terms of a standard deviation over the year."""
    return harmonics(season_angle(HOURS_PER_YEAR), 2)


def band_of(cycles_per_hour: NDArray[np.floating]) -> NDArray[np.intp]:
    """The band of the spectrum in which each frequency lies, from the slowest."""
    return np.searchsorted(1 / np.array(BAND_PERIODS), cycles_per_hour)


class Sky(NamedTuple):
    """Terms of the mean PV output and irradiance, and the W/m2 above the atmosphere."""

    pv_terms: Array
    irradiance_terms: Array
    extraterrestrial: Array


@cache
def sky() -> Sky:
    """The sun's course through a year of 365 days."""
    hours = hours_of_year(2015)
    centre, station = solar.sun_position(hours, *PV_CENTRE), solar.sun_position(hours, *STATION)

    def terms(sun: solar.Sun) -> Array:
        height = np.maximum(sun.up + _DAWN, 0)
        shapes = np.array([height, height**2, height**3, height * sun.east])
        return _products(shapes, season_angle(HOURS_PER_YEAR), 2)

    return Sky(terms(centre), terms(station), extraterrestrial(*STATION))


def extraterrestrial(latitude: float, longitude: float) -> Array:
    sun = solar.sun_position(hours_of_year(2015), latitude, longitude)
    return solar.SOLAR_CONSTANT * np.maximum(sun.up + _DAWN, 0)


class LoadCalendar(NamedTuple):
    """What the load depends on: the local hour, one of five kinds of day, and smooth terms."""

    hour: NDArray[np.int64]
    kind_of_day: NDArray[np.int64]
    is_weekday: NDArray[np.bool_]  # by the day; holidays count
    seasons: Array
    shutdown: Array

    def terms(self, temperature: Array) -> Array:
        """The seasons, the day's cold and the shutdown around Christmas."""
        cold = np.repeat(np.maximum(15 - by_step(temperature, DAYS), 0), 24)
        return np.vstack([self.seasons, cold, self.shutdown])

    def mean_load(self, coefficients: Array, temperature: Array) -> Array:
        """The load under `coefficients`: for each hour, one per kind of day and one per term."""
        terms = self.terms(temperature)
        load: Array = coefficients[self.hour, self.kind_of_day]
        load += np.einsum("ht,th->h", coefficients[:, -len(terms) :].take(self.hour, axis=0), terms)
        return load


def _german_holidays(year: int) -> list[date]:
    """Today's national ones, in every year."""
    fixed = [date(year, *day) for day in ((1, 1), (5, 1), (10, 3), (12, 25), (12, 26))]
    return fixed + [easter(year) + timedelta(days=offset) for offset in (-2, 1, 39, 50)]


def load_calendar(
    hours: pd.DatetimeIndex,
    timezone: str = _TIMEZONE,
    holidays: Callable[[int], list[date]] = _german_holidays,
) -> LoadCalendar:
    days = local_days(hours, timezone, holidays(hours[0].year))
    is_weekday = days.weekday[12::24] < 5
    return LoadCalendar(days.hour, days.kind, is_weekday, deviation_terms()[1:], days.shutdown)


def _products(shapes: Array, angle: Array, count: int = 1) -> Array:
    """Each shape times each harmonic of the season."""
    return (shapes[:, None] * harmonics(angle, count)).reshape(-1, len(angle))
