"""Writes a sample of the stored formats into a new folder; see CONTRIBUTING.md."""

import os
import signal
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import remod
from remod.profiles.generator import generate_weather

SCENARIO = """format_version: 1
description: Made-up numbers on synthetic weather.
tables: [prices.csv]
years: {first: 2048, last: 2050}
co2: {limit_mt: {2048: 25, 2050: 15}}
weather: {file: run/weather.csv.gz}
search: {population: 16, warm_start_steps: 8, max_evaluations: 200}
carriers:
  methane: {price: 23, emission_factor: 0.202}
technologies:
  load: {kind: demand, demand: 100}
  wind: {kind: variable_renewable, profile: wind_onshore, service_life: 25 a}
  backup: {kind: backup_plant, efficiency: 35, purchase_price: 400}
  battery: {kind: storage, efficiency: 90, c_rate: 1, purchase_price: {times: 0.5}}
"""
PRICES = """technology,parameter,unit,value,2048,2050
wind,purchase_price,EUR/kW_el,,1200,1000
battery,purchase_price,EUR/kWh_el,300,,
"""
REGIONS = {
    "regions": {"north": {"share": 0.3, "shares": {"wind": 1}}, "south": {}},
    "technologies.line": {"kind": "corridor", "purchase_price": 1, "loss_per_1000_km": 5},
    "corridors.link": {"between": ["north", "south"], "technology": "line", "length_km": 400},
}
# A run is stopped in each stage of the search, for the checkpoint of that stage.
STOPPED = {
    "warm_start": ("warm start", {}),
    "cma": ("CMA-ES", {}),
    "pso": ("particle swarm", {"search.method": "pso"}),
}


def stopping_in(stage):
    stages = []

    def progress(status):
        stages.append(status.stage)
        if stages.count(stage) == 3:
            signal.raise_signal(signal.SIGINT)

    return progress


def main(folder):
    folder.mkdir()
    os.chdir(folder)
    Path("scenario.yaml").write_text(SCENARIO)
    Path("prices.csv").write_text(PRICES)
    weather = generate_weather([2011], 0)
    coarse = weather.years[2011][["wind_onshore"]].round(1)
    weather = replace(weather, years={2011: coarse}, origin=f"{weather.origin}, rounded")
    scenario = remod.load_scenario("scenario.yaml", {"name": "sample"})
    # The run has yet to write the weather file, and should name no path of this machine.
    with patch("remod.pathway.climate.read_weather", return_value=weather):
        remod.optimize(scenario, out="run", hourly=[])
        remod.explain("run")
        remod.optimize(scenario.replace(REGIONS), out="regions", hourly=[])
        for name, (stage, overrides) in STOPPED.items():
            changed, progress = scenario.replace(overrides), stopping_in(stage)
            with suppress(remod.Stopped):
                remod.optimize(changed, out=f"stopped_{name}", hourly=[], progress=progress)
        with suppress(remod.Stopped):
            progress = stopping_in("warm start")
            remod.optimize(scenario, out="stopped_starts", starts=2, hourly=[], progress=progress)
    for path in Path().rglob(".remod.lock"):
        path.unlink()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
