"""How wind and sun at single places depart from the national series.

Each is a Gaussian field in normal scores. It is drawn at random, and then made to agree with the
national series (conditioning by kriging; Journel and Huijbregts 1978). A place far from the fleet
so follows that series less closely, but varies as much as any other.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import logit, ndtr, ndtri

from remod.profiles.filters import Hourly
from remod.profiles.solar import sun_position

Array = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0
_KNOTS = np.linspace(-2.5, 2.5, 11)  # normal scores at which the national quantiles are taken
_FAR_SCORE = 10.0
_MARGIN = 1e-3  # keeps the odds of 0 and 1 finite
_TWILIGHT = 0.1  # diffuse light, as a sine of the sun's height


class Field(NamedTuple):
    """Correlation at a distance d is `exp(-(d / reach_km) ** shape)`.

    In time the field is white noise behind two first-order lags. `spread` scales the departures.
    """

    reach_km: float
    shape: float
    slow_hours: float
    fast_hours: float
    spread: float


class Coefficients(NamedTuple):
    """The odds of PV go with the sine of the sun's height to the power `sun_height`."""

    wind: Field
    sun: Field
    sun_height: float


# Fitted by benchmarks/regional_weather.py to the German states in 2016 (open_MODEX).
FITTED = Coefficients(Field(613, 1.86, 10.1, 1.96, 1.1), Field(713, 1.08, 9.81, 0.529, 0.898), 6.18)


class Fleet(NamedTuple):
    """A national series from 0 to 1, NaN where it says nothing, and its weights by site."""

    level: Hourly
    weights: Array


def directions(coordinates: Sequence[tuple[float, float]]) -> Array:
    """Unit vectors from the earth's centre: to 0° E and 90° E on the equator, and to the north."""
    latitude, longitude = np.radians(coordinates).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def log_odds(level: Hourly) -> Hourly:
    """ln(x / (1 - x)), kept finite."""
    return np.asarray(logit(np.clip(level, _MARGIN, 1 - _MARGIN)))


def anomalies(
    field: Field, sites: Array, fleets: Sequence[Fleet], random: np.random.Generator
) -> list[Array]:
    """For each fleet, what each site adds to the national log odds in each hour.

    The fleets share one field, so a coast has wind when the sea has.
    """
    distance = EARTH_RADIUS_KM * np.linalg.norm(sites[:, None] - sites, axis=-1)
    variances, axes = np.linalg.eigh(np.exp(-((distance / field.reach_km) ** field.shape)))
    root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T
    noise = _noise(field, len(sites), len(fleets[0].level), random)
    scores = [_normal_scores(fleet.level) for fleet in fleets]
    # A fleet's mean is one direction of the noise. There the real series takes the noise's place,
    # each with what the fleets before it have not told already.
    told: list[tuple[Array, Hourly]] = []
    for fleet, score in zip(fleets, scores, strict=True):
        direction, news = root @ fleet.weights, score
        for earlier, known in told:
            direction = direction - (direction @ earlier) * earlier
            news = news - np.mean(news * known) * known
        if (length := np.linalg.norm(direction)) > 1e-6 and (size := _rms(news, fleet)) > 1e-6:
            direction, news = direction / length, news / size
            noise += np.outer(direction, news - direction @ noise)
            told.append((direction, news))
    values = root @ noise
    found = []
    for fleet, score in zip(fleets, scores, strict=True):
        scale = field.spread / np.linalg.norm(root @ fleet.weights)
        departure = scale * (values - fleet.weights @ values)
        curve = _quantile_curve(fleet.level)
        found.append(np.interp(score + departure, *curve) - np.interp(score, *curve))
    return found


def sun_heights(times: pd.DatetimeIndex, sites: Array, weights: Array) -> Array:
    """The log of the sine of the sun's height, by site and hour, less its mean over the fleet."""
    sun = sun_position(times, 0, 0)
    height = np.log(np.maximum(sites @ np.array([sun.up, sun.east, sun.north]), 0) + _TWILIGHT)
    return np.asarray(height - weights @ height)


def _noise(field: Field, count: int, hours: int, random: np.random.Generator) -> Array:
    """Independent series of variance 1."""
    turn = 2j * np.sin(np.pi * np.fft.rfftfreq(hours))
    gain = 1 / abs((1 + turn * field.slow_hours) * (1 + turn * field.fast_hours))
    white = np.fft.rfft(random.standard_normal((count, hours)))
    return np.asarray(np.fft.irfft(white * gain / np.sqrt(np.mean(gain**2)), hours))


def _rms(values: Hourly, fleet: Fleet) -> float:
    return float(np.sqrt(values @ values / max(np.isfinite(fleet.level).sum(), 1)))


def _normal_scores(level: Hourly) -> Hourly:
    ranks = pd.Series(level).rank()
    return np.nan_to_num(ndtri((ranks.to_numpy() - 0.5) / max(ranks.count(), 1)))


def _quantile_curve(level: Hourly) -> tuple[Array, Array]:
    """Log odds by normal score, continued in a straight line beyond the hours that occur."""
    known = level[np.isfinite(level)]
    quantiles = log_odds(np.quantile(known, ndtr(_KNOTS))) if len(known) else 0 * _KNOTS
    beyond = (_FAR_SCORE - _KNOTS[-1]) * np.ptp(quantiles) / np.ptp(_KNOTS)
    return (
        np.r_[-_FAR_SCORE, _KNOTS, _FAR_SCORE],
        np.r_[quantiles[0] - beyond, quantiles, quantiles[-1] + beyond],
    )
