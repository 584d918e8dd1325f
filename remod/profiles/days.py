"""The local hour and the kind of day, on which a country's load depends."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

KINDS_OF_DAY = 5


class Days(NamedTuple):
    """By the hour. Kinds: Monday, Tuesday to Thursday, Friday, Saturday, Sunday or holiday."""

    hour: NDArray[np.int64]
    weekday: NDArray[np.int64]
    kind: NDArray[np.int64]
    shutdown: NDArray[np.float64]
    """Two rows: the days from 23 December to 2 January, and the working days among them."""


def local_days(hours: pd.DatetimeIndex, timezone: str, holidays: Iterable[date]) -> Days:
    """For the hours of one year in UTC."""
    local = hours.tz_convert(timezone).tz_localize(None).to_numpy()
    days, year = local.astype("datetime64[D]"), hours[0].year
    weekday = (days.astype(np.int64) + 3) % 7  # 1 January 1970 was a Thursday
    is_holiday = np.isin(days, np.array([*holidays, date(year + 1, 1, 1)], dtype=days.dtype))
    kind = np.where(is_holiday, 4, np.array([0, 1, 1, 1, 2, 3, 4])[weekday])
    shut = (days >= np.datetime64(date(year, 12, 23))) | (days <= np.datetime64(date(year, 1, 2)))
    hour = (local - days).astype("timedelta64[h]").astype(np.int64)
    return Days(hour, weekday, kind, np.array([shut, shut & (kind < 3)], dtype=float))


def easter(year: int) -> date:
    """Easter Sunday of the western churches."""
    return (pd.Timestamp(year, 1, 1) + pd.offsets.Easter()).date()


def public_holidays(country: str, year: int) -> list[date]:
    """A country's, by its two-letter code. Raises NotImplementedError for an unknown one.

    A year that the `holidays` package does not cover takes those of one with the same Easter.
    """
    from holidays import country_holidays

    known = country_holidays(country)
    covered = range(known.start_year, known.end_year + 1)
    like = min(
        [year] if year in covered else covered,
        key=lambda other: (abs(easter(other).replace(year=year) - easter(year)), abs(other - year)),
    )
    days = country_holidays(country, years=like)
    return [day.replace(year=year) for day in days if (day.month, day.day) != (2, 29)]
