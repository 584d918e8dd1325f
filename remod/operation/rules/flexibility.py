"""Optional rules for flexible demand, reserves, prosumers, reservoirs and nuclear plants."""

from collections.abc import Iterator

from remod.components.electricity.storage import Storage
from remod.operation.rule import rule, tunable
from remod.operation.rules.power import grid_stores
from remod.operation.system import System
from remod.tracing.functions import maximum, minimum, where


def public_stores(system: System) -> list[Storage]:
    private = {group.store.name for group in system.all("self_consumption") if group.store}
    return [store for store in grid_stores(system) if store.name not in private]


def reserve_held(system: System) -> Iterator[tuple[Storage, float]]:
    """Each store with its GW of the upward reserve, which the first in the scenario hold."""
    need = sum(reserve.need for reserve in system.all("reserve") if reserve.direction == "up")
    for store in public_stores(system):
        held = minimum(need, store.max_power)
        need -= held
        yield store, held


@rule
def consume_own_power(system: System) -> None:
    """Prosumers store their plant's surplus and use it themselves, whatever the grid needs."""
    for prosumers in system.all("self_consumption"):
        if store := prosumers.store:
            store.charge(prosumers.own_surplus)
            store.discharge(-prosumers.own_surplus)


@rule
def bring_load_forward(system: System) -> None:
    """Surplus runs load that was put off, and more if a deficit comes within the longest shift."""
    for load in system.all("load_shifting"):
        coming = maximum(system.forecast.highest(1, int(load.duration_hours)), 0.0)
        load.raise_load(minimum(system.surplus, coming - load.level))


@rule
def use_load_brought_forward(system: System) -> None:
    """In a deficit, shiftable load that has run ahead of time rests."""
    for load in system.all("load_shifting"):
        load.lower_load(minimum(system.deficit, load.level))


@rule
def put_load_off_for_surplus(system: System, dearest: float = 10) -> None:
    """Load that costs at most `dearest` EUR/MWh to shift waits for a surplus within its reach."""
    for load in system.all("load_shifting"):
        is_in_reach = system.forecast.lowest(1, int(load.duration_hours)) < 0
        load.lower_load(where(is_in_reach & (load.variable_cost <= dearest), system.deficit, 0.0))


@rule
def put_load_off(system: System) -> None:
    """Shiftable load waits while nothing else meets the deficit."""
    for load in system.all("load_shifting"):
        load.lower_load(system.deficit)


@rule
def curtail_load(system: System) -> None:
    """Load is dropped, in the scenario's order."""
    for load in system.all("load_curtailment"):
        load.curtail(system.deficit)


@rule
def run_reservoirs(system: System) -> None:
    """Reservoirs meet a deficit."""
    for reservoir in system.all("reservoir"):
        reservoir.generate(system.deficit)


@rule
def release_overflow(system: System) -> None:
    """Reservoirs that are full generate from what flows in."""
    for reservoir in system.all("reservoir"):
        reservoir.generate(reservoir.level - reservoir.capacity)


@rule
def release_spare_water(system: System, reserve: float = 0.3) -> None:
    """Reservoirs meet a deficit, but keep a share of their lake in `reserve`."""
    for reservoir in system.all("reservoir"):
        reservoir.generate(minimum(system.deficit, reservoir.level - reserve * reservoir.capacity))


@rule
def follow_load(system: System) -> None:
    """Nuclear plants are turned down before wind and sun are curtailed."""
    for plant in system.all("load_following_plant"):
        plant.turn_down(system.surplus)


@rule
def discharge_storage_above_reserve(
    system: System,
    reserve_hours: float = tunable(4, 1, 24),
    firm_share: float = tunable(0.2, 0, 1),
) -> None:
    """Stores meet a deficit, but hold back the upward reserve, and a share for what plants cannot.

    The first stores in the scenario hold the reserve's power, and its energy for `reserve_hours`.
    `firm_share` of each store is used only for a deficit beyond the thermal plants' capacity.
    Prosumers' stores are left alone.
    """
    plants = sum(plant.available for plant in system.merit_order())
    for store, held in reserve_held(system):
        spare = store.level * store.efficiency_discharge - held * reserve_hours
        freely = minimum(system.deficit, spare - firm_share * store.capacity)
        wish = maximum(freely, minimum(system.deficit - plants, spare))
        store.discharge(minimum(wish, store.max_power - store.discharged - held))


@rule
def refill_reserve(system: System, hours: float = 3) -> None:
    """Stores that hold the upward reserve recharge to some hours of it, even in a deficit."""
    spare = sum(plant.available for plant in system.merit_order()) - system.residual
    for store, held in reserve_held(system):
        lacking = held * hours / store.efficiency_discharge - store.level
        spare -= store.charge(minimum(lacking / store.efficiency, spare))


@rule
def provide_reserves(system: System, stores_first: bool = False) -> None:
    """Reserves are held in whatever the rules before have left free, and a share is called.

    With `stores_first`, calls of a downward reserve charge the stores before they curtail anything.
    """
    for reserve in system.all("reserve"):
        reserve.provide(stores_first)
