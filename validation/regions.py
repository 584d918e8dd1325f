"""`germany-2045-regions` beside its one node, and beside the grid development plan."""

import pandas as pd

from remod import Run, load_scenario
from validation import net_zero
from validation.markdown import number, signed, table
from validation.runner import Case, Runs

NAME, YEAR = "germany-2045-regions", 2045
NORTH = ("schleswig_holstein", "lower_saxony", "north_east", "north_sea", "baltic_sea")
SOUTH = ("baden_wuerttemberg", "bavaria")
# GW that the plan of 2023 adds on land by 2037, its last year with named projects (as in PyPSA-Eur
# and PyPSA-DE), with a double AC circuit at 0.7 of 3.4 GW as in the scenario.
CUTS = {
    "Out of the three northern regions": (NORTH, 4.8 + 26),
    "Into Baden-Württemberg and Bavaria": (SOUTH, 9.6 + 16),
}
STOCKS = {
    "Wind, GW": ("wind_onshore", "wind_offshore"),
    "PV, GW": ("pv",),
    "Electrolysis, GW": ("electrolysis",),
    "Batteries, GWh": ("battery",),
    "Firm plants, GW": net_zero.FIRM,
}
GRIDS = ("high_voltage_grid", "submarine_cable", "hydrogen_pipes")


def cases(jobs: int) -> list[Case]:
    """From the plan that it is compared with, so that they differ less by the search's chance."""
    return [net_zero.CASES[0], Case(NAME, NAME, start=net_zero.NAME, jobs=jobs)]


def _cost_by_part(run: Run) -> pd.Series:
    about = run.technologies.set_index("technology")
    costs, rate = run.costs, run.summary["discount_rate"]
    names = costs["technology"]
    parts = pd.Series("All else", costs.index)
    parts[(costs["category"] == "fuel") | (names == "interconnector")] = "Fuels and imports"
    parts[names.isin([*STOCKS["Wind, GW"], "pv"])] = "Wind and PV"
    parts[names.isin([*net_zero.FIRM, "battery"])] = "Firm plants and batteries"
    parts[names.isin(GRIDS)] = "Grids that corridors replace in part"
    parts[names.map(about["kind"]) == "corridor"] = "Corridors"
    paid = costs["bn_eur"] / (1 + rate) ** (costs["year"] - costs["year"].min())
    return pd.Series(paid.groupby(parts).sum())


def _stock(run: Run, names: tuple[str, ...], region: str | None = None) -> float:
    rows = run.stock[(run.stock["year"] == YEAR) & run.stock["technology"].isin(names)]
    return float((rows if region is None else rows[rows["region"] == region])["stock"].sum())


def _curtailed(run: Run, region: str | None = None) -> float:
    rows = run.energy.query(f"year == {YEAR} and carrier == 'electricity'")
    rows = rows if region is None else rows[rows["region"] == region]
    return -float(rows.loc[rows["technology"] == "curtailment", "twh"].sum())


def _where(run: Run, one: Run) -> str:
    def row(label: str, of: Run, region: str | None = None) -> list[str]:
        stocks = (number(_stock(of, names, region), 1) for names in STOCKS.values())
        return [label, *stocks, number(_curtailed(of, region), 1)]

    places = sorted(run.summary["regions"].items(), key=lambda pair: -pair[1]["latitude"])
    rows = [row(f"`{name}`", run, name) for name, _ in places]
    header = ["In 2045", *(f"{label}:" for label in STOCKS), "Curtailed, TWh:"]
    return table(header, [*rows, row("**All regions**", run), row("**One node**", one)])


def _cuts(run: Run, existing: dict[str, float], planned: dict[str, float]) -> str:
    flows = run.flows.query(f"year == {YEAR} and carrier == 'electricity'")
    on_land = flows[~flows["from"].str.endswith("_sea") & ~flows["to"].str.endswith("_sea")]
    rows = []
    for label, (side, by_the_plan) in CUTS.items():
        crossing = on_land[on_land["from"].isin(side) & ~on_land["to"].isin(side)]
        today, given = (crossing["corridor"].map(gw).sum() for gw in (existing, planned))
        added = crossing["capacity_gw"].sum() - today
        rows.append([label, *(number(gw, 1) for gw in (today, given, added, by_the_plan))])
    header = ["GW on land", "Today:", "Given as planned:", "Added in all:", "The plan adds:"]
    return table(header, rows)


def placeholders(runs: Runs) -> dict[str, str]:
    run, one = runs[NAME], runs[net_zero.NAME]
    corridors = load_scenario(NAME).settings.corridors.items()
    existing = {name: corridor.existing_gw for name, corridor in corridors}
    planned = {name: sum(corridor.planned_gw.values()) for name, corridor in corridors}
    more = _cost_by_part(run).sub(_cost_by_part(one), fill_value=0).sort_values(ascending=False)
    extra = run.total_cost_bn_eur - one.total_cost_bn_eur
    return {
        "regions_verdict": "feasible" if run.feasible else "**not feasible**",
        "regions_extra": number(extra),
        "regions_percent": number(100 * extra / one.total_cost_bn_eur, 1),
        "regions_tail_extra": number(run.tail_cost_bn_eur - one.tail_cost_bn_eur),
        "regions_parts": "; ".join(
            f"{str(part).lower().replace('pv', 'PV')} {signed(bn)}" for part, bn in more.items()
        ),
        "regions_where": _where(run, one),
        "regions_cuts": _cuts(run, existing, planned),
    }
