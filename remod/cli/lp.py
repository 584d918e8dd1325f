"""The command of the linear twin."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from remod.cli import options
from remod.cli.ending import showing_result


def lp(
    out: options.Out,
    scenario: options.ScenarioName = "germany",
    weather: options.WeatherFile = None,
    overrides: options.Overrides = None,
    plan: Annotated[
        Path | None, typer.Option(help="A plan.csv or run folder; with none, the twin sizes too.")
    ] = None,
    years: Annotated[
        list[int] | None,
        typer.Option("--year", metavar="YEAR", help="By default the last; may be repeated."),
    ] = None,
    time_limit: Annotated[
        str | None, typer.Option(metavar="TIME", help="Give a year up after, say, 90s or 10m.")
    ] = None,
    allow_plugins: options.AllowPlugins = False,
    force: options.Force = False,
) -> None:
    """Solve a year as a linear programme, with hourly prices."""
    loaded = options.read_scenario(scenario, weather, overrides, allow_plugins)
    if seconds := options.seconds(time_limit):
        loaded = loaded.replace({"lp.time_limit_seconds": seconds})
    from remod.lp import SolveError, solve

    try:
        run = solve(loaded, plan, years=years, out=out, force=force)
    except SolveError as error:
        print(f"no result: {error}", file=sys.stderr)
        raise typer.Exit(3) from None
    with showing_result(run):
        prices = run.prices.drop(columns="time").mean(axis=1)
        for year, price in prices.groupby(run.prices["time"].dt.year).mean().items():
            co2 = run.summary["co2_shadow_price_eur_t"].get(str(year))
            print(f"Mean price in {year}: {price:,.1f} EUR/MWh", end="")
            print(f"; CO2 shadow price {co2:,.0f} EUR/t" if co2 else "")
        for year, gap in run.summary["lp"]["gap"].items():
            print(f"\n{year:<22}{'rules':>10}{'twin':>10}")
            for name, pair in gap.items():
                print(f"{name:<22}{pair['rules']:>10.3f}{pair['twin']:>10.3f}")
        if steps := run.summary["lp"]["simultaneous_steps"]:
            note = f"a store charges and discharges at once in {steps} steps"
            print(f"note: {note}; see simultaneous.csv")


COMMANDS = (lp,)
