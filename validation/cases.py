"""The thesis's cases, and the further runs that trace where we differ from it."""

from typing import Any

from validation.figures import FUEL_IMPORTS
from validation.runner import Case, Runs

Settings = dict[str, Any]
TARGETS = (65, 75, 85, 90, 95)
# For searches that would not settle soon: one finds no feasible plan, one has eight weathers.
THREE_CYCLES = {"search.warm_start_steps": 48, "search.max_evaluations": 2400}
TWO_CYCLES_OF_EIGHT = {"search.warm_start_steps": 34, "search.max_evaluations": 13_000}


def _thesis(name: str, start: str | None = None, settings: Settings | None = None) -> Case:
    return Case(name, f"thesis-{name}", settings or {}, start)


def setting(parameter: str, value: Any, *technologies: str) -> Settings:
    return {f"technologies.{name}.{parameter}": value for name in technologies}


THESIS = [
    _thesis("90-dsm"),
    _thesis("85"),
    Case("bau", "thesis-bau", is_searched=False),
    _thesis("90-2013", "90-dsm"),
    _thesis("90-random", "90-2013", TWO_CYCLES_OF_EIGHT),
    _thesis("90", "90-dsm"),
    _thesis("95-dsm"),
    _thesis("95", "95-dsm"),
    _thesis("95-dsm-imports", "90-dsm"),
    _thesis("95-imports", "95-dsm-imports"),
    _thesis("90-2015", "90-dsm"),
    _thesis("85-dsm", "85"),
    _thesis("75", "85"),
    _thesis("65", "75"),
    _thesis("75-dsm", "75"),
    _thesis("65-dsm", "65"),
    _thesis("no-target", "65"),
    _thesis("85-no-ramping", "85"),
    _thesis("85-power-heat", "85"),
    _thesis("85-heat-pumps-15", "85"),
    _thesis("85-heat-pumps-30", "85-heat-pumps-15"),
    _thesis("90-cars-10", "90"),
    _thesis("90-cars-20", "90-cars-10"),
    _thesis("90-cars-30", "90-cars-20"),
    _thesis("90-v2g-10-10", "90-cars-30"),
    _thesis("90-v2g-25-10", "90-v2g-10-10"),
    _thesis("90-v2g-10-25", "90-v2g-10-10"),
    _thesis("90-october", "90-dsm"),
    _thesis("90-october-yearly", "90-october"),
    _thesis("85-capped", "85"),
    _thesis("95-capped", "95", THREE_CYCLES),
]

# Searched once more from another plan; the cheaper result counts.
AGAIN = [
    Case("95-imports-again", "thesis-95-imports", start="95"),
    Case("85-again", "thesis-85", start="85-no-ramping"),
    Case("85-power-heat-again", "thesis-85-power-heat", start="85-dsm"),
    Case("90-cars-10-again", "thesis-90-cars-10", start="90-cars-30"),
    Case("90-cars-20-again", "thesis-90-cars-20", start="90-cars-30"),
    Case("90-cars-30-again", "thesis-90-cars-30", start="90-v2g-10-25"),
]

LITTLE_HYDROGEN = {
    **setting("max_share", 20, "truck_fcev"),
    **setting("allowed", False, "truck_phev_hydrogen", "iron_making"),
}
SLOW_CCGT = {
    f"technologies.ccgt.{name}": {"times": 3}
    for name in ("cold_start_h", "hot_start_h", "heat_up_energy", "min_operating_time")
}
MORE_PV = setting("min_stock", {2049: 0, 2050: 400}, "pv")
NOMINAL_IMPORTS = setting("price_change_purchase", 0, *FUEL_IMPORTS)
OIL_BOILERS = setting("min_deployment", 23, "oil_boiler_radiator")
DRAWING_DOWN = {"operation.hydrogen_final_draw_down": True}
COLD = {"search.warm_start": False, "search.max_evaluations": 18_000}

TRACING = [
    Case("85-little", "thesis-85", LITTLE_HYDROGEN, "85"),
    Case("85-little-dsm", "thesis-85-dsm", LITTLE_HYDROGEN, "85-little"),
    Case("95-imports-pv", "thesis-95-imports", MORE_PV, "95-imports"),
    Case("95-imports-cheap", "thesis-95-imports", NOMINAL_IMPORTS, "95-imports"),
    Case("85-slow", "thesis-85", SLOW_CCGT, "85"),
    Case("90-october-drawn-down", "thesis-90-october", DRAWING_DOWN, "90-october"),
    Case("no-target-oil", "thesis-no-target", OIL_BOILERS, "no-target"),
    Case("cold-cma", "thesis-90-dsm", COLD),
    Case("swarm", "thesis-90-dsm", COLD | {"search.method": "pso"}),
]
SCENARIOS = {case.name: case.scenario for case in THESIS}


def counted(runs: Runs) -> dict[str, str]:
    """For each case of the thesis, the cheaper of its runs; a feasible one if there is any."""

    def rank(name: str) -> tuple[bool, float]:
        return not runs[name].feasible, runs[name].total_cost_bn_eur

    return {name: min({name, f"{name}-again"} & set(runs), key=rank) for name in SCENARIOS}
