"""A pathway in steps of several years, beside the same pathway year by year."""

import numpy as np
import pytest

import remod
from remod.pathway.accounts import state_accounts
from remod.pathway.model import Model
from remod.pathway.outline import outline_of
from remod.problem.pathway import pathway_problem
from tests.pathway.cases import power, random_vectors

ONE_WEATHER = {"weather__synthetic_years": 1}
FALLING = {"co2__start_year": 2035, "co2__start_mt": 200, **ONE_WEATHER}


def test_history_stays_and_steps_count_back_from_the_last_year():
    model = Model(power(2020, 2035, years__planned_from=2022, **ONE_WEATHER))
    assert outline_of(model).years.tolist() == [2020, 2021, 2023, 2026, 2029, 2032, 2035]


@pytest.mark.parametrize(
    "settings",
    [{"search__outline_years": 1}, {"search__outline_years": 4}, {"years__planned_from": 2031}],
)
def test_there_is_none_unasked_or_of_few_steps(settings):
    assert outline_of(Model(power(**settings, **ONE_WEATHER))) is None


def test_a_simulated_year_stands_for_those_around_it_and_none_is_skipped_before_a_tail():
    scenario = power(
        2020, 2032, economics__discount_rate=0, economics__tail_years=20, **ONE_WEATHER
    )
    outline = outline_of(Model(scenario))
    assert outline.years.tolist() == [2020, 2021, 2024, 2027, 2030, 2031, 2032]
    assert outline.periods.discount == pytest.approx([1, 2, 3, 3, 2, 1, 1, 20])
    assert outline.periods.market.durations == pytest.approx(outline.periods.discount)


def test_a_mean_of_five_years_counts_each_step_by_its_years():
    limited = {"co2__start_year": 2020, "co2__start_mt": 200, "co2__mean_over_years": 5}
    scenario = power(2020, 2032, economics__tail_years=20, **limited, **ONE_WEATHER)
    counts = state_accounts(outline_of(Model(scenario)).periods.market, ()).limits[0].counts
    # The steps end in 2020, 2021, 2024, 2027, 2030, 2031 and 2032; then comes the tail.
    assert 5 * counts[:, 3] == pytest.approx([0, 0, 2, 3, 0, 0, 0, 0])
    assert 5 * counts[:, 6] == pytest.approx([0, 0, 0, 0, 3, 1, 1, 0])


@pytest.mark.parametrize("life", [1, 2.5, 7, 40])
def test_the_whole_plan_has_the_outline_s_stock_at_the_end_of_each_step(life):
    model = Model(power(2020, 2034, technologies__battery__service_life=life, **ONE_WEATHER))
    outline, battery = outline_of(model), model.inventory.names.index("battery")
    for vector in random_vectors(outline, 5, seed=1):
        rough = outline.inventory.fill(outline.plan(vector).additions[None]).stock[0, battery]
        plan = model.plan(outline.year_by_year(vector))
        stock = model.inventory.fill(plan.additions[None]).stock[0, battery]
        assert stock[np.isin(model.years, outline.years)] == pytest.approx(rough)


def test_it_costs_what_the_whole_plan_costs_with_all_sectors():
    scenario = remod.load_scenario("germany", {"weather.synthetic_years": 1})
    with pathway_problem(Model(scenario), jobs=1) as whole:
        outline, _, refine = whole.outline
        encoding = outline.encoding(None)
        vectors = encoding.decode(np.outer([0.5, 1], encoding.start))
        scores, repaired = outline.score(vectors)
        exact, _ = whole.score(np.array([refine(vector) for vector in repaired]))
    assert scores.cost == pytest.approx(exact.cost, rel=0.03)


@pytest.mark.parametrize("limit", [{}, {"co2__reduction": None, "co2__budget_mt": 1500}])
def test_the_search_ends_where_it_does_with_no_outline(limit):
    told = []
    run = remod.optimize(power(2035, 2050, **FALLING, **limit), progress=told.append)
    plain = remod.optimize(power(2035, 2050, **FALLING, **limit, search__outline_years=1))
    assert [*dict.fromkeys(status.stage for status in told)] == ["outline", "warm start", "CMA-ES"]
    assert run.feasible
    assert run.total_cost_bn_eur == pytest.approx(plain.total_cost_bn_eur, rel=5e-4)
    price = "co2_path_price_eur_t"
    assert run.summary[price] == pytest.approx(plain.summary[price], rel=0.05)


def test_the_smallest_budget_still_gives_a_plan_judged_by_all_years():
    scenario = power(2035, 2050, **FALLING)
    told = []
    run = remod.optimize(scenario, max_evaluations=1, progress=told.append)
    assert [status.stage for status in told] == ["outline", "warm start"]
    exact = remod.simulate(scenario, run).total_cost_bn_eur
    assert run.convergence["cost_bn_eur"].tolist() == [pytest.approx(exact, rel=1e-4)]


@pytest.mark.parametrize("settings", [{"search__window_years": 8}, {"search__warm_start": False}])
def test_myopic_and_cold_searches_take_no_outline(settings):
    told = []
    scenario = power(2035, 2050, **FALLING, **settings)
    remod.optimize(scenario, max_evaluations=50, progress=told.append)
    assert told
    assert "outline" not in {status.stage for status in told}
