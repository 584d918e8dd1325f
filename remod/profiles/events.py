"""What stress events do to each hour of a year."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from remod.profiles import split_column
from remod.profiles.filters import Hourly
from remod.profiles.settings import WeatherEvent


class Stress(NamedTuple):
    """Hourly factors on wind and sun, and the change of temperature in K."""

    wind: Hourly
    sun: Hourly
    temperature_change: Hourly

    def applied_to(self, column: str, values: Hourly) -> Hourly:
        """A copy of a weather column under the stress, be it national or a region's."""
        column, _ = split_column(column)
        if column.startswith(("pv", "wind")):
            factor = self.sun if column.startswith("pv") else self.wind
            return np.minimum(values * factor, np.maximum(values, 1))
        if column in ("irradiance", "diffuse_irradiance"):
            return values * self.sun
        if column == "temperature":
            return values + self.temperature_change
        return values.copy()


def hourly_stress(times: pd.DatetimeIndex, events: Sequence[WeatherEvent]) -> Stress:
    """All events together: where they overlap, factors multiply and changes add up."""
    wind, sun, change = np.ones(len(times)), np.ones(len(times)), np.zeros(len(times))
    day = 100 * times.month.to_numpy() + times.day.to_numpy()
    for event in events:
        first, last = (int(text.replace("-", "")) for text in (event.start, event.end))
        begun, not_ended = day >= first, day <= last
        during = begun & not_ended if first <= last else begun | not_ended
        wind[during] *= event.wind
        sun[during] *= event.sun
        change[during] += event.temperature_change
    return Stress(wind, sun, change)
