"""Puts one year's programme together."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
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
from remod.lp.grid import add_lines, bus_sites, share_ceilings
from remod.lp.grid_tables import Grid
from remod.lp.markets import add_market_rules, add_transfers
from remod.lp.parts import CO2, Asset, Size
from remod.lp.programme import Programme
from remod.lp.reference import Reference
from remod.lp.site import Site
from remod.lp.sizing import Sizing
from remod.lp.timeline import build_timeline
from remod.lp.translations import TRANSLATIONS, fuels, is_translated
from remod.pathway.accounts import STORED_CO2, bought
from remod.pathway.model import Model, Plan
from remod.profiles import HOURS_PER_YEAR


@dataclass
class Region:
    """A scenario of its own: the whole system, or one market zone."""

    whole: Site
    # Thousand EUR a year that the rules spend on what has no translation.
    replayed_costs: dict[tuple[str, str], float] = field(default_factory=dict)

    @property
    def sites(self) -> list[Site]:
        return self.whole.members


@dataclass
class Twin:
    programme: Programme
    regions: list[Region]

    @property
    def sites(self) -> list[Site]:
        return [site for region in self.regions for site in region.sites]


def sizable(model: Model) -> set[str]:
    inventory, specs = model.inventory, model.scenario.specs
    is_decided = ~inventory.given & ~inventory.is_follower
    # Capture is replayed, and so are conversions, whose price is not that of a whole plant.
    tied = {s["source"] for s in specs.values() if issubclass(s.kind, Co2Capture)}
    tied |= {name for name, spec in specs.items() if spec.get("takes_from")}
    return {
        name
        for name in compress(inventory.names, is_decided)
        if (translation := TRANSLATIONS.get(specs[name].kind)) and translation.can_be_sized
    } - tied


def assemble(
    plans: Mapping[str, tuple[Model, Plan]],
    grid: Grid | None,
    year: int,
    term: str,
    earlier: Mapping[int, Sequence[Size]],
) -> Twin:
    """`plans` holds each zone's, or that of the one node or the grid."""
    settings = next(iter(plans.values()))[0].scenario.settings.lp
    is_compared, sizings = term == "short" and settings.is_as_simulated, {}
    for place, (model, plan) in plans.items():
        chosen = {n for n in sizable(model) if settings.invest is None or n in settings.invest}
        reference = Reference(model, plan, year, is_compared, chosen if term == "long" else set())
        sizings[place] = Sizing(reference, term, chosen, earlier, place)
    profiles = np.hstack([sizing.reference.profiles for sizing in sizings.values()])
    twin = Twin(programme := Programme(build_timeline(settings, profiles), year), [])
    for place, sizing in sizings.items():
        whole = Site(programme, sizing.reference, sizing, place, place)
        if zone := settings.zones.get(place):
            whole.position = (zone.x, zone.y)
        whole.members += bus_sites(whole, grid) if grid else [whole]
        twin.regions.append(region := Region(whole))
        _translate(region)
        _replay(region)
        add_market_rules(whole)
        if grid:
            add_lines(whole, grid)
            share_ceilings(whole)
    add_transfers(twin.sites)
    _buy_fuels(twin.regions[0].whole)
    return twin


def _translate(region: Region) -> None:
    whole = region.whole
    components = [c for c in whole.reference.world.all(Component) if type(c) in TRANSLATIONS]
    for component in sorted(components, key=lambda c: TRANSLATIONS[type(c)].comes_last):
        translation = TRANSLATIONS[type(component)]
        if translation.add:
            for site in [whole] if translation.is_regional else region.sites:
                translation.add(site, component)
    fuels.blending(whole)
    for site in region.sites:
        site.flow(CURTAILMENT, "power", {site.bus(ELECTRICITY): -1})


def _replay(region: Region) -> None:
    """Whatever has no translation uses, supplies, costs and emits just what it did by the rules."""
    whole, reference = region.whole, region.whole.reference
    carriers = reference.model.scenario.carriers
    for (carrier, name), supply in reference.flows.items():
        is_skipped = name == UNSERVED and not reference.is_compared
        is_replayed = carrier in carriers and supply.any() and not is_skipped
        if is_replayed and not is_translated(reference.world, carrier, name):
            for site in region.sites if carrier == ELECTRICITY else [whole]:
                site.load(name, site.bus(carrier), -supply * site.share_of(name))
    for key in reference.totals:
        book, item, name = key
        is_fitted = item == CAPTURED and isinstance(reference.world.components.get(name), Flue)
        is_replayed = is_fitted or not is_translated(reference.world, item, name)
        if book in (Book.COST, Book.CO2) and is_replayed:
            if book == Book.CO2:
                whole.emit(name, reference.total(key) / HOURS_PER_YEAR)
            else:
                region.replayed_costs[name, item] = THOUSANDS_PER_MILLION * reference.total(key)
    if (stored := reference.found.figures.get(STORED_CO2)) is not None:
        millions = (stored * reference.model.market.storage_price)[reference.position]
        region.replayed_costs[CO2_STORAGE, "operation"] = THOUSANDS_PER_MILLION * millions
    for name, declared in carriers.items():
        is_used = declared.period == "hour" and whole.bus(name) in whole.programme.loads
        if is_used and name != ELECTRICITY:
            whole.flow(CURTAILMENT, name, {whole.bus(name): -1})


def _buy_fuels(site: Site) -> None:
    """A purchase may have either sign in any step; only its yearly sum is bounded."""
    reference, programme = site.reference, site.programme
    market, now = reference.model.market, reference.position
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
        if reference.is_compared:
            potential = max(potential, reference.found.figures[bought(fuel)][now] * (1 + 1e-9))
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
    if reference.is_compared and math.isfinite(min(limit, budget)):
        limit = reference.found.co2[now] + 1e-7
    can_bind = limit < 0 or any(offer.emission_factor[now] for offer in market.fuels.values())
    programme.co2_limit = KT_PER_MT * limit if can_bind else math.inf
