"""Synthetic weather years for Germany."""

from collections.abc import Callable, Sequence
from numbers import Integral

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit

from remod.errors import InputError
from remod.profiles import HOURS_PER_YEAR, climate
from remod.profiles.climate import DAYS, Array, Climate, by_step, german_climate
from remod.profiles.steering import nudged, ranked
from remod.profiles.weather import STANDARD_COLUMNS, Weather, hours_of_year
from remod.profiles.year_figures import REAL_YEARS, YearFigures, with_total

Spectrum = NDArray[np.complex128]

FIRST_YEAR, LAST_YEAR = 1900, 2200
_SLOW = DAYS // 2 + 1  # the frequencies that daily values resolve
_DRAFTS, _ATTEMPTS = 64, 4
_NEAR_ENOUGH = 2  # tolerances of a spell
_DRAFTED = 4  # the leading variables: both winds, temperature and PV
_USUAL_LOAD_TWH = 485
_DECIMALS = {"temperature": 1, "irradiance": 1, "diffuse_irradiance": 1, "load": 0}


def generate_weather(years: Sequence[int] = range(2011, 2016), seed: int = 0) -> Weather:
    """Synthetic years. A year's values depend only on its number and the seed.

    2011 to 2015 take the yearly totals of the real years, and peaks and spells as hard as theirs,
    on other days. Every other year is a free draw from the climate.
    """
    faults = [
        f"years: {year!r} cannot be generated; whole years from {FIRST_YEAR} to {LAST_YEAR} can"
        for year in years
        if not (isinstance(year, Integral) and FIRST_YEAR <= year <= LAST_YEAR)
    ][:3]
    if len(years) == 0:
        faults.append("years: none given; name at least one year")
    if not isinstance(seed, Integral) or seed < 0:
        faults.append(f"seed: found {seed!r}; a whole number from 0 would do")
    if faults:
        raise InputError(*faults)
    frames = {
        year: generate_year(german_climate(), year, seed, REAL_YEARS.get(year))
        for year in sorted(set(map(int, years)))
    }
    return Weather(frames, origin=f"synthetic weather, seed {seed}", synthetic=True)


def generate_year(
    fitted: Climate,
    year: int,
    seed: int,
    figures: YearFigures | None = None,
    *,
    sky: climate.Sky | None = None,
    calendar_of: Callable[[pd.DatetimeIndex], climate.LoadCalendar] = climate.load_calendar,
) -> pd.DataFrame:
    """One year of a climate: a free draw, under any sky, or a German one with the given figures."""
    random = np.random.default_rng([seed, year])
    sky, hours = sky or climate.sky(), hours_of_year(year)
    calendar = calendar_of(hours)
    noise = _white_noise(random, HOURS_PER_YEAR // 2 + 1, len(climate.VARIABLES), 1)
    onshore, offshore, temperature, pv, irradiance, load = (
        _steered(fitted, noise, figures, calendar, random)
        if figures
        else _free(fitted, sky, noise, random)
    )

    irradiance = _sunshine(irradiance, fitted.irradiance_shape @ sky.irradiance_terms)
    clear_sky = fitted.highest_clearness * sky.extraterrestrial
    if figures:
        irradiance = with_total(irradiance, 1000 * figures.irradiance, clear_sky)
    else:
        irradiance = np.minimum(irradiance, clear_sky)
    clearness = irradiance / np.maximum(sky.extraterrestrial, 1)
    diffuse = irradiance * np.interp(clearness, climate.CLEARNESS_KNOTS, fitted.diffuse_share)
    load += calendar.mean_load(fitted.load_shape, temperature)
    load *= 1e6 * (figures.load if figures else _USUAL_LOAD_TWH) / load.sum()

    columns = (pv, onshore, offshore, temperature, irradiance, diffuse, load)
    rounded = {
        name: column.round(_DECIMALS.get(name, 4)) + 0.0  # -0.0 becomes 0.0
        for name, column in zip(STANDARD_COLUMNS, columns, strict=True)
    }
    return pd.DataFrame(rounded, index=hours)


def _free(fitted: Climate, sky: climate.Sky, noise: Spectrum, random: np.random.Generator) -> Array:
    """The variables of a free draw, with wind and PV as capacity factors."""
    # Most winters are a little milder than the mean, and a few are far colder.
    severity = fitted.winter_deviation * (random.standard_exponential() - 1)
    noise = noise - severity * _mild_winter(fitted)[..., None]
    values = _values(fitted, noise, HOURS_PER_YEAR)[:, 0]
    values[:2] = expit(values[:2])
    values[3] = np.minimum(_pv(fitted, sky, values[3]), fitted.highest_pv)
    return values


def _steered(
    fitted: Climate,
    noise: Spectrum,
    figures: YearFigures,
    calendar: climate.LoadCalendar,
    random: np.random.Generator,
) -> Array:
    """The variables of a year with these figures, with wind and PV as capacity factors.

    Many drafts of the noise's slow part are judged by the day. The best is nudged by the hour, and
    where its spells get in each other's way, the next.
    """
    sky, slow = climate.sky(), _white_noise(random, _SLOW, _DRAFTED, _DRAFTS)
    slow[0] = 0  # the yearly means are given
    per_day = np.arange(_SLOW)[:, None, None] / DAYS
    drafts = _values(fitted, slow * np.sinc(per_day) * np.exp(1j * np.pi * per_day * 23 / 24), DAYS)
    pv = _pv(fitted, sky, drafts[3])
    pv *= figures.pv / (HOURS_PER_YEAR * pv.mean(axis=-1, keepdims=True))
    usual_load = calendar.mean_load(fitted.load_shape, fitted.mean[2] @ climate.mean_terms())

    attempts, noise = [], noise.copy()
    for draft in ranked(figures, drafts[:3], pv, usual_load, calendar.is_weekday)[:_ATTEMPTS]:
        noise[:_SLOW, :_DRAFTED, 0] = slow[..., draft]
        values = _values(fitted, noise, HOURS_PER_YEAR)[:, 0]
        values[3] = with_total(_pv(fitted, sky, values[3]), figures.pv, fitted.highest_pv)
        miss, values[:3] = nudged(figures, values, calendar, fitted.load_shape)
        attempts.append((miss, values))
        if miss <= _NEAR_ENOUGH:
            break
    return min(attempts, key=lambda attempt: attempt[0])[1]


def _mild_winter(fitted: Climate) -> Spectrum:
    """Slow noise that raises winter's temperature scores by 1, with the usual wind and clouds."""
    mixing = (fitted.mixing_real + 1j * fitted.mixing_imaginary)[0]
    covariance = np.einsum("bvn,bn->v", mixing, mixing[:, 2].conj()).real
    course = np.fft.rfft(climate.winter_weight(HOURS_PER_YEAR), norm="ortho")
    course[climate.band_of(np.fft.rfftfreq(HOURS_PER_YEAR)) > 0] = 0
    return np.outer(course, np.linalg.solve(mixing[0], covariance / covariance[2]))


def _white_noise(random: np.random.Generator, *shape: int) -> Spectrum:
    """Spectra of white noise with variance 1, by frequency, variable and draft."""
    noise = random.standard_normal((*shape, 2)).view(np.complex128)[..., 0]
    noise[1:] *= np.sqrt(0.5)  # frequency 0 has no imaginary part
    return noise


def _values(fitted: Climate, noise: Spectrum, steps: int) -> Array:
    """The leading variables on their fitted scales, by variable, draft and step of the year."""
    frequencies, count, drafts = noise.shape
    bands = climate.band_of(np.arange(frequencies) / HOURS_PER_YEAR)
    mixing = (fitted.mixing_real + 1j * fitted.mixing_imaginary) / np.sqrt(HOURS_PER_YEAR)
    spectra = (mixing[:, bands, :count, :count] @ noise).transpose(2, 0, 3, 1)
    mean = by_step(fitted.mean @ climate.mean_terms(), steps)
    deviation = by_step(fitted.deviation @ climate.deviation_terms(), steps)
    winter = climate.winter_weight(steps)
    seasons = np.array([winter, 1 - winter])
    anomalies = np.empty((count, drafts, steps))
    for index, spectrum in enumerate(spectra):
        scores = np.einsum("sdt,st->dt", np.fft.irfft(spectrum, steps, norm="forward"), seasons)
        anomalies[index] = _from_scores(scores, seasons.T @ fitted.quantiles[:, index])
    # Winter is calmest near 0 °C. In harder frost the wind falls no further, whereas correlation
    # alone would make the coldest hours the calmest.
    frost = climate.frost(anomalies[2], winter)
    for wind, lift, spread in zip(
        anomalies[:2], fitted.frost_lift, fitted.frost_spread, strict=True
    ):
        wind += frost * (lift + (spread - 1) * wind)
    values: Array = mean[:count, None] + deviation[:count, None] * anomalies
    return values


def _from_scores(scores: Array, quantiles: Array) -> Array:
    """Interpolate in each step's own row of quantiles."""
    knots = climate.NORMAL_SCORES
    position = np.clip((scores - knots[0]) / (knots[1] - knots[0]), 0, len(knots) - 1.000001)
    below = position.astype(np.intp)
    position -= below
    below += np.arange(0, quantiles.size, len(knots))
    lower = quantiles.take(below)
    anomalies: Array = lower + position * (quantiles.take(below + 1) - lower)
    return anomalies


def _pv(fitted: Climate, sky: climate.Sky, ratio: Array) -> Array:
    return _sunshine(ratio, fitted.pv_shape @ sky.pv_terms)


def _sunshine(ratio: Array, usual_hourly: Array) -> Array:
    sunshine: Array = np.maximum(ratio, 0) * by_step(np.maximum(usual_hourly, 0), ratio.shape[-1])
    return sunshine
