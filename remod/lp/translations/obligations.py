"""Reserves, the renewable share and prosumers. They constrain what other translations add."""

from collections.abc import Callable
from functools import partial
from typing import Any

from remod.components.electricity.dispatchable import PowerPlant
from remod.components.electricity.obligations import (
    OWN_POWER_SHORT,
    RESERVE_SHORT,
    SHARE_SHORT,
    RenewableShare,
    Reserve,
    SelfConsumption,
)
from remod.components.electricity.power import FeedIn
from remod.components.electricity.storage import Storage
from remod.components.framework.constants import ELECTRICITY
from remod.lp.parts import Asset, Capacity
from remod.lp.programme import Expression
from remod.lp.site import UNLIMITED, Site


def reserve(whole: Site, reserve: Reserve) -> None:
    """A balance of its own, so providers earn its price and wind and PV pay it."""
    name, reference = reserve.name, whole.reference
    held, called = whole.inner_bus(name), reference.hourly(reserve.called)
    energy = called if reserve.direction == "down" else -called
    sized = [(driver, gw) for driver, gw in reserve.drivers() if isinstance(driver, FeedIn)]
    base = reserve.need - sum(driver.stock * gw for driver, gw in sized)
    whole.load(name, held, base)
    if reference.simulation.excess(RESERVE_SHORT, name):
        booked = {held: 1, whole.bus(ELECTRICITY): -energy}
        missing = whole.flow(name, "missing", booked, Capacity(reserve.need))
        programme = whole.programme
        programme.constraints.append(
            lambda: whole.limit(RESERVE_SHORT, name, programme.yearly(programme.flow(missing)))
        )
    for site in whole.members:
        power = site.bus(ELECTRICITY)
        site.load(name, power, -energy * base * site.share_of(name))
        for driver, gw in sized:
            ports = {held: -1, power: energy}
            site.flow(
                driver.name,
                f"need of {name}",
                ports,
                site.stock(driver) * gw,
                low=1,
                booked={name: ports},
            )
        for provider in _providers(site):
            site.flow(provider.name, name, {held: 1})
    alike = [r for r in reference.world.all(Reserve) if r.direction == reserve.direction]
    if reserve is alike[0]:
        for site in whole.members:
            for provider in _providers(site):
                whole.programme.constraints.append(partial(_limit_provision, site, provider, alike))


def _providers(site: Site) -> list[Any]:
    world = site.reference.world
    plants = [plant for plant in world.all(PowerPlant) if plant.ramp_rate]
    candidates = [*world.all(FeedIn), *world.all(Storage), *plants]
    return [c for c in candidates if {(c.name, "output"), (c.name, "charge")} & site.assets.keys()]


def _limit_provision(site: Site, provider: Any, reserves: list[Reserve]) -> None:
    """Flows include what is called. The rest of a reserve must fit in beside them."""
    programme, is_up = site.programme, reserves[0].direction == "up"
    flow, capacity = programme.flow, programme.capacity

    def asset(role: str) -> Asset:
        return site.assets[provider.name, role]

    def at_most(what: str, amount: Expression, limit: Expression) -> None:
        label = f"{site.place}:{provider.name}:{reserves[0].direction} {what}"
        programme.at_most(label, amount, limit)

    shares = [programme.timeline.mean(site.reference.hourly(r.called)) for r in reserves]
    provided = [flow(asset(r.name)) for r in reserves]
    called = sum(p * s for p, s in zip(provided, shares, strict=True))
    idle = sum(p * (1 - s) for p, s in zip(provided, shares, strict=True))
    delivered = site.settings["grid_efficiency"]
    if isinstance(provider, Storage):
        way, level = asset("discharge" if is_up else "charge"), asset("level")
        at_most("called", called, flow(way))
        at_most("power", idle + flow(way), capacity(way.capacity))
        if is_up:
            at_most("energy", idle, flow(level) * provider.efficiency_discharge)
        else:
            at_most("energy", idle * provider.efficiency + flow(level), capacity(level.capacity))
        return
    output = flow(asset("output")) * delivered
    if isinstance(provider, FeedIn):
        offered = programme.timeline.mean(site.reference.hourly(provider.capacity_factor))
    else:
        offered = provider.availability
        for reserve, power in zip(reserves, provided, strict=True):
            at_most(reserve.name, power, output * (provider.ramp_rate * reserve.response_minutes))
    if is_up:
        rating = capacity(asset("output").capacity) * (offered * delivered)
        at_most("power", idle + output, rating)
    else:
        at_most("power", idle, output)


def renewable_share(whole: Site, share: RenewableShare) -> None:
    programme, places = whole.programme, [site.place for site in whole.members]
    supplied: Callable[[str], Expression] = partial(programme.total, ELECTRICITY, places=places)

    def constrain() -> None:
        renewable, total = share.sums(supplied)
        whole.limit(SHARE_SHORT, share.name, share.min_share * total - renewable)

    if any(each.min_share for each in whole.reference.simulation.everywhere(share)):
        programme.constraints.append(constrain)


def self_consumption(site: Site, prosumers: SelfConsumption) -> None:
    """Own power is earmarked on its way from the plant, straight or through the store."""
    name, store, programme = prosumers.name, prosumers.store, site.programme
    load = site.reference.hourly(prosumers.load) * site.share_of(prosumers.demand.name)
    is_asked = any(each.min_share for each in site.reference.simulation.everywhere(prosumers))
    if not (is_asked and load.any()):
        return
    plant, content = prosumers.plant, site.inner_bus(name)
    site.variable(name, "direct")
    store = store if store and (store.name, "charge") in site.assets else None
    if store:
        levels = site.reference.levels(prosumers, "own_level")
        site.store(name, "level", content, UNLIMITED, levels and (levels[0], 0.0))
        site.flow(name, "in", {content: store.efficiency})
        site.flow(name, "out", {content: -1 / store.efficiency_discharge})
        site.flow(name, "given away", {content: -1})

    def constrain() -> None:
        def flow(role: str, technology: str = name) -> Expression:
            return programme.flow(site.assets.get((technology, role)))

        def at_most(what: str, amount: Expression, limit: Expression) -> None:
            programme.at_most(f"{site.place}:{name}:{what}", amount, limit)

        by_step = programme.timeline.mean(load)
        offered = programme.timeline.mean(site.reference.hourly(plant.capacity_factor))
        offered *= site.settings["grid_efficiency"]
        own = flow("direct") + flow("out")
        at_most(
            "plant", flow("direct") + flow("in"), programme.capacity(site.stock(plant)) * offered
        )
        at_most("load", own, by_step)
        if store:
            at_most("in", flow("in"), flow("charge", store.name))
            at_most("out", flow("out"), flow("discharge", store.name))
            at_most("level", flow("level"), flow("level", store.name))
        least = prosumers.min_share * float(programme.timeline.weights @ by_step)
        site.limit(OWN_POWER_SHORT, name, least - programme.yearly(own))

    programme.constraints.append(constrain)
