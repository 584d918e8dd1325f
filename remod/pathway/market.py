"""What fuels and CO2 cost, and how much of them there may be."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from remod.pathway.inventory import Indices
from remod.pathway.vintages import Values
from remod.scenario.loading import Scenario
from remod.scenario.values import interpolate


class Offer(NamedTuple):
    """Of a fuel."""

    price: Values  # EUR/MWh
    emission_factor: Values  # t/MWh
    potential: Values  # TWh
    substitute: str | None
    bought_as: str


@dataclass(frozen=True)
class Market:
    """Arrays are by year, then through any tail. Where there is no limit, it is infinite."""

    fuels: dict[str, Offer]
    co2_price: Values  # EUR/t
    co2_limit: Values  # Mt
    co2_budget: Values  # Mt, up to each year
    co2_in_mean: bool  # whether these two hold in the mean of the weather, or in any
    co2_mean_years: int
    in_tail: NDArray[np.bool_]


def build_market(scenario: Scenario, periods: Indices | None = None) -> Market:
    """`periods` are positions of years, by default all; a year that is repeated is the tail."""
    periods = np.arange(len(scenario.years)) if periods is None else periods
    settings, years, fuels = scenario.settings, scenario.years[periods], {}
    for name, fuel in settings.carriers.items():
        paths = fuel.price, fuel.emission_factor, fuel.potential
        price, emitted, potential = (interpolate(np.inf if x is None else x, years) for x in paths)
        price = price * settings.energy_price_index(years)
        fuels[name] = Offer(price, emitted, potential, fuel.substitute, fuel.bought_as)
    budget = np.inf if settings.co2.budget_mt is None else settings.co2.budget_mt
    in_tail = np.diff(periods, prepend=-1) == 0
    return Market(
        fuels,
        interpolate(settings.co2.price, years),
        co2_limits(scenario)[periods],
        np.where((years == years[-1]) & ~in_tail, budget, np.inf),
        settings.weather.robustness == "mean",
        settings.co2.mean_over_years,
        in_tail,
    )


def co2_limits(scenario: Scenario) -> Values:
    """Mt by year; infinite where there is no limit."""
    co2, years = scenario.settings.co2, scenario.years
    limits = np.full(len(years), np.inf)
    if co2.reduction is not None and co2.reference_mt is not None:
        limits[-1] = co2.reference_mt * (1 - co2.reduction)
        if co2.start_year is not None and co2.start_mt is not None and co2.start_year < years[-1]:
            line = interpolate({co2.start_year: co2.start_mt, years[-1]: limits[-1]}, years)
            limits = np.where(years >= co2.start_year, line, np.inf)
    if co2.limit_mt is not None:
        is_planned = years >= min(scenario.settings.years.planned_from or 0, years[-1])
        limits = np.minimum(limits, np.where(is_planned, interpolate(co2.limit_mt, years), np.inf))
    return np.round(limits, 9)
