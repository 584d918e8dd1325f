"""Profiles of the power sector: base load, the neighbours' feed-in and river flow."""

import numpy as np

from remod.profiles.filters import Hourly
from remod.profiles.settings import Neighbours

_MIDWINTER_HOUR = 15 * 24


def base_load(load: Hourly, heating_degrees: Hourly, heating: float, process: float) -> Hourly:
    """The load without its `heating` and `process` shares, with mean 1 (thesis section 3.2.5).

    Heating is spread over the year like `heating_degrees`, process heat evenly.
    """
    rest: Hourly = load / load.mean() - process
    if heating_degrees.any():
        rest -= heating * heating_degrees / heating_degrees.mean()
    return rest / float(rest.mean())


def neighbours_feed_in(pv: Hourly, wind: Hourly, weights: Neighbours) -> tuple[Hourly, Hourly]:
    """The neighbours' PV and wind power per unit of their joint capacity (thesis eq. 4.41)."""
    return weights.pv * pv, weights.wind * wind**weights.wind_exponent


def seasonal_river_flow(hours: int, peak_day: int | None = None) -> Hourly:
    """Run-of-river output with mean 1: two harmonics fitted to Germany in 2015, or shifted."""
    angle = 2 * np.pi * (np.arange(hours) + 0.5) / hours
    yearly = -0.218 * np.cos(angle) + 0.099 * np.sin(angle)
    flow: Hourly = 1 + yearly + 0.065 * np.cos(2 * angle) - 0.032 * np.sin(2 * angle)
    return flow if peak_day is None else np.roll(flow, 24 * peak_day - 12 - flow.argmax())


def midwinter_cosine(hours: int) -> Hourly:
    """1 in the middle of January, and -1 half a year later."""
    return np.cos(2 * np.pi * (np.arange(hours) - _MIDWINTER_HOUR) / hours)
