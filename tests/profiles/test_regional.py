import logging
from functools import cache

import numpy as np
import pandas as pd
import pytest

from benchmarks.regional_weather import SOUTH, States
from remod import InputError
from remod.profiles.describe import describe_weather
from remod.profiles.events import hourly_stress
from remod.profiles.generator import generate_weather
from remod.profiles.plausibility import implausible_values
from remod.profiles.regional import MODELLED, Place, distance_km, regional_frames
from remod.profiles.series import build_series
from remod.profiles.settings import ProfileSettings, WeatherEvent
from remod.profiles.weather import Weather, read_weather, write_weather
from tests.profiles.years import steady_year


@cache
def year():
    return generate_weather([2001]).years[2001]


def place(latitude=None, longitude=None, weight=0.5, **yields):
    return Place(latitude, longitude, yields, dict.fromkeys(MODELLED, weight))


PLACES = {
    "North": place(54.2, 9.8, 0.6, wind_onshore=3200, pv=1000),
    "middle": place(51.5, 10.0, 0.4, wind_onshore=2400, pv=1050),
    "south": place(48.5, 11.0, 0.0, wind_onshore=1900, pv=1150),
}


def by_place(frames, column):
    return pd.DataFrame({name: frame[column] for name, frame in frames.items()})


def with_extremes():
    """Hours of nothing and of everything, and those next to them."""
    frame = year().copy()
    for start, value in enumerate([0, 1, 1e-12, 1 - 1e-12]):
        frame.iloc[start::97, :3] = value
    return frame


@pytest.mark.parametrize("frame", [year, with_extremes, steady_year])
@pytest.mark.parametrize("column", MODELLED)
def test_every_hour_keeps_the_national_total(frame, column):
    national = frame()[column]
    values = by_place(regional_frames(frame(), PLACES, [0]), column)
    np.testing.assert_allclose(values @ [0.6, 0.4, 0], national, rtol=0, atol=1e-14)
    assert values.stack().between(0, 1).all()
    assert not values[national == 0].any(axis=None)


def test_yields_have_the_stated_ratios_and_a_missing_one_is_the_average():
    places = PLACES | {"other": place(50, 7, 0.0)}
    frames = regional_frames(year(), places, [0])
    wind = by_place(frames, "wind_onshore").mean() / year()["wind_onshore"].mean()
    np.testing.assert_allclose(wind * 2880, [3200, 2400, 1900, 2880], rtol=1e-4)
    pv = by_place(frames, "pv").mean() / year()["pv"].mean()
    np.testing.assert_allclose(pv * 1020, [1000, 1050, 1150, 1020], rtol=1e-4)


@pytest.mark.parametrize(
    "places",
    [
        {"a": place(weight=0.3), "b": place(weight=0.7)},
        {"a": place(50, 10, 1, pv=1234, wind_onshore=2000)},
        {"a": place(50, 10, 0.1, pv=900), "b": place(50, 10, 0.9, pv=900)},
    ],
)
def test_places_that_do_not_differ_get_the_national_year_exactly(places):
    for frame in regional_frames(year(), places, [0]).values():
        pd.testing.assert_frame_equal(frame, year(), check_exact=True)


def test_equal_coordinates_give_equal_weather():
    frames = regional_frames(year(), PLACES | {"twin": PLACES["south"]}, [0])
    pd.testing.assert_frame_equal(frames["twin"], frames["south"], rtol=1e-12)


def test_without_coordinates_a_place_rises_and_falls_with_the_country():
    frames = regional_frames(year(), {"a": place(wind_onshore=3), "b": place(wind_onshore=2)}, [0])
    rising = frames["a"]["wind_onshore"].to_numpy()[year()["wind_onshore"].argsort()]
    assert np.diff(rising).min() > -1e-9


def test_the_seed_counts_and_the_order_does_not():
    first = regional_frames(year(), PLACES, [1, 2])
    turned = regional_frames(year(), dict(reversed(PLACES.items())), [1, 2])
    assert all(first[name].equals(turned[name]) for name in PLACES)
    assert not first["south"].equals(regional_frames(year(), PLACES, [1, 3])["south"])


def test_distances():
    assert distance_km((0, 30), (90, 0)) == pytest.approx(10_000, rel=1e-3)  # the first metre
    assert distance_km((52.52, 13.405), (48.137, 11.575)) == pytest.approx(504, abs=1)
    assert distance_km((50, 10), (50, 10)) == 0
    assert np.isnan(distance_km((50, 10), (np.nan, np.nan)))


def test_the_sun_rises_in_the_east():
    frames = regional_frames(year(), {"east": place(51, 15), "west": place(51, 6)}, [0])
    by_hour = by_place(frames, "pv").groupby(year().index.hour).mean()
    assert by_hour["east"][6] > 1.1 * by_hour["west"][6]
    assert by_hour["west"][16] > 1.1 * by_hour["east"][16]


def test_a_country_without_a_sea_or_without_a_fleet():
    places = {"a": Place(54, 9, {}, {}), "b": Place(48, 9, {}, {})}
    frames = regional_frames(year().assign(wind_offshore=0.0), places, [0])
    assert not by_place(frames, "wind_offshore").any(axis=None)
    np.testing.assert_allclose(by_place(frames, "pv").mean(axis=1), year()["pv"], atol=1e-14)


def test_own_columns_replace_national_ones():
    own = {"temperature@north": 3.0, "price@SOUTH": 9.0, "pv@north": 0.1, "pv@middle": 0.2}
    frames = regional_frames(year().assign(price=5.0, **own), PLACES, [0])
    assert all(list(frame) == [*year(), "price"] for frame in frames.values())
    assert by_place(frames, "price").mean().tolist() == [5, 5, 9]
    assert (frames["North"]["temperature"] == 3).all()
    assert frames["south"]["temperature"].equals(year()["temperature"])
    assert (frames["middle"]["pv"] == 0.2).all()
    assert frames["south"]["pv"].std() > 0.1


def test_wind_for_only_a_part_of_the_fleet_is_refused():
    with pytest.raises(InputError, match="no column wind_onshore@middle; give it for every"):
        regional_frames(year().assign(**{"wind_onshore@north": 0.3}), PLACES, [0])


def test_a_misspelt_region_is_pointed_out(caplog):
    with caplog.at_level(logging.WARNING):
        regional_frames(year().assign(**{"load@suoth": 1.0}), PLACES, [0])
    assert "did you mean 'south'?" in caplog.text


def test_yields_beyond_reach_are_refused():
    places = {
        "a": place(54, 9, 0.99, wind_offshore=0.4),
        "b": place(54, 13, 0.01, wind_offshore=4e3),
    }
    with pytest.raises(InputError, match=r"regions\.b\.yields\.wind_offshore: .* differ less"):
        regional_frames(year(), places, [0])


def test_an_own_series_that_is_no_capacity_factor_is_refused():
    with pytest.raises(InputError, match="'pv' runs from 20 to 20"):
        regional_frames(steady_year(pv=20.0), PLACES, [0])


def test_events_hit_regional_columns():
    event = WeatherEvent(start="01-01", end="12-31", wind=0.5, sun=0, temperature_change=-4)
    own = {"temperature@south": 1.0, "wind_offshore@south": 0.8, "irradiance@south": 50.0}
    frame = steady_year(**own)
    stress = hourly_stress(frame.index, [event])
    assert [stress.applied_to(c, frame[c].to_numpy())[0] for c in own] == [-3, 0.4, 0]
    south = regional_frames(frame, PLACES, [0])["south"]
    series = build_series(south, ["temperature", "wind_offshore"], ProfileSettings(), [event])
    assert [values[0] for values in series.values()] == [-3, 0.4]


def saved(tmp_path, **columns):
    write_weather(Weather({2001: year().assign(**columns)}, ""), tmp_path / "weather.csv")
    return tmp_path / "weather.csv"


def test_a_file_keeps_regional_columns(tmp_path, caplog):
    frames = regional_frames(year(), PLACES, [0])
    columns = {f"{c}@{name}-1": frames[name][c] for name in PLACES for c in MODELLED}
    found = read_weather(saved(tmp_path, **columns)).years[2001]
    assert all(found[column.lower()].equals(values) for column, values in columns.items())
    assert "@" not in caplog.text


def test_regional_columns_have_the_national_ranges(tmp_path):
    path = saved(tmp_path, **{"pv@south": 100 * year()["pv"]})
    with pytest.raises(InputError, match=r"pv@south.*not percent"):
        read_weather(path)
    assert any("pv@south is out of range" in w for w in describe_weather(path).warnings)


@pytest.mark.parametrize(
    ("column", "change", "warning"),
    [
        ("pv", lambda x: np.roll(x, 2), "the noon of pv@south is 2.0 h after that of pv"),
        ("wind_onshore", lambda x: x / 100, "wind_onshore@south averages"),
        ("temperature", lambda x: x.mask(x.index.month == 5, 0), "temperature@south stays at 0"),
        ("wind_offshore", lambda x: 0 * x, None),
        ("load", lambda x: x / 1000, None),
    ],
)
def test_odd_regional_columns_are_pointed_out(column, change, warning):
    frame = year().assign(**{f"{column}@south": change(year()[column])})
    found = [text[: len(warning or text)] for text in implausible_values(frame) if "@" in text]
    assert found == ([warning] if warning else [])


@pytest.mark.parametrize("columns", [("wind_onshore", "wind_offshore"), ("pv",)])
def test_months_left_out_of_the_fit_look_like_the_real_states(shared_data, columns):
    states = States(shared_data)
    real = states.figures(states.real[list(columns)], 0)
    model = states.expected(0, columns, draws=1)
    bounds = {
        "correlation": 0.08,
        "standard deviation": 0.015,
        "departure from national": 0.02,
        "its persistence": 0.07,
        "share of days in a lull": 0.06,
    }
    for figure, bound in bounds.items():
        assert np.sqrt(np.mean((model[figure] - real[figure]) ** 2)) < bound, figure


def test_states_without_a_fleet_are_as_real_as_the_others(shared_data):
    states = States(shared_data, without=SOUTH)
    frame = states.real[["wind_onshore"]]
    real, model = states.figures(frame, 0), states.expected(0, ("wind_onshore",))
    south = frame["wind_onshore"].columns.isin(SOUTH)
    for figure in ("standard deviation", "99th percentile", "level on the poorest tenth of days"):
        assert model[figure][south].mean() == pytest.approx(real[figure][south].mean(), rel=0.2)
