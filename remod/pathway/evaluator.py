"""Scores many plans at once. Holds only plain data, so it can be sent to other machines."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from remod.operation.compiled import Simulator
from remod.operation.year import Key
from remod.optimizer.problem import Scores
from remod.pathway.assessment import Totals, assess, co2_breaches
from remod.pathway.costs import PresentCosts
from remod.pathway.inventory import Indices, Inventory, Stock
from remod.pathway.market import Market
from remod.pathway.vintages import Values
from remod.tracing.kernel import Array

# While it is being sized, the back-up must never be what limits its output.
UNLIMITED_GW = 1e5


def input_keys(inventory: Inventory, tunables: tuple[str, ...]) -> list[Key]:
    """The meaning of the rows of `input_rows`."""
    return [
        *(("stock", "", name) for name in inventory.names),
        *(("mean", parameter, name) for parameter, name in inventory.mean_names),
        *(("tunable", "", name) for name in tunables),
    ]


def input_rows(stock: Stock, tuned: Values) -> Values:
    """`[candidate, row, year]`."""
    by_year = np.repeat(tuned[:, :, None], stock.stock.shape[2], axis=2)
    return np.concatenate([stock.stock, stock.means, by_year], axis=1)


@dataclass(frozen=True)
class Horizon:
    """The years that a search sees, from the first on, and how it weighs them."""

    market: Market
    discount: Values  # zero beyond the years seen
    costs: PresentCosts
    # [technology, year]: the surcharge per unit by which additions differ from the year before.
    cost_of_change: Values
    co2_in_mean: bool
    # With the thesis's penalty: the first price of violation, at which it is just eq. 3.14.
    quartic_at_price: float | None

    @property
    def length(self) -> int:
        return int(np.count_nonzero(self.discount))


@dataclass(frozen=True)
class Evaluator:
    """A plan is one vector: additions by technology and year, then the rules' tunable numbers."""

    inventory: Inventory
    tunables: tuple[str, ...]
    simulator: Simulator
    series: Array  # prepared for the kernel

    @property
    def width(self) -> int:
        return self.simulator.kernel.width

    @cached_property
    def rows(self) -> dict[Key, int]:
        return {key: row for row, key in enumerate(self.simulator.inputs)}

    @cached_property
    def _planned_rows(self) -> list[int]:
        return [self.rows[key] for key in input_keys(self.inventory, self.tunables)]

    @cached_property
    def mean_rows(self) -> Indices:
        """The rows of the stocks that have a mean over vintages, and those of the means."""
        pairs = [
            (self.rows["stock", "", name], self.rows["mean", parameter, name])
            for parameter, name in self.inventory.mean_names
        ]
        return np.array(pairs, np.int64).reshape(-1, 2).T

    @cached_property
    def carried(self) -> Indices:
        return self.simulator.carried()

    def split(self, plans: Values) -> tuple[Values, Values]:
        size, shape = self.inventory.legacy.size, self.inventory.legacy.shape
        return plans[:, :size].reshape(len(plans), *shape), plans[:, size:]

    def inputs(self, stock: Stock, tuned: Values) -> Array:
        """`[year, row, candidate]`, with every state at its start and the back-up unlimited."""
        years, starts = len(self.inventory.years), self.simulator.starts
        inputs = np.empty((years, len(self.rows), len(tuned)), self.simulator.kernel.dtype)
        inputs[:, self._planned_rows] = input_rows(stock, tuned).transpose(2, 1, 0)
        inputs[:, self.carried[:, 1]] = np.array(list(starts.values()))[:, None]
        if self.inventory.backup is not None:
            inputs[:, self._planned_rows[self.inventory.backup]] = UNLIMITED_GW
        return inputs

    def operate(self, inputs: Array, weather: Indices, first: int = 0) -> Array:
        """From `[year, row, lane]` to `[year, output, lane]`, from the year at position `first`."""
        parameters = self.simulator.parameters[first : first + len(weather)]
        return self.simulator.kernel.run(inputs, parameters, self.series, weather, self.carried)[0]

    def totals(self, outputs: Values) -> Totals:
        return dict(zip(self.simulator.outputs, outputs, strict=True))

    def judge(self, stock: Stock, totals: Totals, horizon: Horizon) -> Scores:
        """Totals are `[weather, candidate, year]`. Writes the back-up into `stock.additions`."""
        found, discount = assess(totals, horizon.market), horizon.discount
        if (backup := self.inventory.backup) is not None:
            stock.additions[:, backup] = self.inventory.backup_additions(found.backup_need.max(0))
        cost = horizon.costs.total(stock.additions, stock.stock)
        cost += (found.running_cost.mean(0) * discount).sum(-1)
        co2 = found.co2.mean(0, keepdims=True) if horizon.co2_in_mean else found.co2
        over_co2, seen = co2_breaches(co2, horizon.market), discount > 0
        # A budget's excess stands in the last year, which may lie beyond the horizon.
        weights = np.where(seen, discount, discount[seen][-1])
        violation, feasible = np.zeros(len(cost)), np.isfinite(cost)
        worst = np.max([np.maximum(b.excess, 0).max((0, 2)) for b in over_co2], axis=0)
        for position, breach in enumerate(over_co2 + found.shortages):
            is_co2 = position < len(over_co2)
            excess = np.where(seen | is_co2, breach.excess.max(0), -np.inf)
            feasible &= (excess <= breach.tolerance).all(-1)
            excess = np.maximum(excess + breach.margin, 0)
            if is_co2 and horizon.quartic_at_price:
                violation += (excess**4).sum(-1) / horizon.quartic_at_price
            else:
                violation += breach.weight * (excess * weights).sum(-1)
        change = np.abs(np.diff(stock.additions, prepend=0))
        surcharge = (change * horizon.cost_of_change).sum((1, 2))
        return Scores(cost, violation, worst, feasible, surcharge)
