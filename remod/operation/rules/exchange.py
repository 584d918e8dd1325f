"""Rules for corridors. Each stands before the rules whose plants or stores it opens to all regions.

It moves surplus or deficit to where those rules will find room for it.
"""

from remod.components.framework.constants import ELECTRICITY, HYDROGEN
from remod.operation.rule import rule
from remod.operation.rules.fuels import useful_power
from remod.operation.rules.power import grid_stores, hydrogen_turbines, interconnectors
from remod.operation.rules.vehicles import spare_in_vehicles
from remod.operation.system import System
from remod.tracing.functions import minimum, ratio


def _stored_hydrogen(system: System) -> float:
    return sum(store.available for store in system.all("hydrogen_storage"))


def _fuel_for_turbines(system: System) -> float:
    deficit, fuel = system.deficit, 0.0
    for plant in hydrogen_turbines(system):
        power = minimum(deficit, plant.unused)
        deficit, fuel = deficit - power, fuel + power * plant.fuel_per_output
    return fuel


@rule
def exchange(system: System) -> None:
    """Surplus meets other regions' deficits, for every carrier that has corridors."""
    for carrier in system.exchanged:
        system.exchange(carrier)


@rule
def draw_on_hydrogen_stores(system: System) -> None:
    """Hydrogen that a region's store cannot give comes from those of others."""
    system.exchange(HYDROGEN, spare=_stored_hydrogen(system))


@rule
def draw_on_hydrogen_plants(system: System) -> None:
    """What its electrolysers and reformers cannot make either is made elsewhere."""
    made = sum((e.capacity - e.started) * e.design_efficiency for e in system.all("electrolyser"))
    made += sum(reformer.available for reformer in system.all("steam_reformer"))
    system.exchange(HYDROGEN, spare=_stored_hydrogen(system) + made)


@rule
def send_surplus_to_heat_grids(system: System) -> None:
    """Surplus goes to loads that have come up since, and to CHP that can give way."""
    grids = system.all("heat_grid")
    system.exchange(ELECTRICITY, room=sum(g.chp_heat * g.chp_power_per_heat for g in grids))


@rule
def send_surplus_to_stores(system: System) -> None:
    """Surplus goes to other regions' vehicles and stores."""
    room = sum(fleet.room for fleet in system.all("electric_vehicle"))
    system.exchange(ELECTRICITY, room=room + sum(store.room for store in grid_stores(system)))


@rule
def send_surplus_to_converters(system: System) -> None:
    """Surplus goes to other regions' electrolysers and fuel synthesis."""
    electrolysers, room = system.all("electrolyser"), 0.0
    if electrolysers:
        useful = useful_power(system, electrolysers[0])
        room = minimum(sum(electrolyser.room for electrolyser in electrolysers), useful)
    system.exchange(ELECTRICITY, room=room + sum(p.room for p in system.all("power_to_fuel")))


@rule
def send_surplus_to_heat_and_abroad(system: System) -> None:
    """Surplus goes to other regions' heat stores and borders."""
    room = sum(link.export_room for link in system.all("interconnector"))
    room += sum(heating.rod_is_controlled * heating.rod_room for heating in system.all("heating"))
    for grid in system.all("heat_grid"):
        room += grid.pump_is_controlled * grid.pump_room * grid.pump_power_per_heat
    system.exchange(ELECTRICITY, room=room)


@rule
def draw_on_stores(system: System) -> None:
    """A deficit goes to other regions' vehicles and stores."""
    spare = sum(spare_in_vehicles(system).values())
    system.exchange(ELECTRICITY, spare=spare + sum(s.available for s in grid_stores(system)))


@rule
def draw_on_clean_plants(system: System) -> None:
    """A deficit goes to other regions' CHP, biogas, hydrogen turbines and early imports."""
    spare = sum(plant.available for plant in system.all("biogas_chp"))
    spare += sum(link.import_room for link in interconnectors(system, after_plants=False))
    for grid in system.all("heat_grid"):
        spare += (
            grid.chp_is_controlled * (grid.chp_rating - grid.chp_heat) * grid.chp_power_per_heat
        )
    fuel = system.hydrogen.spare + system.reach(HYDROGEN)
    for plant in hydrogen_turbines(system):
        spare += minimum(plant.unused, ratio(fuel, plant.fuel_per_output))
    system.exchange(ELECTRICITY, spare=spare)


@rule
def fetch_hydrogen(system: System) -> None:
    """Hydrogen turbines get the fuel for a deficit from other regions' stores."""
    system.exchange(HYDROGEN, spare=_stored_hydrogen(system), room=_fuel_for_turbines(system))


@rule
def draw_on_plants(system: System) -> None:
    """A deficit goes to other regions' fuelled plants."""
    system.exchange(ELECTRICITY, spare=sum(plant.available for plant in system.merit_order()))


@rule
def draw_on_imports(system: System) -> None:
    """A deficit goes to other regions' borders."""
    links = interconnectors(system, after_plants=True)
    system.exchange(ELECTRICITY, spare=sum(link.import_room for link in links))


@rule
def draw_on_backups(system: System) -> None:
    """What a region's own back-up cannot give goes to those of others, if they have any left."""
    spare = sum(link.import_room for link in interconnectors(system, after_plants=True))
    system.exchange(ELECTRICITY, spare=spare + sum(p.available for p in system.all("backup_plant")))


@rule
def send_hydrogen_to_stores(system: System) -> None:
    """Hydrogen that a region can neither use nor store goes to others."""
    stores = system.all("hydrogen_storage")
    system.exchange(HYDROGEN, room=sum(store.room for store in stores))
