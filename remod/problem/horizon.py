"""The years that a search sees, and how it ranks plans by them."""

from dataclasses import replace

import numpy as np

from remod.components.framework.constants import MILLIONS_PER_BILLION
from remod.optimizer.problem import Scores
from remod.pathway.accounts import Assessment, Totals
from remod.pathway.inventory import Stock
from remod.pathway.model import Model


class Horizon:
    """The first `length` years, which get their share of a CO2 budget."""

    def __init__(self, model: Model, length: int) -> None:
        self.inventory = inventory = model.inventory
        self.length, positions, market = length, np.arange(len(model.years)), model.market
        self.seen, settings = positions < length, model.scenario.settings
        self.discount = model.discount * self.seen
        # The share of a path that falls in a straight line to nothing.
        falling = len(positions) - positions
        budget = market.co2_budget[-1] * (falling[self.seen].sum() / falling.sum())
        self.market = replace(market, co2_budget=np.where(positions == length - 1, budget, np.inf))
        self.costs = model.costs.discounted(inventory, self.discount)
        # Only among years whose additions the search decides.
        is_decided = inventory.planned & np.roll(inventory.planned, 1, axis=1) & (positions > 0)
        if inventory.backup is not None:
            is_decided[inventory.backup] = False
        # [technology, year]: the surcharge per unit by which additions differ from the year before.
        invested = model.costs.investment * self.discount / MILLIONS_PER_BILLION
        self.cost_of_change = settings.search.steadiness * is_decided * invested
        self._violation = model.violation

    def judge(self, stock: Stock, totals: Totals) -> Scores:
        """Totals are `[weather, candidate, year]`. Writes the back-up into `stock.additions`."""
        found = Assessment(totals, self.market)
        if (backup := self.inventory.backup) is not None:
            stock.additions[:, backup] = self.inventory.backup_additions(found.backup_need.max(0))
        cost = self.costs.total(stock.additions, stock.stock)
        cost += (found.running_cost.mean(0) * self.discount).sum(-1)
        (violation, worst), feasible = np.zeros((2, len(cost))), np.isfinite(cost)
        for limit in found.accounts.limits:
            excess = np.where(self.seen, found.excess(limit), -np.inf)
            feasible &= (excess <= limit.tolerance).all(-1)
            excess = np.maximum(excess + limit.margin, 0)
            worst = np.maximum(worst, excess.max(-1) * limit.is_of_co2)
            violation += self._violation(limit, excess)
        change = np.abs(np.diff(stock.additions, prepend=0))
        return Scores(cost, violation, worst, feasible, (change * self.cost_of_change).sum((1, 2)))
