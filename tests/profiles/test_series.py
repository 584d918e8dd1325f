import numpy as np
import pytest

from remod.errors import InputError
from remod.profiles.generator import generate_weather
from remod.profiles.series import DERIVED_SERIES, build_series, required_columns
from remod.profiles.settings import ProfileSettings, WeatherEvent
from tests.profiles.years import steady_year

MEAN_ONE = ["load_shape", "base_load", "river_flow"]
MEAN_ONE += [f"{v}_{part}" for v in ("car", "truck") for part in ("energy", "charging")]


@pytest.mark.parametrize("name", [*DERIVED_SERIES, "pv"])
def test_the_required_columns_suffice(name):
    year = steady_year()[sorted(required_columns([name]))]
    series = build_series(year, [name], ProfileSettings())[name]
    assert (series.shape, series.dtype) == ((8760,), np.float64)


@pytest.mark.parametrize("seed", range(5))
def test_series_stay_in_their_ranges_under_random_events(seed):
    random = np.random.default_rng(seed)
    year = generate_weather([2020 + seed], seed).years[2020 + seed]
    before = year.copy()
    start, end = (f"{random.integers(1, 13)}-{random.integers(1, 29)}" for _ in range(2))
    wind, sun = random.uniform(0, 5, 2)
    event = WeatherEvent(
        start=start, end=end, wind=wind, sun=sun, temperature_change=random.uniform(-40, 40)
    )
    series = build_series(year, [*DERIVED_SERIES, "pv"], ProfileSettings(), [event])
    assert np.isfinite(series.pop("air_temperature")).all()
    assert abs(series.pop("midwinter_cosine")).max() == 1
    assert all(values.min() >= 0 for values in series.values())
    assert max(series["pv"].max(), series["neighbours"].max()) <= 1
    assert [series[name].mean() for name in MEAN_ONE] == pytest.approx([1] * len(MEAN_ONE))
    assert year.equals(before)


def test_all_missing_columns_are_named():
    year = steady_year().drop(columns="load")
    with pytest.raises(InputError) as error:
        build_series(year, ["base_load", "wind_onshor"], ProfileSettings())
    assert "'load'" in error.value.faults[0]
    assert "did you mean 'wind_onshore'" in error.value.faults[1]


def test_a_load_of_zero_is_refused():
    with pytest.raises(InputError, match="'load' has the mean 0 in 2015"):
        build_series(steady_year(load=0.0), ["load_shape"], ProfileSettings())
