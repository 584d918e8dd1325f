import json

import numpy as np
import pandas as pd
import pypsa
import pytest
from pytest import approx  # noqa: PT013

import remod
from remod.cli import main
from remod.lp import SolveError, solve
from remod.lp.programme import quiet
from tests.lp.cases import load, plant, power, priced, scenario, stock, wind

SCREENING = {
    "load": load(),
    "base": {"kind": "thermal_plant", "efficiency": 100, **priced(100)},
    "peak": {"kind": "thermal_plant", "efficiency": 40, **priced(20)},
}


def test_sizes_by_the_screening_curve_and_writes_a_run_folder(tmp_path):
    # The plants break even at 80 / 0.03 = 2667 hours, and the top GW runs for 2190.
    case = scenario(tmp_path, SCREENING, {"gw": [2, 2, 3, 2]})
    run = solve(case, out=tmp_path / "run")
    assert stock(run).to_dict() == approx({"base": 2, "peak": 1}, abs=1e-5)
    assert run.total_cost_bn_eur == approx(0.220 + 2 * 8760 * 20e-6 + 2190 * 50e-6)
    assert run.prices["system"][2] == approx(50 + 20_000 / 2190)
    assert run.earnings["profit_bn_eur"].to_numpy() == approx(0, abs=1e-6)

    saved = remod.load_run(tmp_path / "run")
    assert saved.costs["bn_eur"].sum() == approx(run.total_cost_bn_eur)
    assert saved.energy.groupby("carrier")["twh"].sum().to_numpy() == approx(0, abs=1e-6)
    assert saved.summary["co2_mt"]["2050"] == approx(0.2 * (17.52 + 2.19 / 0.4))
    assert list(pd.read_csv(tmp_path / "run/prices.csv")) == ["time", "system"]
    assert {"prices", "price_duration"} <= set(remod.figures(tmp_path / "run"))
    assert "Market values and profits" in remod.report(run).read_text(encoding="utf-8")
    simulated = remod.simulate(tmp_path / "run", tmp_path / "run")
    assert simulated.total_cost_bn_eur == approx(run.total_cost_bn_eur, rel=1e-5)

    with quiet():
        network = pypsa.Network(tmp_path / "run/network_2050.nc")
        network.optimize(include_objective_constant=False, log_to_console=False)
    assert network.objective / 1e6 == approx(run.total_cost_bn_eur)


def test_power_only_earns_its_costs_at_the_co2_price():
    settings = {"lp.step_hours": 24, "weather.synthetic_years": 1}
    run = solve(remod.load_scenario("power-only", settings))
    free = run.earnings.query("at_limit == ''")
    assert {"pv", "ccgt"} <= set(free["technology"])
    assert free["margin_bn_eur"].to_numpy() == approx(free["fixed_cost_bn_eur"], rel=0.005)
    assert run.summary["co2_mt"]["2050"] == approx(20)
    # What consumers pay is the cost and the rent of the CO2 limit.
    paid = run.prices["system"] @ -power(run, "load") / 1e6
    rent = run.summary["co2_shadow_price_eur_t"]["2050"] * 20 / 1000
    assert paid == approx(run.total_cost_bn_eur + rent + run.earnings["profit_bn_eur"].sum())


def test_foresight_keeps_a_store_for_the_peak_where_the_rules_empty_it(tmp_path):
    technologies = {
        "load": load(),
        "wind": wind(installed_capacity=1),
        "store": {"kind": "storage", "installed_capacity": 1, "efficiency": 100},
        "cheap": plant(1, 30),
        "dear": {"kind": "backup_plant", "efficiency": 100, "variable_cost": 70},
    }
    profiles = {"gw": [0, 1, 2], "breeze": [1, 0, 0]}
    run = solve(scenario(tmp_path, technologies, profiles, lp={"term": "short"}))
    gap = run.summary["lp"]["gap"]["2050"]
    assert gap["running_cost_bn_eur"] == approx({"rules": 120 * 2920e-6, "twin": 60 * 2920e-6})
    assert gap["thermal_peak_gw"] == approx({"rules": 2, "twin": 1})


def test_infrastructure_is_paid_by_what_it_follows(tmp_path):
    cable = {"kind": "grid", "follows": {"wind": 0.5}, **priced(40)}
    technologies = {"load": load(), "wind": wind(**priced(100)), "cable": cable}
    profiles = {"gw": [1, 1], "breeze": [0.5, 1]}
    # Only a tiny bid decides what is curtailed, which an interior point resolves less sharply.
    run = solve(scenario(tmp_path, technologies, profiles, lp={"method": "simplex"}))
    assert stock(run).to_dict() == approx({"wind": 2, "cable": 1})
    assert run.total_cost_bn_eur == approx(0.24)
    assert run.earnings["curtailed_twh"][0] == approx(4.38)


def test_an_infeasible_programme_leaves_no_result(tmp_path, capsys):
    scenario(tmp_path, {"load": load(), "small": plant(1, 30)}, {"gw": [1, 2]})
    out, files = tmp_path / "run", [str(tmp_path / name) for name in ("case.yaml", "weather.csv")]
    with pytest.raises(SystemExit) as exit_:
        main(["lp", files[0], "--weather", files[1], "--out", str(out)])
    assert exit_.value.code == 3
    assert "infeasible" in capsys.readouterr().err
    assert [path.name for path in out.iterdir() if not path.name.startswith(".")] == []


def test_says_what_is_missing_from_a_scenario(tmp_path):
    with pytest.raises(remod.InputError, match="has a cost"):
        solve(scenario(tmp_path, {"load": load()}, {"gw": [1, 2]}, carriers={}))
    technologies = {"load": load(), "spinning": {"kind": "reserve", "direction": "up", "base": 1}}
    with pytest.raises(SolveError, match="nothing can serve system:spinning"):
        solve(scenario(tmp_path, technologies, {"gw": [1, 2]}))


def test_auto_goes_on_to_the_next_solver_when_one_stalls(tmp_path, monkeypatch):
    accessor = pypsa.optimization.optimize.OptimizationAccessor
    solve_model = accessor.solve_model

    def stalling(self, solver_options, **others):
        if solver_options["solver"] != "simplex":
            return "ok", "unknown"
        return solve_model(self, solver_options=solver_options, **others)

    monkeypatch.setattr(accessor, "solve_model", stalling)
    case = scenario(tmp_path, {"load": load(), "gas": plant(1, 30)}, {"gw": [1, 1]})
    run = solve(case)
    assert run.summary["lp"]["method"] == "simplex"
    assert run.total_cost_bn_eur == approx(8760 * 30e-6)
    with pytest.raises(SolveError, match=r"no optimum \(unknown\)"):
        solve(case.replace({"lp.method": "ipx"}))


def test_a_solve_that_runs_out_of_time_is_no_result():
    settings = {"lp.hours": 240, "lp.time_limit_seconds": 1e-6, "weather.synthetic_years": 1}
    with pytest.raises(SolveError, match="ran out of time"):
        solve(remod.load_scenario("power-only", settings))


def test_typical_days_weigh_their_days_and_pass_no_energy_on(tmp_path):
    store = {"kind": "storage", "installed_capacity": 100, "efficiency": 100}
    technologies = {"load": load(), "wind": wind(installed_capacity=2), "store": store}
    technologies["gas"] = plant(1, 30)
    profiles = {"gw": [1], "breeze": np.repeat([1, 0, 0, 0, 0], 24).tolist()}
    settings = {"hours": None, "typical_days": 2, "step_hours": 6}
    run = solve(scenario(tmp_path, technologies, profiles, lp=settings))
    assert power(run, "gas").sum() == approx(0.8 * 8760)
    assert run.total_cost_bn_eur == approx(0.8 * 8760 * 30e-6)
    json.dumps(run.summary, allow_nan=False)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"lp.invest": ["batery"]}, "did you mean 'battery'"),
        ({"lp.step_hours": 5}, "lp.step_hours"),
        ({"lp.hours": 25, "lp.step_hours": 2}, "whole steps"),
        ({"lp.hours": 24, "lp.typical_days": 2}, "exclude each other"),
    ],
)
def test_refuses_bad_settings(settings, message):
    with pytest.raises(remod.InputError, match=message):
        solve(remod.load_scenario("power-only", {"weather.synthetic_years": 1, **settings}))


def test_a_solver_error_is_followed_by_the_next_method_and_none_is_advised_twice(
    tmp_path, monkeypatch
):
    tried = []

    def failing(self, solver_options, **others):
        tried.append(solver_options["solver"])
        return "warning", "internal_solver_error"

    monkeypatch.setattr(pypsa.optimization.optimize.OptimizationAccessor, "solve_model", failing)
    case = scenario(tmp_path, {"load": load(), "gas": plant(1, 30)}, {"gw": [1, 1]})
    with pytest.raises(SolveError, match=r"ipx, simplex found no optimum .*; try longer steps"):
        solve(case)
    assert tried[-2:] == ["ipx", "simplex"]
    with pytest.raises(SolveError, match=r"try --set lp\.method=ipx"):
        solve(case.replace({"lp.method": "simplex"}))


def test_a_negative_co2_limit_holds_also_where_no_fuel_emits():
    settings = {"co2.limit_mt": -10, "carriers.methane.emission_factor": 0, "lp.hours": 24}
    case = remod.load_scenario("power-only", settings | {"weather.synthetic_years": 1})
    with pytest.raises(SolveError, match="nothing removes CO2"):
        solve(case)
    beccs = {"kind": "power_plant", "efficiency": 30, "co2_captured": 0.3, "purchase_price": 9000}
    run = solve(case.replace({"technologies.beccs": beccs}))
    assert run.summary["co2_mt"]["2050"] == approx(-10, abs=1e-4)
