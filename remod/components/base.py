"""The base of all components. Inside: GW, GWh, million EUR, kt and hours."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, ClassVar, TypeVar, cast

from remod.components.declarations import Parameter, State, text
from remod.components.world import ELECTRICITY, HYDROGEN, World
from remod.errors import suggest
from remod.tracing.functions import minimum

Method = TypeVar("Method", bound=Callable[..., Any])


def action(method: Method) -> Method:
    """Marks a method that rules may call to change a component. It must keep the physics."""

    @wraps(method)
    def unlocked(self: Part, *args: Any, **keywords: Any) -> Any:
        world = self.world
        was_running, world.rule_is_running = world.rule_is_running, False
        try:
            return world.clock.call(method, self, *args, **keywords)
        finally:
            world.rule_is_running = was_running

    vars(unlocked)["is_action"] = True
    return cast(Method, unlocked)


def _declared(cls: type, sort: type) -> dict[str, Any]:
    names = dict.fromkeys(name for base in reversed(cls.__mro__) for name in vars(base))
    return {name: value for name in names if isinstance(value := getattr(cls, name, None), sort)}


class Part:
    """Something with state, which rules can read but change only through its actions."""

    states: ClassVar[dict[str, State]] = {}
    world: World
    name: str

    def __init_subclass__(cls) -> None:
        cls.states = _declared(cls, State)

    def __init__(self, world: World, name: str) -> None:
        vars(self).update(world=world, name=name)
        world.parts.append(self)
        world.stores.append(vars(self))

    def __setattr__(self, attribute: str, value: Any) -> None:
        if self.world.rule_is_running:
            raise AttributeError(
                f"a rule cannot set {self.name}.{attribute}; call one of its actions, and keep "
                "numbers of your own in remod.memory()"
            )
        vars(self)[attribute] = value

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    def fit_level(self, technology: str, level: float, capacity: float) -> float:
        """What is left of a store's level at New Year; the rest is booked as lost."""
        kept, key = minimum(level, capacity), ("indicator", "lost_at_new_year_gwh", technology)
        self.world.yearly[key] = self.world.yearly.get(key, 0.0) + (level - kept)
        return kept


@dataclass(frozen=True)
class Spec:
    """A technology as the scenario gives it: numbers are arrays over the years."""

    name: str
    kind: type[Component]
    values: Mapping[str, Any]

    def __getitem__(self, parameter: str) -> Any:
        return self.values[parameter]

    def get(self, parameter: str) -> Any:
        return self.values.get(parameter)


class Component(Part):
    """One row of the scenario. Subclasses name their `kind` and declare parameters and state."""

    kind: ClassVar[str] = ""
    parameters: ClassVar[dict[str, Parameter]] = {}
    # Components that others draw on begin their hour first, and end it last.
    is_source: ClassVar[bool] = False

    area: str = text("The part of the system under which results list it.", "other")

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.parameters = _declared(cls, Parameter)

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        """What is wrong with a combination of parameters."""
        yield from ()

    def assemble(self, spec: Spec) -> None:
        """Create any parts with state of their own."""

    def begin_year(self) -> None:
        """Derive what holds all year."""

    def begin_hour(self) -> None:
        """Book what happens whatever the rules do."""

    def end_hour(self) -> None:
        """Settle the hour, after the rules."""

    def end_year(self) -> None:
        """Report on the year."""

    def expected_load(self) -> float:
        """Electric load for the forecast, from profiles and yearly numbers alone."""
        return 0.0

    def expected_generation(self) -> float:
        """Generation that no rule controls, likewise, after grid losses."""
        return 0.0

    def series(self, name: str | None) -> float:
        """This hour's value of a profile; 1 for none."""
        return self.world.clock.series(name) if name else 1.0

    def supply(self, carrier: str, power: float, name: str | None = None) -> None:
        """Book GW of electricity, hydrogen or a fuel as supplied in this hour."""
        known = [ELECTRICITY, HYDROGEN, *self.world.fuels]
        if carrier not in known:
            raise ValueError(f"there is no carrier '{carrier}'; {suggest(carrier, known)}")
        self.world.record(carrier, name or self.name, power)
        self.world.demand(carrier, -power)

    def use(self, carrier: str, power: float, name: str | None = None) -> None:
        """Book GW of electricity, hydrogen or a fuel as used in this hour."""
        self.supply(carrier, -power, name)
        self.world.add("use", carrier, "", power)

    def feed_grid(self, delivered: float, name: str | None = None) -> float:
        """Book central generation by what arrives after grid losses (eq. 3.20); returns gross."""
        gross: float = delivered / self.world.settings["grid_efficiency"]
        self.world.record(ELECTRICITY, name or self.name, gross)
        self.world.record(ELECTRICITY, "grid_losses", delivered - gross)
        self.world.demand(ELECTRICITY, -delivered)
        return gross

    def spend(self, power: float, eur_per_mwh: float) -> None:
        self.world.add("cost", "operation", self.name, power * (eur_per_mwh / 1000))

    def tally(self, quantity: str, amount: float) -> None:
        """Add to a yearly sum in operation.csv."""
        self.world.add("indicator", quantity, self.name, amount)

    def show_level(self, level: float) -> None:
        """Add a `level:` column, in GWh, to the hourly results."""
        self.world.add("hourly", "level", self.name, level)

    def limit(self, what: str, excess_gwh: float) -> None:
        """In `end_year`: a plan is feasible only if this is at most zero."""
        self.world.yearly["limit", what, self.name] = excess_gwh
