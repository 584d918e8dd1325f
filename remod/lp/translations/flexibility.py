"""Flexible load, plants with more limits, and reservoirs."""

import math

from remod.components.electricity.dispatchable import PowerPlant, Reservoir
from remod.components.electricity.flexible_load import LoadCurtailment, LoadShifting
from remod.components.framework.constants import ELECTRICITY
from remod.lp.parts import CO2, Asset
from remod.lp.programme import Expression
from remod.lp.site import Site
from remod.lp.translations.power import generate


def _recent(site: Site, asset: Asset | None, hours: float) -> Expression:
    """GWh in the last hours, up to the end of each step."""
    programme, step = site.programme, site.programme.timeline.step
    return sum(
        programme.flow(asset, back) * min(hours - back * step, step)
        for back in range(min(math.ceil(hours / step), programme.timeline.cycle))
    )


def _first_whole_window(site: Site, hours: float) -> int:
    """Unless the year is a cycle, nothing is known of the hours before it."""
    return math.ceil(hours / site.programme.timeline.step) if site.reference.is_compared else 0


def _limit_recovery(site: Site, asset: Asset, duration: float, recovery: float) -> None:
    if recovery > duration:
        site.programme.at_most(
            f"{asset.name}:recovery",
            _recent(site, asset, recovery),
            site.programme.capacity(asset.capacity) * duration,
            _first_whole_window(site, recovery),
        )


def load_curtailment(site: Site, load: LoadCurtailment) -> None:
    ports, duration, recovery = site.ports(electricity=1), load.duration_hours, load.recovery_hours
    if cut := site.flow(load.name, "cut", ports, site.stock(load), cost=load.variable_cost):
        site.programme.constraints.append(lambda: _limit_recovery(site, cut, duration, recovery))


def load_shifting(site: Site, load: LoadShifting) -> None:
    """Load is made up for first in, first out, so what is open must be of the last hours.

    That equals the pairing of hours in eq. 9c of Zerrahn and Schill, with far fewer variables.
    """
    name, stock, hours = load.name, site.stock(load), int(load.duration_hours)
    power, open_load, cost = site.bus(ELECTRICITY), site.inner_bus(name), load.variable_cost / 2
    up = site.flow(name, "raise", {power: -1, open_load: 1}, stock, cost=cost)
    down = site.flow(name, "lower", {open_load: -1, power: 1}, stock, cost=cost)
    level = site.store(
        name, "level", open_load, stock * hours, site.reference.levels(load, "level"), low=-1.0
    )
    programme, start = site.programme, _first_whole_window(site, hours)

    def constrain() -> None:
        assert up is not None
        flow, label = programme.flow, f"{site.place}:{name}"
        programme.at_most(f"{label}:stock", flow(up) + flow(down), programme.capacity(stock))
        programme.at_most(f"{label}:ahead", flow(level), _recent(site, up, hours), start)
        programme.at_most(f"{label}:behind", -flow(level), _recent(site, down, hours), start)
        _limit_recovery(site, up, hours, int(load.recovery_hours))

    if up:
        programme.constraints.append(constrain)


def power_plant(site: Site, plant: PowerPlant) -> None:
    fuel = 1 / plant.efficiency
    inputs = {site.bus(plant.fuel): -fuel, site.bus(CO2): fuel * plant.co2_captured}
    inputs = {bus: amount for bus, amount in inputs.items() if amount}
    least = plant.must_run_share + site.reference.hourly(plant.heat_led_share)
    output = generate(site, plant, inputs, least, plant.availability)
    if not (output and plant.load_change_cost):
        return
    programme, is_cyclic = site.programme, not site.reference.is_compared
    # In a cycle every rise is matched by a fall, so counting rises twice halves the constraints.
    cost = plant.load_change_cost * (1 + is_cyclic) / programme.timeline.step
    change = site.variable(plant.name, "load change", cost)

    def constrain() -> None:
        rise = programme.flow(output) - programme.flow(output, 1)
        for sign in (1,) if is_cyclic else (1, -1):
            label = f"{output.name}:{'rise' if sign > 0 else 'fall'}"
            programme.at_most(label, sign * rise, programme.flow(change), int(not is_cyclic))

    programme.constraints.append(constrain)


def reservoir(site: Site, plant: Reservoir) -> None:
    name, stock, lake = plant.name, site.stock(plant), site.inner_bus(plant.name)
    inflow = site.reference.hourly(plant.inflow)
    site.flow(name, "inflow", {lake: 1}, stock, high=inflow)
    site.store(
        name, "level", lake, stock * plant.storage_hours, site.reference.levels(plant, "level")
    )
    generate(site, plant, {lake: -1.0}, site.reference.hourly(plant.least_output))
