"""Against a case worked by hand, and against searching again."""

import json
import shutil
from types import SimpleNamespace

import numpy as np
import pytest

import remod
from remod.cli import main
from remod.studies.explanation.marginal_costs import _pooled_with_tail

# A flat 10 GW. With no interest, a plant of 1,000 EUR/kW and 10 years costs 100 a year.
BY_HAND = """
years: {first: 2040, last: 2041}
economics: {interest_rate: 0, inflation: 0, discount_rate: 0.1}
weather: {synthetic_years: 1}
search: {tolerance: 0.0001}
estimates: [carriers.methane.price]
business_as_usual: usual.yaml
tables: [prices.csv]
carriers: {methane: {price: 20}}
technologies:
  load: {kind: demand, demand: 87.6}
  river: {kind: baseload_plant, full_load_hours: 8760, service_life: 10, total: 4}
  nuclear: {kind: baseload_plant, full_load_hours: 8760, service_life: 10}
  backup: {kind: backup_plant, efficiency: 50, service_life: 10}
"""
PRICES = """technology,parameter,unit,value,status
river,purchase_price,EUR/kW_el,1000,sourced
nuclear,purchase_price,EUR/kW_el,9000,sourced
backup,purchase_price,EUR/kW_el,876,Estimate
"""
YEARS = 1 + 1 / 1.1


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    folder = tmp_path_factory.mktemp("by_hand")
    (folder / "scenario.yaml").write_text(BY_HAND)
    (folder / "prices.csv").write_text(PRICES)
    (folder / "usual.yaml").write_text("extends: scenario.yaml\ndescription: Gas alone.\n")
    run = remod.optimize(folder / "scenario.yaml", out=folder / "run", hourly=())
    return run, remod.explain(run)


def test_power_costs_its_fuel_and_its_plant(by_hand):
    costs = by_hand[1].marginal_costs
    assert set(costs["carrier"]) == {"electricity"}
    # The plant is 87.6 EUR/kW a year. Which year pays for it is open, as both need it.
    assert np.average(costs["eur_mwh"], weights=[1, 1 / 1.1]) == pytest.approx(40 + 10, rel=2e-3)


def test_a_plant_breaks_even_at_the_worth_of_its_power(by_hand):
    rows = by_hand[1].break_even.query("year == 2040").set_index("technology")
    assert rows["status"].to_dict() == {
        "river": "held back",
        "nuclear": "not built",
        "backup": "given",
    }
    worth = 50 * 8.76 * 10
    assert rows["break_even_price"][:2].tolist() == pytest.approx([worth] * 2, rel=5e-3)
    assert rows["limit"]["river"] == "total"
    saved = (worth - 1000) / 10 * YEARS / 1000
    assert rows["limit_cost_bn_eur"]["river"] == pytest.approx(saved, rel=5e-3)


def test_sensitivities_are_a_hundredth_of_what_each_costs(by_hand):
    table = by_hand[1].sensitivity.set_index("setting")
    fuel = 6 * 8.76 * 40 / 1000
    yearly = {
        "technologies.load.demand": 87.6 * 50 / 1000,
        "carriers.methane.price": fuel,
        "technologies.backup.efficiency": -fuel,
        "technologies.backup.purchase_price": 6 * 87.6 / 1000,
        "technologies.river.purchase_price": 4 * 100 / 1000,
        "technologies.nuclear.purchase_price": 0,
    }
    expected = {setting: bn_eur * YEARS / 100 for setting, bn_eur in yearly.items()}
    assert table["bn_eur_per_percent"].to_dict() == pytest.approx(expected, rel=1e-2)
    assert table["bn_eur_per_percent"].abs().is_monotonic_decreasing
    estimates = {"carriers.methane.price", "technologies.backup.purchase_price"}
    assert set(table.index[table["estimate"]]) == estimates


def test_business_as_usual_is_gas_alone(by_hand):
    run, found = by_hand
    usual = found.summary["business_as_usual"]["total_cost_bn_eur"]
    assert usual == pytest.approx(87.6 * 50 / 1000 * YEARS)
    assert f"{usual - run.total_cost_bn_eur:.2f} bn EUR less than" in remod.report(run).read_text()


@pytest.mark.parametrize(
    ("is_burden", "has_tail", "expected"),
    [
        ([1, 0, 1, 0], True, [50, np.nan, 140, 140]),  # (-100 + 4 * 200) / 5
        ([0, 1, 1, 0], True, [50, np.nan, 140, 140]),
        ([1, 1, 1, 1], True, [125, np.nan, 125, 125]),
        ([1, 1, 0, 1], True, [50, np.nan, -100, 200]),
        ([1, 1, 1, 1], False, [50, np.nan, -100, 200]),
    ],
)
def test_years_that_a_store_ties_to_the_tail_share_its_cost(is_burden, has_tail, expected):
    market = SimpleNamespace(in_tail=np.array([has_tail]))
    periods = SimpleNamespace(market=market, yearly_discount=np.array([1, 1, 1, 4]))
    at = SimpleNamespace(
        model=SimpleNamespace(periods=periods),
        evaluator=SimpleNamespace(simulator=SimpleNamespace(seasonal=["cavern"])),
        is_priced_as_burden={"cavern": is_burden}.get,
    )
    np.testing.assert_allclose(_pooled_with_tail(at, np.array([50, np.nan, -100, 200])), expected)


def test_a_value_that_replaces_an_estimate_is_none():
    price, scenario = "carriers.woody_biomass.price", remod.load_scenario("germany")
    assert price in scenario.replace({price: {"times": 2}}).settings.estimates
    assert price not in scenario.replace({price: 35}).settings.estimates


@pytest.fixture(scope="module")
def loose(one_year, tmp_path_factory):
    scenario = one_year.replace({"co2.reduction": 0.7, "search.max_evaluations": 3000})
    return scenario, remod.optimize(scenario, out=tmp_path_factory.mktemp("loose") / "run")


def test_searching_again_confirms_the_largest(loose, tmp_path):
    top = remod.explain(loose[1], out=tmp_path, confirm=2).sensitivity.head(2)
    searched = top[["searched_down", "searched_up"]].mean(axis=1)
    assert top["bn_eur_per_percent"].tolist() == pytest.approx(searched.tolist(), rel=0.05)


def test_a_battery_is_built_below_its_break_even_and_not_above(loose):
    scenario, run = loose
    row = remod.explain(run).break_even.set_index("technology").loc["battery"]
    assert row["status"] == "not built"
    for factor in (0.85, 1.15):
        price = {"technologies.battery.purchase_price": factor * row["break_even_price"]}
        stock = remod.optimize(scenario.replace(price)).stock.set_index("technology")["stock"]
        assert (stock.get("battery", 0) > 0.1) == (factor < 1)


def test_a_store_and_its_power_are_tried_together(loose, tmp_path):
    power = {"kind": "storage_power", "purchase_price": 20, "service_life": 15}
    split = {"technologies.inverter": power, "technologies.battery.power": "inverter"}
    scenario = loose[0].replace(split)
    found = remod.explain(remod.optimize(scenario, out=tmp_path)).break_even
    even = found.set_index("technology")["break_even_price"]["battery"]
    for factor in (0.7, 1.3):
        cheap = scenario.replace({"technologies.battery.purchase_price": factor * even})
        stock = remod.optimize(cheap).stock.set_index("technology")["stock"]
        assert (stock.get("battery", 0) > 0.1) == (factor < 1)


def test_the_command_writes_tables_and_a_report_and_leaves_the_run(by_hand, tmp_path, capsys):
    run = shutil.copytree(by_hand[0].folder, tmp_path / "run")
    shutil.rmtree(run / "explanation")
    with pytest.raises(SystemExit, match="0"):
        main(["explain", str(run), "--out", str(tmp_path / "out")])
    assert "Marginal cost of electricity" in capsys.readouterr().out
    headers = {path.stem: path.read_text().split("\n")[0] for path in tmp_path.glob("out/*.csv")}
    assert headers["marginal_costs"] == "year,carrier,eur_mwh"
    assert headers["break_even"].startswith("year,technology,purchase_price,break_even_price,unit")
    assert headers["sensitivity"].startswith("setting,bn_eur_per_percent")
    assert "What the cost rests on" in (tmp_path / "out/report.html").read_text()
    assert "has not been explained" in remod.report(run).read_text()


def test_an_explanation_does_not_outlive_its_result(by_hand, tmp_path):
    run = shutil.copytree(by_hand[0].folder, tmp_path / "run")
    assert "sensitivity" in remod.figures(run)
    summary = json.loads((run / "summary.json").read_text())
    (run / "summary.json").write_text(json.dumps(summary | {"total_cost_bn_eur": 1.0}))
    assert "sensitivity" not in remod.figures(run)


def test_plans_that_are_not_the_cheapest(by_hand, tmp_path):
    scenario = remod.load_scenario(by_hand[0].folder)
    assert not by_hand[1].summary["cautions"]
    assert remod.explain(remod.simulate(scenario, out=tmp_path / "gas")).summary["cautions"]
    short = remod.simulate(scenario, by_hand[0].plan.assign(addition=0.0), out=tmp_path / "none")
    with pytest.raises(remod.InputError, match="not feasible"):
        remod.explain(short)


def test_all_sectors_have_a_marginal_cost(tmp_path):
    """Gas and oil boilers make the heat of 2015, from fuel at 23 and 51 EUR/MWh."""
    settings = {"years.last": 2019, "co2.reduction": None, "economics.tail_years": 0}
    run = remod.simulate(remod.load_scenario("germany", settings), out=tmp_path, hourly=())
    found = remod.explain(run)
    heat = found.marginal_costs.query("carrier == 'heat' and year == 2015")["eur_mwh"].item()
    assert 23 < heat < 51
    assert np.isfinite(found.sensitivity["bn_eur_per_percent"]).all()
    every = {key: {"times": 0.999} for key in found.sensitivity["setting"]}
    assert remod.load_scenario(tmp_path, every).settings != remod.load_scenario(tmp_path).settings
