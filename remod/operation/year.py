"""One simulated year: the model's single implementation, run on symbols or on plain numbers."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from remod.components.corridors import Corridor, Corridors, Line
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
from remod.scenario.regions.layout import is_amount
from remod.scenario.sectors import sector_of
from remod.tracing.functions import maximum, where
from remod.tracing.graph import Symbol
from remod.tracing.routes import Edge, Network

RESIDUAL_LOAD = Key(Book.HOURLY, "residual_load", ELECTRICITY)  # before any rule
ACTING = "hours_acting"  # a watched rule's tally


class Source(Clock, Protocol):
    def yearly(self, values: NDArray[np.float64]) -> float:
        """This year's entry of an array over the simulated years."""

    def candidate(self, key: Key) -> float:
        """This year's value of something that the plan decides."""

    def regional(self, values: NDArray[np.float64]) -> float:
        """This region's entry of `[region]`, or of `[region, year]` in this year."""

    def carry(
        self, network: Network, offers: Sequence[float], capacities: Sequence[float], so_far: Any
    ) -> tuple[Sequence[float], Any]:
        """As `routes.carry`; what it makes of the flows is for itself and for `flows`."""

    def flows(self, network: Network, so_far: Any) -> Sequence[float]: ...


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
    """Of one region. Call `begin`; in each hour `before_rules`, `apply` and `exchange` for each
    rule, and `after_rules`; then `end`."""

    def __init__(self, scenario: Scenario, steps: Sequence[Step], source: Source) -> None:
        self.source, self._has_tail = source, scenario.settings.economics.tail_years > 0
        self._varied, self._layout = scenario.varied, scenario.layout
        self.world = world = World(source, year_settings(scenario, self._this_year))
        self.balances = [(c.balance or Balance)(world, c) for c in scenario.carriers.values()]
        self._connect(len(scenario.years))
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
        self.forecast = Forecast(world, source.regional(self._layout.default_shares))
        self.system = System(world, self.forecast, scenario, source.yearly)
        self._physical = [*world.parts]  # all but the rules' memories
        self.steps = [(step, self._arguments(step)) for step in steps]

    def _this_year(self, values: NDArray[np.float64], setting: str = "") -> float:
        if setting in self._varied:
            return self.source.candidate(Key(Book.SETTING, owner=setting))
        return self.source.yearly(values)

    def _connect(self, years: int) -> None:
        regions, source = np.array(self._layout.regions), self.source
        for carrier in sorted({link.carrier for link in self._layout.links}):
            edges, lines = [], []
            for link in (link for link in self._layout.links if link.carrier == carrier):
                ends = regions == link.start, regions == link.end
                start, end = (int(is_here.argmax()) for is_here in ends)
                edges.append(Edge(start, end, link.efficiency, link.length_km))
                built = source.candidate(Key(Book.STOCK, owner=link.stock))
                capacity = source.yearly(link.existing[-years:]) + built
                lines.append(Line(link.name, capacity, *(source.regional(1.0 * e) for e in ends)))
            Corridors(self.world, carrier, Network(len(regions), tuple(edges)), lines)

    def _stock(self, spec: Spec) -> float:
        layout = self._layout
        if layout.regions and issubclass(spec.kind, Corridor):
            return 0.0
        stock = self.source.candidate(Key(Book.STOCK, owner=spec.name))
        is_shared = spec.name not in layout.sited and is_amount(spec)
        return stock * self.source.regional(layout.share_of(spec.name)) if is_shared else stock

    def _number(self, spec: Spec, name: str, years: int) -> float:
        """The national value, or the region's share of it, unless the region has its own."""
        layout = self._layout
        value = self._this_year(spec[name][-years:], f"technologies.{spec.name}.{name}")
        if not layout.regions:
            return value
        own = [layout.own.get(spec.name, {}).get(r, {}).get(name) for r in layout.regions]
        shares = layout.share_of(spec.name) if is_amount(spec, name) else 1.0
        factor = self.source.regional(np.array([x is None for x in own]) * shares)
        stated = np.array([np.zeros(years) if x is None else x[-years:] for x in own])
        return value * factor + self.source.regional(stated)

    def _bind(self, component: Component, spec: Spec, years: int) -> None:
        values, source = vars(component), self.source
        if isinstance(component, Technology):
            values["stock"] = self._stock(spec)
        for name, parameter in spec.kind.parameters.items():
            value = spec[name]
            if name in NOT_HOURLY and isinstance(component, Technology):
                continue
            if value is not None and parameter.form == "link":
                value = self.world.components[value]
            elif value is not None and parameter.by_vintage and isinstance(component, Technology):
                value = source.candidate(Key(Book.MEAN, name, spec.name))
            elif value is not None and parameter.form == "number":
                value = self._number(spec, name, years)
            elif value and parameter.form == "constant" and is_amount(spec, name):
                value = value * source.regional(self._layout.share_of(spec.name))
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
        for corridors in Corridors.of(self.world).values():
            corridors.begin_hour()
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

    def exchange(self, regions: Sequence["Year"]) -> None:
        """For all regions at once, this one among them."""
        for carrier in self.world.corridors:
            Corridors.exchange([Corridors.of(r.world)[carrier] for r in regions], self.source.carry)

    def after_rules(self) -> None:
        for corridors in Corridors.of(self.world).values():
            corridors.end_hour(self.source.flows)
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
        for corridors in Corridors.of(world).values():
            corridors.end_year()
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
