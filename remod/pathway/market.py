"""What fuels and CO2 cost, and how much of them there may be."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.constants import HYDROGEN
from remod.pathway.cuts import Cut, cuts
from remod.pathway.inventory import Indices
from remod.pathway.vintages import Values
from remod.scenario.loading import Scenario
from remod.scenario.sectors import sector_of
from remod.scenario.values import Yearly, interpolate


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
    storage_price: Values  # EUR/t of CO2
    storage_rate: Values  # Mt
    storage_total: Values  # Mt, up to each year
    durations: Values  # the years that each period stands for
    steps: Indices  # for each year before the tail, its period; an outline's have several years
    sector_limits: dict[str, Values]  # Mt
    sector_of: dict[str, str]  # by technology, or by fuel with a substitute
    hydrogen_cuts: list[Cut]  # none on one node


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
    storage = settings.co2.storage
    rate, total = (np.inf if x is None else x for x in (storage.rate_mt, storage.total_mt))
    return Market(
        fuels,
        interpolate(settings.co2.price, years),
        co2_limits(scenario)[periods],
        np.where((years == years[-1]) & ~in_tail, budget, np.inf),
        settings.weather.robustness == "mean",
        settings.co2.mean_over_years,
        in_tail,
        interpolate(storage.price or 0.0, years),
        interpolate(rate, years),
        np.where(np.arange(len(years)) == len(years) - 1, total, np.inf),
        np.where(in_tail, settings.economics.tail_years / max(in_tail.sum(), 1), 1.0),
        np.searchsorted(periods, np.arange(periods[-1] + 1)),
        {n: _when_planned(scenario, x.limit_mt)[periods] for n, x in settings.co2.sectors.items()},
        sector_of(settings, scenario.specs),
        cuts(scenario.layout, HYDROGEN),
    )


def _when_planned(scenario: Scenario, limit: Yearly | None) -> Values:
    years = scenario.years
    is_planned = years >= min(scenario.settings.years.planned_from or 0, years[-1])
    return np.where(is_planned, interpolate(np.inf if limit is None else limit, years), np.inf)


def co2_limits(scenario: Scenario) -> Values:
    """Mt by year; infinite where there is no limit."""
    co2, years = scenario.settings.co2, scenario.years
    limits: Values = np.full(len(years), np.inf)
    if co2.reduction is not None and co2.reference_mt is not None:
        limits[-1] = co2.reference_mt * (1 - co2.reduction)
        if co2.start_year is not None and co2.start_mt is not None and co2.start_year < years[-1]:
            line = interpolate({co2.start_year: co2.start_mt, years[-1]: limits[-1]}, years)
            limits = np.where(years >= co2.start_year, line, np.inf)
    limits = np.minimum(limits, _when_planned(scenario, co2.limit_mt))
    return np.round(limits, 9)
