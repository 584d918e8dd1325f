"""`germany-2045`: its carbon balance, and its plan beside those of the Ariadne scenarios."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import remod
from remod import Run
from validation import figures as f
from validation.cases import setting
from validation.markdown import number, series, table
from validation.runner import Case, Runs

NAME, YEARS = "germany-2045", (2030, 2045)
PLUG_IN = Path(__file__).parents[1] / "examples" / "own_capture" / "lime_loop.py"
BATTERY_TRUCKS = ("van_bev", "lorry_bev", "truck_bev")
FIRM = (*f.THERMAL, "ccgt_on_hydrogen", "gas_turbine_on_hydrogen", "wood_plant", "biogas_chp")
# Each differs from the scenario in one respect.
TRACES = {
    "Legal build targets": (f"{NAME}-targets", {}),
    "Imported fuels at double the price": (
        NAME,
        setting("purchase_price", {"times": 2}, *f.FUEL_IMPORTS),
    ),
    "No limit on sales of battery vehicles": (
        NAME,
        setting("max_deployment", None, "car_bev", *BATTERY_TRUCKS),
    ),
    "No spare margin": (NAME, {"operation.spare_margin": 0}),
    "Half the CO2 storage": (NAME, {"co2.storage.rate_mt": {"times": 0.5}}),
    "Electrolysers at a third of the price": (
        NAME,
        setting("purchase_price", {"times": 1 / 3}, "electrolysis"),
    ),
}
CASES = [
    Case(NAME, NAME),
    Case(f"{NAME}-bau", f"{NAME}-bau", is_searched=False),
    *(Case(f"{NAME}-trace-{n}", *how) for n, how in enumerate(TRACES.values())),
]
Measure = Callable[[Run, int], float]


def _stock(*names: str) -> Measure:
    return lambda run, year: f.stock(run, *names, year=year)


def _final_electricity(run: Run, year: int) -> float:
    """Without losses, stores, converters, heat grids and exports."""
    areas = run.technologies.set_index("technology")["area"]
    users = areas.index[
        areas.isin(["base_load", "space_heat", "process_heat", "transport", "industry"])
    ]
    power = f.flows(run, "electricity", year).filter(
        users.drop(users[users.str.startswith("heat_grid")])
    )
    return float(-power[power < 0].sum())


def _battery_trucks(run: Run, year: int) -> float:
    fleet = [name for sector in ("vans", "lorries", "trucks") for name in f.members(run, sector)]
    return 100 * f.stock(run, *BATTERY_TRUCKS, year=year) / f.stock(run, *fleet, year=year)


def _hydrogen(run: Run, year: int) -> float:
    flows = f.flows(run, "hydrogen", year).drop("hydrogen_storage_energy", errors="ignore")
    return float(flows[flows > 0].sum())


def _price(run: Run, year: int) -> float:
    """The last year's limit binds in the tail."""
    if year == YEARS[-1]:
        return float(run.summary["co2_tail_price_eur_t"])
    return float(run.summary["co2_shadow_price_eur_t"][str(year)])


class Figure(NamedTuple):
    label: str
    measure: Measure
    # The lowest and highest of REMod, PyPSA-DE and REMIND, as far as they report it, in the
    # scenarios KN2045_Mix, _Elek and _H2 (Ariadne 2025, zenodo.org/records/15174592).
    peers: tuple[tuple[float, float], tuple[float, float]]


FIGURES = (
    Figure("Onshore wind, GW", _stock("wind_onshore"), ((102.2, 149.2), (155.9, 227))),
    Figure("Offshore wind, GW", _stock("wind_offshore"), ((19.2, 59.3), (54.7, 80))),
    Figure("PV, GW", _stock("pv"), ((147.9, 235), (395.9, 517.5))),
    Figure("Final electricity, TWh", _final_electricity, ((609.1, 677.6), (724.4, 1007.8))),
    Figure("Electrolysis, GW", _stock("electrolysis"), ((5, 7.5), (38.2, 57.5))),
    Figure("Firm capacity, GW", _stock(*FIRM), ((51.1, 112.4), (44.5, 169.3))),
    Figure("Batteries, GWh", _stock(*f.BATTERIES), ((18.8, 36.5), (39.6, 459.3))),
    Figure("Heat pumps, million", _stock(*f.HEAT_PUMPS), ((2.1, 4.8), (12.6, 16.9))),
    Figure("Battery cars, million", _stock("car_bev"), ((15.2, 20.8), (33.7, 46.9))),
    Figure("Battery vans and trucks, %", _battery_trucks, ((13.5, 21.5), (82.2, 94))),
    Figure("Hydrogen supply, TWh", _hydrogen, ((31.3, 73.9), (172.7, 423.7))),
    Figure(
        "Hydrogen and fuel imports, TWh", _stock(*f.FUEL_IMPORTS), ((5.1, 50.8), (152.5, 471.1))
    ),
    Figure(
        "Removals, Mt",
        lambda run, year: run.summary["carbon_mt"]["removed"][str(year)],
        ((0, 3.8), (23.9, 48.8)),
    ),
    Figure("CO2 price, EUR/t", _price, ((97.5, 169.7), (366.2, 1074.9))),
)


def _is_within(value: float, span: tuple[float, float]) -> bool:
    return 0.9 * span[0] <= value <= 1.1 * span[1]


def _shown(value: float, span: tuple[float, float]) -> str:
    text = number(value, int(span[1] < 25))
    return text if _is_within(value, span) else f"**{text}**"


def _peers(runs: Runs) -> dict[str, str]:
    rows, misses = [], []
    for label, measure, peers in FIGURES:
        rows.append([label])
        for year, span in zip(YEARS, peers, strict=True):
            value, ends = measure(runs[NAME], year), series(span, int(span[1] < 25), " to ")
            rows[-1] += [ends, _shown(value, span)]
            if not _is_within(value, span):
                traced = (measure(runs[f"{NAME}-trace-{n}"], year) for n in range(len(TRACES)))
                misses.append(
                    [f"{label}, {year}", ends, *(_shown(x, span) for x in (value, *traced))]
                )
    extra = ["Cost with the tail, above the plan's, bn EUR", "", "0"]
    for run in (runs[f"{NAME}-trace-{n}"] for n in range(len(TRACES))):
        more = f.above(run, runs[NAME]) + run.tail_cost_bn_eur - runs[NAME].tail_cost_bn_eur
        extra.append(number(more) + " (not feasible)" * (not run.feasible))
    header = [title for year in YEARS for title in (f"Peers, {year}:", "remod:")]
    count = len(FIGURES) * len(YEARS)
    return {
        "peers": table(["Figure", *header], rows),
        "peers_score": f"{count - len(misses)} of {count}",
        "peers_traced": table(
            ["Figure", "Peers:", "remod:", *(f"{t}:" for t in TRACES)], [*misses, extra]
        ),
    }


def carbon_gap(scenario: remod.Scenario, run: Run, emitted_besides: float = 0.0) -> float:
    """Mt by which the worst year's net CO2 differs from the carbon that enters, less what is paid
    for as stored. Taken from the purchases, the costs and the scenario, not the books of CO2."""
    settings, years = scenario.settings, pd.Index(scenario.years)
    entering = pd.Series(emitted_besides, years)
    for name, fuel in settings.carriers.items():
        rows = run.energy[
            (run.energy["carrier"] == name) & (run.energy["technology"] == fuel.bought_as)
        ]
        entering += (
            rows.set_index("year")["twh"].reindex(years, fill_value=0) * fuel.emission_factor
        )
    for spec in scenario.specs.values():
        if spec.kind.kind in ("process_emissions", "given_emissions"):
            entering += spec["co2"][-len(years) :]
    paid = run.costs[run.costs["technology"] == "co2_storage"].set_index("year")["bn_eur"]
    stored = 1000 * paid.reindex(years, fill_value=0) / (settings.co2.storage.price or np.nan)
    return float((entering - stored - list(run.summary["co2_mt"].values())).abs().max())


def _carbon(run: Run) -> dict[str, str]:
    shown = [str(year) for year in range(2025, 2046, 5)]
    flows = {**run.summary["carbon_mt"], "net": run.summary["co2_mt"]}
    flows["limit"] = run.summary["co2_limit_mt"]
    order = ("emitted", "removed", "given", "net", "limit", "captured", "used", "stored")
    rows = [[name.capitalize(), *(number(flows[name][year]) for year in shown)] for name in order]
    own = {"kind": "lime_loop", "capture": 0.6, "slip": 0.05, "installed_capacity": 1}
    scenario = remod.load_scenario(str(run.folder))
    plugged = remod.load_scenario(
        str(run.folder), {"plugins": [str(PLUG_IN)], "technologies.loop": own}, allow_plugins=True
    )
    gaps = carbon_gap(scenario, run), carbon_gap(plugged, remod.simulate(plugged, run), 0.05 * 8.76)
    return {
        "carbon": table(["Mt", *(f"{year}:" for year in shown)], rows),
        "carbon_gaps": series((1000 * gap for gap in gaps), 1, " and "),
    }


def placeholders(runs: Runs) -> dict[str, str]:
    run, usual = runs[NAME], runs[f"{NAME}-bau"]
    return {
        "zero_verdict": "feasible" if run.feasible else "**not feasible**",
        "zero_total": number(run.total_cost_bn_eur),
        "zero_extra": number(f.above(run, usual)),
        "zero_tail_extra": number(run.tail_cost_bn_eur - usual.tail_cost_bn_eur),
        "zero_avoided": number(f.avoided(run, usual) / 1000, 1),
        "zero_price": number(run.summary["co2_path_price_eur_t"]),
        "zero_tail_co2": series(run.summary["tail_co2_mt"].values()),
        "zero_time": number(
            run.summary["wall_seconds"] / runs["germany"].summary["wall_seconds"], 1
        ),
        **_carbon(run),
        **_peers(runs),
    }
