"""Optional rules for stores of hours and stores of days side by side."""

import math
from collections.abc import Sequence

from remod.components.electricity.storage import Storage
from remod.operation.rule import rule, tunable
from remod.operation.rules.flexibility import public_stores, reserve_held
from remod.operation.rules.look_ahead import needed_now
from remod.operation.system import System
from remod.tracing.functions import clamp, maximum, minimum, ratio, where

# A store that lasts longer at full power is one of days.
LONG_HOURS = 24.0


def _is_long(store: Storage) -> bool:
    return store.capacity * store.efficiency_discharge > LONG_HOURS * store.max_power


class _Group:
    """Stores as one, beyond what they hold for a reserve: in GW, and in GWh that they can give.

    Within it, they act in the scenario's order.
    """

    def __init__(self, system: System, is_long: bool, reserve_hours: float) -> None:
        self._members: list[tuple[Storage, float, float]] = []
        self.power = self.intake = self.stored = self.capacity = self.offer = kept = 0.0
        for store, held in reserve_held(system):
            weight = where(_is_long(store), float(is_long), float(not is_long))
            stored, capacity = (
                weight * maximum(gwh * store.efficiency_discharge - held * reserve_hours, 0.0)
                for gwh in (store.level, store.capacity)
            )
            offer = clamp(store.max_power - held - store.discharged, stored)
            self._members.append((store, weight, offer))
            self.power += weight * (store.max_power - held)
            self.intake += weight * store.max_power
            self.stored, self.capacity = self.stored + stored, self.capacity + capacity
            self.offer += offer
            kept += capacity * store.efficiency * store.efficiency_discharge
        self.round_trip = ratio(kept, self.capacity)

    def draws(self, loads: Sequence[float], above: float, below: float) -> list[float]:
        """It gives what a load is `above` one level, and takes what it is `below` another."""
        return [
            clamp(load - above, self.power) - self.round_trip * clamp(below - load, self.intake)
            for load in loads
        ]

    def spare(self, draws: Sequence[float], kept: float) -> float:
        """GWh beyond what these draws need, if a share is to be `kept` after them."""
        return self.stored - needed_now(draws, kept * self.capacity, self.capacity)

    def discharge(self, power: float) -> None:
        for store, _, offer in self._members:
            power -= store.discharge(minimum(power, offer))

    def charge(self, power: float) -> None:
        for store, weight, _ in self._members:
            power -= store.charge(weight * power)


@rule
def charge_by_duration(system: System) -> None:
    """Surplus charges the stores of hours, then those of days, and prosumers' own last.

    Replaces `charge_storage`.
    """
    stores = public_stores(system)
    for store in stores:
        store.charge(where(_is_long(store), 0.0, system.surplus))
    for store in (*stores, *(each.store for each in system.all("self_consumption") if each.store)):
        store.charge(system.surplus)


@rule
def shave_peaks(
    system: System,
    plant_share: float = tunable(0.95, 0.7, 1.1),
    keep: float = tunable(0.2, 0.0, 1.0),
    keep_long: float = tunable(0.8, 0.0, 1.0),
    cut_from: float = tunable(1.1, 0.5, 2.0),
    dearest_cut: float = 2000,
    reserve_hours: float = 1.2,
) -> None:
    """Stores keep what the forecast's peaks will need, and plants charge them ahead of those.

    Replaces `discharge_storage`. A peak is what exceeds `plant_share` of the fuelled plants. Stores
    of hours act first, and plants see that `keep` of their capacity is left where the forecast
    ends. Stores of days give what a surplus in sight will bring back, down to `keep_long`, and
    help where the others would fall short. If the peaks need `cut_from` times all that is stored,
    load is cut at up to `dearest_cut` EUR/MWh. An upward reserve is held for `reserve_hours`.
    """
    short, long = (_Group(system, is_long, reserve_hours) for is_long in (False, True))
    plants, forecast = system.merit_order(), system.forecast
    firm = plant_share * sum(plant.capacity for plant in plants)
    coming = [forecast.residual(hour) for hour in range(1, forecast.hours + 1)]

    def idle() -> float:
        """GW that the plants would have left, or lack."""
        return sum(plant.available for plant in plants) - system.residual

    with_plants = short.draws(coming, firm, firm)
    lacking = -short.spare(with_plants, keep)
    spare = short.spare(short.draws(coming, firm, 0.0), 1.0)
    long_spare = long.spare(long.draws(coming, firm + short.power, 0.0), keep_long)
    of_both = [
        maximum(load - firm, 0.0) + minimum(draw, 0.0)
        for load, draw in zip(coming, with_plants, strict=True)
    ]
    needed, stored = needed_now(of_both, 0.0, math.inf), short.stored + long.stored

    for load in system.all("load_curtailment"):
        is_due = (needed > cut_from * stored) & (load.variable_cost <= dearest_cut)
        load.curtail(where(is_due, -idle(), 0.0))
    helping = minimum(
        lacking - where(idle() > 0, short.round_trip, 1.0) * idle(),
        ratio(short.capacity - short.stored, short.round_trip) - idle(),
    )
    freely = minimum(long_spare, system.deficit - clamp(spare, short.offer))
    long.discharge(minimum(maximum(-idle() - short.offer, helping, freely), system.deficit))
    short.discharge(clamp(maximum(-idle(), minimum(spare, -lacking)), system.deficit))
    short.charge(minimum(ratio(lacking, short.round_trip), idle()))
    is_low = (needed + keep * long.capacity > stored) & (long_spare < 0)
    long.charge(where(is_low & (helping <= 0), idle(), 0.0))
