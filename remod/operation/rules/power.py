"""Rules for stores of electricity, trade and thermal plants."""

from collections.abc import Iterable
from functools import partial

from remod.components.electricity.plants import ThermalPlant
from remod.components.electricity.power import Interconnector
from remod.components.electricity.storage import Storage
from remod.components.framework.constants import HYDROGEN
from remod.operation.rule import rule
from remod.operation.rules.starts import run_if_worthwhile
from remod.operation.system import System


def grid_stores(system: System) -> list[Storage]:
    """All stores but the electrolysers' own."""
    return [store for store in system.all("storage") if not store.serves]


def hydrogen_turbines(system: System) -> list[ThermalPlant]:
    plants = system.all("thermal_plant")
    return [plant for plant in plants if plant.fuel == HYDROGEN and plant.kind != "backup_plant"]


def _links(system: System, after_plants: bool) -> list[Interconnector]:
    return [link for link in system.all("interconnector") if link.after_plants == after_plants]


def run_plants(system: System, plants: Iterable[ThermalPlant], competing: float = 0.0) -> None:
    """Meet the deficit with plants in turn. Each expects those before it to run first."""
    stored = sum(store.level for store in grid_stores(system))

    def need(plant: ThermalPlant, ahead: float, start: int, hours: int) -> float:
        others = ahead + stored / (plant.longest_start + hours)
        return system.forecast.lowest(start, hours) - others

    for plant in plants:
        run_if_worthwhile(plant, plant.generate, system.deficit, partial(need, plant, competing))
        competing += plant.capacity


@rule
def charge_storage(system: System) -> None:
    """Surplus charges batteries and pumped storage."""
    for store in grid_stores(system):
        store.charge(system.surplus)


@rule
def discharge_storage(system: System) -> None:
    """Batteries and pumped storage meet a deficit."""
    for store in grid_stores(system):
        store.discharge(system.deficit)


@rule
def export_surplus(system: System) -> None:
    """Surplus is exported."""
    for link in system.all("interconnector"):
        link.sell(system.surplus)


@rule
def import_power(system: System) -> None:
    """Imports meet a deficit, as far as the neighbours have wind and sun."""
    for link in _links(system, after_plants=False):
        link.buy(system.deficit)


@rule
def run_biogas(system: System) -> None:
    """Biogas plants meet a deficit."""
    run_plants(system, system.all("biogas_chp"))


@rule
def run_hydrogen_turbines(system: System) -> None:
    """Hydrogen turbines meet a deficit from the store."""
    run_plants(system, hydrogen_turbines(system))


@rule
def run_power_plants(system: System) -> None:
    """Fuelled plants meet a deficit, by rising CO2 per kWh, as far as each is warm."""
    cleaner = [*system.all("biogas_chp"), *hydrogen_turbines(system)]
    competing = sum(plant.output + plant.available for plant in cleaner)
    competing += sum(link.expected_import() for link in _links(system, after_plants=False))
    run_plants(system, system.merit_order(), competing)


@rule
def run_backup(system: System) -> None:
    """Imports that come after the plants, then the back-up, meet what is left."""
    for link in _links(system, after_plants=True):
        link.buy(system.deficit)
    for plant in system.all("backup_plant"):
        plant.generate(system.deficit)
