"""The load of years without measurements, from their calendar and temperature."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from remod.profiles.climate import harmonics
from remod.profiles.days import KINDS_OF_DAY, local_days, public_holidays
from remod.profiles.filters import lag
from remod.profiles.sources.era5.places import Country
from remod.profiles.sources.units import Values

_HEATING_BELOW, _COOLING_ABOVE = 15, 20  # °C
_TIME_CONSTANTS = (6, 48)  # hours in which rooms and whole buildings follow the air
_SEASONS = 6  # harmonics; enough for the summer holidays


def load_model(country: Country, years: Sequence[pd.DataFrame]) -> Callable[[pd.DataFrame], Values]:
    """Fit years of `load` and `temperature`, by least squares for each hour of the local day."""
    hour, terms = map(np.concatenate, zip(*(_terms(country, year) for year in years), strict=True))
    load = np.concatenate([year["load"] for year in years])
    by_hour = np.array([np.linalg.lstsq(terms[hour == h], load[hour == h])[0] for h in range(24)])

    def modelled(year: pd.DataFrame) -> Values:
        hour, terms = _terms(country, year)
        return np.asarray((terms * by_hour[hour]).sum(axis=1))

    return modelled


def _terms(country: Country, year: pd.DataFrame) -> tuple[np.ndarray, Values]:
    """The local hour, and `[hour, term]`."""
    hours = pd.DatetimeIndex(year.index)
    days = local_days(hours, country.timezone, public_holidays(country.code, hours[0].year))
    felt = np.array([lag(year["temperature"].to_numpy(), span) for span in _TIME_CONSTANTS])
    terms = [
        np.eye(KINDS_OF_DAY)[days.kind].T,
        days.shutdown,
        harmonics(np.linspace(0, 2 * np.pi, len(hours), endpoint=False), _SEASONS)[1:],
        np.maximum(_HEATING_BELOW - felt, 0),
        # Rounded up from the threshold, so that a few warm hours in the north fit no steep slope.
        np.logaddexp(0, (felt[:1] - _COOLING_ABOVE) / 2),
    ]
    return days.hour, np.vstack(terms).T
