"""Market zones, trade between them, and what EMMA adds to a plain dispatch."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from remod.components.electricity.dispatchable import Reservoir
from remod.components.electricity.plants import ThermalPlant
from remod.components.electricity.power import VariableRenewable
from remod.components.framework.constants import ELECTRICITY, HYDROGEN
from remod.errors import InputError, suggest
from remod.lp.parts import Asset, Branch, Capacity, Size
from remod.lp.programme import Programme
from remod.lp.site import Site
from remod.lp.sizing import THOUSANDS_PER_MILLION
from remod.pathway.model import Model
from remod.profiles import HOURS_PER_YEAR
from remod.profiles.series import required_columns
from remod.profiles.weather import Weather
from remod.scenario.loading import Scenario


def zone_models(scenario: Scenario, weather: Weather) -> dict[str, Model]:
    """Each zone is the scenario with its own numbers and weather. Raises InputError."""
    models, faults = {}, list[str]()
    for name, zone in scenario.settings.lp.zones.items():
        try:
            own = _zone_weather(weather, zone.weather_prefix.lower(), zone.weather_lag_days)
            changed = scenario.replace({"technologies": zone.technologies})
            models[name] = Model(changed, own, by_rules=False)
            models[name].series  # noqa: B018 (a missing column shows here)
        except InputError as error:
            place = scenario.layers.place(("lp", "zones", name))
            faults += (f"{place}: {fault.removeprefix('--set: ')}" for fault in error.faults)
    if faults:
        raise InputError(*faults)
    return models


def _zone_weather(weather: Weather, prefix: str, lag_days: int) -> Weather:
    years = {}
    for year, frame in weather.years.items():
        own = {str(c).removeprefix(prefix): frame[c] for c in frame if str(c).startswith(prefix)}
        if not own:
            raise InputError(f"no column of the weather begins with '{prefix}'")
        years[year] = frame.assign(**own)
        for column in years[year].columns.drop("load", errors="ignore"):
            years[year][column] = np.roll(years[year][column], 24 * lag_days)
    return replace(weather, years=years)


def stand_ins(scenario: Scenario, weather: Weather, models: Mapping[str, Model]) -> Iterator[str]:
    """Notes on the columns that zones use for want of their own."""
    present = set(next(iter(weather.years.values())).columns)
    for name, zone in scenario.settings.lp.zones.items():
        prefix = zone.weather_prefix.lower()
        for column in sorted(required_columns(models[name].trace.series_names) & present):
            if prefix + column not in present:
                yield f"zone {name}: the weather has no '{prefix}{column}', so '{column}' stands in"


def unknown_names(scenario: Scenario, technologies: set[str]) -> Iterator[str]:
    settings, place = scenario.settings.lp, scenario.layers.place
    for key in ("run_through_premium", "balancing_cost"):
        for name in getattr(settings, key).keys() - technologies:
            yield f"{place(('lp', key, name))}: no such technology; {suggest(name, technologies)}"
    for name, transfer in settings.transfers.items():
        for zone in set(transfer.between) - settings.zones.keys():
            hint = suggest(zone, settings.zones)
            yield f"{place(('lp', 'transfers', name))}: there is no zone '{zone}'; {hint}"


def add_transfers(sites: Sequence[Site]) -> None:
    """Lossless, and alike in both directions. What an earlier year built is still there."""
    zones, first = {site.place: site for site in sites}, sites[0]
    programme, sizing = first.programme, first.sizing
    for name, transfer in first.reference.scenario.settings.lp.transfers.items():
        label, cost = f"transfer {name}", THOUSANDS_PER_MILLION * (transfer.expansion_cost or 0.0)
        built = sum(
            s.added for sizes in sizing.earlier.values() for s in sizes if s.technology == label
        )
        there = transfer.capacity_gw + built
        most = there
        if transfer.expansion_cost is not None and sizing.term != "short":
            most = max(np.inf if transfer.max_gw is None else transfer.max_gw, there)
        size = Size(label, "", there, there, most, cost, committed=(cost * built, 0.0), stock=there)
        programme.sizes[label, ""] = size
        start, end = transfer.between
        ports = {zones[start].bus(ELECTRICITY): -1.0, zones[end].bus(ELECTRICITY): 1.0}
        if asset := zones[start].flow(label, "flow", ports, Capacity(1.0, size), low=-1, booked={}):
            programme.branches.append(Branch(name, start, end, asset))


def add_market_rules(whole: Site) -> None:
    settings, programme = whole.reference.scenario.settings.lp, whole.programme
    if settings.hydrogen_price is not None:
        whole.flow(
            "hydrogen_sale", "sale", {whole.bus(HYDROGEN): -1}, cost=-settings.hydrogen_price
        )
    for site in whole.members:
        for name, premium in settings.run_through_premium.items():
            if asset := site.assets.get((name, "output")):
                asset.cost = asset.cost - premium
                asset.attributes["marginal_cost"] -= premium / asset.scale
                _add_upkeep(asset, premium * HOURS_PER_YEAR)
        for name, cost in settings.balancing_cost.items():
            if asset := site.assets.get((name, "output")):
                available = np.maximum(asset.attributes["p_max_pu"], -asset.attributes["p_min_pu"])
                _add_upkeep(asset, cost * float(programme.timeline.weights @ available))
    if settings.must_run_peak_share or settings.must_run_renewable_share:
        _add_system_services(whole, settings.must_run_peak_share, settings.must_run_renewable_share)


def _add_upkeep(asset: Asset, per_unit: float) -> None:
    if size := asset.capacity.size:
        per_unit *= asset.capacity.factor
        size.upkeep += per_unit
        size.committed = (size.committed[0], size.committed[1] + per_unit * size.existing)


def _add_system_services(whole: Site, of_peak: float, of_renewables: float) -> None:
    """Thermal and reservoir plants must run. As a balance of its own, it has a price."""
    programme, world, name = whole.programme, whole.reference.world, "system_services"
    services = whole.inner_bus(name)
    load = sum(programme.loads[site.bus(ELECTRICITY)] for site in whole.members)
    whole.load(name, services, of_peak * np.max(load))
    for site in whole.members:
        for plant in world.all(VariableRenewable):
            site.flow(plant.name, name, {services: -1}, site.stock(plant) * of_renewables, low=1)
        for provider in (*world.all(ThermalPlant), *world.all(Reservoir)):
            if output := site.assets.get((provider.name, "output")):
                running = site.flow(provider.name, name, {services: 1})
                programme.constraints.append(partial(_within_output, programme, running, output))


def _within_output(programme: Programme, running: Asset | None, output: Asset) -> None:
    programme.at_most(f"{output.name}:services", programme.flow(running), programme.flow(output))
