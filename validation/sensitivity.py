"""Which estimates matter most, and how the best plan for `germany` answers them."""

from collections.abc import Callable, Iterable

from validation import figures
from validation.cases import Settings, setting
from validation.markdown import number, signed, table
from validation.runner import Case, Runs

BASE, LOW, HIGH = "germany", 0.8, 1.2
# A fixed plan answers many estimates with other emissions, which the ranking has to value.
RANKING_EUR_PER_T = 400
SHOWN = 6
Scaled = Callable[[float], Settings]


def _times(*keys: str) -> Scaled:
    return lambda factor: {key: {"times": factor} for key in keys}


def _of(technology: str, parameter: str) -> Scaled:
    return _times(f"technologies.{technology}.{parameter}")


def _by_2050(technology: str, parameter: str, first: float, last: float) -> Scaled:
    return lambda factor: setting(parameter, {2015: first, 2050: last * factor}, technology)


ESTIMATES: dict[str, tuple[str, Scaled]] = {
    "discount": ("Discount rate", _times("economics.discount_rate")),
    "space-heat": ("Space heat per building", _of("buildings", "space_heat")),
    "hot-water": ("Hot water per building", _of("buildings", "hot_water")),
    "design-load": ("Design heat load", _of("buildings", "design_heat_load")),
    "floor-area": ("Floor area", _of("buildings", "floor_area")),
    "base-load": ("Base load in 2050", _by_2050("base_load", "demand", 397.9, 397.9)),
    "freight": ("Freight in 2050", _by_2050("trucks", "traction_energy", 67167, 67167)),
    "aviation": ("Aviation fuel in 2050", _by_2050("aviation", "demand", 100.7, 130)),
    "car-energy": ("Traction energy per car", _of("cars", "traction_energy")),
    "import-price": ("Price of imported power", _of("interconnector", "import_price")),
    "interconnector": ("Interconnector", _of("interconnector", "installed_capacity")),
    "import-threshold": ("Import threshold", _of("interconnector", "import_threshold_optional")),
    "biomass": (
        "Biomass prices",
        _times(*(f"carriers.{kind}_biomass.price" for kind in ("woody", "cultivated"))),
    ),
    "losses": ("Grid losses", lambda factor: {"operation.grid_efficiency": 1 - 0.05 * factor}),
    "radiators": (
        "Radiators' supply temperature",
        _of("heat_pump_circuit_radiator", "supply_temperature"),
    ),
    "new-load": ("Grids for new load", _of("grid_for_new_load", "purchase_price")),
    "pipes": ("Hydrogen pipes", _of("hydrogen_pipes", "purchase_price")),
    "cells": ("Rating of fuel cells in buildings", _of("chp_circuit_radiator", "rated_share")),
}


def screening() -> list[Case]:
    """The plan as it is, under each estimate in turn."""
    return [
        Case(f"screen-{name}", "germany", scaled(HIGH), BASE, is_searched=False)
        for name, (_, scaled) in ESTIMATES.items()
    ]


def most_important(runs: Runs) -> list[str]:
    def with_co2(name: str) -> float:
        run, rate = runs[name], runs[BASE].summary["discount_rate"]
        co2 = sum(mt / (1 + rate) ** n for n, mt in enumerate(run.summary["co2_mt"].values()))
        return float(run.total_cost_bn_eur + RANKING_EUR_PER_T / 1000 * co2)

    ranked = sorted(ESTIMATES, key=lambda name: -abs(with_co2(f"screen-{name}") - with_co2(BASE)))
    return ranked[:SHOWN]


def searches(names: Iterable[str]) -> list[Case]:
    cases = []
    for name in names:
        for factor in (LOW, HIGH):
            settings = ESTIMATES[name][1](factor)
            cases.append(Case(f"{name}-{factor}", "germany", settings, BASE))
            cases.append(Case(f"bau-{name}-{factor}", "germany-bau", settings, is_searched=False))
    return cases


def section(runs: Runs) -> str:
    def results(name: str, usual: str) -> list[float]:
        run = runs[name]
        return [
            run.total_cost_bn_eur,
            figures.above(run, runs[usual]),
            figures.stock(run, *figures.WIND_AND_PV),
            figures.stock(run, *figures.THERMAL),
            figures.demand(run),
        ]

    base = results(BASE, "germany-bau")
    rows = [["`germany`", *map(number, base)]]
    for name in most_important(runs):
        ends = [f"{name}-{factor}" for factor in (LOW, HIGH)]
        low, high = (results(end, f"bau-{end}") for end in ends)
        cells = [
            f"{signed(a - b)} / {signed(c - b)}" for a, b, c in zip(low, base, high, strict=True)
        ]
        mark = "" if all(runs[end].feasible for end in ends) else " (not both feasible)"
        rows.append([ESTIMATES[name][0] + mark, *cells])
    header = [
        "Cost:",
        "Above business as usual:",
        "Wind and PV, GW:",
        "Thermal, GW:",
        "Demand, TWh:",
    ]
    return table(["Estimate", *header], rows)
