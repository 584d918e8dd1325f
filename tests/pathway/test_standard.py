"""Plans that are sought to a standard of hours short, on weather in which the answer is known."""

import signal

import numpy as np
import pandas as pd
import pytest
import yaml

import remod
from remod.profiles.weather import Weather, hours_of_year, write_weather
from tests.runs.cases import assert_same

# 10 GW of load, but for single hours of these heights.
PEAKS = {2001: [], 2002: [30, 28, 26], 2003: [29, 20, 18, 16], 2004: [12]}
BACKUP = {"kind": "backup_plant", "efficiency": 35, "purchase_price": 400, "service_life": 30}


def scenario_of(folder, columns, technologies, **weather):
    years = {y: pd.DataFrame(c, index=hours_of_year(y)) for y, c in columns.items()}
    write_weather(Weather(years, "made up"), folder / "weather.csv")
    settings = {
        "years": {"first": 2049, "last": 2050},
        "weather": {"file": "weather.csv", "sequence": 2001, **weather},
        "search": {"tolerance": 0.001, "checkpoint_seconds": 0},
        "carriers": {"methane": {"price": 20}},
        "technologies": technologies,
    }
    (folder / "scenario.yaml").write_text(yaml.safe_dump(settings))
    return remod.load_scenario(folder / "scenario.yaml")


@pytest.fixture
def peaky(tmp_path):
    columns = {}
    for year, peaks in PEAKS.items():
        columns[year] = {"gw": np.full(8760, 10.0)}
        columns[year]["gw"][100 * np.arange(1, len(peaks) + 1)] = peaks
    technologies = {
        "load": {"kind": "demand", "demand": 8.76, "profile": "gw"},
        "backup": BACKUP,
        "ccgt": {"kind": "thermal_plant", "efficiency": 60, "purchase_price": 800},
    }
    return scenario_of(tmp_path, columns, technologies, hours_short=1)


def firm_gw(run):
    return run.stock.groupby("year")["stock"].sum().tolist()


@pytest.mark.parametrize(
    ("hours", "gw", "found"), [(0, 30, 0), (0.5, 28, 0.5), (0.7, 28, 0.5), (1, 20, 1), (3, 10, 2)]
)
def test_plants_suffice_for_all_but_the_highest_hours_of_all_years(peaky, hours, gw, found):
    run = remod.optimize(peaky.replace({"weather.hours_short": hours}))
    adequacy = run.summary["adequacy"]
    assert run.feasible
    assert firm_gw(run) == pytest.approx([gw, gw], abs=0.01)
    assert adequacy["hours_short"] == {"2049": found, "2050": found}
    lacked = sum(max(peak - gw, 0) for peaks in PEAKS.values() for peak in peaks)
    assert adequacy["unserved_gwh"]["2050"] == pytest.approx(lacked / 4, abs=0.02)


def test_the_cost_of_other_standards_is_that_of_their_searches(peaky, tmp_path):
    run = remod.optimize(peaky, out=tmp_path / "run", hourly=())
    table = {row["standard_hours"]: row for row in run.summary["adequacy"]["by_standard"]}
    assert table[1]["total_cost_bn_eur"] == pytest.approx(run.total_cost_bn_eur)
    assert table[0]["backup_gw"] - table[1]["backup_gw"] == pytest.approx(10)
    safe = remod.optimize(peaky.replace({"weather.hours_short": 0}))
    assert table[0]["total_cost_bn_eur"] == pytest.approx(safe.total_cost_bn_eur, rel=1e-4)
    assert "Cost against the standard" in remod.report(run).read_text(encoding="utf-8")

    found = remod.robustness(run, out=tmp_path / "study")
    last = found.adequacy.iloc[-1]
    assert (last.weather_years, last.weather_years_short, last.hours_short) == (4, 2, 1)
    assert last.hours_short_std == pytest.approx(np.std([0, 3, 1, 0], ddof=1), abs=1e-6)
    assert (last.hours_short_max, last.unserved_gwh_max) == (3, pytest.approx(24, abs=0.01))
    assert found.spells["weather_year"].tolist() == [2002, 2003, 2002, 2002]
    assert found.spells["unserved_gwh"].tolist() == pytest.approx([10, 9, 8, 6], abs=0.01)
    assert found.spells["start"][0] == "2002-01-05T04:00:00Z"
    assert "The worst spells" in remod.report(tmp_path / "study").read_text(encoding="utf-8")


def test_a_given_plan_is_feasible_only_if_it_meets_the_standard(peaky):
    plan = pd.DataFrame({"year": [2049], "technology": "backup", "addition": 19.0})
    run = remod.simulate(peaky, plan)
    assert not run.feasible
    assert "hours short exceed the standard in 2049 by 0.25 h" in str(run.summary)
    assert remod.simulate(peaky, plan.assign(addition=20.0)).feasible


@pytest.fixture
def calm(tmp_path):
    """1 GW of load and no back-up. Only a store bridges the lulls, the longest of 30 hours."""
    columns = {}
    for year, hours in {2001: 5, 2002: 8, 2003: 30, 2004: 6, 2005: 7}.items():
        columns[year] = {"wind_onshore": np.full(8760, 0.5)}
        columns[year]["wind_onshore"][5000 : 5000 + hours] = 0
    technologies = {
        "load": {"kind": "demand", "demand": 8.76},
        "wind": {"kind": "variable_renewable", "profile": "wind_onshore", "installed_capacity": 3},
        "store": {"kind": "storage", "efficiency": 100, "purchase_price": 20, "total": 100},
    }
    return scenario_of(tmp_path, columns, technologies, hours_short=0)


def test_a_year_that_no_backup_can_mend_joins_the_search(calm):
    run = remod.optimize(calm)
    assert run.feasible
    assert run.summary["added_weather_years"][0] == 2003
    assert len(run.summary["added_weather_years"]) <= 2
    assert run.stock.query("technology == 'store'")["stock"].tolist() == pytest.approx(
        [30, 30], abs=0.2
    )


def test_a_search_resumes_with_the_years_that_it_had_added(calm, tmp_path):
    statuses = []
    unbroken = remod.optimize(calm, jobs=1, progress=statuses.append)
    left = iter(range(len(statuses) - 2, -99, -1))

    def stop(status):
        if next(left) == 0:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(remod.Stopped):
        remod.optimize(calm, out=tmp_path / "run", hourly=(), progress=stop)
    assert_same(remod.resume(tmp_path / "run", jobs=2), unbroken)
