"""Puts one year's programme together."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from remod.components.carbon import Co2Capture, Flue
from remod.components.framework.base import Component
from remod.components.framework.books import CAPTURED, Book
from remod.components.framework.constants import (
    CO2_STORAGE,
    CURTAILMENT,
    ELECTRICITY,
    GWH_PER_TWH,
    KT_PER_MT,
    THOUSANDS_PER_MILLION,
    UNSERVED,
)
from remod.components.framework.places import NATIONAL
from remod.lp.grid import add_lines, bus_sites, share_ceilings
from remod.lp.grid_tables import Grid
from remod.lp.markets import add_market_rules, add_transfers
from remod.lp.parts import CO2, Asset, Size
from remod.lp.programme import Programme
from remod.lp.reference import Reference, Simulation
from remod.lp.regions import Route, add_corridors, add_national_limits
from remod.lp.site import Site
from remod.lp.sizing import Sizing
from remod.lp.timeline import build_timeline
from remod.lp.translations import TRANSLATIONS, fuels, is_translated
from remod.pathway.accounts import STORED_CO2, bought
from remod.pathway.model import Model
from remod.pathway.plans import Plan
from remod.profiles import HOURS_PER_YEAR


@dataclass
class Twin:
    """`regions` have a reference each: the whole system, the market zones, or the scenario's own
    regions. Those have one plan, and so one of the `sizings`, in common."""

    programme: Programme
    sizings: list[Sizing]
    regions: list[Site]
    buyer: Site  # of fuels
    routes: list[Route] = field(default_factory=list)
    # Thousand EUR a year that the rules spend on what has no translation, by place and technology.
    replayed_costs: dict[tuple[str, str, str], float] = field(
        default_factory=lambda: defaultdict(float)
    )

    @property
    def simulation(self) -> Simulation:
        """For what all zones have in common."""
        return self.sizings[0].simulation

    @property
    def sites(self) -> list[Site]:
        return [site for whole in self.regions for site in whole.members]


def sizable(model: Model) -> dict[str, str]:
    """The stocks that the twin can choose, each with its technology."""
    inventory, specs = model.inventory, model.scenario.specs
    is_decided = ~inventory.given & ~inventory.is_follower
    # Capture is replayed, and so are conversions, whose price is not that of a whole plant.
    tied = {s["source"] for s in specs.values() if issubclass(s.kind, Co2Capture)}
    tied |= {name for name, spec in specs.items() if spec.get("takes_from")}
    possible = {
        name
        for name, spec in specs.items()
        if (translation := TRANSLATIONS.get(spec.kind)) and translation.can_be_sized
    } - tied
    possible |= {link.technology for link in model.scenario.layout.links}
    decided = compress(inventory.names, is_decided)
    technologies = {name: model.scenario.layout.split(name)[0] for name in decided}
    return {name: technology for name, technology in technologies.items() if technology in possible}


def assemble(
    plans: Mapping[str, tuple[Model, Plan]],
    grid: Grid | None,
    year: int,
    term: str,
    earlier: Mapping[int, Sequence[Size]],
) -> Twin:
    """`plans` holds each zone's, or else the only one."""
    settings = next(iter(plans.values()))[0].scenario.settings.lp
    is_compared, invest, sizings = term == "short" and settings.is_as_simulated, settings.invest, []
    for zone, (model, plan) in plans.items():
        chosen = {n for n, of in sizable(model).items() if invest is None or of in invest}
        simulation = Simulation(model, plan, year, is_compared, chosen if term == "long" else set())
        sizings.append(Sizing(simulation, term, chosen, earlier, zone))
    profiles = np.hstack([sizing.simulation.profiles for sizing in sizings])
    programme = Programme(build_timeline(settings, profiles), year)
    regions = [_whole(programme, s, region) for s in sizings for region in s.simulation.years]
    first = regions[0]
    buyer = replace(first, place=NATIONAL, assets={}) if first.layout.regions else first
    twin = Twin(programme, sizings, regions, buyer)
    for whole in regions:
        whole.members += bus_sites(whole, grid) if grid else [whole]
        _translate(whole)
        _replay(whole, twin.replayed_costs)
        add_market_rules(whole)
        if grid:
            add_lines(whole, grid)
            share_ceilings(whole)
    for sizing in sizings:
        twin.replayed_costs[NATIONAL, CO2_STORAGE, "operation"] += _storage_cost(sizing.simulation)
    add_transfers(twin.sites)
    twin.routes += add_corridors(regions)
    add_national_limits(regions)
    _buy_fuels(buyer)
    return twin


def _whole(programme: Programme, sizing: Sizing, region: str) -> Site:
    reference, place = Reference(sizing.simulation, region), region or sizing.zone
    whole, settings = Site(programme, reference, sizing, place, place), reference.scenario.settings
    if zone := settings.lp.zones.get(place):
        whole.position = (zone.x, zone.y)
    elif region:
        whole.position = (settings.regions[region].longitude, settings.regions[region].latitude)
    return whole


def _translate(whole: Site) -> None:
    components = [c for c in whole.reference.world.all(Component) if type(c) in TRANSLATIONS]
    for component in sorted(components, key=lambda c: TRANSLATIONS[type(c)].comes_last):
        translation = TRANSLATIONS[type(component)]
        if translation.add:
            for site in [whole] if translation.is_regional else whole.members:
                translation.add(site, component)
    fuels.blending(whole)
    for site in whole.members:
        site.flow(CURTAILMENT, "power", {site.bus(ELECTRICITY): -1})


def _replay(whole: Site, costs: dict[tuple[str, str, str], float]) -> None:
    """Whatever has no translation uses, supplies, costs and emits just what it did by the rules."""
    reference, carriers = whole.reference, whole.reference.scenario.carriers
    for (carrier, name), supply in reference.flows.items():
        is_skipped = name == UNSERVED and not reference.is_compared
        is_replayed = carrier in carriers and supply.any() and not is_skipped
        if is_replayed and not is_translated(reference.world, carrier, name):
            for site in whole.members if carrier == ELECTRICITY else [whole]:
                site.load(name, site.bus(carrier), -supply * site.share_of(name))
    for (book, item, name), total in reference.totals.items():
        is_fitted = item == CAPTURED and isinstance(reference.world.components.get(name), Flue)
        is_replayed = is_fitted or not is_translated(reference.world, item, name)
        if book in (Book.COST, Book.CO2) and is_replayed:
            if book == Book.CO2:
                whole.emit(name, total / HOURS_PER_YEAR)
            else:
                costs[whole.place, name, item] += THOUSANDS_PER_MILLION * total
    for name, declared in carriers.items():
        is_used = declared.period == "hour" and whole.bus(name) in whole.programme.loads
        if is_used and name != ELECTRICITY:
            whole.flow(CURTAILMENT, name, {whole.bus(name): -1})


def _storage_cost(simulation: Simulation) -> float:
    millions = simulation.found.figures.get(STORED_CO2, 0.0) * simulation.model.market.storage_price
    return THOUSANDS_PER_MILLION * float(millions[simulation.position])


def _buy_fuels(site: Site) -> None:
    """A purchase may have either sign in any step; only its yearly sum is bounded."""
    simulation, programme = site.reference.simulation, site.programme
    market, now = simulation.model.market, simulation.position
    co2_price, budget = market.co2_price[now], market.co2_budget[-1]
    once = np.isin(np.arange(HOURS_PER_YEAR), programme.timeline.hours[0]).astype(float)

    def emits(asset: Asset | None, factor: float) -> None:
        assert asset is not None
        asset.attributes["carrier"] = asset.name
        programme.emission_factors[asset.name] = factor

    for fuel, offer in market.fuels.items():
        bus, factor, price = site.bus(fuel), offer.emission_factor[now], offer.price[now]
        purchase = site.flow(offer.bought_as, fuel, {bus: 1}, low=-1, cost=price)
        assert purchase is not None
        potential = offer.potential[now]
        if simulation.is_compared:
            potential = max(potential, simulation.total(bought(fuel)) * (1 + 1e-9))
        purchase.attributes |= {
            "marginal_cost": price + factor * co2_price,
            "e_sum_min": 0.0,
            "e_sum_max": GWH_PER_TWH * potential,
        }
        emits(purchase, factor)
        site.flow("surplus", fuel, {bus: -1}, high=once)
        if other := offer.substitute:
            booked = {other: {bus: 1}, fuel: {site.bus(other): -1}}
            site.flow(other, f"for {fuel}", {site.bus(other): -1, bus: 1}, high=once, booked=booked)
    if site.bus(CO2) in programme.loads:
        emitted = site.flow(CO2, "emitted", {site.bus(CO2): 1}, low=-1, booked={})
        emits(emitted, 1.0)
        site.assets[CO2, "emitted"].attributes["marginal_cost"] = co2_price
    limit = min(market.co2_limit[now], budget if len(market.co2_limit) == 1 else np.inf)
    if simulation.is_compared and math.isfinite(min(limit, budget)):
        limit = simulation.found.co2[now] + 1e-7
    can_bind = limit < 0 or any(offer.emission_factor[now] for offer in market.fuels.values())
    programme.co2_limit = KT_PER_MT * limit if can_bind else math.inf
