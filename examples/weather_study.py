"""What does a plan's robustness to the weather cost, and what does it buy?

    python examples/weather_study.py PLANNING.csv.gz UNSEEN.csv.gz out/weather

Plans are made on the years of the first file, among them 2013 and 2015, and on generated weather.
Each is then run, as it is, in the years of the second. Prints Markdown tables. If it is stopped,
the same command goes on.
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

import remod

BASE, GENERATED = "fixed", "generated"
# Folder: the settings of its plan. The first is made from nothing, and the others start from it.
PLANS = {
    BASE: {"weather.sequence": "fixed"},
    GENERATED: {"weather.sequence": "fixed", "weather.file": None},
    "2013": {"weather.sequence": 2013},
    "2015": {"weather.sequence": 2015},
    "random": {"weather.sequence": "random"},
    "all-years": {"weather.sequence": "fixed", "weather.robustness": "worst"},
}
# With five weather years, judging a candidate takes so many evaluations.
SEQUENCES = {"random": 8, "all-years": 5}


def plan(
    scenario: remod.Scenario, folder: Path, start: remod.Run | None, budget: int | None
) -> remod.Run:
    if (folder / "summary.json").exists():
        return remod.load_run(folder)
    print(f"Planning {folder.name}", file=sys.stderr, flush=True)
    if any(folder.glob("checkpoint/[!.]*")):
        return remod.resume(folder)
    return remod.optimize(
        scenario, out=folder, start_from=start, max_evaluations=budget, force=True
    )


def capacity(run: remod.Run, *kinds: str) -> float:
    """GW in the last year."""
    names = run.technologies.loc[run.technologies["kind"].isin(kinds), "technology"]
    last = run.stock[run.stock["year"] == run.stock["year"].max()]
    return last.loc[last["technology"].isin(names), "stock"].sum()


def show(title: str, rows: list[dict[str, object]]) -> None:
    lines = [rows[0].keys(), ["---"] + ["---:"] * (len(rows[0]) - 1), *(r.values() for r in rows)]
    print(f"\n{title}\n")
    for cells in lines:
        print(f"| {' | '.join(map(str, cells))} |")


def against(value: float, base: float) -> str:
    change = f" ({100 * (value / base - 1):+.1f} %)" if base and value != base else ""
    return f"{value:,.1f}{change}"


def as_planned(name: str, run: remod.Run, base: remod.Run) -> dict[str, object]:
    figures = {
        "Cost (bn EUR)": lambda run: run.total_cost_bn_eur,
        "Back-up (GW)": lambda run: capacity(run, "backup_plant"),
        "All thermal plants (GW)": lambda run: capacity(run, "backup_plant", "thermal_plant"),
        "Wind and PV (GW)": lambda run: capacity(run, "variable_renewable"),
    }
    return {
        "Plan": name,
        "Feasible": "yes" if run.feasible else "NO",
        **{title: against(figure(run), figure(base)) for title, figure in figures.items()},
    }


def as_operated(name: str, rows: pd.DataFrame, base: pd.DataFrame) -> dict[str, object]:
    cost = rows["total_cost_bn_eur"].mean()
    return {
        "Plan": name,
        "Mean cost (bn EUR)": against(cost, base["total_cost_bn_eur"].mean()),
        **{
            f"{row.weather_year}": f"{row.co2_excess_mt:,.1f} Mt, {1000 * row.unserved_twh:,.0f} "
            f"GWh, {row.unserved_hours:,} h"
            for row in rows.itertuples()
        },
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("planning", type=Path, help="the weather file to plan on")
    parser.add_argument("unseen", type=Path, help="a weather file with other years")
    parser.add_argument("out", type=Path, help="the folder for all runs")
    parser.add_argument("--scenario", default="germany-base")
    parser.add_argument(
        "--max-evaluations",
        type=int,
        help="for each plan and each sequence of weather that judges it",
    )
    arguments = parser.parse_args()
    if not arguments.unseen.is_file():
        parser.error(f"there is no file {arguments.unseen}")
    scenario = remod.load_scenario(arguments.scenario, weather=arguments.planning)
    runs: dict[str, remod.Run] = {}
    for name, settings in PLANS.items():
        budget = arguments.max_evaluations
        budget = budget and budget * SEQUENCES.get(name, 1)
        runs[name] = plan(scenario.replace(settings), arguments.out / name, runs.get(BASE), budget)
    unseen = remod.robustness(
        list(runs.values()), arguments.unseen, out=arguments.out / "unseen", force=True
    )
    cross = dict(list(unseen.cross_table.groupby("run")))
    show(
        f"Each plan in the weather it was made for (`{GENERATED}` is synthetic), with the last "
        f"year's capacities and the change against `{BASE}`:",
        [as_planned(name, run, runs[BASE]) for name, run in runs.items()],
    )
    show(
        "In each unseen year throughout: CO2 over the limit, unserved energy and hours, summed "
        "over the pathway:",
        [as_operated(name, cross[name], cross[BASE]) for name in runs],
    )


if __name__ == "__main__":
    try:
        main()
    except remod.InputError as error:
        sys.exit(str(error))
    except remod.Stopped as stopped:
        print("Stopped; the same command goes on.", file=sys.stderr)
        sys.exit(128 + stopped.signal_number)
