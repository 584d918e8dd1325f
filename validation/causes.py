"""The figures with which the page traces each difference; the keys are its placeholders."""

from collections.abc import Iterable, Sequence

import remod
from remod.pathway.model import Model
from validation import deficits, repricing
from validation import figures as f
from validation.cases import AGAIN, counted
from validation.markdown import number, series, signed, step, table
from validation.runner import Runs

FOSSIL = ["natural_gas", "mineral_oil", "hard_coal", "lignite"]


def _span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return f"{number(ordered[0])} to {number(ordered[-1])}"


def _percent_apart(runs: Runs, one: str, other: str) -> str:
    return number(100 * abs(runs[one].total_cost_bn_eur / runs[other].total_cost_bn_eur - 1), 1)


def costs(runs: Runs) -> dict[str, str]:
    extras = (f.yearly_cost(runs[name]) - f.yearly_cost(runs["bau"]) for name in ("85", "90", "95"))
    real, cheap = runs["bau-fuel"].costs, runs["95-imports-cheap"]
    return {
        "readings": repricing.section(runs),
        "fossil": number(real.loc[real["technology"].isin(FOSSIL), "bn_eur"].sum()),
        "crossings": ", ".join(str(extra.index[extra < 0].max() + 1) for extra in extras),
        "cheap_imports_extra": number(f.above(cheap, runs["bau"])),
        "cheap_imports_wind_and_pv": number(f.stock(cheap, *f.WIND_AND_PV)),
        "oil_cost": number(f.above(runs["no-target-oil"], runs["no-target"])),
    }


def hydrogen(runs: Runs, counted: Sequence[deficits.Deficits]) -> dict[str, str]:
    def outline(name: str) -> list[str]:
        run = runs[name]
        shares = (f.share(run, "buildings", kind) for kind in (f.HEAT_PUMPS, f.HEAT_GRIDS))
        stocks = (f.stock(run, *kind) for kind in (f.THERMAL, f.BATTERIES))
        return [*map(number, (*shares, *stocks, f.heat_stores(run)))]

    little, flexible = runs["85-little"], runs["85-little-dsm"]
    header = [
        "Heat pumps, %:",
        "Heat grids, %:",
        "Thermal, GW:",
        "Batteries, GWh:",
        "Heat stores, GWh:",
    ]
    rows = [
        ["The thesis", *map(number, (74.1, 22.9, 190, 271, 1121))],
        ["remod", *outline("85")],
        ["With little hydrogen", *outline("85-little")],
        ["Power-controlled heat: the thesis", "", *map(number, (31, 167, 156, 1595))],
        ["With little hydrogen, and controlled charging", *outline("85-little-dsm")],
    ]
    return {
        "little": table(["−85 %", *header], rows),
        "little_batteries": " to ".join(
            number(f.stock(run, *f.BATTERIES)) for run in (little, flexible)
        ),
        "little_saving": number(f.above(little, flexible)),
        "spells": _span(year.spells for year in counted),
        "drawn_down_store": number(
            f.stock(runs["90-october-drawn-down"], "hydrogen_storage_energy")
        ),
    }


def operation(runs: Runs) -> dict[str, str]:
    def slowed(technologies: Sequence[str]) -> str:
        return step(f.stock(runs[name], *technologies) for name in ("85-no-ramping", "85-slow"))

    in_deficits = ["biogas_chp", "electricity_import", "ccgt", "oil_plant", *f.TURBINES]
    return {
        "ramping_cost": number(f.above(runs["85"], runs["85-no-ramping"])),
        "slow_efficiency": _span(y.ccgt_efficiency for y in deficits.by_weather(runs["85-slow"])),
        "slow_ccgt": slowed(["ccgt"]),
        "slow_turbines": slowed(f.TURBINES),
        "slow_batteries": slowed(f.BATTERIES),
        "deficit_2015": number(f.flows(runs["bau"], "electricity", 2015).filter(in_deficits).sum()),
    }


def flatness(made: Runs) -> dict[str, str]:
    """Of all runs, not only those that count."""

    rows = []
    for case in AGAIN:
        first, second = made[case.name.removesuffix("-again")], made[case.name]
        kinds = (f.WIND_AND_PV, f.THERMAL, ["electrolysis"], f.BATTERIES)
        changes = [f.stock(second, *kind) - f.stock(first, *kind) for kind in kinds]
        changes.append(f.heat_stores(second) - f.heat_stores(first))
        cost = signed(100 * f.above(second, first) / first.total_cost_bn_eur, 2)
        rows.append([f"`{case.scenario}`", cost, *map(signed, changes)])
    header = [
        "Cost, %:",
        "Wind and PV, GW:",
        "Thermal, GW:",
        "Electrolysis, GW:",
        "Batteries, GWh:",
    ]
    inventory = Model(remod.load_scenario("thesis-90-dsm")).inventory
    return {
        "dearer_cars": series(
            f.above(made[counted(made)[f"90-cars-{percent}"]], made["90"])
            for percent in (10, 20, 30)
        ),
        "again": table(["Second search against first", *header, "Heat stores, GWh:"], rows),
        "more_pv": number(f.stock(made["95-imports-pv"], *f.WIND_AND_PV)),
        "more_pv_cost": _percent_apart(made, "95-imports-pv", "95-imports-again"),
        "more_pv_electrolysis": number(f.stock(made["95-imports-pv"], "electrolysis")),
        "variables": number((inventory.planned & (inventory.limits.most > 0)).sum()),
    }
