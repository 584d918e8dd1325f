"""The figures of Sterchele (2019) beside ours."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from remod import Run
from validation import figures as f
from validation.cases import TARGETS
from validation.deficits import Deficits
from validation.markdown import series, signed, table
from validation.runner import Runs


class Margin(NamedTuple):
    width: float
    unit: str  # "%" of the published figure, or "points"
    is_aim: bool


CAPACITY, SHARE = Margin(10, "%", True), Margin(10, "points", True)
EXTRA_COST, OTHER = Margin(20, "%", True), Margin(20, "%", False)
OTHER_POINTS = Margin(3, "points", False)


class Row(NamedTuple):
    """Several figures of one kind share a row."""

    figure: str
    published: Sequence[float]
    ours: Sequence[float]
    margin: Margin
    cause: str = "**not traced**"  # shown only where a figure lies beyond the margin
    digits: int = 0

    @property
    def differences(self) -> list[float]:
        pairs = zip(self.published, self.ours, strict=True)
        return [100 * (b / a - 1) if self.margin.unit == "%" else b - a for a, b in pairs]

    @property
    def agrees(self) -> list[bool]:
        return [abs(difference) <= self.margin.width for difference in self.differences]


def rows(runs: Runs, deficits: Sequence[Deficits]) -> Iterator[str | Row]:
    """A text begins a case."""

    def each(figure: Callable[[Run], float], *names: str) -> list[float]:
        return [figure(runs[name]) for name in names]

    def stock(technologies: Sequence[str], *names: str) -> list[float]:
        return each(lambda run: f.stock(run, *technologies), *names)

    def share(sector: str, technologies: Sequence[str], *names: str) -> list[float]:
        return each(lambda run: f.share(run, sector, technologies), *names)

    def extra(*names: str) -> list[float]:
        return each(lambda run: f.above(run, runs["bau"]), *names)

    def change(technologies: Sequence[str], base: str, *names: str) -> list[float]:
        return [100 * (x / stock(technologies, base)[0] - 1) for x in stock(technologies, *names)]

    def less(technologies: Sequence[str]) -> list[float]:
        before, after = stock(technologies, "85", "85-power-heat")
        return [before - after]

    usual, power = runs["bau"], f.flows(runs["bau"], "electricity", 2015)
    yield "2015 (section 5.4)"
    yield Row("CO2, Mt", [715], [f.co2(usual, 2015)], OTHER)
    yield Row("CO2 of electricity, g/kWh", [521], [f.co2_of_electricity(usual, 2015)], OTHER)
    plants = ["lignite_plant", "hard_coal_plant", "nuclear_plant"]
    yield Row(
        "Lignite, hard coal, nuclear, TWh", [138.8, 106.5, 86.8], [*power[plants]], OTHER, digits=1
    )
    renewable = [*power[[*f.WIND_AND_PV, "run_of_river"]]]
    yield Row(
        "Onshore, offshore, PV, hydro, TWh", [72.3, 8.3, 38.7, 17], renewable, OTHER, digits=1
    )
    gases = [power.filter(list(f.GAS_FIRED)).sum(), power["biogas_chp"]]
    yield Row("Gas with CHP, biogas, TWh", [68.9, 17.6], gases, OTHER, "G", 1)
    fuels = ("liquid_fuel", "methane", "electricity", "hard_coal", "woody_biomass")
    yield Row(
        "Process heat from oil, gas, power, coal, biomass, TWh",
        [17.1, 280.7, 98.3, 117.6, 17.1],
        [f.for_process_heat(usual, fuel, 2015) for fuel in fuels],
        OTHER,
        digits=1,
    )

    yield "Business as usual (6.4)"
    yield Row("Cost, bn EUR", [2900], [usual.total_cost_bn_eur], OTHER)
    yield Row("CO2 below 1990, %", [45], [f.reduction(usual)], OTHER_POINTS)

    yield "No target (E.1)"
    free = runs["no-target"]
    wind = 100 * f.stock(free, *f.WIND, year=2040) / f.stock(free, *f.WIND, year=2015)
    yield Row("Wind left in 2040, % of 2015", [0], [wind], SHARE, "E")
    yield Row("PV, GW", [67], stock(["pv"], "no-target"), CAPACITY, "E")
    kinds: Sequence[Sequence[str]] = (f.OIL_BOILERS, f.GAS_BOILERS, f.HEAT_GRIDS)
    heating = [f.share(free, "buildings", kind) for kind in kinds]
    yield Row("Oil boilers, gas boilers, heat grids, %", [23, 52.5, 14.1], heating, SHARE, "E", 1)

    yield "−85 % (6.1, 6.3, 6.4.1)"
    kinds = (f.HEAT_PUMPS, f.HEAT_GRIDS, f.WOOD_BOILERS)
    heating = [f.share(runs["85"], "buildings", kind) for kind in kinds]
    yield Row("Heat pumps, heat grids, wood, %", [74.1, 22.9, 3], heating, SHARE, "B", 1)
    yield Row("Battery cars, %", [100], share("cars", ["car_bev"], "85"), SHARE)
    yield Row("Fuel cell trucks, %", [73], share("trucks", f.FUEL_CELL_TRUCKS, "85"), SHARE, "B")
    yield Row("Thermal plants, GW", [190], stock(f.THERMAL, "85"), CAPACITY, "B")
    yield Row("Batteries, GWh", [271], stock(f.BATTERIES, "85"), OTHER, "B")
    yield Row("Heat stores, GWh", [1121], each(f.heat_stores, "85"), OTHER, "B")

    yield "The same, no ramping (6.1.1)"
    yield Row("Batteries, GWh", [106], stock(f.BATTERIES, "85-no-ramping"), OTHER, "B, D")
    changes = [
        *change(f.WIND_AND_PV, "85", "85-no-ramping"),
        *change(f.THERMAL, "85", "85-no-ramping"),
    ]
    yield Row("Change of wind and PV, of thermal plants, %", [-7, -7], changes, OTHER_POINTS, "D")

    yield "The same, heat pumps 15 and 30 % dearer (6.3.1)"
    pumps = share("buildings", f.HEAT_PUMPS, "85-heat-pumps-15", "85-heat-pumps-30")
    yield Row("Heat pumps, %", [70.4, 63.5], pumps, SHARE, "B", 1)

    yield "−85 %, power-controlled heat (6.3.2, 6.3.3)"
    yield Row("Heat grids, %", [31], share("buildings", f.HEAT_GRIDS, "85-power-heat"), SHARE, "B")
    yield Row("Batteries, GWh", [156], stock(f.BATTERIES, "85-power-heat"), OTHER, "B")
    yield Row("Heat stores, GWh", [1595], each(f.heat_stores, "85-power-heat"), OTHER, "B")
    yield Row("Fewer thermal plants, GW", [23], less(f.THERMAL), OTHER, "H")
    yield Row("Less electrolysis, GW", [39], less(["electrolysis"]), OTHER, "H")
    curtailed = each(f.mean_curtailment, "85", "85-power-heat")
    yield Row("Mean curtailment without and with, TWh", [10, 2], curtailed, OTHER, "H", 1)

    yield "80 % wind and PV, weather 2011 to 2015 (6.1.3)"
    hours = [year.hours for year in deficits]
    yield Row("Hours in deficit", [3810, 4019, 4586, 4022, 3708], hours, OTHER, "B")
    efficiency = [year.ccgt_efficiency for year in deficits]
    ends = [min(efficiency), max(efficiency)]
    yield Row("CCGT efficiency, least and most, % of nominal", [92, 94], ends, OTHER_POINTS, "D")

    yield "−90 %, battery cars 10, 20, 30 % dearer (6.2.2)"
    dearer = share("cars", f.FUEL_CELL_CARS, "90-cars-10", "90-cars-20", "90-cars-30")
    yield Row("Fuel cell cars, %", [31, 81, 99], dearer, SHARE, "F")

    yield "At +30 %: none, share/depth 10/10, 25/10, 10/25 % (6.2.3)"
    feeding = ("90-cars-30", "90-v2g-10-10", "90-v2g-25-10", "90-v2g-10-25")
    yield Row(
        "Battery cars, %", [1, 19, 20, 43], share("cars", ["car_bev"], *feeding), SHARE, "C, F"
    )
    yield Row("Batteries, GWh", [361, 188, 161, 112], stock(f.BATTERIES, *feeding), OTHER, "B")

    yield "−90 % with DSM; weather fixed, 2013, 2015, random (6.4.2)"
    weathers = ("90-dsm", "90-2013", "90-2015", "90-random")
    yield Row("Extra cost, bn EUR", [1333, 1720, 1185, 1697], extra(*weathers), EXTRA_COST, "A")
    more = change(f.WIND_AND_PV, "90-dsm", *weathers)
    yield Row("Change of wind and PV, %", [0, 6, -2, 2], more, OTHER_POINTS, "H")
    yield Row("Electricity demand, TWh", [1238], each(f.demand, "90-dsm"), CAPACITY)

    yield "−90 %, Octobers without wind or sun (6.4.2)"
    hydrogen = each(lambda run: f.end_use_of_hydrogen(run, 2038), "90-dsm", "90-october")
    yield Row("Hydrogen demand in 2038 without and with, TWh", [2.2, 17], hydrogen, OTHER, "B", 1)
    stores = stock(["hydrogen_storage_energy"], "90-october", "90-october-yearly")
    yield Row("Hydrogen store with and without carry-over, TWh", [100, 23], stores, OTHER, "I")

    yield "−65, −75, −85, −90, −95 % (6.4.3)"
    saved = [f.above(runs[f"{target}"], runs[f"{target}-dsm"]) for target in TARGETS]
    yield Row("DSM saves, bn EUR", [115, 183, 211, 301, 341], saved, OTHER, "C")
    for suffix, label, published in (
        ("", "without DSM", [150, 206, 297, 393]),
        ("-dsm", "with DSM", [96, 153, 251, 352]),
    ):
        names = [f"{target}{suffix}" for target in TARGETS if target != 90]
        per_tonne = each(lambda run: f.abatement(run, usual), *names)
        yield Row(f"Abatement {label} (not at −90 %), EUR/t", published, per_tonne, OTHER, "A")

    yield "−95 %: neither, DSM, fuel imports, both (6.4.3)"
    strict = ("95", "95-dsm", "95-imports", "95-dsm-imports")
    yield Row("Wind and PV, GW", [834, 833, 613, 683], stock(f.WIND_AND_PV, *strict), CAPACITY, "J")
    yield Row(
        "Thermal plants, GW", [214, 194, 186, 186], stock(f.THERMAL, *strict), CAPACITY, "H, J"
    )
    yield Row("Electrolysis, GW", [204, 146, 94, 49], stock(["electrolysis"], *strict), OTHER, "J")
    yield Row("Batteries, GWh", [648, 300, 324, 20], stock(f.BATTERIES, *strict), OTHER, "B, J")
    costs = extra("95", "95-imports", "95-dsm-imports")
    yield Row("Extra cost (not with DSM alone), bn EUR", [2430, 1300, 1260], costs, EXTRA_COST, "J")

    yield "New heat pumps at most 19 %, battery cars 50 % (6.4.1)"
    found = each(lambda run: run.feasible, "85-capped", "95-capped")
    yield Row("Feasible at −85 %, at −95 % (1 is yes)", [1, 0], found, Margin(0, "points", False))

    yield "The search (3.3.2)"
    swarm, cma = runs["swarm"], runs["cold-cma"]
    gap = 100 * f.above(swarm, cma) / cma.total_cost_bn_eur
    yield Row("The swarm ends above CMA-ES by, %", [12], [gap], OTHER_POINTS, "K")
    yield Row(
        "Evaluations, thousands", [1000], [runs["90-dsm"].summary["evaluations"] / 1000], OTHER, "K"
    )


def section(found: Sequence[str | Row]) -> str:
    lines = []
    for row in found:
        if isinstance(row, str):
            lines.append([f"**{row}**", "", "", "", ""])
            continue
        marked = (
            f"**{signed(difference)}**" if row.margin.is_aim and not agrees else signed(difference)
            for difference, agrees in zip(row.differences, row.agrees, strict=True)
        )
        figures = (series(values, row.digits, " / ") for values in (row.published, row.ours))
        unit = " %" if row.margin.unit == "%" else ""
        cause = "" if all(row.agrees) else row.cause
        lines.append([row.figure, *figures, " / ".join(marked) + unit, cause])
    return table(["Figure", "Published:", "remod:", "Difference:", "Cause"], lines)


def score(found: Sequence[str | Row]) -> str:
    aims = {
        "capacities and demands lie within 10 %": CAPACITY,
        "shares within 10 points": SHARE,
        "costs above business as usual within 20 %": EXTRA_COST,
    }
    counts = []
    for words, margin in aims.items():
        met = [
            x for row in found if isinstance(row, Row) and row.margin == margin for x in row.agrees
        ]
        counts.append(f"{sum(met)} of {len(met)} {words}")
    return f"{counts[0]}, {counts[1]}, and {counts[2]}"
