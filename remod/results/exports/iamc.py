"""The IAMC's wide table, as pyam and the scenario explorers read it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from remod.components.corridors import EXCHANGE
from remod.components.framework.places import NATIONAL
from remod.errors import InputError
from remod.results import views
from remod.results.exports.common_names import (
    common_amounts,
    common_variables,
    currency,
    definitions,
)
from remod.results.exports.units import bare, facts
from remod.results.national import by_region, in_region
from remod.results.run import Run

Variable = tuple[tuple[str, ...], str, "pd.Series[float]"]
EJ_PER_TWH = 0.0036
_LABELS = ["Model", "Scenario", "Region", "Variable", "Unit"]
_BEYOND_ENERGY = {
    ("Emissions", "CO2", "Industrial Processes"): "process_emissions",
    ("Given Emissions",): "given_emissions",
}


def _level(name: str) -> str:
    """A bar would begin a new level."""
    return name.replace("|", "/")


def _with_sum(head: tuple[str, ...], unit: str, table: pd.DataFrame) -> Iterator[Variable]:
    if table.size:
        yield head, unit, table.sum(axis=1)
    for name in table.columns:
        yield (*head, name), unit, table[name]


def _stocks(run: Run) -> Iterator[Variable]:
    area = views.area_of(run)
    for table, value, suffix in ((run.stock, "stock", ""), (run.plan, "addition", " Additions")):
        table = table[table["technology"].isin(run.stock["technology"])]
        for unit, rows in table.groupby("unit", sort=False):
            is_store = str(unit).startswith(("GWh", "TWh_"))
            head = "Storage Capacity" if is_store else "Stock"
            head = "Capacity" if bare(str(unit)) == "GW" else head
            for name, values in views.wide(run, rows, value).items():
                levels = (head + suffix, area(str(name)), str(name))
                yield levels, bare(str(unit)) + "/yr" * bool(suffix), values


def _variables(run: Run) -> Iterator[Variable]:
    area = views.area_of(run)
    by_technology, net = views.wide(run, run.emissions, "co2_mt"), views.yearly(run, "co2_mt")
    for levels, kind in _BEYOND_ENERGY.items():
        part = by_technology.filter(views.named(run, kind=kind))
        by_technology, net = by_technology.drop(columns=part.columns), net - part.sum(axis=1)
        yield from _with_sum(levels, "Mt CO2/yr", part)
    emissions = views.merged(by_technology, area)
    # Without `Energy`, the name would include land use, industrial processes and waste.
    co2, money = ("Emissions", "CO2", "Energy"), currency(run)
    yield co2, "Mt CO2/yr", net
    for name in emissions.columns:
        yield (*co2, name), "Mt CO2/yr", emissions[name]
    if "captured" in (carbon := views.carbon(run)) and carbon["captured"].any():
        for name in carbon.columns:
            yield ("Carbon Balance", name.title()), "Mt CO2/yr", carbon[name]
    yield ("Emissions Limit", "CO2"), "Mt CO2/yr", views.yearly(run, "co2_limit_mt")
    prices = views.yearly(run, "co2_shadow_price_eur_t")
    if (of_tail := run.summary.get("co2_tail_price_eur_t")) is not None:
        prices.iloc[-1] = of_tail  # there the last year's limit binds
    yield ("Price", "Carbon"), f"{money}/t CO2", prices
    yield from _amounts(run)


def _carrier(name: object) -> str:
    return str(name).replace("_", " ").title()


def _amounts(run: Run) -> Iterator[Variable]:
    """Those that add up over regions. A store may supply in one of them and use in another."""
    costs = views.wide(run, run.costs, "bn_eur", by="category")
    yield from _with_sum(("System Cost",), f"billion {currency(run)}/yr", costs)
    for carrier, rows in run.energy.groupby("carrier", sort=False):
        for head, twh in (("Energy Supply", rows["twh"]), ("Energy Use", -rows["twh"])):
            side = views.wide(run, rows.assign(twh=twh.clip(lower=0)), "twh") + 0.0
            yield from _with_sum((head, _carrier(carrier)), "TWh/yr", side.loc[:, side.sum() > 0])
    yield from _stocks(run)


def _named(variables: Iterable[Variable]) -> list[Any]:
    return [("|".join(map(_level, levels)), *rest) for levels, *rest in variables]


def _of_regions(run: Run, exchange: pd.DataFrame, nation: str) -> dict[str, list[Any]]:
    """A variable that any region has adds up to the nation's, with what belongs to none."""
    found = {}
    for region in (*views.regions(run), NATIONAL):
        part, received = in_region(run, region), exchange[exchange["region"] == region]
        receipts = views.wide(run, received, "twh", by="carrier").items()
        own = [(("Net Receipts", _carrier(name)), "TWh/yr", twh) for name, twh in receipts]
        found[region] = [*common_amounts(part, run), *_named([*_amounts(part), *own])]
    rest, regional = found.pop(NATIONAL), {v[:2] for each in found.values() for v in each}
    return found | {f"{nation} (no region)": [v for v in rest if v[:2] in regional and v[2].any()]}


def _between_regions(run: Run) -> Iterator[tuple[str, list[Any]]]:
    """Each way is a region `from>to`, as the IAMC writes directions."""
    for (start, end, carrier), rows in run.flows.groupby(["from", "to", "carrier"]):
        sums, name = rows.groupby("year")[["twh", "capacity_gw"]].sum(), _carrier(carrier)
        sums = sums.reindex(views.years(run))
        flow = ("Corridor Flow", name), "TWh/yr", sums["twh"]
        capacity = ("Corridor Capacity", name), "GW", sums["capacity_gw"]
        yield f"{start}>{end}", _named([flow, capacity])


def _by_place(run: Run, nation: str) -> Iterator[tuple[str, list[Any]]]:
    if nation in views.regions(run):
        raise InputError(f"--region: '{nation}' is one of the run's regions; name their sum")
    run = by_region(run)
    is_exchange = (run.energy["technology"] == EXCHANGE) & bool(views.regions(run))
    run, exchange = replace(run, energy=run.energy[~is_exchange]), run.energy[is_exchange]
    yield nation, [*common_variables(run), *_named(_variables(run))]
    if views.regions(run):
        yield from _of_regions(run, exchange, nation).items()
        yield from _between_regions(run) if len(run.flows) else ()


def iamc_table(run: Run, region: str) -> pd.DataFrame:
    about = facts(run)
    # The format has no room for notes, and these two must not get lost.
    marks = ["synthetic weather"] * bool(about["synthetic_weather"])
    marks += ["not feasible"] * (not run.feasible)
    scenario = f"{about['scenario']} ({', '.join(marks)})" if marks else about["scenario"]
    rows = [
        (about["model"], scenario, place, name, unit, *values)
        for place, variables in _by_place(run, region)
        for name, unit, values in variables
        if values.count()
    ]
    return pd.DataFrame(rows, columns=[*_LABELS, *map(str, views.years(run))])


def common_table(run: Run, region: str) -> pd.DataFrame:
    """What has a counterpart in the IAMC's common definitions, in their names and units."""
    known = {"Emissions|CO2|Energy", *definitions().query("in_iamc_common != ''")["variable"]}
    table = iamc_table(run, region)
    table = table[table["Variable"].isin(known)].copy()
    is_energy = table["Unit"] == "TWh/yr"
    table.loc[is_energy, table.columns.difference(_LABELS)] *= EJ_PER_TWH
    return table.assign(Unit=table["Unit"].mask(is_energy, "EJ/yr"))
