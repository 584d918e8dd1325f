"""From the weather at some places to a country's hourly series.

All arrays are `[hour, place]`. The coefficients that are called fitted come from
benchmarks/era5.py, which fits them to Germany's measured output.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from pvlib import iam, irradiance, pvarray, temperature
from scipy.optimize import brentq

from remod.profiles import HOURS_PER_YEAR
from remod.profiles.solar import sun_position
from remod.profiles.sources.units import Values

# Vestas V112-3.0 MW, per unit, at 0, 1, 2 ... m/s (the maker's curve, as in the Open Energy
# Platform's turbine library). It stays at 1 up to the cut-out.
_TURBINE = (0, 0, 0, 0.007, 0.042, 0.098, 0.181, 0.297, 0.448, 0.635, 0.836, 0.972, 0.997, 1)
_CUT_OUT = 25.0
_SPEEDS = np.linspace(0, 60, 601)
# Roofs and fields together, in degrees: estimates, chosen with Germany's seasons in view.
_TILT = 20
_FACING = {180: 0.6, 120: 0.2, 240: 0.2}  # shares by azimuth; 180 is south
_SHADED_BELOW = 25  # a lower sun is hidden, in proportion, by rows, trees and houses
_LEVELS = (0.3, 3.0)


class Fleet(NamedTuple):
    """Wind turbines that are spread around a place."""

    ceiling: float
    """What wakes, outages and curtailment leave of the rated power."""
    level: float
    """The factor on the speed at 100 m, where no full-load hours are published."""


FLEETS = {"wind_onshore": Fleet(0.8, 0.97), "wind_offshore": Fleet(0.74, 0.96)}  # fitted
PV_LEVEL = 0.8  # fitted: what cables, inverters, soiling, shade, age and own use leave


class Sunshine(NamedTuple):
    """Diffuse W/m² on the horizontal, and the modules' output per unit before any loss."""

    diffuse: Values
    output: Values


def wind_output(speed: Values, ceiling: float) -> Values:
    """Capacity factors of a fleet at speeds in m/s."""
    return ceiling * np.interp(speed, _SPEEDS, _fleet_curve())


@cache
def _fleet_curve() -> Values:
    """The turbine's curve under a normal distribution of speeds, of deviation 0.6 + 0.2 v m/s.

    Staffell and Pfenninger (2016), doi:10.1016/j.energy.2016.08.068.
    """
    turbine = np.interp(_SPEEDS, range(len(_TURBINE)), _TURBINE) * (_SPEEDS <= _CUT_OUT)
    mean = _SPEEDS[:, None]
    density = np.exp(-0.5 * ((_SPEEDS - mean) / (0.6 + 0.2 * mean)) ** 2)
    return np.asarray(density @ turbine / density.sum(axis=1))


def sunshine(hours: pd.DatetimeIndex, places: pd.DataFrame, total: Values, air: Values) -> Sunshine:
    """From global W/m² on the horizontal and °C, in the hours that begin at `hours`."""
    by_place = [
        _sunshine_at(hours, latitude, longitude, total[:, i], air[:, i])
        for i, (latitude, longitude) in enumerate(places[["latitude", "longitude"]].to_numpy())
    ]
    return Sunshine(*np.stack(by_place, axis=-1))


def _sunshine_at(
    hours: pd.DatetimeIndex, latitude: float, longitude: float, total: Values, air: Values
) -> Values:
    """pvlib's models: Erbs for the diffuse part, an isotropic sky, ASHRAE, Faiman and Huld."""
    east, north, up = sun_position(hours, latitude, longitude)
    sun = np.degrees([np.arccos(up), np.arctan2(east, north)])  # zenith angle and azimuth
    split = irradiance.erbs(total, sun[0], hours.day_of_year.to_numpy())
    unshaded = split["dni"] * np.clip((90 - sun[0]) / _SHADED_BELOW, 0, 1)
    output = np.zeros(len(hours))
    for azimuth, share in _FACING.items():
        light = irradiance.get_total_irradiance(_TILT, azimuth, *sun, unshaded, total, split["dhi"])
        passing = iam.ashrae(irradiance.aoi(_TILT, azimuth, *sun))
        absorbed = light["poa_direct"] * passing + light["poa_diffuse"]
        cell = temperature.faiman(light["poa_global"], air)
        output += np.maximum(pvarray.huld(absorbed, cell, share, cell_type="csi"), 0)
    return np.array([split["dhi"], output])


def capacity_factor(name: str, source: Values, weights: Values, level: float) -> Values:
    """A country's, from the places' wind speeds or their `Sunshine.output`."""
    return np.asarray(at_places(name, level * source) @ weights / weights.sum())


def at_places(name: str, scaled: Values) -> Values:
    """Each place's capacity factor, from the same sources at their level."""
    return wind_output(scaled, FLEETS[name].ceiling) if name in FLEETS else np.minimum(scaled, 1)


def usual_level(name: str) -> float:
    """Germany's, for a country that has no published full-load hours."""
    return FLEETS[name].level if name in FLEETS else PV_LEVEL


def level_for(full_load_hours: float, output: Callable[[float], Values]) -> float | None:
    """The least level at which capacity factors give these hours in a mean year, if any does."""

    def excess(level: float) -> float:
        return float(output(level).mean()) * HOURS_PER_YEAR - full_load_hours

    # Storms stop turbines, so the highest level need not yield the most.
    enough = next((level for level in np.linspace(*_LEVELS, 28) if excess(level) >= 0), None)
    if enough is None or enough == _LEVELS[0]:
        return None
    return round(float(brentq(excess, _LEVELS[0], enough)), 4)
