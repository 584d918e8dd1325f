"""Hydrogen, synthetic fuels and biomass."""

import numpy as np

from remod.components.framework.constants import (
    ELECTRICITY,
    GW_PER_TWH,
    GWH_PER_TWH,
    HYDROGEN,
    METHANE,
)
from remod.components.fuels.biomass import BiogasUpgrading, Digester, FuelImport, FuelPlant
from remod.components.fuels.converters import Electrolyser, Electrolysis, PowerToFuel
from remod.components.fuels.hydrogen import BLENDING, HydrogenStorage, SteamReformer
from remod.lp.parts import CO2, Capacity
from remod.lp.site import Site
from remod.profiles import HOURS_PER_YEAR


def electrolysis(site: Site, plant: Electrolysis) -> None:
    """All types as one, but for the part that waste heat makes more efficient."""
    stock, plain = site.stock(plant), 1.0
    for unit in site.reference.world.all(Electrolyser):
        if unit.part_of is plant and unit.waste_heat * unit.waste_heat_ratio > 0 < stock.value:
            heat = unit.waste_heat * GW_PER_TWH * site.share_of(plant.name)
            part = min(unit.share, heat / unit.waste_heat_ratio / stock.value)
            made = plant.efficiency * (1 + unit.waste_heat_ratio)
            site.flow(
                plant.name, unit.name, site.ports(electricity=-1, hydrogen=made), stock * part
            )
            plain -= part
    ports = site.ports(electricity=-1, hydrogen=plant.efficiency)
    site.flow(plant.name, "input", ports, stock * max(plain, 0.0))


def power_to_fuel(site: Site, plant: PowerToFuel) -> None:
    ports = {site.bus(ELECTRICITY): -1, site.bus(plant.product): plant.efficiency}
    if co2 := plant.co2_per_output():
        ports[site.bus(CO2)] = -co2 * plant.efficiency
    site.flow(plant.name, "input", ports, site.stock(plant))


def hydrogen_storage(site: Site, store: HydrogenStorage) -> None:
    name, energy = store.name, site.stock(store) * GWH_PER_TWH
    if energy.is_nothing:
        return
    hydrogen, content, rating = site.bus(HYDROGEN), site.inner_bus(name), site.stock(store.power)
    site.store(name, "level", content, energy, site.reference.levels(store, "level"))
    site.flow(name, "charge", {hydrogen: -1, content: store.power.efficiency}, rating)
    site.flow(name, "discharge", {content: -1, hydrogen: 1}, rating)


def steam_reformer(site: Site, plant: SteamReformer) -> None:
    ports = site.ports(methane=-1, hydrogen=plant.efficiency)
    site.flow(plant.name, "input", ports, site.stock(plant), low=plant.must_run_share)


def blending(site: Site) -> None:
    """Hydrogen in the gas grid, up to its share of the gas that the rules use in the hour."""
    used = [-np.minimum(v, 0) for key, v in site.reference.flows.items() if key[0] == METHANE]
    most = site.settings["hydrogen_blend_share"] * sum(used)
    ports = site.ports(hydrogen=-1, methane=1)
    site.flow(BLENDING, "input", ports, Capacity(1.0), high=most)


def fuel_plant(site: Site, plant: FuelPlant) -> None:
    ports = {site.bus(plant.fuel): -1 / plant.efficiency, site.bus(plant.product): 1}
    steady = site.stock(plant) * (plant.full_load_hours / HOURS_PER_YEAR)
    site.flow(plant.name, "output", ports, steady, low=1.0)


def fuel_import(site: Site, contract: FuelImport) -> None:
    steady = site.stock(contract) * GW_PER_TWH
    site.flow(contract.name, "output", {site.bus(contract.product): 1}, steady, low=1.0)


def digester(site: Site, plant: Digester) -> None:
    """Those who draw its gas pay for the feedstock, as in the simulator."""
    gas = site.inner_bus(plant.name)
    rate = site.stock(plant) * (plant.full_load_hours / HOURS_PER_YEAR)
    site.flow(plant.name, "output", {gas: 1}, rate)
    levels = site.reference.levels(plant, "gas")
    site.store(plant.name, "level", gas, rate * plant.gas_holder_hours, levels)


def biogas_upgrading(site: Site, plant: BiogasUpgrading) -> None:
    gas, feedstock = site.inner_bus(plant.digester.name), site.bus(plant.digester.fuel)
    ports = {**dict.fromkeys((gas, feedstock), -1 / plant.efficiency), site.bus(METHANE): 1}
    site.flow(plant.name, "output", ports, site.stock(plant) * GW_PER_TWH)
