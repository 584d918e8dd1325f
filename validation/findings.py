"""Whether the thesis's conclusions come out."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from validation import figures as f
from validation.cases import TARGETS
from validation.markdown import number, series, step
from validation.runner import Runs

# Two searches of one case differ by about this much, so a smaller change is none.
NOISE_GW, NOISE_GWH, NOISE_POINTS = 15, 50, 5


class Finding(NamedTuple):
    key: str
    holds: bool
    evidence: str
    cause: str = "**not traced**"  # shown only where it does not hold


def _step(values: Sequence[float], unit: str) -> str:
    return f"{step(values)} {unit}"


def findings(runs: Runs) -> Iterator[Finding]:
    def cost(name: str) -> float:
        return runs[name].total_cost_bn_eur

    def stocks(technologies: Sequence[str], *names: str) -> list[float]:
        return [f.stock(runs[name], *technologies) for name in names]

    def cars(technologies: Sequence[str], *names: str) -> list[float]:
        return [f.share(runs[name], "cars", technologies) for name in names]

    rise = np.diff([cost(f"{target}") for target in TARGETS]) / np.diff(TARGETS)
    is_convex = bool((np.diff(rise, prepend=0) > 0).all())
    yield Finding("cost_rise", is_convex, f"{series(rise)} bn EUR a point")
    saved = [cost(f"{target}") - cost(f"{target}-dsm") for target in TARGETS]
    is_growing = min(saved) > 0 and saved[0] < saved[2] < saved[4]
    yield Finding(
        "dsm_saving",
        is_growing,
        f"{series(saved)} bn EUR",
        "C",
    )

    kinds = (f.HEAT_PUMPS, f.HEAT_GRIDS)
    pumps, grids = (f.share(runs["85"], "buildings", kind) for kind in kinds)
    battery_cars = cars(["car_bev"], "85")[0]
    yield Finding(
        "mix",
        min(battery_cars, pumps) > 50 and grids > 100 - pumps - grids,
        f"{series([battery_cars, pumps, grids])} %",
    )

    ccgt, turbines, batteries = (
        stocks(kind, "85-no-ramping", "85") for kind in (["ccgt"], f.TURBINES, f.BATTERIES)
    )
    yield Finding(
        "ramping",
        ccgt[1] < ccgt[0] and turbines[1] > turbines[0] and batteries[1] > batteries[0],
        f"{_step(ccgt, 'GW')}, {_step(turbines, 'GW')}, {_step(batteries, 'GWh')}",
        "D",
    )

    electrolysis, thermal, batteries = (
        stocks(kind, "85", "85-power-heat") for kind in (["electrolysis"], f.THERMAL, f.BATTERIES)
    )
    stores = [f.heat_stores(runs[name]) for name in ("85", "85-power-heat")]
    yield Finding(
        "power_heat",
        min(electrolysis[0] - electrolysis[1], thermal[0] - thermal[1]) > NOISE_GW,
        f"{_step(electrolysis, 'GW')}, {_step(thermal, 'GW')}",
        "H",
    )
    yield Finding(
        "heat_stores",
        min(stores[1] - stores[0], batteries[0] - batteries[1]) > NOISE_GWH,
        f"{_step(stores, 'GWh')}, {_step(batteries, 'GWh')}",
        "B",
    )

    cells = cars(f.FUEL_CELL_CARS, "90", "90-cars-10", "90-cars-20", "90-cars-30")
    yield Finding("dear_cars", cells[-1] > 50, _step(cells, "%"))
    won = cars(["car_bev"], "90-cars-30", "90-v2g-10-25")
    yield Finding("v2g", won[1] - won[0] > NOISE_POINTS, _step(won, "%"), "C, F")

    by_weather = [cost(f"90-{name}") for name in ("2015", "dsm", "random", "2013")]
    yield Finding(
        "weather",
        by_weather[0] == min(by_weather) and by_weather[-1] == max(by_weather),
        f"2015, fixed, random, 2013: {series(by_weather, separator=' / ')} bn EUR",
    )
    hydrogen = [f.end_use_of_hydrogen(runs[name], 2038) for name in ("90-dsm", "90-october")]
    yield Finding(
        "october",
        hydrogen[1] > 1.1 * hydrogen[0],
        _step(hydrogen, "TWh in 2038"),
        "B, I",
    )

    extra = [cost(name) - cost("bau") for name in ("95", "95-imports")]
    yield Finding(
        "imports",
        extra[1] < 0.7 * extra[0],
        _step(extra, "bn EUR"),
        "J",
    )
    capped = runs["95-capped"]
    excess = f.co2(capped) - capped.summary["co2_limit_mt"][str(f.LAST_YEAR)]
    built = f.stock(capped, *f.WIND_AND_PV)
    yield Finding(
        "capped",
        not capped.feasible and runs["85-capped"].feasible,
        f"The best plan is {number(excess)} Mt over, with {number(built)} GW of wind and PV",
    )


def placeholders(runs: Runs) -> dict[str, str]:
    """The last three cells of each finding's row."""
    return {
        f"finding_{key}": f"{evidence} | yes | " if holds else f"{evidence} | **no** | {cause}"
        for key, holds, evidence, cause in findings(runs)
    }
