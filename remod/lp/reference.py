"""One year as the simulator has it: the source of every number in the twin."""

import copy
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from remod.components.framework.books import Book, Key
from remod.components.framework.world import Part
from remod.operation.uncompiled import begun, first_states
from remod.pathway.accounts import Assessment
from remod.pathway.model import Model, Plan
from remod.pathway.vintages import Values
from remod.profiles import HOURS_PER_YEAR

# What grows with the hours simulated.
_SUMS = (
    *(Book.FLOW, Book.COST, Book.CO2, Book.UNSERVED),
    *(Book.SUM, Book.NET_USE, Book.USE, Book.LIMIT),
)


class Reference:
    """A plan's year: its components with plain numbers, and what the rules made of them.

    With `is_compared`, the twin is to bound the rules: its stores open and close at their levels.
    Technologies in `renewed` have the efficiency of new units.
    """

    def __init__(
        self, model: Model, plan: Plan, year: int, is_compared: bool, renewed: set[str]
    ) -> None:
        settings = model.scenario.settings
        self.model, self.year, self.is_compared = model, year, is_compared
        self.position = position = year - int(model.years[0])
        self.hours = settings.lp.hours or HOURS_PER_YEAR
        sequence = model.climate.sequence(settings.search.seed)
        row = model.climate.rows(sequence)[position]
        self.profiles: Values = model.series[row]
        shortened = copy.copy(model)
        shortened.series = model.series[:, : self.hours]
        self.outcome = outcome = shortened.simulate(plan, sequence, [year])
        self.flows = {
            key[1:]: v for key, v in outcome.hourly[year].items() if key.book == Book.FLOW
        }
        self.totals = {key: self._for_a_year(key, v) for key, v in outcome.totals.items()}
        self.found = Assessment(self.totals, model.market)

        values = model.inputs(outcome.stock, plan.tuned)
        for (parameter, name), new in zip(
            model.inventory.mean_names, model.inventory.new_values, strict=True
        ):
            if name in renewed:
                values[Key(Book.MEAN, parameter, name)] = new
        starts = first_states(model.scenario, model.rules, values)
        is_carried = position or model.scenario.is_cyclic
        simulated = begun(
            *(model.scenario, model.rules, position, values),
            lambda _, name: model.climate.profile(row, name),
            lambda key: outcome.totals[key][position - 1] if is_carried else starts[key],
        )[""]
        self._source, self.world = simulated.source, simulated.world
        self._series: dict[Hashable, Values] = {}

    def _for_a_year(self, key: Key, values: Values) -> Values:
        return values * (HOURS_PER_YEAR / self.hours) if key.book in _SUMS else values

    def total(self, key: Key) -> float:
        """One of the rules' yearly results."""
        return float(self.totals[key][self.position])

    def hourly(self, function: Callable[..., Any], *args: Any) -> Values:
        """By hour, what a component's method makes of the profiles."""
        if (function, args) not in self._series:
            values = []
            for hour in range(self.hours):
                self._source.hour = hour
                values.append(function(*args))
            self._series[function, args] = np.array(values, float)
        return self._series[function, args]

    def levels(self, part: Part, state: str) -> tuple[float, float] | None:
        """Where a store opens and where the rules leave it; None if it is to be cyclic."""
        if not self.is_compared:
            return None
        return getattr(part, state), self.total(Key(Book.STATE, state, part.name))

    def excess(self, what: str, name: str) -> float:
        """GWh by which the rules break a component's limit, which the twin then may too."""
        return max(self.total(Key(Book.LIMIT, what, name)), 0.0) if self.is_compared else 0.0
