"""What a power system owes besides meeting demand: yearly limits that the search honours."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from remod.components.electricity.dispatchable import PowerPlant, Reservoir
from remod.components.electricity.plants import ThermalPlant
from remod.components.electricity.power import IMPORT, Demand, FeedIn
from remod.components.electricity.storage import Storage
from remod.components.framework.base import Component, Spec, action
from remod.components.framework.books import Book, Key
from remod.components.framework.constants import CURTAILMENT, ELECTRICITY
from remod.components.framework.declarations import REQUIRED, link, other, parameter, state, text
from remod.components.framework.technology import Technology
from remod.components.heat.heat_generators import BuildingChp
from remod.components.heat.heat_grid import HeatGridChp, HeatGridSource
from remod.components.heat.process_heat import ProcessChp
from remod.tracing.functions import clamp, maximum, minimum

RESERVE_SHORT = "reserve is short"
SHARE_SHORT = "renewable generation is short of its share"
OWN_POWER_SHORT = "own generation is short of its share"
_COGENERATORS = (HeatGridChp, HeatGridSource, BuildingChp, ProcessChp)
_GENERATORS = (FeedIn, ThermalPlant, Reservoir, *_COGENERATORS)


def _plain(weights: Mapping[str, Any] | None) -> dict[str, float]:
    return {name: float(by_year[0]) for name, by_year in (weights or {}).items()}


def _varying(spec: Spec, name: str) -> Iterator[str]:
    for technology, by_year in (spec[name] or {}).items():
        if np.ptp(by_year):
            yield f"{name}.{technology} changes by year; one number would do"


class Reserve(Component):
    """Capacity held ready in every hour, more of it with more wind and PV.

        need = base + sum of (weight * stock) over `grows_with`, in GW

    Stores, power plants with a `ramp_rate`, and wind and PV provide it. The share that is called
    comes from the providers, on top of the load.
    """

    kind = "reserve"

    direction: str = text("Whether providers must give more or less.", choices=("up", "down"))
    base: float = parameter("GW", "Needed with no wind or PV.")
    grows_with = other("weights", "", "GW more per unit of these technologies' stock.")
    response_minutes: float = parameter("min", "Within which it must be there.", 5, high=60)
    activation: float = parameter("%", "Share that is called, on average.", 0, high=50)
    profile: str | None = text("Hourly shape of the calls, with mean 1; by default flat.", None)

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        yield from _varying(spec, "grows_with")

    def drivers(self) -> list[tuple[Technology, float]]:
        weights = _plain(self.grows_with)
        return [(t, weights[t.name]) for t in self.world.all(Technology) if t.name in weights]

    def called(self) -> float:
        """The share of it in this hour."""
        return clamp(self.activation * self.series(self.profile), 1.0)

    def begin_year(self) -> None:
        self.need: float = self.base + sum(driver.stock * gw for driver, gw in self.drivers())

    def begin_hour(self) -> None:
        self.missing = self.need
        self.held: dict[str, float] = {}

    def _held(self, provider: str) -> float:
        """What all reserves of this direction hold there, beyond what they have called."""
        alike = [r for r in self.world.all(Reserve) if r.direction == self.direction]
        return sum(reserve.held.get(provider, 0.0) for reserve in alike)

    def _hold(self, provider: str, offer: float) -> float:
        """Returns the GW called."""
        power = clamp(offer - self._held(provider), self.missing)
        called = power * self.called()
        self.missing -= power
        self.held = {**self.held, provider: self.held.get(provider, 0.0) + power - called}
        self.supply(ELECTRICITY, called if self.direction == "down" else -called)
        return called

    @action
    def provide(self, stores_first: bool = False) -> None:
        """Hold what dispatch has left free: in wind and PV, in stores, then in running plants.

        With `stores_first` a downward reserve begins with the stores, which keep what is called.
        """
        world, is_up = self.world, self.direction == "up"
        for store in world.all(Storage) if stores_first and not is_up else ():
            store.charge(self._hold(store.name, store.room))
        feed_in = sum(plant.expected_generation() for plant in world.all(FeedIn))
        curtailed = clamp(-self.open_demand(ELECTRICITY), feed_in)
        self._hold("", curtailed if is_up else feed_in - curtailed)
        for store in world.all(Storage):
            if is_up:
                store.discharge(self._hold(store.name, store.available))
            else:
                store.charge(self._hold(store.name, store.room))
        for plant in world.all(PowerPlant):
            running = plant.output + plant.must_run
            quick = running * plant.ramp_rate * self.response_minutes
            if is_up:
                plant.generate(self._hold(plant.name, minimum(quick, plant.available)))
            else:
                self._hold(plant.name, minimum(quick, plant.output))

    def end_hour(self) -> None:
        self.tally("missing_gwh", self.missing)

    def end_year(self) -> None:
        self.limit(RESERVE_SHORT, self.tallied("missing_gwh"))


class RenewableShare(Component):
    """A least share of renewables in the year's generation and imports, less what is curtailed."""

    kind = "renewable_share"

    min_share: float = parameter("%", "The least share.")
    renewables = other(
        "weights", "", "The technologies that count, each with a weight of up to 1.", REQUIRED
    )

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        yield from _varying(spec, "renewables")
        for name, weight in _plain(spec["renewables"]).items():
            if not issubclass(specs[name].kind, _GENERATORS) or weight > 1:
                yield f"renewables.{name}: a generator with a weight from 0 to 1 would do"

    def sums(self, supplied: Callable[[str], Any]) -> tuple[Any, Any]:
        """Renewable and all generation, from each name's yearly supply of electricity."""
        weights = {**_plain(self.renewables), CURTAILMENT: 1.0}
        generators = [n for n, c in self.world.components.items() if isinstance(c, _GENERATORS)]
        supplies = {n: supplied(n) for n in (*generators, IMPORT, CURTAILMENT)}
        return sum(supplies[n] * weight for n, weight in weights.items()), sum(supplies.values())

    def end_year(self) -> None:
        totals = self.world.totals
        sums = self.sums(lambda name: totals.get(Key(Book.FLOW, ELECTRICITY, name), 0.0))
        _report_share(self, SHARE_SHORT, *sums)


class SelfConsumption(Component):
    """Prosumers: a part of a demand that must meet a share of itself from its own plant and store.

    Plant and store stay on the grid. `own_level` is the part of the store's content that came from
    the plant's surplus, which alone counts when the store serves the prosumers.
    """

    kind = "self_consumption"

    demand: Demand = link("demand", "The demand that they are part of.")
    demand_share: float = parameter("%", "Their part of it.")
    plant: FeedIn = link("variable_renewable", "Their own plant.")
    store: Storage | None = link("storage", "Their own store.", None)
    min_share: float = parameter("%", "Of their demand, to be met by their plant.")
    own_level: float = state()

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        if specs[spec["demand"]]["carrier"] != ELECTRICITY:
            yield f"'{spec['demand']}' is no demand for electricity"

    def load(self) -> float:
        return self.demand.load() * self.demand_share

    def begin_hour(self) -> None:
        self.own_surplus = self.plant.expected_generation() - self.load()

    def end_hour(self) -> None:
        load, store = self.load(), self.store
        own = load + minimum(self.own_surplus, 0.0)
        if store:
            self.own_level += clamp(self.own_surplus, store.charged) * store.efficiency
            stored = self.own_level * store.efficiency_discharge
            given = clamp(-self.own_surplus, store.discharged, stored)
            left = self.own_level - given / store.efficiency_discharge
            self.own_level = clamp(left, store.level)
            own += given
        self.tally("own_gwh", own)
        self.tally("demand_gwh", load)

    def end_year(self) -> None:
        _report_share(self, OWN_POWER_SHORT, self.tallied("own_gwh"), self.tallied("demand_gwh"))


def _report_share(
    owner: RenewableShare | SelfConsumption, what: str, part: float, whole: float
) -> None:
    owner.world.yearly[Key(Book.INDICATOR, "share", owner.name)] = part / maximum(whole, 1e-9)
    owner.limit(what, owner.min_share * whole - part)
