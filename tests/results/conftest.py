from dataclasses import replace

import pandas as pd
import pytest

import remod
from remod.results.run import TABLES, write_run
from tests.results.made_up import FORMULA, SCRIPT

THREE_REGIONS = """
extends: power-only
weather: {synthetic_years: 1}
regions:
  north: {share: 0.25, latitude: 54, longitude: 10}
  centre: {share: 0.4, latitude: 51, longitude: 8}
  south: {share: 0.35, latitude: 48, longitude: 11}
technologies:
  line: {kind: corridor, area: infrastructure, purchase_price: 1.5, service_life: 40,
         loss_per_1000_km: 5}
corridors:
  old: {between: [north, centre], technology: line, length_km: 300, existing_gw: 10}
  new: {between: [centre, north], technology: line, length_km: 400}
  lower: {between: [centre, south], technology: line, length_km: 200, existing_gw: 3}
"""
PLAN = [
    ("north", "wind_onshore", 100),
    ("centre", "wind_onshore", 20),
    ("south", "pv", 150),
    ("centre", "ccgt", 30),
    ("south", "battery", 50),
    ("new", "line", 5),
    ("lower", "line", 2),
]


@pytest.fixture(scope="session")
def short_path(tmp_path_factory):
    """Germany's whole system over six years, like for like, which breaks its CO2 limit."""
    scenario = remod.load_scenario("germany", {"years.last": 2020})
    out = tmp_path_factory.mktemp("short_path")
    remod.simulate(scenario, out=out, hourly=[2015, 2020])
    return remod.load_run(out)


@pytest.fixture(scope="session")
def single_year(tmp_path_factory):
    out = tmp_path_factory.mktemp("single_year")
    remod.optimize("power-only", out=out, jobs=1, max_evaluations=200)
    return remod.load_run(out)


@pytest.fixture(scope="session")
def regional(tmp_path_factory):
    """Three regions in a line, with two corridors between the first pair."""
    folder = tmp_path_factory.mktemp("regional")
    (folder / "three.yaml").write_text(THREE_REGIONS)
    plan = pd.DataFrame(PLAN, columns=["region", "technology", "addition"]).assign(year=2050)
    remod.simulate(folder / "three.yaml", plan, out=folder / "run")
    return remod.load_run(folder / "run")


@pytest.fixture(scope="session")
def oddly_named(single_year, tmp_path_factory):
    """With a scenario and technologies named like code."""
    out, names = tmp_path_factory.mktemp("odd"), {"pv": SCRIPT, "ccgt": FORMULA}
    names["wind_onshore"] = '<a href="x">wind</a>'
    tables = {
        name: table.assign(technology=table["technology"].replace(names))
        for name in TABLES
        if "technology" in (table := getattr(single_year, name))
    }
    columns = {f"electricity:{old}": f"electricity:{new}" for old, new in names.items()}
    hourly = {2050: single_year.hourly[2050].rename(columns=columns)}
    summary = single_year.summary | {"scenario": FORMULA + SCRIPT}
    write_run(replace(single_year, summary=summary, hourly=hourly, **tables), out)
    return remod.load_run(out)
