"""The search on a small power system, checked by what must hold at any optimum."""

import numpy as np
import pytest

import remod
from tests.pathway.cases import power

FALLING = {"co2__start_year": 2045, "co2__start_mt": 120}


def co2(run):
    return np.array(list(run.summary["co2_mt"].values()))


def stock(run, name):
    return run.stock.query("technology == @name")["stock"].to_numpy()


@pytest.fixture(scope="module")
def best():
    return remod.optimize("power-only")


@pytest.fixture(scope="module")
def foreseen():
    return remod.optimize(power(2045, 2050, **FALLING), max_evaluations=4000)


@pytest.mark.parametrize(("method", "within"), [("cma", 1e-3), ("pso", 2e-2)])
def test_a_cold_search_reaches_the_warm_start_s_optimum(best, method, within):
    scenario = power(2050, 2050, search__warm_start=False, search__method=method)
    run = remod.optimize(scenario, max_evaluations=15_000)
    assert run.feasible
    assert set(run.convergence["stage"]) == {method}
    assert run.total_cost_bn_eur == pytest.approx(best.total_cost_bn_eur, rel=within)


def test_the_shadow_price_is_what_a_looser_limit_saves(best):
    looser, stricter = (
        remod.optimize(power(2050, 2050, co2__reduction=1 - mt / 400)) for mt in (21, 19)
    )
    saved = stricter.total_cost_bn_eur - looser.total_cost_bn_eur
    price = 1000 * saved / (co2(looser) - co2(stricter)).item()
    assert best.summary["co2_shadow_price_eur_t"]["2050"] == pytest.approx(price, rel=0.1)


def test_that_price_on_co2_gives_the_same_emissions_without_a_limit(best):
    price = best.summary["co2_shadow_price_eur_t"]["2050"]
    run = remod.optimize(power(2050, 2050, co2__reduction=None, co2__price=price))
    assert co2(run) == pytest.approx(20, rel=0.1)
    assert run.costs.query("category == 'co2'")["bn_eur"].item() == pytest.approx(
        co2(run) * price / 1000
    )


@pytest.mark.parametrize("warm_start", [True, False])
def test_a_penalty_that_is_too_low_is_raised_until_the_limit_holds(warm_start):
    assert remod.optimize(
        power(2050, 2050, co2__penalty_price=30, search__warm_start=warm_start)
    ).feasible


def test_the_quartic_penalty_is_the_fourth_power_of_the_excess(best):
    scenario = power(2050, 2050, co2__penalty="quartic", co2__reduction=0.96)
    run = remod.simulate(scenario, best)
    assert run.summary["penalty_bn_eur"] == pytest.approx((co2(run).item() - 16) ** 4)


def test_a_budget_of_the_same_size_holds_and_costs_no_more_than_yearly_limits(foreseen):
    budget = co2(foreseen).sum()
    run = remod.optimize(
        power(2045, 2050, co2__reduction=None, co2__budget_mt=budget), max_evaluations=4000
    )
    assert run.feasible
    assert co2(run).sum() == pytest.approx(budget, abs=0.5)
    assert run.total_cost_bn_eur < foreseen.total_cost_bn_eur


@pytest.mark.parametrize(("years", "step", "windows"), [(2, None, 3), (4, 1, 3)])
def test_less_foresight_is_feasible_and_no_cheaper(foreseen, years, step, windows):
    scenario = power(2045, 2050, **FALLING, search__window_years=years, search__window_step=step)
    run = remod.optimize(scenario, max_evaluations=6000)
    assert run.feasible
    assert run.convergence["window"].nunique() == windows
    assert 0.9995 < run.total_cost_bn_eur / foreseen.total_cost_bn_eur < 1.05


def test_a_myopic_search_does_not_prepare_for_a_ban():
    ban = {
        "technologies__pv__max_deployment": {2049: 500, 2050: 0},
        "co2__start_year": 2049,
        "co2__start_mt": 200,
    }
    myopic, perfect = (
        remod.optimize(power(2049, 2050, **ban, search__window_years=n)) for n in (1, None)
    )
    assert stock(myopic, "pv")[0] + 50 < 0.8 * stock(perfect, "pv")[0]
    assert myopic.total_cost_bn_eur > perfect.total_cost_bn_eur


def test_fixed_forbidden_and_bounded_technologies_are_kept_to(best):
    scenario = power(
        2050,
        2050,
        technologies__pv__installed_capacity=250,
        technologies__wind_offshore__allowed=False,
        technologies__battery__min_stock=900,
        technologies__ccgt__total=30,
    )
    run = remod.optimize(scenario)
    assert run.feasible
    assert run.total_cost_bn_eur > best.total_cost_bn_eur
    found = [stock(run, name).item() for name in ("pv", "wind_offshore", "battery", "ccgt")]
    assert found == pytest.approx([250, 0, 900, 30])
    assert list(run.binding_limits["technology"]) == ["ccgt"]


@pytest.mark.parametrize("warm_start", [True, False])
def test_a_search_from_another_scenario_s_plan_begins_where_that_ended(foreseen, warm_start):
    scenario = power(2045, 2049, **FALLING, co2__reduction=0.9, search__warm_start=warm_start)
    run = remod.optimize(scenario, start_from=foreseen, max_evaluations=1)
    assert stock(run, "pv") == pytest.approx(stock(foreseen, "pv")[:-1])


def test_a_search_prints_nothing(capfd):
    remod.optimize("power-only")
    assert capfd.readouterr() == ("", "")


def test_a_scenario_with_nothing_to_decide_is_just_simulated():
    scenario = power(2050, 2050, years__planned_from=2051, co2__reduction=None)
    run = remod.optimize(scenario)
    assert run.total_cost_bn_eur == remod.simulate(scenario).total_cost_bn_eur
    assert run.summary["evaluations"] < 10


def with_removal(**settings):
    plant = {"kind": "power_plant", "area": "power", "fuel": "wood", "efficiency": 30}
    plant |= {"co2_captured": 0.35, "purchase_price": 3000, "service_life": 30, "om_share": 3}
    plant |= settings.pop("plant", {})
    wood = {"price": 40, "potential": 200}
    return power(2050, 2050, carriers__wood=wood, technologies__beccs=plant, **settings)


def test_removals_may_take_co2_below_zero():
    paid = {"co2__reduction": None, "co2__price": 400, "plant": {"must_run_share": 90}}
    warm = remod.optimize(with_removal(**paid))
    cold = remod.optimize(with_removal(**paid, search__warm_start=False), max_evaluations=30_000)
    assert co2(warm) < -30
    assert warm.total_cost_bn_eur == pytest.approx(cold.total_cost_bn_eur, rel=1e-3)


def test_the_shadow_price_at_net_zero_is_what_a_looser_limit_saves():
    zero, looser = (remod.optimize(with_removal(co2__reduction=r)) for r in (1.0, 0.995))
    price = 1000 * (zero.total_cost_bn_eur - looser.total_cost_bn_eur) / 2
    assert zero.summary["co2_shadow_price_eur_t"]["2050"] == pytest.approx(price, rel=0.1)


def test_a_tolerance_ends_the_search_early_and_close_to_its_best(best):
    patient = remod.optimize(power(2050, 2050, search__tolerance=None))
    assert best.summary["stopped_by"] == patient.summary["stopped_by"] == "convergence"
    assert best.summary["evaluations"] < patient.summary["evaluations"] / 4
    assert best.total_cost_bn_eur == pytest.approx(patient.total_cost_bn_eur, rel=5e-4)
    assert best.convergence["stage"].iloc[-1] == "cma"


def test_cma_finds_a_threshold_to_which_no_slope_leads(tmp_path):
    (tmp_path / "rule.py").write_text(
        "import remod\n\n@remod.rule\n"
        "def discharge_if(system, switch=remod.tunable(0.45, 0, 1)):\n"
        "    system['battery'].discharge(remod.where(switch > 0.6, system.deficit, 0))\n"
    )
    settings = {
        "plugins": [tmp_path / "rule.py"],
        "rules.replace.discharge_storage": "discharge_if",
    }
    settings["technologies.battery.min_stock"] = 300
    run = remod.optimize(remod.load_scenario("power-only", settings, allow_plugins=True))
    assert run.plan["addition"].iloc[-1] > 0.6
    assert run.summary["population_gain_bn_eur"] > 0
    assert run.total_cost_bn_eur == pytest.approx(
        remod.optimize("power-only").total_cost_bn_eur, rel=1e-3
    )
