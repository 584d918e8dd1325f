"""Optional rules that use the forecast: the two proposals of the thesis's chapter 7."""

from collections.abc import Sequence
from itertools import accumulate

from remod.errors import suggest
from remod.operation.rule import rule, tunable
from remod.operation.rules.power import grid_stores, hydrogen_turbines, run_plants
from remod.operation.rules.starts import run_if_worthwhile
from remod.operation.system import System
from remod.tracing.functions import clamp, maximum, minimum, ratio, where


def needed_now(draws: Sequence[float], at_end: float, capacity: float) -> float:
    """The least energy in store from which the coming hours can draw; negative draws refill it."""
    needed = at_end
    for draw in reversed(draws):
        needed = minimum(maximum(needed + draw, 0.0), capacity)
    return needed


@rule
def spread_storage_discharge(
    system: System,
    plant_share: float = tunable(1.0, 0.5, 1.5),
    reserve: float = tunable(0.5, 0.0, 1.0),
    recharge: float = tunable(0.5, 0.0, 1.0),
) -> None:
    """Stores spread their energy over the forecast deficit, and keep it for the peaks.

    Replaces `discharge_storage`. A peak is what exceeds `plant_share` of the fuelled plants, or the
    even level at which the stores would just last, if that is higher. Below it, stores give only
    what leaves them `reserve` of their capacity where the forecast ends. Idle plants charge them
    where otherwise less than `recharge` of it would be left.
    """
    stores, forecast, plants = grid_stores(system), system.forecast, system.merit_order()
    stored = sum(store.level * store.efficiency_discharge for store in stores)
    capacity = sum(store.capacity * store.efficiency_discharge for store in stores)
    kept = sum(s.capacity * s.efficiency_discharge**2 * s.efficiency for s in stores)
    round_trip = ratio(kept, capacity)
    coming = [forecast.residual(hour) for hour in range(1, forecast.hours + 1)]

    sums = enumerate(accumulate([system.deficit, *coming]), 1)
    even = maximum(*((energy - stored) / hours for hours, energy in sums))
    base = plant_share * sum(plant.capacity for plant in plants)
    ceiling = maximum(base, even)

    def draws(refilled_below: float) -> list[float]:
        return [
            maximum(load - ceiling, 0.0) - round_trip * maximum(refilled_below - load, 0.0)
            for load in coming
        ]

    spare = stored - needed_now(draws(0.0), reserve * capacity, capacity)
    short = needed_now(draws(base), recharge * capacity, capacity) - stored
    idle = minimum(base, sum(plant.available for plant in plants)) - system.residual
    to_give = clamp(maximum(system.deficit - ceiling, minimum(spare, -short)), system.deficit)
    to_take = where(to_give > 0, 0.0, clamp(ratio(short, round_trip), idle))
    for store in stores:
        to_give -= store.discharge(to_give)
        to_take -= store.charge(to_take)


@rule
def keep_hydrogen_for_long_deficits(
    system: System, turbine: str = "", free_above: float = tunable(0.9, 0.0, 1.0)
) -> None:
    """Hydrogen turbines run only in long deficits, or while the store is nearly full.

    Replaces `run_hydrogen_turbines`. If `turbine` names one, the others run as before, so that the
    search sizes the two apart. `free_above` is the store's fill from which any deficit will do.
    """
    turbines = hydrogen_turbines(system)
    names = [plant.name for plant in turbines]
    if turbine and turbine not in names:
        raise LookupError(f"no hydrogen turbine '{turbine}'; {suggest(turbine, names)}")
    held = [plant for plant in turbines if turbine in ("", plant.name)]
    others = [plant for plant in turbines if plant not in held]
    run_plants(system, others)
    stores = system.all("hydrogen_storage")
    is_full = sum(s.level for s in stores) > free_above * sum(s.capacity for s in stores)
    may_run = system.forecast.long_deficit | is_full
    competing = sum(plant.capacity for plant in others)
    for plant in held:

        def need(start: int, hours: int, ahead: float = competing) -> float:
            return where(may_run, system.forecast.lowest(start, hours) - ahead, 0.0)

        run_if_worthwhile(plant, plant.generate, where(may_run, system.deficit, 0.0), need)
        competing += plant.capacity
