"""One place of the programme, as the translations see it. They give series by hour of the year."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from remod.components.framework.constants import ELECTRICITY, GRID_LOSSES, HYDROGEN
from remod.components.framework.places import NATIONAL
from remod.components.framework.world import Part, YearSettings
from remod.lp.parts import CO2, INTERNAL, Asset, Booking, Bus, Capacity
from remod.lp.programme import Expression, Programme
from remod.lp.reference import Reference
from remod.lp.sizing import Sizing
from remod.scenario.regions.layout import Layout

UNLIMITED = Capacity(math.inf)
# GW supplied to each bus per unit of flow, as a number or by hour; negative where used.
Ports = Mapping[Bus, Any]


@dataclass(eq=False)
class Site:
    """`region` is the place of hydrogen and biogas, which a grid's buses have in common."""

    programme: Programme
    reference: Reference
    sizing: Sizing
    place: str
    region: str
    # The part of its reference's technology that is here, and whether more may be built here.
    share_of: Callable[[str], float] = lambda _: 1.0
    may_build: Callable[[str], bool] = lambda _: True
    position: tuple[float | None, float | None] = (None, None)
    # Of a whole region: the sites with a bus of electricity.
    members: list["Site"] = field(default_factory=list)
    assets: dict[tuple[str, str], Asset] = field(default_factory=dict)

    @property
    def settings(self) -> YearSettings:
        return self.reference.world.settings

    @property
    def layout(self) -> Layout:
        return self.reference.scenario.layout

    def bus(self, carrier: str) -> Bus:
        """Fuels and CO2 balance once for all places; a plug-in's carrier, once for all zones."""
        declared = self.reference.scenario.carriers.get(carrier)
        is_local = self.layout.regions and declared and declared.period == "hour"
        place = self.region if is_local else ""
        place = {ELECTRICITY: self.place, HYDROGEN: self.region}.get(carrier, place)
        return Bus(place if carrier == ELECTRICITY else f"{place}:{carrier}", carrier, place)

    def inner_bus(self, name: str, place: str | None = None) -> Bus:
        place = place or self.place
        return Bus(f"{place}:{name}:inside", INTERNAL, place)

    def ports(self, **amounts: Any) -> dict[Bus, Any]:
        return {self.bus(carrier): amount for carrier, amount in amounts.items()}

    def stock(self, technology: Part) -> Capacity:
        """A technology's stock here, which the programme chooses if the settings let it."""
        name, sizes, place, part = technology.name, self.programme.sizes, self.place, 1.0
        if self.region in self.layout.regions and name not in self.layout.sited:
            place, part = NATIONAL, self.layout.share_of(name)[self.layout.regions.index(place)]
        if (name, place) not in sizes:
            share, may_build = self.share_of(name), self.may_build(name)
            sizes[name, place] = self.sizing.size(name, place, share, may_build)
        return Capacity(part, sizes[name, place])

    def limit(self, what: str, name: str, gwh: Expression) -> None:
        """For a constraint: what is short in a year. As in the simulator, regions add theirs up."""
        label = f"{NATIONAL if self.layout.regions else self.place}:{name}:{what}"
        allowed = self.reference.simulation.excess(what, name)
        self.programme.shortfalls[label] = self.programme.shortfalls.get(label, -allowed) + gwh

    def load(self, name: str, bus: Bus, power: Any) -> None:
        """A given use, or if negative a given supply."""
        by_step = self.programme.timeline.mean(power)
        self.programme.loads[bus] += by_step
        self.programme.bookings.append(Booking(bus, name, None, 0.0, -by_step, self.place))

    def flow(
        self,
        technology: str,
        role: str,
        ports: Ports,
        capacity: Capacity = UNLIMITED,
        *,
        low: Any = 0.0,
        high: Any = 1.0,
        cost: Any = 0.0,
        booked: Mapping[str, Ports] | None = None,
    ) -> Asset | None:
        """A flow from `low` to `high` times its capacity; None if it can only be zero.

        Results list it under `technology`, or split up as in `booked`.
        """
        mean = self.programme.timeline.mean
        by_step = {bus: mean(amount) for bus, amount in ports.items() if np.any(amount)}
        if capacity.is_nothing or not (by_step and (np.any(low) or np.any(high))):
            return None
        first = min(by_step, key=lambda bus: (not by_step[bus].all(), by_step[bus].max() > 0))
        others = [bus for bus in by_step if bus != first]
        scale = -by_step[first] if others else by_step[first]
        ends = np.sort([mean(low) * scale, mean(high) * scale], axis=0) / abs(scale).max()
        attributes: dict[str, object] = {
            "bus0" if others else "bus": first.name,
            "carrier": technology,
            "p_min_pu": ends[0],
            "p_max_pu": ends[1],
            "marginal_cost": mean(cost) / scale,
        }
        for number, bus in enumerate(others, 1):
            attributes[f"bus{number}"] = bus.name
            attributes["efficiency" + str(number) * (number > 1)] = by_step[bus] / scale
        component = "Link" if others else "Generator"
        asset = self._add(component, technology, role, capacity, scale, cost, attributes, *by_step)
        for name, part in ({technology: ports} if booked is None else booked).items():
            self.programme.bookings += (
                Booking(bus, name, asset, mean(amount), place=self.place)
                for bus, amount in part.items()
            )
        return asset

    def variable(self, technology: str, role: str, cost: float = 0.0) -> Asset | None:
        """A flow from and to nowhere, for constraints."""
        nowhere = self.inner_bus(INTERNAL)
        if (INTERNAL, "sink") not in self.assets:
            self.flow(INTERNAL, "sink", {nowhere: -1})
        return self.flow(technology, role, {nowhere: 1}, cost=cost)

    def store(
        self,
        technology: str,
        role: str,
        bus: Bus,
        capacity: Capacity,
        levels: tuple[float, float] | None,
        *,
        low: Any = 0.0,
        high: float = 1.0,
        loss: float = 0.0,
    ) -> Asset | None:
        """A level from `low` to `high` times the capacity; cyclic, or from and to `levels`."""
        if capacity.is_nothing:
            return None
        floor = self.programme.timeline.at_end(low)
        if levels:
            floor[-1] = np.clip(levels[1] / capacity.value - 1e-9, floor[-1], high)
        attributes: dict[str, object] = {
            "bus": bus.name,
            "carrier": technology,
            "e_min_pu": floor,
            "e_max_pu": high,
            "e_cyclic": levels is None,
            "e_initial": levels[0] if levels else 0.0,
            "standing_loss": loss,
        }
        ones = np.ones(len(floor))
        return self._add("Store", technology, role, capacity, ones, 0.0, attributes, bus)

    def _add(
        self,
        component: str,
        technology: str,
        role: str,
        capacity: Capacity,
        scale: Any,
        cost: Any,
        attributes: dict[str, object],
        *buses: Bus,
    ) -> Asset:
        name, cost = f"{self.place}:{technology}:{role}", self.programme.timeline.mean(cost)
        asset = Asset(component, name, technology, self.place, capacity, scale, cost, attributes)
        self.assets[technology, role] = asset
        return self.programme.add(asset, *buses)

    def central(self, name: str) -> dict[str, Ports]:
        """How results list a unit of central generation, of which the grid loses a part."""
        power, lost = self.bus(ELECTRICITY), 1 - self.settings["grid_efficiency"]
        return {name: {power: 1.0}, GRID_LOSSES: {power: -lost}}

    def emit(self, name: str, kt_per_hour: float) -> None:
        self.load(name, self.bus(CO2), kt_per_hour)
