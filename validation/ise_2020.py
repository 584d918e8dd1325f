"""The figures of Fraunhofer ISE's study of 2020 beside ours."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from remod import Run
from validation import figures as f
from validation.cases import NOMINAL_IMPORTS, setting
from validation.markdown import number, table
from validation.runner import Case, Runs

BLIND = ("persistence", "non-acceptance", "sufficiency")
# The stocks that the study reports for 2030 and 2050, on straight paths, as far as the yearly
# limits allow; for vehicles and heating, sales shares that lead to them.
PUBLISHED_PLAN = {
    **setting("min_stock", {2020: 53, 2025: 85, 2030: 143, 2050: 413}, "pv"),
    **setting("min_stock", {2020: 55, 2030: 87, 2050: 189}, "wind_onshore"),
    **setting("min_stock", {2020: 8, 2025: 10, 2030: 19, 2050: 74}, "wind_offshore"),
    **setting("min_stock", {2020: 9.6, 2030: 12.4, 2050: 21.3}, "fully_refurbished"),
    **setting("min_stock", {2020: 0, 2030: 24, 2050: 153}, "battery"),
    **setting("min_stock", {2029: 0, 2030: 5, 2050: 118}, "hydrogen_import"),
    **setting("min_stock", {2029: 0, 2030: 2, 2050: 30}, "liquid_fuel_import"),
    **setting("min_stock", {2021: 0, 2030: 1.1, 2050: 46}, "electrolysis"),
    **setting("min_stock", {2021: 0, 2030: 0.3, 2050: 15}, "methanation"),
    **setting("min_stock", {2021: 0, 2030: 1.6, 2050: 15}, "power_to_liquid"),
    **setting("min_deployment", {2020: 0, 2030: 5, 2036: 45}, "truck_fcev"),
    **setting("min_deployment", {2020: 0, 2030: 2, 2036: 24}, "truck_bev"),
    **setting("min_deployment", {2020: 0, 2030: 2, 2036: 20}, "car_fcev"),
    **setting("min_deployment", {2030: 0, 2031: 5}, "hydrogen_fuel_cell_panel"),
}
IMPORTS_FIRST = setting("after_plants", False, "interconnector")
SMALLER_GRID_PUMPS = {
    f"technologies.heat_grid_heat_pump.{name}": {"times": 1 / 1.5}
    for name in ("max_deployment", "total")
}
CASES = [
    Case("ise", "ise-2020-reference"),
    Case("ise-bau", "ise-2020-bau", is_searched=False),
    *(Case(f"ise-{name}", f"ise-2020-{name}") for name in BLIND),
    Case("ise-their-plan", "ise-2020-reference", PUBLISHED_PLAN, "ise"),
    Case("ise-imports-first", "ise-2020-reference", IMPORTS_FIRST, "ise"),
    Case("ise-bau-imports-first", "ise-2020-bau", IMPORTS_FIRST, is_searched=False),
    Case("ise-cheap-imports", "ise-2020-reference", NOMINAL_IMPORTS, "ise"),
    Case("ise-grid-pumps", "ise-2020-reference", SMALLER_GRID_PUMPS, "ise"),
]

# The study's areas of cost, and what it gives for each in bn EUR. Heat is read off its chart, as
# only that figure fits the total.
AREAS = {
    "Wind and PV": 804,
    "Grids, stores, converters": 500,
    "Imported fuels": 260,
    "Refurbishment": 255,
    "Heat supply": 231,
    "Transport": 170,
    "Fossil fuels and plants": -649,
}
EXTRA_COST = 1580
_WIND_AND_PV, _SYSTEM, _IMPORTS, _REFURBISHMENT, _HEAT, _TRANSPORT, _FOSSIL = AREAS
_AREA_OF = {
    **dict.fromkeys(("infrastructure", "storage", "synthetic_fuels", "biomass"), _SYSTEM),
    **dict.fromkeys(("space_heat", "process_heat"), _HEAT),
    "fuel_imports": _IMPORTS,
    "buildings": _REFURBISHMENT,
    "transport": _TRANSPORT,
}
PLANTS = ("ccgt", "heat_grid_ccgt", *f.TURBINES)


class Figure(NamedTuple):
    label: str
    published: float
    of: Callable[[Run], float]
    margin: float | None = None  # the aim, in the figure's own unit


def _cost_by_area(run: Run) -> pd.Series:
    costs = run.costs
    areas = run.technologies.set_index("technology")["area"].map(_AREA_OF)
    areas[list(f.WIND_AND_PV)], areas["panel_heating_system"] = _WIND_AND_PV, _HEAT
    discount = (1 + run.summary["discount_rate"]) ** (costs["year"].min() - costs["year"])
    by_area = (costs["bn_eur"] * discount).groupby(costs["technology"].map(areas).fillna(_FOSSIL))
    return pd.Series(by_area.sum()).reindex(list(AREAS), fill_value=0.0)


def _supply(run: Run) -> float:
    """The study's demand is all that is generated and imported, with exports and curtailment."""
    return float(f.flows(run, "electricity").clip(lower=0).sum())


def _figures(usual: Run) -> Iterator[Figure]:
    def extra(area: str) -> Callable[[Run], float]:
        return lambda run: float((_cost_by_area(run) - _cost_by_area(usual))[area])

    def stock(*names: str) -> Callable[[Run], float]:
        return lambda run: f.stock(run, *names)

    def share(sector: str, *names: str) -> Callable[[Run], float]:
        return lambda run: f.share(run, sector, names)

    yield Figure("Extra cost, bn EUR", EXTRA_COST, lambda run: f.above(run, usual), EXTRA_COST / 5)
    for area, cost in AREAS.items():
        yield Figure(f"· {area}", cost, extra(area), max(0.3 * abs(cost), 80))
    yield Figure("CO2 avoided, Mt", 10_500, lambda run: f.avoided(run, usual))
    for label, published, of in (
        ("Wind, GW", 263, stock(*f.WIND)),
        ("PV, GW", 414, stock("pv")),
        ("Electricity demand, TWh", 1447, _supply),
        ("Thermal plants, GW", 159, stock(*PLANTS)),
    ):
        yield Figure(label, published, of, published / 10)
    for label, published, of in (
        ("Heating: electric heat pumps, %", 52, share("buildings", *f.HEAT_PUMPS)),
        ("· heat grids", 37, share("buildings", *f.HEAT_GRIDS)),
        ("· fuel cells and engines", 5, share("buildings", *f.BUILDING_CHP)),
        ("· gas boilers", 4, share("buildings", *f.GAS_BOILERS)),
        ("· wood", 0, share("buildings", *f.WOOD_BOILERS)),
        ("Cars: battery, %", 80, share("cars", "car_bev")),
        ("· fuel cell", 20, share("cars", *f.FUEL_CELL_CARS)),
    ):
        yield Figure(label, published, of, 10)
    yield Figure("Trucks: fuel cell, %", 45, share("trucks", *f.FUEL_CELL_TRUCKS))
    yield Figure("· electric", 24, share("trucks", "truck_bev"))
    yield Figure("Electrolysis, GW", 46, stock("electrolysis"))
    yield Figure(
        "Methanation and liquid fuel plants, GW", 30, stock("methanation", "power_to_liquid")
    )
    yield Figure("Batteries, GWh", 153, stock(*f.BATTERIES))
    yield Figure("Imported fuels, TWh", 148, stock(*f.FUEL_IMPORTS))


def placeholders(runs: Runs) -> dict[str, str]:
    ours, theirs, usual = runs["ise"], runs["ise-their-plan"], runs["ise-bau"]
    figures = list(_figures(usual))

    def is_met(figure: Figure, run: Run) -> bool:
        return figure.margin is None or abs(figure.of(run) - figure.published) <= figure.margin

    def cell(figure: Figure, run: Run) -> str:
        return number(figure.of(run)) if is_met(figure, run) else f"**{number(figure.of(run))}**"

    rows = [
        [x.label, number(x.published), "" if x.margin is None else f"±{number(x.margin)}"]
        + [cell(x, run) for run in (ours, theirs)]
        for x in figures
    ]
    blind = [runs[f"ise-{name}"] for name in BLIND]
    unseen = [[x.label, *(number(x.of(run)) for run in (ours, *blind))] for x in figures]
    unseen.append(["Feasible", *("yes" if run.feasible else "**no**" for run in (ours, *blind))])
    aims, first = [x for x in figures if x.margin is not None], runs["ise-imports-first"]
    return {
        "ise": table(["Figure", "Published:", "Aim:", "remod:", "Held to its plan:"], rows),
        "ise_score": f"{sum(is_met(x, ours) for x in aims)} of {len(aims)}",
        "ise_their_extra": number(f.above(theirs, usual)),
        "ise_dearer": number(100 * f.above(theirs, ours) / ours.total_cost_bn_eur),
        "ise_blind": table(["remod", "Reference:", *(f"{n.capitalize()}:" for n in BLIND)], unseen),
        "ise_first_extra": number(f.above(first, runs["ise-bau-imports-first"])),
        "ise_first_plants": number(f.stock(first, *PLANTS)),
        "ise_imports": number(f.flows(first, "electricity", 2030)["electricity_import"]),
        "ise_cheap_imports": number(f.stock(runs["ise-cheap-imports"], *f.FUEL_IMPORTS)),
        "ise_few_grids": number(f.share(runs["ise-grid-pumps"], "buildings", f.HEAT_GRIDS)),
    }
