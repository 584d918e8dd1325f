"""One simulated year: the model's single implementation, run on symbols or on plain numbers."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.balance import Balance
from remod.components.framework.base import Component, Spec
from remod.components.framework.books import (
    CAPTURED,
    DIRECT_CO2,
    LEFT_TO_STORE,
    OPERATING_COST,
    USED,
    Book,
    Key,
)
from remod.components.framework.constants import ELECTRICITY, NEGLIGIBLE_GW
from remod.components.framework.technology import Successor, Technology
from remod.components.framework.world import Clock, Part, World
from remod.operation.forecast import Forecast
from remod.operation.memory import Memory, MemoryDeclaration
from remod.operation.readable import NOT_HOURLY
from remod.operation.rule import Tunable
from remod.operation.sequence import Step
from remod.operation.settings import year_settings
from remod.operation.system import System
from remod.scenario.loading import Scenario
from remod.scenario.plugins import users_code
from remod.scenario.sectors import sector_of
from remod.tracing.functions import maximum, where
from remod.tracing.graph import Symbol

RESIDUAL_LOAD = Key(Book.HOURLY, "residual_load", ELECTRICITY)  # before any rule
ACTING = "hours_acting"  # a watched rule's tally


class Source(Clock, Protocol):
    def yearly(self, values: NDArray[np.float64]) -> float:
        """This year's entry of an array over the simulated years."""

    def candidate(self, key: Key) -> float:
        """This year's value of something that the plan decides."""


def _has_changed(now: Sequence[dict[Any, Any]], before: Sequence[dict[Any, Any]]) -> float:
    """1 if any number differs by more than rounding, else 0."""
    differs: Any = False
    for namespace, earlier in zip(now, before, strict=True):
        for name, value in namespace.items():
            old = earlier.get(name, 0.0)
            if value is not old and all(isinstance(x, Symbol | Real) for x in (value, old)):
                differs = differs | (abs(1.0 * value - old) > NEGLIGIBLE_GW)
    return where(differs, 1.0, 0.0)


class Year:
    """Call `begin`, the three steps of each hour, and `end`."""

    def __init__(self, scenario: Scenario, steps: Sequence[Step], source: Source) -> None:
        self.source, self._has_tail = source, scenario.settings.economics.tail_years > 0
        self._varied = scenario.varied
        self.world = world = World(source, year_settings(scenario, self._this_year))
        self.balances = [(c.balance or Balance)(world, c) for c in scenario.carriers.values()]
        named = {name: spec.kind(world, name) for name, spec in scenario.specs.items()}
        world.components.update(named)
        for name, spec in scenario.specs.items():
            self._bind(named[name], spec, len(scenario.years))
        for name, spec in scenario.specs.items():
            with users_code(f"the technology '{name}'"):
                named[name].assemble(spec)
        for successor in world.all(Successor):
            if host := vars(successor).get("takes_from"):
                host.stock = maximum(host.stock - successor.stock, 0.0)
        self._sector_of, self._fuels = (
            sector_of(scenario.settings, scenario.specs),
            scenario.settings.carriers,
        )
        self.components = sorted(named.values(), key=lambda c: not c.is_source)
        self.forecast = Forecast(world)
        self.system = System(world, self.forecast, scenario, source.yearly)
        self._physical = [*world.parts]  # all but the rules' memories
        self.steps = [(step, self._arguments(step)) for step in steps]

    def _this_year(self, values: NDArray[np.float64], setting: str = "") -> float:
        if setting in self._varied:
            return self.source.candidate(Key(Book.SETTING, owner=setting))
        return self.source.yearly(values)

    def _bind(self, component: Component, spec: Spec, years: int) -> None:
        values, source = vars(component), self.source
        if isinstance(component, Technology):
            values["stock"] = source.candidate(Key(Book.STOCK, owner=spec.name))
        for name, parameter in spec.kind.parameters.items():
            value = spec[name]
            if name in NOT_HOURLY and isinstance(component, Technology):
                continue
            if value is not None and parameter.form == "link":
                value = self.world.components[value]
            elif value is not None and parameter.by_vintage and isinstance(component, Technology):
                value = source.candidate(Key(Book.MEAN, name, spec.name))
            elif value is not None and parameter.form == "number":
                value = self._this_year(value[-years:], f"technologies.{spec.name}.{name}")
            values[name] = value

    def _arguments(self, step: Step) -> dict[str, Any]:
        arguments = dict(step.arguments)
        for name, value in step.arguments.items():
            label = f"{step.label}.{name}"
            if isinstance(value, Tunable):
                arguments[name] = self.source.candidate(Key(Book.TUNABLE, owner=label))
            elif isinstance(value, MemoryDeclaration):
                arguments[name] = Memory(self.world, label, value)
        return arguments

    def states(self) -> dict[Key, Part]:
        """A key's item is the attribute of the part."""
        return {Key(Book.STATE, name, p.name): p for p in self.world.parts for name in p.states}

    def starts(self) -> dict[Key, float]:
        """The states that are carried from year to year, as they are before the first."""
        declared = ((key, part.states[key.item]) for key, part in self.states().items())
        return {key: state.start for key, state in declared if state.carried}

    def seasonal(self) -> tuple[Key, ...]:
        return tuple(key for key, part in self.states().items() if part.states[key.item].seasonal)

    def _each(self, method: str, components: Sequence[Component]) -> None:
        for component in components:
            with users_code(f"the technology '{component.name}'"):
                self.source.call(getattr(component, method))

    def begin(self, opening: Callable[[Key], float]) -> None:
        """`opening` gives the states that are carried."""
        for key, part in self.states().items():
            state = part.states[key.item]
            vars(part)[key.item] = opening(key) if state.carried else state.start
        self._each("begin_year", self.components)
        parts, watched = self.states(), self.seasonal() if self._has_tail else ()
        self._opening = {key: vars(parts[key])[key.item] for key in watched}

    def before_rules(self) -> None:
        self.world.hourly.clear()
        for balance in self.balances:
            balance.begin_hour()
        self._each("begin_hour", self.components)
        with users_code("the forecast"):
            self.forecast.begin_hour()
        for balance in self.balances:
            balance.shortage.before_rules()
        self.world.add(*RESIDUAL_LOAD, self.system.residual)

    def apply(self, step: Step, arguments: Mapping[str, Any]) -> None:
        own: list[Any] = [self.world.hourly, *map(vars, self._physical)] if step.is_watched else []
        before = [dict(namespace) for namespace in own]
        self.world.rule_is_running = True
        try:
            with users_code(f"the rule '{step.rule.name}'"):
                self.source.call(step.rule.function, self.system, **arguments)
        finally:
            self.world.rule_is_running = False
        if step.is_watched:
            self.world.add(Book.INDICATOR, ACTING, step.label, _has_changed(own, before))

    def after_rules(self) -> None:
        self._each("end_hour", sorted(self.components, key=lambda c: c.is_source))
        for balance in self.balances:
            balance.end_hour()

    def end(self, totals: Mapping[Key, float]) -> dict[Key, float]:
        """All results."""
        world = self.world
        world.totals = totals
        self._each("end_year", self.components)
        for balance in self.balances:
            balance.end_year()
        sums = {OPERATING_COST: world.summed(Book.COST), DIRECT_CO2: world.summed(Book.CO2)}
        if any(key.book == Book.CO2 and key.item in (CAPTURED, USED) for key in totals):
            sums[LEFT_TO_STORE] = -world.summed(Book.CO2, CAPTURED) - world.summed(Book.CO2, USED)
        states = {key: vars(part)[key.item] for key, part in self.states().items()}
        drawn = {k._replace(book=Book.DRAWN_DOWN): x - states[k] for k, x in self._opening.items()}
        return {**sums, **self._by_sector(totals), **totals, **world.yearly, **drawn, **states}

    def _by_sector(self, totals: Mapping[Key, float]) -> dict[Key, float]:
        """The use of each fuel and the direct CO2, if the CO2 limit has sectors."""
        sums: dict[Key, float] = defaultdict(float)
        for (book, item, owner), total in totals.items() if self._sector_of else ():
            sector = self._sector_of.get(owner)
            if book == Book.FLOW and item in self._fuels:
                for user in ("", sector) if sector else ("",):
                    sums[Key(Book.USE, item, user)] += maximum(-total, 0.0)
            elif book == Book.CO2 and sector:
                sums[DIRECT_CO2._replace(owner=sector)] += total
        return sums
