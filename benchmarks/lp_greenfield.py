"""The greenfield study as a linear programme and in the simulator, case by case.

python benchmarks/lp_greenfield.py [CASE]... [--weather FILE] [--step-hours 6] [--only twin]

The rules' tunable numbers are set by a search on another weather year, and then held.
"""

import argparse
import time

import remod
import remod.lp

SHARE = "technologies.renewable_share.min_share"
SHIFTING = [f"shifting_{hours}h" for hours in (1, 2, 3, 4, 12)]
CASES = {
    **{str(share): {SHARE: share} for share in (60, 70, 80, 90, 100)},
    "100-no-biomass": {SHARE: 100, "technologies.biomass_plant.allowed": False},
    "80-no-shifting": {f"technologies.{name}.allowed": False for name in SHIFTING},
}
STORES = ("lithium_ion", "pumped_hydro", "power_to_gas")
RENEWABLES = ("pv", "wind_onshore", "wind_offshore", "biomass_plant")
FOSSIL = ("hard_coal_plant", "ccgt", "ocgt_efficient", "ocgt_inefficient")


def describe(run: remod.Run) -> str:
    stock = run.stock.set_index("technology")["stock"]
    power = run.energy.query("carrier == 'electricity'").set_index("technology")["twh"]
    renewable = power.filter([*RENEWABLES, "curtailment"]).sum()
    share = renewable / (renewable + power.filter(FOSSIL).sum())
    stores = ", ".join(f"{n} {stock[f'{n}_power']:.1f} GW {stock[n]:.0f} GWh" for n in STORES)
    plants = ", ".join(f"{name} {stock[name]:.1f}" for name in RENEWABLES)
    return (
        f"{run.total_cost_bn_eur:.2f} bn EUR, feasible {run.feasible}, {share:.1%} renewable, "
        f"{-power.get('curtailment', 0):.1f} TWh curtailed\n    {stores}\n    {plants}"
    )


def by_rules(case: remod.Scenario, tuning_year: int) -> remod.Run:
    plan = remod.optimize(case.replace({"weather.sequence": tuning_year}), jobs=1).plan
    tuned = plan[plan["technology"].str.startswith("rule:")].set_index("technology")["addition"]
    print(f"    tuned on {tuning_year}: {tuned.round(2).to_dict()}")
    held = {name.replace("rule:", "rules.settings."): value for name, value in tuned.items()}
    return remod.optimize(case.replace(held), jobs=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--weather", help="by default synthetic")
    parser.add_argument("--weather-year", type=int, default=2013)
    parser.add_argument("--tuning-year", type=int, default=2012)
    parser.add_argument("--step-hours", type=int, default=1, help="of the linear programme")
    parser.add_argument("--typical-days", type=int, help="likewise; by default the whole year")
    parser.add_argument("--only", choices=("twin", "simulator"))
    arguments = parser.parse_args()
    settings = {"weather.sequence": arguments.weather_year, "lp.step_hours": arguments.step_hours}
    settings |= {"lp.typical_days": arguments.typical_days}
    ways = {"twin": remod.lp.solve, "simulator": lambda x: by_rules(x, arguments.tuning_year)}
    for name in arguments.cases or CASES:
        case = remod.load_scenario("greenfield", settings | CASES[name], weather=arguments.weather)
        for way in [arguments.only] if arguments.only else ways:
            started = time.process_time()
            run = ways[way](case)
            seconds = time.process_time() - started
            print(f"{name}, {way}, {seconds:.0f} CPU s: {describe(run)}", flush=True)


if __name__ == "__main__":
    main()
