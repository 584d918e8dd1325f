"""A pathway in steps of several years, whose cheapest plan is a good start for the whole one.

Only the last year of each step is simulated. Within a step every year adds the same, and all else
follows a straight line from one simulated year to the next.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from remod.pathway.inventory import Bounds, Indices, Inventory
from remod.pathway.market import build_market
from remod.pathway.periods import Periods
from remod.pathway.plans import PlanSpace
from remod.pathway.vintages import Values

# A pathway with fewer planned steps is searched about as soon year by year.
FEWEST_STEPS = 4


def outline_of(model: PlanSpace) -> "Outline | None":
    """If the scenario asks for one. The first year and those of history stay steps of their own.

    So do the last years before a tail. It must end with stores as full as they were left, and
    years that are skipped would not fill them.
    """
    length, first = model.scenario.settings.search.outline_years, max(model.first_planned, 1)
    positions = np.arange(len(model.years))
    last = len(positions) - (length if model.periods.market.in_tail.any() else 1)
    planned = np.arange(last, first - 1, -length)
    if length == 1 or len(planned) < FEWEST_STEPS:
        return None
    return Outline(model, np.union1d(planned, positions[(positions < first) | (positions > last)]))


class Outline(PlanSpace):
    """Its years are the steps, which end at these positions of the `whole`."""

    def __init__(self, whole: PlanSpace, ends: Indices) -> None:
        self.scenario, self.tunables = whole.scenario, whole.tunables
        self._ends, self._lengths = ends, np.diff(ends, prepend=-1)
        self.years, self.discount = whole.years[ends], whole.discount[ends]
        alive = self._summed(whole.inventory.alive[:, :, ends], axis=1)
        # `[technology, step]`: how many years' additions are there at its end. One unit of a
        # step's addition is one of stock then, also of what lives shorter than the step.
        self._lasting = np.maximum(np.einsum("kss->ks", alive), 1)
        self.inventory = self._inventory(whole.inventory, alive / self._lasting[:, :, None])
        self.market, self.periods = build_market(self.scenario, ends), self._periods(whole.periods)
        self.costs = replace(
            whole.costs,
            base=self._mean(whole.costs.base),
            per_driver=self._mean(whole.costs.per_driver),
            legacy_upkeep=whole.costs.legacy_upkeep[:, ends],
            investment=self._mean(whole.costs.investment) / self._lasting,
        )

    def year_by_year(self, vector: Values) -> Values:
        """A vector of its search as one of the whole pathway's."""
        plan = self.plan(vector)
        return np.append(np.repeat(plan.additions / self._lasting, self._lengths, 1), plan.tuned)

    def _summed(self, by_year: Values, axis: int = -1) -> Values:
        return np.add.reduceat(by_year, self._ends + 1 - self._lengths, axis)

    def _mean(self, by_year: Values) -> Values:
        return self._summed(by_year) / self._lengths

    def _inventory(self, whole: Inventory, alive: Values) -> Inventory:
        ends = self._ends

        def by_step(limits: Bounds, are_shares: Any, lasting: Any) -> Bounds:
            least = self._mean(limits.least) * np.where(are_shares, 1, lasting)
            is_banned = np.isneginf(limits.most)
            most = self._mean(np.where(is_banned, 0, limits.most))
            most *= np.where(are_shares, 1, self._lengths)
            most[is_banned[:, ends]] = -np.inf
            return Bounds(least, most, *(of_stock[:, ends] for of_stock in limits[2:]))

        return replace(
            whole,
            years=self.years,
            legacy=whole.legacy[:, ends],
            alive=alive,
            limits=by_step(whole.limits, whole.in_sector[:, None], self._lasting),
            planned=whole.planned[:, ends],
            group_totals=whole.group_totals[:, ends],
            follow_weights=whole.follow_weights[:, ends],
            new_values=self._mean(whole.new_values),
            pool_limits=by_step(whole.pool_limits, False, self._lengths),
        )

    def _periods(self, whole: Periods) -> Periods:
        """A simulated year also stands for a part of the years on either side. A tail stays."""
        kept = np.append(self._ends, np.flatnonzero(whole.market.in_tail))
        weights = np.array([np.interp(whole.positions, kept, unit) for unit in np.eye(len(kept))])
        market = build_market(self.scenario, whole.years[kept])
        market = replace(market, durations=weights @ whole.market.durations)
        steps = np.searchsorted(self._ends, whole.years[kept])
        return Periods(steps, weights @ whole.discount, market, kept)
