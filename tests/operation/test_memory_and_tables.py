"""Windows of past hours, series read backwards, and tables by the hour."""

import numpy as np
import pandas as pd
import pytest

import remod
from remod import InputError, memory, rule, try_rules
from remod.pathway.model import Model
from tests.operation.hours import BATTERY

STORE = {"battery": BATTERY | {"stock": 1e4}}
both_ways = pytest.mark.parametrize("compiled", [False, True])


def charged(rules, residual, **keywords):
    return (-try_rules(rules, residual, STORE, **keywords)["electricity:battery"]).tolist()


@rule
def by_append(system, past=memory(load=[0.0] * 3)):
    past.load.append(system.residual)
    system["battery"].charge(np.mean(past.load))


@rule
def by_assignment(system, past=memory(load=[0.0] * 3)):
    past.load = [*past.load[1:], system.residual]
    system["battery"].charge(sum(past.load) / len(past.load))


@both_ways
@pytest.mark.parametrize("rolling", [by_append, by_assignment])
def test_a_window_gives_the_rolling_mean(rolling, compiled):
    residual = np.random.default_rng(1).uniform(0, 9, 30)
    expected = pd.Series(residual).rolling(3, min_periods=1).sum() / 3
    assert charged(rolling, residual, compiled=compiled) == pytest.approx(expected.tolist())


@both_ways
def test_a_window_can_change_in_a_branch(compiled):
    @rule
    def last_two_deficits(system, past=memory(seen=[0, 0])):
        seen = past.seen
        if system.residual > 0:
            seen.append(system.residual)
        system["battery"].charge(10 * seen[0] + max(past.seen))

    assert charged(last_two_deficits, [1, -5, 2, 0, 1], compiled=compiled) == [1, 1, 12, 12, 22]


def test_a_window_keeps_its_length():
    @rule
    def shortens(system, past=memory(load=[0, 0])):
        past.load = past.load[1:]

    @rule
    def pops(system, past=memory(load=[0, 0])):
        past.load.pop(0)

    with pytest.raises(InputError, match="holds 2 numbers, not 1"):
        charged(shortens, [1], compiled=True)
    with pytest.raises(InputError, match="drops the oldest by itself"):
        charged(pops, [1], compiled=True)


@pytest.mark.parametrize("start", [[], [[1], [2]], "many", None, {1: 2}, [0] * 1001])
def test_what_no_memory_can_hold_is_named(start):
    with pytest.raises(ValueError, match=r"a list of at least one|at most 1000"):
        memory(load=start)


@both_ways
def test_a_series_is_read_backwards(compiled):
    @rule
    def change(system):
        system["battery"].charge(system.series("signal") - system.series("signal", ahead=-2))

    found = charged(change, [0] * 4, series={"signal": [1, 2, 4, 8]}, compiled=compiled)
    assert found == [0, 1, 3, 6]


HOURLY, BY_DAY = list(range(1, 25)), np.arange(7 * 24.0).reshape(7, 24)
LOOK_UPS = {
    "utc": lambda s: HOURLY[s.hour % 24] - 1,
    "from_the_end": lambda s: 24 - HOURLY[-1 - s.hour_of_day],
    "rows": lambda s: BY_DAY[s.hour_of_week // 24][s.hour_of_day],
    "array": lambda s: BY_DAY[s.hour_of_week // 24, s.hour_of_day],
    "dict": lambda s: {2040: 0, 2050: s.hour_of_week}[s.year],
}


@both_ways
@pytest.mark.parametrize("name", LOOK_UPS)
def test_a_table_is_indexed_by_the_hour(name, compiled):
    @rule
    def tabled(system):
        system["battery"].charge(LOOK_UPS[name](system) / 10)

    hours = np.arange(200) % (24 if name in ("utc", "from_the_end") else 168)
    assert charged(tabled, [0] * 200, compiled=compiled) == pytest.approx(hours / 10)


def test_the_week_is_that_of_the_weather_year_by_the_local_clock():
    climate = Model(remod.load_scenario("power-only", {"weather.synthetic_years": 1})).climate
    (year,), hours = climate.weather_years, climate.series(0, ["clock:hour_of_week"])[:, 0]
    for position in (0, 24 * 190):
        local = (pd.Timestamp(f"{year}", tz="UTC") + pd.Timedelta(hours=position)).tz_convert("CET")
        assert hours[position] == 24 * local.day_of_week + local.hour
