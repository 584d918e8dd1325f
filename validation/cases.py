"""The thesis's cases, and the further runs that trace where we differ from it."""

from typing import Any

import numpy as np

import remod
from validation.runner import Case, Runs

# Units of a budget; a plan from a neighbouring case settles within three.
CYCLE_STEPS, CYCLE_EVALUATIONS = 20, 2800
Settings = dict[str, Any]
TARGETS = (65, 75, 85, 90, 95)


def cycles(count: int, weathers: int = 1) -> Settings:
    return {
        "search.warm_start_steps": count * CYCLE_STEPS,
        "search.max_evaluations": count * CYCLE_EVALUATIONS * weathers,
    }


def _thesis(name: str, start: str, count: int = 3, weathers: int = 1) -> Case:
    return Case(name, f"thesis-{name}", cycles(count, weathers), start)


def _variant(name: str, scenario: str, start: str, settings: Settings, count: int = 3) -> Case:
    return Case(name, scenario, settings | cycles(count), start)


def _usual(name: str, settings: Settings) -> Case:
    return Case(name, "germany-bau", settings, is_searched=False)


def setting(parameter: str, value: Any, *technologies: str) -> Settings:
    return {f"technologies.{name}.{parameter}": value for name in technologies}


def upkeep_on_extra_price() -> Settings:
    """Eq. 3.10 read so that a vehicle's share of upkeep applies to its extra price alone."""
    scenario = remod.load_scenario("germany")
    shares: Settings = {}
    for name, spec in scenario.specs.items():
        if spec.get("sector") in ("cars", "trucks"):
            usual = scenario.specs[scenario.specs[spec["sector"]]["reference"]]
            extra = spec["purchase_price"] - usual["purchase_price"]
            upkeep = usual["om_share"] * usual["purchase_price"] + spec["om_share"] * extra
            percent = np.round(100 * upkeep / spec["purchase_price"], 6)
            by_year = dict(zip(scenario.years.tolist(), percent.tolist(), strict=True))
            shares |= setting("om_share", by_year, name)
    return shares


THESIS = [
    Case("90-dsm", "thesis-90-dsm"),
    Case("85", "thesis-85"),
    Case("bau", "germany-bau", is_searched=False),
    _thesis("90", "90-dsm"),
    _thesis("95-dsm", "90-dsm", 4),
    _thesis("95", "95-dsm", 4),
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
    _thesis("90-2013", "90-dsm"),
    _thesis("90-2015", "90-dsm"),
    _thesis("90-october", "90-dsm"),
    _thesis("90-october-yearly", "90-october"),
    _thesis("95-imports", "90"),
    _thesis("95-dsm-imports", "90-dsm"),
    _thesis("85-capped", "85"),
    _thesis("95-capped", "95"),
    _thesis("90-random", "90-2013", 2, weathers=8),
]

# Searched once more from a neighbour's plan; the cheaper result counts.
AGAIN = [
    _variant("95-dsm-again", "thesis-95-dsm", "95", {}),
    _variant("95-imports-again", "thesis-95-imports", "95-dsm-imports", {}),
    _variant("85-again", "thesis-85", "85-no-ramping", {}),
    _variant("90-cars-30-again", "thesis-90-cars-30", "90-v2g-10-25", {}),
    _variant("95-again", "thesis-95", "95-dsm-again", {}),
    _variant("90-cars-20-again", "thesis-90-cars-20", "90-cars-30", {}),
    *(
        _variant(f"90-v2g-{rule}-again", f"thesis-90-v2g-{rule}", "90-cars-30-again", {})
        for rule in ("10-10", "25-10", "10-25")
    ),
]

LITTLE_HYDROGEN = {
    **setting("max_share", 20, "truck_fcev"),
    **setting("allowed", False, "truck_phev_hydrogen", "iron_making"),
}
MORE_PV = setting("min_stock", {2049: 0, 2050: 400}, "pv")
AT_85 = {"co2.reduction": 0.85}
NO_RESERVE = setting("reserve", 0, "hydrogen_storage_energy")
SLOW_CCGT = {
    f"technologies.ccgt.{name}": {"times": 3}
    for name in ("cold_start_h", "hot_start_h", "heat_up_energy", "min_operating_time")
}
DEAR_TRUCKS = upkeep_on_extra_price() | {
    "technologies.trucks.count": {"times": 3.07 / 1.2},
    "technologies.trucks.traction_energy": {"times": 1.2 / 3.07},
}
FLAT_TRAFFIC = {"technologies.trucks.count": 1.2, "technologies.aviation.demand": 100.7}
DRAWING_DOWN = {"operation.hydrogen_final_draw_down": True}
WIDEST_GAP = DEAR_TRUCKS | {
    "economics.discount_rate": 0,
    "technologies.interconnector.import_price": 50,
    "technologies.buildings.floor_area": {"times": 1.2},
    "technologies.buildings.design_heat_load": {"times": 1.2},
}
COLD = {"search.warm_start": False, "search.max_evaluations": 18_000}

TRACING = [
    _variant("85-little", "thesis-85", "90", LITTLE_HYDROGEN, 4),
    _variant("85-little-power-heat", "thesis-85-power-heat", "85-little", LITTLE_HYDROGEN),
    _variant("85-little-dsm", "thesis-85-dsm", "85-little", LITTLE_HYDROGEN),
    _variant("85-little-october", "thesis-90-october", "85-little-dsm", LITTLE_HYDROGEN | AT_85),
    _variant("95-imports-pv", "thesis-95-imports", "95-imports-again", MORE_PV),
    _variant("85-slow", "thesis-85", "85-again", SLOW_CCGT),
    _variant("90-reserve", "germany", "90-dsm", {}),
    _variant("85-trucks", "thesis-85", "85", DEAR_TRUCKS),
    _variant("90-trucks", "thesis-90-dsm", "90-dsm", DEAR_TRUCKS),
    _variant("90-october-drawn-down", "thesis-90-october", "90-october", DRAWING_DOWN),
    _variant("90-flat-traffic", "thesis-90-dsm", "90-dsm", FLAT_TRAFFIC),
    _variant("95-flat-traffic", "thesis-95", "95", FLAT_TRAFFIC),
    _usual("bau-flat-traffic", FLAT_TRAFFIC),
    _variant("90-widest-gap", "thesis-90-dsm", "90-trucks", WIDEST_GAP, 2),
    _usual("bau-widest-gap", WIDEST_GAP),
    _variant(
        "no-target-oil",
        "thesis-no-target",
        "no-target",
        setting("min_deployment", 23, "oil_boiler_radiator"),
        2,
    ),
    _variant("90-unguarded", "thesis-90-dsm", "90-dsm", DRAWING_DOWN | {"search.steadiness": 0}),
    _variant("90-until-2060", "germany-2060", "90-dsm", NO_RESERVE),
    Case("cold-cma", "thesis-90-dsm", COLD),
    Case("swarm", "thesis-90-dsm", COLD | {"search.method": "pso"}),
]
SCENARIOS = {case.name: case.scenario for case in THESIS}


def counted(runs: Runs) -> dict[str, str]:
    """For each case of the thesis, the cheaper of its runs; a feasible one if there is any."""

    def rank(name: str) -> tuple[bool, float]:
        return not runs[name].feasible, runs[name].total_cost_bn_eur

    return {name: min({name, f"{name}-again"} & set(runs), key=rank) for name in SCENARIOS}
