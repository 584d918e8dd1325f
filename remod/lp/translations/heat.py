"""Heating circuits and heat grids, with their tanks, rods and collectors."""

from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np

from remod.components.framework.constants import ELECTRICITY
from remod.components.heat.circuits import HeatingCircuit
from remod.components.heat.heat_generators import HeatGenerator
from remod.components.heat.heat_grid import HeatGrid
from remod.components.heat.tanks import ROD, Heating, Tank
from remod.lp.parts import Asset, Bus, Capacity
from remod.lp.site import Ports, Site
from remod.pathway.vintages import Values

# Million buildings, below which a group is rounding.
NONE_SERVED = 1e-7


def heating_circuit(site: Site, circuit: HeatingCircuit) -> None:
    reference, name, here = site.reference, circuit.name, site.share_of(circuit.name)
    if not circuit.sector or here * circuit.buildings < NONE_SERVED:
        return
    heat, tank = site.inner_bus(name), circuit.tank
    demand = here * circuit.buildings * reference.hourly(circuit.sector.load)
    site.load(name, heat, demand)

    def generate(role: str, bus: Bus, capacity: float, inputs: Any) -> Asset | None:
        booked: dict[str, Ports] = {}
        ports: dict[Bus, Any] = defaultdict(float)
        for generator, share in circuit.shares:
            if share * circuit.buildings >= NONE_SERVED / 100:
                used = inputs(generator)
                booked[generator.name] = {site.bus(c): -share * x for c, x in used.items()}
                for port, amount in booked[generator.name].items():
                    ports[port] = ports[port] + amount
        return site.flow(name, role, {**ports, bus: 1}, Capacity(capacity), booked=booked)

    def inputs_at(sink: float | None) -> Any:
        def by_hour(generator: HeatGenerator) -> dict[str, Values]:
            amounts = reference.hourly(_inputs, circuit, generator, sink).T
            return dict(zip(generator.inputs(50.0, 0.0), amounts, strict=True))

        return by_hour

    rating = np.inf if circuit.group == "fuel" else here * circuit.rating
    main = generate("main", heat, rating, inputs_at(None))
    if circuit.group != "fuel":
        generate("peak", heat, np.inf, lambda generator: generator.peak_inputs())
    charges = circuit.group in ("heat_pump", "chp")
    reach = circuit.max_charge_temperature if charges else None
    layer = _tank(site, circuit, heat, demand, reach)
    if layer and charges:
        charge = generate("charge", layer[0], layer[1], inputs_at(tank.empty_temperature))
        programme = site.programme
        programme.constraints.append(
            lambda: programme.at_most(
                f"{site.place}:{name}:rating", programme.flow(main) + programme.flow(charge), rating
            )
        )


def _inputs(circuit: HeatingCircuit, generator: HeatGenerator, sink: float | None) -> list[float]:
    """With no sink given, at the hour's mix of space heat and hot water."""
    if sink is None:
        generator.sector.begin_hour()
        sink = circuit.sink_temperature()
    return list(generator.inputs(sink, generator.series("air_temperature")).values())


def heat_grid(site: Site, grid: HeatGrid) -> None:
    reference, name, here = site.reference, grid.name, site.share_of(grid.name)
    if here == 0:
        return
    heat, power = site.inner_bus(name), site.bus(ELECTRICITY)
    demand = here * reference.hourly(grid.beyond_sources)
    site.load(name, heat, demand)
    demand = np.maximum(demand, 0)
    site.flow(name, "cooling", {heat: -1})
    boiler = {site.bus(grid.boiler.fuel): -1 / grid.boiler.efficiency, heat: 1}
    site.flow(grid.boiler.name, "heat", boiler)
    if chp := grid.chp:
        ports: Ports = {
            site.bus(chp.fuel): -1 / chp.efficiency_thermal,
            power: grid.chp_power_per_heat,
        }
        site.flow(chp.name, "heat", {**ports, heat: 1}, Capacity(here * grid.chp_rating))
    if grid.pump:
        ports = {power: -reference.hourly(grid.pump_input), heat: 1}
        site.flow(grid.pump.name, "heat", ports, Capacity(here * grid.pump_rating))
    if layer := _tank(site, grid, heat, demand, None):
        site.flow(name, "charge", {heat: -1, layer[0]: 1})
    for tank, store in zip(grid.tanks[1:], grid.more_stores, strict=True):
        if _layer(
            site,
            grid,
            tank,
            heat,
            store.name,
            here * tank.capacity,
            reference.levels(tank, "level"),
        ):
            content = site.inner_bus(f"{name}:{store.name}")
            for source in (heat, layer[0]) if layer else (heat,):
                site.flow(name, f"{source.name} to {store.name}", {source: -1, content: 1})


def _layer(
    site: Site, heating: Heating, tank: Tank, heat: Bus, role: str, energy: float, ends: Any
) -> Asset | None:
    if Capacity(energy).is_nothing:
        return None
    # The loss of a tank that is not empty has a fixed part; this is the tightest linear floor.
    loss = min(tank.loss_rate + tank.base_loss / tank.capacity, 1.0)
    bus = site.inner_bus(f"{heating.name}:{role}")
    site.flow(heating.name, f"from {role}", {bus: -1, heat: tank.efficiency}, Capacity(energy))
    return site.store(heating.name, role, bus, Capacity(energy), ends, loss=loss)


def _tank(
    site: Site, heating: Heating, heat: Bus, demand: Values, reach: float | None
) -> tuple[Bus, float] | None:
    """Sun, rods and tank. Returns the bus and the GWh of the layer that generators can heat.

    Generators that `reach` less than the tank's top temperature get a layer of their own.
    """
    name, tank, here = heating.name, heating.tank, site.share_of(heating.name)
    capacity, sun = here * tank.capacity, 0 * demand
    # Sun and rods reach further stores through this one.
    in_all = here * sum(each.capacity for each in heating.tanks)
    if tank.collector:
        per_gw = site.reference.hourly(tank.collector.heat_per_gw, tank.empty_temperature)
        sun = here * tank.solar_capacity * per_gw
        site.flow(name, "sun", {heat: 1}, Capacity(1.0), high=np.minimum(sun, demand))
    if Capacity(in_all).is_nothing:
        return None
    levels, layer = site.reference.levels(tank, "level"), partial(_layer, site, heating, tank, heat)
    share = 1.0 if reach is None else np.clip((reach - tank.empty_temperature) / tank.spread, 0, 1)
    top = site.inner_bus(f"{name}:tank")
    site.flow(name, "sun to tank", {top: 1}, Capacity(1.0), high=np.clip(sun - demand, 0, in_all))
    drawn = {site.bus(ELECTRICITY): -1}
    most = Capacity(min(here * heating.rod_rating, in_all / heating.rod_efficiency))
    site.flow(name, "rod", {**drawn, top: heating.rod_efficiency}, most, booked={ROD: drawn})
    if share == 1:
        layer("tank", capacity, levels)
        return top, capacity
    whole = layer("tank", capacity, levels and (levels[0], 0.0))
    part = layer("lower layer", capacity * share, levels and (0.0, 0.0))
    programme = site.programme

    def share_the_tank() -> None:
        level, label = programme.flow(whole) + programme.flow(part), f"{site.place}:{name}"
        programme.at_most(f"{label}:volume", level, capacity)
        if levels:
            programme.at_most(f"{label}:closing", levels[1] - 1e-9, level[-1:])

    programme.constraints.append(share_the_tank)
    return (site.inner_bus(f"{name}:lower layer"), capacity * share) if part else None
