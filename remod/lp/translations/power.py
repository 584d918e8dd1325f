"""Demand, generation, trade and stores of electricity."""

from typing import Any

import numpy as np

from remod.components.electricity.plants import BiogasChp, ThermalPlant
from remod.components.electricity.power import (
    EXPORT,
    IMPORT,
    Demand,
    FeedIn,
    Interconnector,
    LoadFollowingPlant,
)
from remod.components.electricity.storage import Storage
from remod.components.framework.constants import CURTAILMENT, ELECTRICITY, GRID_LOSSES
from remod.lp.parts import CO2, Asset, Booking, Bus, Capacity
from remod.lp.site import Site

# EUR/MWh that no result counts. Of equally cheap optima it picks the one that curtails a surplus,
# rather than one that burns it in the losses of stores.
TIE_BREAK = 0.01


def demand(site: Site, demand: Demand) -> None:
    load = site.reference.hourly(demand.load) * site.share_of(demand.name)
    site.load(demand.name, site.bus(demand.carrier), load)


def feed_in(site: Site, plant: FeedIn) -> None:
    """As in the simulator, results list all that it could generate, and curtailment apart."""
    name, power, delivered = plant.name, site.bus(ELECTRICITY), site.settings["grid_efficiency"]
    offered, stock = site.reference.hourly(plant.capacity_factor), site.stock(plant)
    ports = {power: delivered}
    asset = site.flow(
        name, "output", ports, stock, high=offered, cost=plant.variable_cost, booked={}
    )
    if asset:
        asset.attributes["marginal_cost"] = (plant.variable_cost + TIE_BREAK) / delivered
        by_step = site.programme.timeline.mean(offered)
        site.programme.bookings += [
            Booking(power, name, asset, 0.0, by_step),
            Booking(power, GRID_LOSSES, asset, 0.0, by_step * (delivered - 1)),
            Booking(power, CURTAILMENT, asset, delivered, -delivered * by_step),
        ]


def generate(
    site: Site, plant: Any, inputs: dict[Bus, float], low: Any = 0.0, high: Any = 1.0
) -> Asset | None:
    """A central plant's output, before grid losses."""
    booked = site.central(plant.name)
    booked[plant.name] = {**inputs, **booked[plant.name]}
    ports = {**inputs, site.bus(ELECTRICITY): site.settings["grid_efficiency"]}
    stock, cost = site.stock(plant), plant.variable_cost
    return site.flow(
        plant.name, "output", ports, stock, low=low, high=high, cost=cost, booked=booked
    )


def load_following_plant(site: Site, plant: LoadFollowingPlant) -> None:
    possible = site.reference.hourly(plant.capacity_factor)
    generate(site, plant, {}, plant.min_load * possible, possible)


def thermal_plant(site: Site, plant: ThermalPlant) -> None:
    generate(site, plant, {site.bus(plant.fuel): -1 / plant.efficiency}, plant.must_run_share)


def biogas_chp(site: Site, plant: BiogasChp) -> None:
    gas, feedstock = site.inner_bus(plant.digester.name, site.region), site.bus(plant.digester.fuel)
    generate(site, plant, dict.fromkeys((gas, feedstock), -1 / plant.efficiency))


def interconnector(site: Site, link: Interconnector) -> None:
    power, delivered = site.bus(ELECTRICITY), site.settings["grid_efficiency"]
    here = Capacity(site.share_of(link.name))
    forced = site.reference.hourly(link.expected_generation) / delivered
    offered = forced + site.reference.hourly(link.expected_import) / delivered
    emitted = {site.bus(CO2): -link.import_emission_factor} if link.import_emission_factor else {}
    site.flow(
        link.name,
        "import",
        {power: delivered, **emitted},
        here,
        low=forced,
        high=offered,
        cost=link.import_price,
        booked={**site.central(IMPORT), link.name: emitted},
    )
    site.flow(
        link.name,
        "export",
        {power: -1.0},
        here,
        high=np.where(forced > 0, 0.0, link.stock * link.export_share),
        cost=-link.export_price,
        booked={EXPORT: {power: -1.0}},
    )


def storage(site: Site, store: Storage) -> None:
    name, stock = store.name, site.stock(store)
    if store.c_rate is None:
        energy, rating = Capacity(store.capacity * site.share_of(name)), stock
    else:
        energy, rating = stock, site.stock(store.power) if store.power else stock * store.c_rate
    if energy.is_nothing:
        return
    power, content, cost = site.bus(ELECTRICITY), site.inner_bus(name), store.variable_cost
    site.store(name, "level", content, energy, site.reference.levels(store, "level"))
    site.flow(name, "charge", {power: -1.0, content: store.efficiency}, rating, cost=cost)
    drawn = 1 / store.efficiency_discharge
    site.flow(name, "discharge", {content: -drawn, power: 1.0}, rating, cost=cost)
