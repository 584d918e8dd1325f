import numpy as np
import pytest

from remod.profiles.generator import generate_weather
from remod.profiles.plausibility import implausible_values
from remod.profiles.weather import read_weather, write_hours


@pytest.fixture(scope="module")
def year():
    return generate_weather([2015], 0).years[2015]


def test_synthetic_weather_is_plausible(year):
    assert implausible_values(year) == []


@pytest.mark.parametrize(
    ("name", "hours", "factor", "warning"),
    [
        ("load", slice("2015-02-03 05:00", "2015-02-03 05:00"), 10, "at 2015-02-03T05:00Z"),
        ("load", slice("2015-02-03 02:00", "2015-02-03 21:00"), 0, "20 hours: 0 at 2015-02-03T02"),
        ("load", slice("2015-07", None), 0.25, "at 2015-07-01T00:00Z"),
        ("load", slice(None), 1000, "is it in kW"),
        ("irradiance", slice(None), 0.001, "is it in kW/m²"),
        ("irradiance", slice(None), 0.36, "irradiance averages"),
        ("pv", slice(None), 0.01, "pv averages"),
        ("pv", slice("2015-06-03 11:00", "2015-06-03 11:00"), 0, "0 at 2015-06-03T11:00Z"),
        ("wind_onshore", slice("2015-03", "2015-03"), 0, "stays at 0 for 744 hours"),
        ("temperature", slice("2015-07-20 12:00", "2015-07-20 13:00"), 0, "0 at 2015-07-20T12"),
        ("temperature", slice(None), 0.1, "temperature spans only"),
    ],
)
def test_faults_are_named(year, name, hours, factor, warning):
    spoilt = year.copy()
    spoilt.loc[hours, name] *= factor
    assert warning in "\n".join(implausible_values(spoilt))


def test_sun_is_checked_without_knowing_the_place(year):
    assert implausible_values(year[["pv"]].apply(np.roll, shift=8)) == []
    assert "its own midnight" in "\n".join(implausible_values(year.assign(pv=year.wind_onshore)))
    assert "h after that" in "\n".join(implausible_values(year.assign(pv=np.roll(year.pv, 2))))


def test_a_file_that_is_read_for_a_run_draws_the_warning(tmp_path, year, caplog):
    write_hours(year.assign(load=year.load / 1000), tmp_path / "w.csv")
    read_weather(tmp_path / "w.csv")
    assert "w.csv: load peaks at only" in caplog.text
