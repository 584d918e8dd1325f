"""Scales capacity factors by place and hour until they meet both hourly totals and yearly means."""

import numpy as np
from numpy.typing import NDArray

from remod.profiles.filters import Hourly

Array = NDArray[np.float64]

_STEPS = 60
_LONGEST_STEP = 1.5  # in log odds; Newton's method overshoots where the curve is flat
_TOLERANCE = 1e-5
_TINY = 1e-12


def raked(
    odds: Array, ceiling: Array, weights: Array, total: Hourly, means: Array | None = None
) -> Array:
    """`ceiling * o / (1 + o)` by place and hour, with `o = odds * a[hour] * b[place]`.

    This is iterative proportional fitting (Deming and Stephan 1940) on odds, so values stay within
    0 and their ceiling. `a` makes the weighted sum `total`, which no ceiling may
    be below. `b` gives each place its mean, if any is given and as far as that can be reached.
    """
    values, hours = np.zeros_like(odds), total > 0
    sums = None if means is None else means * len(total)
    fitted = _fitted(odds[:, hours], ceiling[:, hours], weights, total[hours], sums)
    values[:, hours] = _exact(fitted, weights, total[hours])
    return values


def _fitted(
    odds: Array, ceiling: Array, weights: Array, total: Hourly, sums: Array | None
) -> Array:
    odds = odds.copy()  # also puts each place's hours side by side in memory
    for step in range(2 * _STEPS):
        values, slopes = _values(odds, ceiling)
        lacking, hourly_slope = total - weights @ values, weights @ slopes + _TINY
        by_hour = np.clip(lacking / hourly_slope, -_LONGEST_STEP, _LONGEST_STEP)
        by_place = np.zeros(len(odds))
        if sums is not None and step < _STEPS:  # later they are out of reach; the hours count
            # Newton's step for both factors at once, with those of the hours eliminated.
            matrix = (
                np.diag(slopes.sum(axis=1) + _TINY) - slopes / hourly_slope @ slopes.T * weights
            )
            missing = sums - values.sum(axis=1) - slopes @ by_hour
            by_place = np.linalg.lstsq(matrix, missing, rcond=1e-9)[0]
            by_place *= _LONGEST_STEP / max(abs(by_place).max(), _LONGEST_STEP)
            by_hour -= (weights * by_place) @ slopes / hourly_slope
        if max(abs(lacking).max(), abs(by_place).max()) < _TOLERANCE:
            break
        odds *= np.exp(np.clip(by_hour, -_LONGEST_STEP, _LONGEST_STEP))
        odds *= np.exp(by_place)[:, None]
    return values


def _values(odds: Array, ceiling: Array) -> tuple[Array, Array]:
    """The values, and their slopes by log odds."""
    rest = 1 / (1 + odds)
    values = ceiling * (1 - rest)
    return values, values * rest


def _exact(values: Array, weights: Array, total: Hourly) -> Array:
    """Remove what is left of the miss, by shrinking the values or their distance from 1."""
    found = weights @ values
    shrunk = values * (total / np.maximum(found, 1e-300))
    raised = 1 - (1 - values) * ((1 - total) / np.maximum(1 - found, 1e-300))
    return np.clip(np.where(found >= total, shrunk, raised), 0, 1)
