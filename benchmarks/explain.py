"""What `remod explain` finds, beside what searching again finds. It takes some 40 searches.

python benchmarks/explain.py [break-even] [sensitivity] [marginal] [--weather FILE] [--runs DIR]
"""

import argparse
import time
from pathlib import Path

import numpy as np

import remod

# Scenario, its settings, and a technology that it never builds.
UNBUILT = (
    ("germany", {}, "brine_heat_pump_radiator"),
    ("germany", {}, "methanation"),
    ("germany", {}, "car_fcev"),
    ("power-only", {"co2.reduction": 0.7}, "battery"),
    ("power-only", {"co2.reduction": 0.5}, "wind_offshore"),
)
# What is added, and the flows that it shows in.
DEMANDS = (
    ("electricity", "base_load", "demand", {"times": 1.05}),
    ("electricity", "base_load", "demand", {"times": 1.1}),
    ("heat", "buildings", "space_heat", {"times": 1.05}),
    ("heat", "buildings", "space_heat", {"times": 1.1}),
    ("hydrogen", "extra_hydrogen", "demand", {2029: 0, 2030: 20}),
)


def explained(name, settings, arguments):
    scenario = remod.load_scenario(name, settings, weather=arguments.weather)
    folder = arguments.runs / "-".join([name, *map(str, settings.values())])
    run = remod.load_run(folder) if folder.exists() else remod.optimize(scenario, out=folder)
    started = time.perf_counter()
    found = remod.explain(run, jobs=arguments.jobs)
    print(f"{folder.name}: explained in {time.perf_counter() - started:.1f} s", flush=True)
    return scenario, run, found


def with_tail(run):
    return run.total_cost_bn_eur + run.tail_cost_bn_eur


def break_even(arguments):
    """The whole path of its price is scaled, to 15 % off the break-even of its best year.

    The search begins afresh: from the run, it would keep that plan unless it gained more than its
    own noise.
    """
    for name, settings, technology in UNBUILT:
        scenario, _, found = explained(name, settings, arguments)
        rows = found.break_even.query("technology == @technology and status != 'given'")
        share = (rows["break_even_price"] / rows["purchase_price"]).max()
        for factor in (0.85, 1.15):
            price = {f"technologies.{technology}.purchase_price": {"times": factor * share}}
            plan = remod.optimize(scenario.replace(price), jobs=arguments.jobs).plan
            added = plan[(plan["technology"] == technology) & plan["year"].isin(rows["year"])]
            amount = f"{added['addition'].sum():.3f} {rows['addition_unit'].iloc[0]}"
            print(f"  {technology} at {factor} x {share:.3f} of its price: {amount}", flush=True)


def sensitivity(arguments):
    run = explained("germany", {}, arguments)[1]
    print(remod.explain(run, confirm=5, jobs=arguments.jobs).sensitivity.head().to_string())


def marginal(arguments):
    scenario, run, found = explained("germany", {}, arguments)
    economics, count = scenario.settings.economics, len(scenario.years)
    factors = (1 + economics.discount_rate) ** -np.arange(count + economics.tail_years, dtype=float)
    weights = np.append(factors[: count - 1], factors[count - 1 :].sum())
    for carrier, technology, parameter, value in DEMANDS:
        more = scenario.replace({f"technologies.{technology}.{parameter}": value})
        flows = (
            each.energy.query(f"carrier == '{carrier}' and technology == '{technology}'")
            .groupby("year")["twh"]
            .sum()
            .reindex(scenario.years, fill_value=0)
            for each in (run, remod.simulate(more, run))
        )
        twh = np.subtract(*flows).to_numpy() * weights
        prices = found.marginal_costs.query("carrier == @carrier")["eur_mwh"].fillna(0)
        again = remod.optimize(more, start_from=run, jobs=arguments.jobs)
        searched = 1000 * (with_tail(again) - with_tail(run)) / twh.sum()
        first_order = prices @ twh / twh.sum()
        print(f"  {carrier} {value}: {first_order:.1f}, searched {searched:.1f} EUR/MWh")


def main() -> None:
    checks = {"break-even": break_even, "sensitivity": sensitivity, "marginal": marginal}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="*", help=", ".join(checks))
    parser.add_argument("--weather", help="by default synthetic")
    parser.add_argument("--runs", type=Path, default=Path("runs/explain"), help="kept for reuse")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    for name in arguments.checks or checks:
        checks[name](arguments)


if __name__ == "__main__":
    main()
