"""Puts one year's programme together."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from remod.components.world import ELECTRICITY, HYDROGEN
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
    return {
        name
        for name in compress(inventory.names, is_decided)
        if (translation := TRANSLATIONS.get(specs[name].kind)) and translation.can_be_sized
    }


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
    components = [c for c in whole.reference.world.components.values() if type(c) in TRANSLATIONS]
    for component in sorted(components, key=lambda c: TRANSLATIONS[type(c)].comes_last):
        translation = TRANSLATIONS[type(component)]
        if translation.add:
            for site in [whole] if translation.is_regional else region.sites:
                translation.add(site, component)
    fuels.blending(whole)
    for site in region.sites:
        site.flow("curtailment", "power", {site.bus(ELECTRICITY): -1})


def _replay(region: Region) -> None:
    """Whatever has no translation uses, supplies, costs and emits just what it did by the rules."""
    whole, reference = region.whole, region.whole.reference
    for (carrier, name), supply in reference.flows.items():
        is_balanced = carrier in (ELECTRICITY, HYDROGEN, *reference.world.fuels)
        is_skipped = name == "unserved" and not reference.is_compared
        if is_balanced and supply.any() and not is_skipped:  # noqa: SIM102
            if not is_translated(reference.world, carrier, name):
                for site in region.sites if carrier == ELECTRICITY else [whole]:
                    site.load(name, site.bus(carrier), -supply * site.share_of(name))
    for book, item, name in reference.totals:
        if book in ("cost", CO2) and not is_translated(reference.world, item, name):
            total = reference.total(book, item, name)
            if book == CO2:
                whole.emit(name, total / HOURS_PER_YEAR)
            else:
                region.replayed_costs[name, item] = 1000 * total
    if whole.bus(HYDROGEN) in whole.programme.loads:
        whole.flow("curtailment", "hydrogen", {whole.bus(HYDROGEN): -1})


def _buy_fuels(site: Site) -> None:
    """A purchase may have either sign in any step; only its yearly sum is bounded."""
    reference, programme = site.reference, site.programme
    market, now = reference.model.market, reference.position
    carriers = reference.model.scenario.settings.carriers
    co2_price = 1000 * market.co2_price[now]
    once = np.isin(np.arange(HOURS_PER_YEAR), programme.timeline.hours[0]).astype(float)

    def emits(asset: Asset | None, factor: float) -> None:
        assert asset is not None
        asset.attributes["carrier"] = asset.name
        programme.emission_factors[asset.name] = factor

    for f, fuel in enumerate(market.fuels):
        bus, factor = site.bus(fuel), market.emission_factor[f, now]
        price = 1000 * market.price[f, now]
        purchase = site.flow(carriers[fuel].bought_as, fuel, {bus: 1}, low=-1, cost=price)
        assert purchase is not None
        potential = market.potential[f, now]
        if reference.is_compared:
            potential = max(potential, reference.found.bought[f, now] * (1 + 1e-9))
        purchase.attributes |= {
            "marginal_cost": price + factor * co2_price,
            "e_sum_min": 0.0,
            "e_sum_max": 1000 * potential,
        }
        emits(purchase, factor)
        site.flow("surplus", fuel, {bus: -1}, high=once)
        if market.substitute[f] >= 0:
            other = market.fuels[market.substitute[f]]
            booked = {other: {bus: 1}, fuel: {site.bus(other): -1}}
            site.flow(other, f"for {fuel}", {site.bus(other): -1, bus: 1}, high=once, booked=booked)
    if site.bus(CO2) in programme.loads:
        emitted = site.flow(CO2, "emitted", {site.bus(CO2): 1}, low=-1, booked={})
        emits(emitted, 1.0)
        site.assets[CO2, "emitted"].attributes["marginal_cost"] = co2_price
    limit = min(market.co2_limit[now], market.co2_budget if len(market.co2_limit) == 1 else np.inf)
    if reference.is_compared and math.isfinite(min(limit, market.co2_budget)):
        limit = reference.found.co2[now] + 1e-7
    can_bind = limit < 0 or market.emission_factor[:, now].any()
    programme.co2_limit = 1000 * limit if can_bind else math.inf
