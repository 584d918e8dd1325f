"""The IAMC's wide table, as pyam and the scenario explorers read it."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from remod.results import views
from remod.results.exports.common_names import common_variables, currency, definitions
from remod.results.exports.units import bare, facts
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
    costs = views.wide(run, run.costs, "bn_eur", by="category")
    yield from _with_sum(("System Cost",), f"billion {money}/yr", costs)
    for carrier in run.energy["carrier"].unique():
        flows, name = views.flows(run, carrier), carrier.replace("_", " ").title()
        for head, side in (("Energy Supply", flows), ("Energy Use", -flows)):
            side = side.clip(lower=0) + 0.0
            yield from _with_sum((head, name), "TWh/yr", side.loc[:, side.sum() > 0])
    yield from _stocks(run)


def iamc_table(run: Run, region: str) -> pd.DataFrame:
    about = facts(run)
    # The format has no room for notes, and these two must not get lost.
    marks = ["synthetic weather"] * bool(about["synthetic_weather"])
    marks += ["not feasible"] * (not run.feasible)
    scenario = f"{about['scenario']} ({', '.join(marks)})" if marks else about["scenario"]
    own = (("|".join(map(_level, levels)), *rest) for levels, *rest in _variables(run))
    variables: list[Any] = [*common_variables(run), *own]
    rows = [
        (about["model"], scenario, region, name, unit, *values)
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
