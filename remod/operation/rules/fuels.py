"""Rules for hydrogen and synthetic fuels (thesis section 4.6)."""

import math
from collections.abc import Iterable

from remod.components.framework.constants import GWH_PER_TWH, HYDROGEN
from remod.components.fuels.converters import Converter
from remod.components.fuels.hydrogen import HydrogenStorage
from remod.operation.rule import rule
from remod.operation.rules.power import grid_stores
from remod.operation.rules.starts import run_if_worthwhile
from remod.operation.system import System
from remod.tracing.functions import is_zero, maximum, minimum, ratio


def useful_power(system: System, converter: Converter) -> float:
    """The electricity whose product could be put to use."""
    return system.hydrogen.room * ratio(1.0, converter.output_per_input)


def _run_converters(system: System, converters: Iterable[Converter], competing: float) -> None:
    empty = sum(store.capacity - store.level for store in grid_stores(system))
    for converter in converters:
        wish, room = system.surplus, math.inf
        if converter.product == HYDROGEN:
            wish, room = minimum(wish, useful_power(system, converter)), system.hydrogen.room

        def need(start: int, hours: int, ahead: float = competing, room: float = room) -> float:
            surplus = -system.forecast.highest(start, hours) - ahead - empty / (start + hours)
            return surplus if room is math.inf else minimum(surplus, room)

        run_if_worthwhile(converter, converter.run, wish, need)
        competing += converter.capacity


def _refill_reserve(system: System, stores: list[HydrogenStorage]) -> None:
    """Otherwise the stores run empty in winter, and electrolysers add to the year's peak.

    They keep one reserve together, since hydrogen goes to the first that has room.
    """
    # A small store keeps room for surplus.
    shortfall = sum(minimum(GWH_PER_TWH * s.reserve, s.capacity / 2) - s.level for s in stores)
    peak_from, room = maximum(*(s.peak_from for s in stores)), sum(s.room for s in stores)
    for producer in system.all("electrolyser"):
        drawn = sum(s.available for s in system.all("hydrogen_storage")) - system.hydrogen.spare
        headroom = (peak_from - system.residual) * producer.design_efficiency
        shortfall -= producer.force(minimum(shortfall, headroom, drawn + room))


@rule
def meet_hydrogen_demand(system: System) -> None:
    """Hydrogen that the store cannot give comes from electrolysers, then from reformers.

    Outside peaks, electrolysers also refill a store that is below its reserve.
    """
    for producer in system.all("electrolyser"):
        producer.force(system.hydrogen.missing)
    for reformer in system.all("steam_reformer"):
        reformer.produce(system.hydrogen.missing)
    if stores := [s for s in system.all("hydrogen_storage") if not is_zero(s.reserve)]:
        _refill_reserve(system, stores)


@rule
def run_electrolysers(system: System) -> None:
    """Surplus makes hydrogen, as far as demand, the store and the gas grid take it."""
    _run_converters(system, system.all("electrolyser"), 0.0)


@rule
def run_fuel_synthesis(system: System) -> None:
    """Surplus makes methane, then liquid fuel."""
    electrolysers = system.all("electrolyser")
    idle = sum(electrolyser.capacity - electrolyser.started for electrolyser in electrolysers)
    busy = sum(electrolyser.started for electrolyser in electrolysers)
    _run_converters(system, system.all("power_to_fuel"), busy + minimum(idle, system.hydrogen.room))


@rule
def use_electrolyser_battery(system: System) -> None:
    """Their own battery takes surplus, and feeds electrolysers that have capacity left."""
    for battery in system.all("storage"):
        if battery.serves:
            for electrolyser in system.all("electrolyser"):
                if electrolyser.part_of is battery.serves:
                    wish = minimum(electrolyser.room, useful_power(system, electrolyser))
                    electrolyser.run(battery.discharge(wish))
            battery.charge(system.surplus)
