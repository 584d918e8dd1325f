"""Each kind of component as flows and stores. What has no translation runs as under the rules."""

from collections.abc import Callable
from typing import Any, NamedTuple

from remod.components.corridors import CORRIDOR_LOSSES, EXCHANGE
from remod.components.electricity.power import EXPORT, IMPORT
from remod.components.framework.constants import CURTAILMENT, ELECTRICITY, GRID_LOSSES
from remod.components.framework.world import World
from remod.components.fuels.hydrogen import BLENDING
from remod.components.heat.heat_generators import HeatGenerator
from remod.components.heat.heat_grid import HeatGrid
from remod.components.heat.tanks import ROD
from remod.components.kinds import BUILT_IN_KINDS
from remod.components.transport import ElectricVehicle
from remod.lp.site import Site
from remod.lp.translations import flexibility, fuels, heat, obligations, power, vehicles


class Translation(NamedTuple):
    add: Callable[[Site, Any], None] | None  # None where another component's translation covers it
    can_be_sized: bool = True
    # Whether it has nothing to do with a bus of the grid, and so is added once.
    is_regional: bool = False
    comes_last: bool = False


_BY_KIND = {
    "demand": Translation(power.demand, False),
    "variable_renewable": Translation(power.feed_in),
    "baseload_plant": Translation(power.feed_in),
    "load_following_plant": Translation(power.load_following_plant),
    "interconnector": Translation(power.interconnector, False),
    "thermal_plant": Translation(power.thermal_plant),
    "backup_plant": Translation(power.thermal_plant),
    "biogas_chp": Translation(power.biogas_chp),
    "storage": Translation(power.storage),
    "storage_power": Translation(None),
    "pumped_storage": Translation(power.storage, False),
    "power_plant": Translation(flexibility.power_plant),
    "reservoir": Translation(flexibility.reservoir),
    "load_curtailment": Translation(flexibility.load_curtailment),
    "load_shifting": Translation(flexibility.load_shifting),
    "reserve": Translation(obligations.reserve, False, is_regional=True, comes_last=True),
    "renewable_share": Translation(obligations.renewable_share, False, is_regional=True),
    "self_consumption": Translation(obligations.self_consumption, False, comes_last=True),
    "electrolysis": Translation(fuels.electrolysis),
    "power_to_fuel": Translation(fuels.power_to_fuel),
    "methanation": Translation(fuels.power_to_fuel),
    "hydrogen_storage": Translation(fuels.hydrogen_storage, is_regional=True),
    "hydrogen_storage_power": Translation(None),
    "steam_reformer": Translation(fuels.steam_reformer, is_regional=True),
    "fuel_plant": Translation(fuels.fuel_plant, is_regional=True),
    "fuel_import": Translation(fuels.fuel_import, is_regional=True),
    "digester": Translation(fuels.digester, is_regional=True),
    "biogas_upgrading": Translation(fuels.biogas_upgrading, is_regional=True),
    "heating_circuit": Translation(heat.heating_circuit, False),
    "heat_grid": Translation(heat.heat_grid, False),
    "road_traffic": Translation(vehicles.road_traffic, False),
}
# By exact class: a plug-in's subclass may have other physics.
TRANSLATIONS = {BUILT_IN_KINDS[kind]: translation for kind, translation in _BY_KIND.items()}
_BOOKED_APART = (IMPORT, EXPORT, GRID_LOSSES, CURTAILMENT, BLENDING, ROD)


def is_translated(world: World, carrier: str, name: str) -> bool:
    """Whether a translation stands in for this line of the simulator's results."""
    component = world.components.get(name)
    if carrier in world.corridors and name in (EXCHANGE, CORRIDOR_LOSSES):
        return True
    if isinstance(component, ElectricVehicle):
        return carrier == ELECTRICITY
    if isinstance(component, HeatGenerator):
        component = component.circuit
    for grid in world.all(HeatGrid):
        if component and component in (grid.boiler, grid.chp, grid.pump):
            component = grid
    return name in _BOOKED_APART or type(component) in TRANSLATIONS
