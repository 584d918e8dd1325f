"""The weather modes, from the settings to a finished run."""

import numpy as np
import pytest

import remod
from remod.pathway.climate import Climate, load_weather
from remod.pathway.model import Model
from remod.problem.pathway import PathwayProblem

WEATHER_YEARS = (2011, 2012, 2013)
LIMIT_MT = 20


@pytest.fixture(scope="module")
def scenario():
    settings = {
        "years.first": 2049,
        "co2.limit_mt": LIMIT_MT,
        "weather.synthetic_years": 3,
        "search.warm_start_steps": 60,
    }
    return remod.load_scenario("power-only", settings)


@pytest.fixture(scope="module")
def weather(scenario):
    return load_weather(scenario)


@pytest.fixture(scope="module")
def climate(scenario, weather):
    def build(**settings):
        changes = {f"weather.{key}": value for key, value in settings.items()}
        return Climate(scenario.replace({"years.first": 2011, **changes}), weather)

    return build


def in_each_year(scenario, weather, run):
    """CO2 and unserved energy `[weather year, year]`, from plain simulations."""
    runs = [
        remod.simulate(scenario.replace({"weather.sequence": year}), run) for year in weather.years
    ]
    return (np.array([[*r.summary[k].values()] for r in runs]) for k in ("co2_mt", "unserved_twh"))


def test_one_year_throughout_but_for_the_calibration_year(climate):
    assert set(climate(sequence="last").sequence()) == {2013}
    assert climate(sequence=2011, calibration_year=2012).sequence()[:3].tolist() == [
        2011,
        2012,
        2011,
    ]
    assert set(climate(sequence=2011, calibration_year=2020).sequence()) == {2011}


def test_a_fixed_sequence_is_seeded_whatever_the_span(climate, scenario, weather):
    long = climate(sequence="fixed").sequence()
    short = Climate(scenario.replace({"weather.sequence": "fixed"}), weather).sequence()
    assert set(long) == set(WEATHER_YEARS)
    assert short.tolist() == long[-2:].tolist()
    assert climate(sequence="fixed", seed=1).sequence().tolist() != long.tolist()


def test_a_stated_sequence_holds_only_for_its_own_weather_years(climate):
    seeded = climate(sequence="fixed").sequence().tolist()
    own = {2048: 2013, 2049: 2012, 2050: 2011}
    assert climate(sequence="fixed", fixed_sequence=own).sequence()[-3:].tolist() == [*own.values()]
    assert climate(sequence="fixed", fixed_sequence={2050: 1999}).sequence().tolist() == seeded
    assert climate(sequence={2049: 2012}).sequence().tolist() == [*seeded[:-2], 2012, seeded[-1]]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sequence": {2050: 1999}}, "has no year 1999; it has 2011, 2012, 2013"),
        ({"sequence": 1999}, "has no year 1999"),
    ],
)
def test_years_that_are_not_there_are_refused(climate, settings, message):
    with pytest.raises(remod.InputError, match=message):
        climate(**settings)


def test_draws_are_even_repeatable_and_calibrated(climate):
    random = climate(sequence="random", calibration_year=2012)
    draws = random.draw(200, 1)
    assert (draws == random.draw(200, 1)).all()
    assert (draws != random.draw(200, 2)).any()
    assert set(draws[:, 1]) == {2012}
    assert [np.mean(draws[:, 2:] == year) for year in WEATHER_YEARS] == pytest.approx(
        [1 / 3] * 3, abs=0.02
    )


def test_each_year_of_a_run_has_its_own_weather(scenario, weather):
    sequence = {2049: 2013, 2050: 2011}
    run = remod.optimize(scenario.replace({"weather.sequence": sequence}), max_evaluations=700)
    assert run.feasible
    assert run.summary["weather"]["sequence"] == {"2049": 2013, "2050": 2011}
    stock = run.stock.query("technology == 'pv'")["stock"].to_numpy()
    hours = [weather.years[year]["pv"].sum() for year in sequence.values()]
    assert np.allclose(run.energy.query("technology == 'pv'")["twh"], stock * hours / 1000)


def test_plans_for_the_worst_year_and_for_the_mean(scenario, weather):
    worst, mean = (
        remod.optimize(scenario.replace({"weather.robustness": mode}), max_evaluations=2500)
        for mode in ("worst", "mean")
    )
    assert worst.feasible
    assert mean.feasible
    assert mean.total_cost_bn_eur < worst.total_cost_bn_eur
    co2, unserved = in_each_year(scenario, weather, worst)
    assert co2.max(0) == pytest.approx([LIMIT_MT] * 2, abs=0.1)
    assert not unserved.any()
    co2, unserved = in_each_year(scenario, weather, mean)
    assert co2.mean(0) == pytest.approx([LIMIT_MT] * 2, abs=0.1)
    assert co2.max() > LIMIT_MT + 0.5
    assert not unserved.any()


def test_a_generation_shares_a_draw_and_fresh_ones_choose_the_winner(scenario, monkeypatch):
    settings = {"years.first": 2039, "weather.sequence": "random", "search.warm_start": False}
    random = scenario.replace(settings | {"search.population": 32})
    calls, score, score_lanes = [], PathwayProblem.score, PathwayProblem._operate

    def noting_call(self, candidates, draw=None):
        calls.append({"is_generation": draw is not None, "weathers": []})
        calls[-1]["scores"], repaired = score(self, candidates, draw)
        return calls[-1]["scores"], repaired

    def noting_weather(self, inputs, weathers):
        calls[-1]["weathers"].append(tuple(map(tuple, 2011 + weathers)))
        return score_lanes(self, inputs, weathers)

    monkeypatch.setattr(PathwayProblem, "score", noting_call)
    monkeypatch.setattr(PathwayProblem, "_operate", noting_weather)
    run = remod.optimize(random, max_evaluations=900)
    generations = [call["weathers"] for call in calls if call["is_generation"]]
    assert all(len(parts) == len(parts[0]) == 1 for parts in generations)
    drawn = {parts[0][0] for parts in generations}
    assert len(drawn) == len(generations) >= 20
    judging = [call for call in calls if not call["is_generation"]]
    judged_on = set(judging[-1]["weathers"][0])
    assert len(judged_on) == len(Model(random).judging_sequences()) == 6
    assert not judged_on & drawn
    assert run.convergence["cost_bn_eur"].iloc[-1] in np.hstack([c["scores"].cost for c in judging])
    assert tuple(run.summary["weather"]["sequence"].values()) not in drawn | judged_on


def test_a_plan_for_random_weather_holds_in_every_year(scenario, weather):
    run = remod.optimize(scenario.replace({"weather.sequence": "random"}), max_evaluations=5000)
    assert run.feasible
    co2, unserved = in_each_year(scenario, weather, run)
    assert co2.max() == pytest.approx(LIMIT_MT, abs=0.1)
    assert not unserved.any()


def test_an_event_strikes_only_its_days_and_years_and_is_planned_for(scenario):
    lull = {"start": "01-01", "end": "01-14", "wind": 0, "sun": 0, "years": [2050]}
    run = remod.optimize(
        scenario.replace({"weather.events": [lull]}), max_evaluations=900, hourly=[2049, 2050]
    )
    assert run.feasible
    feed_in = {
        year: hours.filter(regex="electricity:(pv|wind)").sum(axis=1)
        for year, hours in run.hourly.items()
    }
    assert feed_in[2049][: 14 * 24].min() > 0
    assert feed_in[2050][: 14 * 24].max() == 0 < feed_in[2050][14 * 24]
    thermal = run.stock.query("year == 2050 and technology in ('ccgt', 'backup_turbine')")
    peak = -run.hourly[2050]["electricity:load"][: 14 * 24].min()
    assert thermal["stock"].sum() >= peak - 1e-6


def test_events_reach_the_neighbours_solar_heat_and_the_temperature(climate):
    events = [
        {"start": "10-01", "end": "10-31", "wind": 0, "sun": 0},
        {"start": "10-01", "end": "10-07", "temperature_change": -10, "years": [2050]},
    ]
    names = ["neighbours", "collector_irradiance", "air_temperature"]
    plain, stressed = climate(sequence=2012), climate(sequence=2012, events=events)
    before = plain.table(names)[plain.rows(plain.sequence())[-1]]
    dark, cold = stressed.table(names)[stressed.rows(stressed.sequence())[-2:]]
    october = slice(273 * 24, 304 * 24)
    assert before[october, :2].any(0).all()
    assert not dark[october, :2].any()
    assert not cold[october, :2].any()
    assert np.allclose(dark[: october.start], before[: october.start])
    assert np.allclose(dark[:, 2], before[:, 2])
    assert np.allclose((cold - before)[273 * 24 : 280 * 24, 2], -10)


def test_an_event_outside_the_pathway_is_pointed_out(climate, caplog):
    climate(events=[{"start": "10-01", "end": "10-31", "wind": 0, "years": [1996]}])
    assert "has no effect" in caplog.text
