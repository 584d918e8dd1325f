"""Another country's climate: its own means, sun, clock and holidays, with Germany's spells."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit

from remod.profiles import HOURS_PER_YEAR, buildings, climate, electricity, solar
from remod.profiles.climate import DAYS, Array, Climate, Sky, by_step, german_climate
from remod.profiles.days import public_holidays
from remod.profiles.generator import generate_year
from remod.profiles.settings import Building, Buildings, ClimateMeans, ProfileSettings
from remod.profiles.weather import Weather, hours_of_year

_GERMAN = ProfileSettings()
_TEMPERATURE = climate.VARIABLES.index("temperature")
_SCORE_WEIGHTS = np.exp(-(climate.NORMAL_SCORES**2) / 2)
_YEARLY_TERMS = [1, 4]  # of `mean_terms`: the cosine and sine of the season
# Estimates: a clear day's shape, with half of the light diffuse, on modules that face south.
_AIR_MASS_EXPONENT, _DIFFUSE, _PV_TILT, _ALBEDO = 1.15, 0.5, 30, 0.2


def generate_elsewhere(
    means: ClimateMeans, profiles: ProfileSettings, years: range, seed: int
) -> Weather:
    """Free draws. With `temperature_damping`, the temperature is the whole country's."""
    moved = _with_temperature(means, profiles.temperature_damping)
    moved, sky = _with_sun(_with_wind(moved, means), means, profiles)
    holidays = partial(public_holidays, means.country)
    calendar = partial(climate.load_calendar, timezone=profiles.timezone, holidays=holidays)
    frames = {}
    for year in years:
        frame = generate_year(moved, year, seed, sky=sky, calendar_of=calendar)
        frames[year] = frame.assign(load=_with_own_heating(frame, profiles).round())
        for wind in ("wind_onshore", "wind_offshore"):
            frames[year][wind] *= getattr(means, wind) > 0
    origin = f"synthetic weather of {means.country}, with Germany's spells, seed {seed}"
    return Weather(frames, origin=origin, synthetic=True)


def usual_degrees(means: ClimateMeans, building: Building) -> float:
    """The building's mean heating demand in K, as its `reference_degrees`.

    The weather's departures from its season act like a wider spread of balance temperatures.
    """
    moved, stock, hours = _with_temperature(means, 1), Buildings(), hours_of_year(2015)
    anomaly = np.sqrt(np.average(moved.quantiles[0, _TEMPERATURE] ** 2, weights=_SCORE_WEIGHTS))
    spread = np.hypot(stock.temperature_spread, anomaly * moved.deviation[_TEMPERATURE, 0])
    top = climate.sky().extraterrestrial
    heat = buildings.space_heat(
        moved.mean[_TEMPERATURE] @ climate.mean_terms(),
        top * means.irradiance / top.sum(),
        hours.hour.to_numpy(float),
        building,
        stock.model_copy(update={"temperature_spread": spread}),
    )
    return float(heat.mean() * building.reference_degrees)


def _with_temperature(means: ClimateMeans, damping: float) -> Climate:
    """Where the seasons differ less, cold spells and heat waves are milder in proportion."""
    german = german_climate()
    mean, deviation = german.mean.copy(), german.deviation.copy()
    share = means.temperature_swing / (2 * np.hypot(*mean[_TEMPERATURE, _YEARLY_TERMS]))
    mean[_TEMPERATURE, : len(climate.harmonics(np.zeros(1), 3))] *= share
    mean[_TEMPERATURE, 0] = means.temperature
    deviation[_TEMPERATURE] *= share * _GERMAN.temperature_damping / max(damping, 0.1)
    return german._replace(mean=mean, deviation=deviation)


def _with_wind(fitted: Climate, means: ClimateMeans) -> Climate:
    """Shifted on the logit scale until the mean capacity factor is the country's."""
    mean, deviation = fitted.mean.copy(), fitted.deviation.copy()
    winter = climate.winter_weight(DAYS)
    for row, hours in enumerate((means.wind_onshore, means.wind_offshore)):
        mean[row] *= means.wind_variability
        deviation[row] *= means.wind_variability
        anomalies = np.array([winter, 1 - winter]).T @ fitted.quantiles[:, row]
        logits = by_step(mean[row] @ climate.mean_terms(), DAYS)[:, None]
        logits = (
            logits + by_step(deviation[row] @ climate.deviation_terms(), DAYS)[:, None] * anomalies
        )

        def excess(shift: float, logits: Array = logits, hours: float = hours) -> float:
            factor = np.average(expit(logits + shift).mean(0), weights=_SCORE_WEIGHTS)
            return float(factor * HOURS_PER_YEAR - max(hours, 1))

        mean[row, 0] += brentq(excess, -30, 30)
    return fitted._replace(mean=mean, deviation=deviation)


def _with_sun(
    fitted: Climate, means: ClimateMeans, profiles: ProfileSettings
) -> tuple[Climate, Sky]:
    """Each season is as much cloudier than the others as in Germany, under the country's sun."""
    german, place = climate.sky(), (profiles.latitude, profiles.longitude)

    def moved(usual: Array, fitted_at: tuple[float, float], tilt: float, total: float) -> Array:
        daily = by_step(np.maximum(usual, 0), DAYS) / by_step(_clear_day(*fitted_at, tilt), DAYS)
        own = np.repeat(daily, 24) * _clear_day(*place, tilt)
        return np.array([own * total / own.sum()])

    pv = moved(fitted.pv_shape @ german.pv_terms, climate.PV_CENTRE, _PV_TILT, means.pv)
    light = fitted.irradiance_shape @ german.irradiance_terms
    light = moved(light, climate.STATION, 0, 1000 * means.irradiance)
    # Where the sun shines more often, clouds matter less: the best hours are no better.
    deviation, top = fitted.deviation.copy(), climate.extraterrestrial(*place)
    usual = np.maximum(fitted.pv_shape @ german.pv_terms, 0)
    highest = max(float(fitted.highest_pv), 1.35 * pv.max())
    deviation[3:5] *= min(usual.sum() / means.pv, 1)
    unit = np.ones(1)
    fitted = fitted._replace(
        pv_shape=unit,
        irradiance_shape=unit,
        deviation=deviation,
        highest_pv=np.array(min(highest, 1)),
    )
    return fitted, Sky(pv, light, top)


def _clear_day(latitude: float, longitude: float, tilt: float) -> Array:
    sun = solar.sun_position(hours_of_year(2015), latitude, longitude)
    total = solar.SOLAR_CONSTANT * np.maximum(sun.up, 0) ** _AIR_MASS_EXPONENT / 2
    return solar.tilted_irradiance(total, _DIFFUSE * total, sun, tilt, 180, _ALBEDO)


def _with_own_heating(frame: pd.DataFrame, profiles: ProfileSettings) -> Array:
    """The load with the country's shares of heating and process heat in place of Germany's."""
    load = frame["load"].to_numpy()
    air = buildings.national_temperature(
        frame["temperature"].to_numpy(), profiles.temperature_damping
    )
    degrees = np.maximum(profiles.heating_threshold - air, 0)
    base = electricity.base_load(
        load, degrees, _GERMAN.electric_heating_share, _GERMAN.process_load_share
    )
    heating, process = profiles.electric_heating_share, profiles.process_load_share
    shape = base * (1 - heating - process) + process + heating * degrees / max(degrees.mean(), 1e-9)
    own: Array = load.mean() * shape
    return own
