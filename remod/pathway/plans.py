"""The plans that are possible over some years, and the terms on which they are ranked."""

from dataclasses import dataclass

import numpy as np

from remod.components.framework.constants import MILLIONS_PER_BILLION
from remod.operation.rule import Tunable
from remod.pathway.accounts import Limit
from remod.pathway.costs import FixedCosts
from remod.pathway.inventory import Indices, Inventory
from remod.pathway.market import Market
from remod.pathway.periods import Periods
from remod.pathway.vintages import Values
from remod.scenario.loading import Scenario


@dataclass(frozen=True)
class Plan:
    """Valid additions `[technology, year]` and the rules' tunable numbers."""

    additions: Values
    tuned: Values

    def vector(self) -> Values:
        return np.append(self.additions, self.tuned)


class PlanSpace:
    """What a whole model and its outline each have for their own years. It simulates nothing."""

    scenario: Scenario
    tunables: dict[str, Tunable]
    years: Indices
    discount: Values
    inventory: Inventory
    costs: FixedCosts
    market: Market
    periods: Periods

    @property
    def first_planned(self) -> int:
        """The position of the first year after those of history; it may be past the last."""
        return max((self.scenario.settings.years.planned_from or 0) - int(self.years[0]), 0)

    @property
    def penalty_price(self) -> float:
        """Billion EUR per Mt or TWh beyond a limit, at first."""
        return self.scenario.settings.co2.penalty_price / MILLIONS_PER_BILLION

    def violation(self, limit: Limit, excess: Values) -> Values:
        """What the penalty price is charged on, for an excess `[..., period]` of at least zero."""
        if limit.is_of_co2 and self.scenario.settings.co2.penalty == "quartic":
            # So that at the first price the penalty is just the thesis's eq. 3.14.
            return np.asarray((excess**4).sum(-1) / self.penalty_price)
        return np.asarray(limit.weight * (excess * self.periods.discount).sum(-1))

    def plan(self, vector: Values) -> Plan:
        """The valid plan nearest to a vector of the search."""
        wishes, tuned = self.inventory.split(vector[None])
        return Plan(self.inventory.fill(wishes).additions[0], tuned[0])
