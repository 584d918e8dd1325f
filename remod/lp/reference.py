"""One year as the simulator has it: the source of every number in the twin."""

import copy
from collections.abc import Callable, Hashable, Mapping
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np

from remod.components.framework.books import Book, Key
from remod.components.framework.world import Part
from remod.operation.uncompiled import begun, first_states
from remod.pathway.accounts import Assessment
from remod.pathway.model import Model
from remod.pathway.plans import Plan
from remod.pathway.vintages import Values
from remod.profiles import HOURS_PER_YEAR

Own = TypeVar("Own", bound=Part)
# What grows with the hours simulated.
_SUMS = (
    *(Book.FLOW, Book.COST, Book.CO2, Book.UNSERVED),
    *(Book.SUM, Book.NET_USE, Book.USE, Book.LIMIT),
)


class Simulation:
    """A plan's year in all its regions: `years` before their first hour, and the nation's results.

    With `is_compared`, the twin is to bound the rules: its stores open and close at their levels.
    Stocks in `renewed` have the efficiency of new units.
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
        self.found = Assessment(self.for_a_year(outcome.totals), model.market)

        values = model.inputs(outcome.stock, plan.tuned)
        for (parameter, name), new in zip(
            model.inventory.mean_names, model.inventory.new_values, strict=True
        ):
            if name in renewed:
                values[Key(Book.MEAN, parameter, name)] = new
        starts = first_states(model.scenario, model.rules, values)
        is_carried = position or model.scenario.is_cyclic
        self.years = begun(
            *(model.scenario, model.rules, position, values),
            cache(lambda _, name: model.climate.profile(row, name)),
            lambda key: outcome.totals[key][position - 1] if is_carried else starts[key],
        )

    def for_a_year(self, totals: Mapping[Key, Values]) -> dict[Key, Values]:
        scale = HOURS_PER_YEAR / self.hours
        return {key: x * scale if key.book in _SUMS else x for key, x in totals.items()}

    def total(self, key: Key) -> float:
        """One of the rules' yearly results."""
        return float(self.found.figures[key][self.position])

    def excess(self, what: str, name: str) -> float:
        """GWh by which the rules break a component's limit, which the twin then may too."""
        return max(self.total(Key(Book.LIMIT, what, name)), 0.0) if self.is_compared else 0.0

    def everywhere(self, part: Own) -> list[Own]:
        """This component in each region."""
        return [cast(Own, year.world.components[part.name]) for year in self.years.values()]


class Reference:
    """One region of it: its components with plain numbers, and what the rules made of them."""

    def __init__(self, simulation: Simulation, region: str) -> None:
        self.simulation, self.scenario = simulation, simulation.model.scenario
        self.is_compared = simulation.is_compared
        totals, hourly = simulation.outcome.by_region[region]
        booked = hourly[simulation.year]
        self.flows = {key[1:]: v for key, v in booked.items() if key.book == Book.FLOW}
        self.totals = {
            key: float(values[simulation.position])
            for key, values in simulation.for_a_year(totals).items()
        }
        self._source, self.world = simulation.years[region].source, simulation.years[region].world
        self._series: dict[Hashable, Values] = {}

    def hourly(self, function: Callable[..., Any], *args: Any) -> Values:
        """By hour, what a component's method makes of the profiles."""
        if (function, args) not in self._series:
            values = []
            for hour in range(self.simulation.hours):
                self._source.hour = hour
                values.append(function(*args))
            self._series[function, args] = np.array(values, float)
        return self._series[function, args]

    def levels(self, part: Part, state: str) -> tuple[float, float] | None:
        """Where a store opens and where the rules leave it; None if it is to be cyclic."""
        if not self.is_compared:
            return None
        return getattr(part, state), self.totals[Key(Book.STATE, state, part.name)]
