"""Optional rules for several stores of electricity side by side."""

from typing import NamedTuple

from remod.components.electricity.storage import Storage
from remod.operation.rule import rule, tunable
from remod.operation.rules.flexibility import public_stores
from remod.operation.rules.look_ahead import needed_now
from remod.operation.system import System
from remod.tracing.functions import clamp, maximum, minimum, ratio, where


class _Free(NamedTuple):
    """What a store has beyond its part of the upward reserve, in GW and in GWh that it can give."""

    store: Storage
    power: float
    energy: float
    capacity: float


def _free(system: System, reserve_hours: float) -> list[_Free]:
    """The first stores in the scenario hold the reserve."""
    need, found = sum(r.need for r in system.all("reserve") if r.direction == "up"), []
    for store in public_stores(system):
        held = minimum(need, store.max_power)
        need -= held
        energy, capacity = (
            maximum(gwh * store.efficiency_discharge - held * reserve_hours, 0.0)
            for gwh in (store.level, store.capacity)
        )
        found.append(_Free(store, store.max_power - held, energy, capacity))
    return found


def _in_turn(total: float, offers: list[float], ranks: list[float]) -> list[float]:
    """Each one's part of `total`, if the highest rank comes first; of equals, the earlier."""

    def is_ahead(other: int, own: int) -> bool:
        return ranks[other] >= ranks[own] if other < own else ranks[other] > ranks[own]

    parts = []
    for own, offer in enumerate(offers):
        others = (other for other in range(len(offers)) if other != own)
        ahead = sum(where(is_ahead(other, own), offers[other], 0.0) for other in others)
        parts.append(clamp(total - ahead, offer))
    return parts


def _charge(stores: list[Storage], power: float) -> None:
    hours = [-ratio(store.level, store.max_power) for store in stores]
    for store, part in zip(stores, _in_turn(power, [s.room for s in stores], hours), strict=True):
        store.charge(part)


@rule
def charge_by_duration(system: System) -> None:
    """Surplus charges first the store that would last the fewest hours at full power.

    Replaces `charge_storage`. Prosumers' stores come last.
    """
    _charge(public_stores(system), system.surplus)
    for prosumers in system.all("self_consumption"):
        if prosumers.store:
            prosumers.store.charge(system.surplus)


@rule
def shave_peaks(
    system: System,
    plant_share: float = tunable(0.7, 0.2, 1.2),
    keep: float = tunable(0.3, 0.0, 1.0),
    margin: float = tunable(1.1, 0.5, 2.0),
    reserve_hours: float = tunable(2.0, 1.0, 8.0),
) -> None:
    """Stores keep what the forecast's peaks will need, and plants charge them ahead of those.

    Replaces `discharge_storage`. A peak is what exceeds `plant_share` of the fuelled plants. Stores
    aim at `margin` times its energy, and at `keep` of their capacity where the forecast ends. The
    store that would last longest gives first. They hold an upward reserve for `reserve_hours`.
    """
    free, forecast, plants = _free(system, reserve_hours), system.forecast, system.merit_order()
    power, stored = sum(each.power for each in free), sum(each.energy for each in free)
    capacity = sum(each.capacity for each in free)
    kept = sum(f.capacity * f.store.efficiency * f.store.efficiency_discharge for f in free)
    round_trip, intake = ratio(kept, capacity), sum(each.store.max_power for each in free)
    firm = plant_share * sum(plant.capacity for plant in plants)
    coming = [forecast.residual(hour) for hour in range(1, forecast.hours + 1)]

    def needed(refilled_below: float) -> float:
        draws = [
            margin * clamp(load - firm, power) - round_trip * clamp(refilled_below - load, intake)
            for load in coming
        ]
        return needed_now(draws, keep * capacity, capacity)

    spare, short = stored - needed(0.0), needed(firm) - stored
    idle = sum(plant.available for plant in plants) - system.residual
    to_give = clamp(maximum(-idle, minimum(spare, -short)), system.deficit)
    offers = [clamp(f.power - f.store.discharged, f.energy) for f in free]
    hours = [ratio(each.energy, each.power) for each in free]
    for each, part in zip(free, _in_turn(to_give, offers, hours), strict=True):
        each.store.discharge(part)
    _charge([each.store for each in free], clamp(ratio(short, round_trip), idle))
