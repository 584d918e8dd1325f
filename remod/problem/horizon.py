"""The years that a search sees, and how it ranks plans by them."""

from dataclasses import replace

import numpy as np

from remod.components.framework.constants import MILLIONS_PER_BILLION
from remod.optimizer.problem import Scores
from remod.pathway.accounts import Assessment, Totals
from remod.pathway.inventory import Stock
from remod.pathway.plans import PlanSpace


class Horizon:
    """The first `length` years, which get their share of a CO2 budget. The last brings the tail."""

    def __init__(self, space: PlanSpace, length: int) -> None:
        self.inventory = inventory = space.inventory
        settings, periods = space.scenario.settings, space.periods
        positions = np.arange(len(space.years))
        self.seen, self.simulated = positions < length, periods.years < length
        # The share of a path that falls in a straight line to nothing.
        falling = len(positions) - positions
        budget = space.market.co2_budget[-1] * (falling[self.seen].sum() / falling.sum())
        market = replace(
            periods.market,
            co2_limit=np.where(self.simulated, periods.market.co2_limit, np.inf),
            co2_budget=np.where(np.arange(len(periods.years)) == length - 1, budget, np.inf),
        )
        self.periods = replace(periods, discount=periods.discount * self.simulated, market=market)
        self.costs = space.costs.discounted(inventory, self.periods.yearly_discount)
        # Only among years whose additions the search decides.
        is_decided = inventory.planned & np.roll(inventory.planned, 1, axis=1) & (positions > 0)
        is_decided[inventory.backups] = False
        # [technology, year]: the surcharge per unit by which additions differ from the year before.
        invested = space.costs.investment * (space.discount * self.seen) / MILLIONS_PER_BILLION
        self.cost_of_change = settings.search.steadiness * is_decided * invested
        self._violation = space.violation

    def judge(self, stock: Stock, totals: Totals) -> Scores:
        """Totals are `[weather, candidate, period]`. Writes the back-up into `stock.additions`."""
        found = Assessment(totals, self.periods.market)
        if len(backups := self.inventory.backups):
            need = self.periods.highest(found.backup_need.max(0))
            stock.additions[:, backups] = self.inventory.backup_additions(need)
        cost = self.costs.total(stock.additions, stock.stock)
        cost += (found.running_cost.mean(0) * self.periods.discount).sum(-1)
        (violation, worst), feasible = np.zeros((2, len(cost))), np.isfinite(cost)
        for limit in found.accounts.limits:
            excess = np.where(self.simulated, found.excess(limit), -np.inf)
            feasible &= (excess <= limit.tolerance - limit.rounding).all(-1)
            excess = np.maximum(excess + limit.margin, 0)
            worst = np.maximum(worst, excess.max(-1) * limit.is_of_co2)
            violation += self._violation(limit, excess)
        change = np.abs(np.diff(stock.additions, prepend=0))
        return Scores(cost, violation, worst, feasible, (change * self.cost_of_change).sum((1, 2)))
