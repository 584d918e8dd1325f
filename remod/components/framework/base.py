"""The base of all components."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, ClassVar, TypeVar, cast

from remod.components.framework.balance import Balance, Carrier
from remod.components.framework.books import LEVEL, Book, Key
from remod.components.framework.constants import ELECTRICITY, GRID_LOSSES, THOUSANDS_PER_MILLION
from remod.components.framework.declarations import Parameter, declared, text
from remod.components.framework.world import Part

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
        cls.parameters = declared(cls, Parameter)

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

    def open_demand(self, carrier: Carrier | str) -> float:
        """GW of a carrier that are used beyond its supply so far in this hour."""
        return Balance.of(self.world, carrier).open_demand

    def supply(self, carrier: Carrier | str, power: float, name: str | None = None) -> None:
        """Book GW of a carrier as supplied in this hour. To supply kt of "co2" is to emit them."""
        Balance.of(self.world, carrier).supply(name or self.name, power)

    def use(self, carrier: Carrier | str, power: float, name: str | None = None) -> None:
        """Book GW of a carrier as used in this hour. To use kt of "co2" is to capture them."""
        self.supply(carrier, -power, name)
        Balance.of(self.world, carrier).used += power

    def feed_grid(self, delivered: float, name: str | None = None) -> float:
        """Book central generation by the GW that arrive; returns the gross GW.

        gross = delivered / grid efficiency (eq. 3.20)
        """
        gross = delivered / self.world.settings["grid_efficiency"]
        self.world.record(ELECTRICITY, name or self.name, gross)
        self.world.record(ELECTRICITY, GRID_LOSSES, delivered - gross)
        Balance.of(self.world, ELECTRICITY).open_demand -= delivered
        return gross

    def spend(self, power: float, eur_per_mwh: float) -> None:
        millions = power * (eur_per_mwh / THOUSANDS_PER_MILLION)
        self.world.add(Book.COST, "operation", self.name, millions)

    def tally(self, quantity: str, amount: float) -> None:
        """Add to a yearly sum in operation.csv."""
        self.world.add(Book.INDICATOR, quantity, self.name, amount)

    def tallied(self, quantity: str) -> float:
        """In `end_year`: such a sum."""
        return self.world.totals[Key(Book.INDICATOR, quantity, self.name)]

    def show_level(self, level: float) -> None:
        """Add a `level:` column, in GWh, to the hourly results."""
        self.world.add(Book.HOURLY, LEVEL, self.name, level)

    def limit(self, what: str, excess_gwh: float) -> None:
        """In `end_year`: a plan is feasible only if this is at most zero."""
        self.world.yearly[Key(Book.LIMIT, what, self.name)] = excess_gwh
