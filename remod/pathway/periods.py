"""The years that are simulated: those of the pathway, then its tail.

In the tail the last year's system runs on, at that year's prices, for `economics.tail_years`. It
is simulated once in each weather year, and each of those periods stands for an equal part of it.
"""

from dataclasses import dataclass

import numpy as np

from remod.pathway.inventory import Indices
from remod.pathway.market import Market, build_market
from remod.pathway.vintages import Values
from remod.scenario.loading import Scenario


@dataclass(frozen=True)
class Periods:
    """Arrays are by period."""

    years: Indices  # the position of the year whose stock and prices it has
    discount: Values
    market: Market
    positions: Indices  # among all periods, of which an outline has only some

    @property
    def yearly_discount(self) -> Values:
        """For what is paid by the year: the last year's annuities go on through the tail."""
        return np.bincount(self.years, self.discount).astype(float)

    def highest(self, values: Values) -> Values:
        """From `[..., period]` to `[..., year]`."""
        return np.maximum.reduceat(values, np.unique(self.years), axis=-1)


def build_periods(scenario: Scenario, tail: int) -> Periods:
    """With so many periods in the tail."""
    economics, count = scenario.settings.economics, len(scenario.years)
    years = np.minimum(np.arange(count + tail), count - 1)
    factors = (1 + economics.discount_rate) ** -np.arange(count + economics.tail_years, dtype=float)
    discount = np.append(factors[:count], np.full(tail, factors[count:].sum() / max(tail, 1)))
    return Periods(years, discount, build_market(scenario, years), np.arange(len(years)))
