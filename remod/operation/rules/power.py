"""Rules for stores of electricity, trade and thermal plants."""

from collections.abc import Iterable

from remod.components.electricity.plants import ThermalPlant
from remod.components.electricity.power import Interconnector
from remod.components.electricity.storage import Storage
from remod.components.framework.constants import HYDROGEN
from remod.operation.rule import rule
from remod.operation.rules.starts import run_if_worthwhile
from remod.operation.system import System
from remod.tracing.functions import minimum, ratio, where


def grid_stores(system: System) -> list[Storage]:
    """All stores but the electrolysers' own."""
    return [store for store in system.all("storage") if not store.serves]


def hydrogen_turbines(system: System) -> list[ThermalPlant]:
    plants = system.all("thermal_plant")
    return [plant for plant in plants if plant.fuel == HYDROGEN and plant.kind != "backup_plant"]


def interconnectors(system: System, after_plants: bool) -> list[Interconnector]:
    return [link for link in system.all("interconnector") if link.after_plants == after_plants]


def _run(system: System, plant: ThermalPlant, wish: float, ahead: float, share: float = 1) -> None:
    """It expects a `share` of the deficits beyond the GW that run `ahead` of it."""
    stored = sum(store.level for store in grid_stores(system))

    def need(start: int, hours: int) -> float:
        others = ahead + stored / (plant.longest_start + hours)
        return (system.forecast.lowest(start, hours) - others) * share

    run_if_worthwhile(plant, plant.generate, wish, need)


def run_plants(system: System, plants: Iterable[ThermalPlant], competing: float = 0.0) -> None:
    """Meet the deficit with plants in turn. Each expects those before it to run first."""
    for plant in plants:
        _run(system, plant, system.deficit, competing)
        competing += plant.capacity


def _run_by_cost(system: System, competing: float) -> None:
    """Each fleet rises evenly from the deficit at which its best unit pays to that of its worst."""
    plants, links, deficit = (
        system.merit_order(),
        interconnectors(system, after_plants=True),
        system.deficit,
    )
    sizes = {plant.name: plant.capacity for plant in plants}
    sizes |= {link.name: link.import_room for link in links}

    def part_of(name: str) -> tuple[float, float, float]:
        rivals = [(sizes.get(other, 0.0), x) for other, x in system.cheaper_than(name).items()]
        ahead = sum(size * overlap.below_best for size, overlap in rivals)
        beside = sum(size * (overlap.below_worst - overlap.below_best) for size, overlap in rivals)
        share = ratio(sizes[name], sizes[name] + beside)
        return minimum((deficit - ahead) * share, system.deficit), ahead, share

    for link in links:
        link.buy(part_of(link.name)[0])
    for plant in plants:
        wish, ahead, share = part_of(plant.name)
        _run(system, plant, wish, competing + ahead, share)
    # What a cold plant cannot give falls to those that run, to imports, then to quick plants.
    for plant in plants:
        plant.generate(where(plant.output > 0, system.deficit, 0.0))
    for link in links:
        link.buy(system.deficit)
    for plant in plants:
        if plant.min_operating_time <= 1 or not plant.longest_start:
            plant.generate(system.deficit)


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
    for link in interconnectors(system, after_plants=False):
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
    """Fuelled plants meet a deficit, by rising CO2 per kWh or by cost, as far as each is warm."""
    cleaner = [*system.all("biogas_chp"), *hydrogen_turbines(system)]
    competing = sum(plant.output + plant.available for plant in cleaner)
    competing += sum(link.expected_import() for link in interconnectors(system, after_plants=False))
    if any(system.cheaper_than(plant.name) for plant in system.merit_order()):
        _run_by_cost(system, competing)
    else:
        run_plants(system, system.merit_order(), competing)


@rule
def run_backup(system: System) -> None:
    """Imports that come after the plants, then the back-up, meet what is left."""
    for link in interconnectors(system, after_plants=True):
        link.buy(system.deficit)
    for plant in system.all("backup_plant"):
        plant.generate(system.deficit)
