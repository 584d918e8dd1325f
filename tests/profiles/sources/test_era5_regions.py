"""Fetching the weather of regions from services on the loopback interface."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from remod.cli.weather import app
from remod.errors import InputError
from remod.profiles.regional import Place, regional_frames
from remod.profiles.sources.era5 import archive, fetch_era5
from remod.profiles.weather import read_weather
from tests.profiles.sources import services


def on_land(latitude, longitude, share, **yields):
    weights = dict.fromkeys(("pv", "wind_onshore", "temperature"), share)
    return Place(latitude, longitude, yields, weights)


REGIONS = {
    "North": on_land(54, 7, 0.7, wind_onshore=3000),
    "south": on_land(48, 14, 0.3, wind_onshore=2000),
    "sea": Place(55, 6, {}, {"wind_offshore": 1}),
}


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv(archive.KEY_VARIABLE, raising=False)
    with services.serving() as server:
        yield server


@pytest.fixture
def fetch(server, tmp_path):
    (tmp_path / "places.csv").write_text("latitude,longitude,wind_offshore\n52,10,\n54,7,1\n")
    where = {"places": tmp_path / "places.csv", "cache": tmp_path / "cache", "mirror": server.url}
    return partial(fetch_era5, "DE", years=[2021], load=False, **where)


@pytest.fixture
def command(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = f"fetch DE --years 2021 --no-load --out w.csv --cache cache --mirror {server.url} "
    return lambda rest: CliRunner().invoke(app, line + rest, catch_exceptions=False).output


def test_regions_have_their_own_weather_and_add_up_to_the_country(server, fetch, tmp_path):
    national = fetch().hours
    hours = fetch(tmp_path / "w.csv", regions=REGIONS).hours
    assert hours[national.columns].equals(national)
    asked = {(q["latitude"], q["longitude"], q["cell_selection"]) for q in server.requests}
    assert {("54,48", "7,14", "land"), ("55", "6", "sea")} < asked

    year = read_weather(tmp_path / "w.csv").years[2021]
    north, south, sea = regional_frames(year, REGIONS, [0]).values()
    assert south["pv"].equals(year["pv@south"])
    for name, digit in ("pv", 1e-4), ("wind_onshore", 1e-4), ("temperature", 0.01):
        assert np.abs(0.7 * north[name] + 0.3 * south[name] - year[name]).max() <= digit
    assert np.abs(sea["wind_offshore"] - year["wind_offshore"]).max() <= 1e-4
    assert north["wind_onshore"].sum() / south["wind_onshore"].sum() == pytest.approx(1.5, rel=0.04)

    middles = year.index + pd.Timedelta(minutes=30)
    lead = south["wind_onshore"].rank() - north["wind_onshore"].rank()
    assert np.corrcoef(lead, services.wind(middles, 48) - services.wind(middles, 54))[0, 1] > 0.9
    noons = [np.average(middles.hour, weights=region["pv"]) for region in (north, south)]
    assert noons[0] - noons[1] == pytest.approx(7 / 15, abs=0.1)


def test_offshore_wind_that_belongs_to_land_is_left_to_the_model(fetch):
    coast = REGIONS["North"]._replace(weights={"pv": 0.7, "wind_offshore": 0.5})
    fetched = fetch(regions=REGIONS | {"North": coast})
    assert not fetched.hours.filter(like="wind_offshore@").size
    assert any("wind_offshore gets no regional columns" in note for note in fetched.notes)


def test_a_yield_beyond_reach_is_pointed_out(fetch):
    regions = REGIONS | {"peak": on_land(47, 11, 0, wind_onshore=30_000)}
    notes = fetch(regions=regions).notes
    assert "Warning: wind_onshore cannot give the yield asked for in peak" in notes


def test_the_command_takes_the_regions_of_a_scenario(command, tmp_path):
    assert "and 26 columns of regions" in command("--source era5 --regions germany-2045-regions")
    year = read_weather(tmp_path / "w.csv").years[2021]
    seas = 0.804 * year["wind_offshore@north_sea"] + 0.196 * year["wind_offshore@baltic_sea"]
    assert np.abs(seas - year["wind_offshore"]).max() <= 1e-4


def test_the_scenario_may_name_the_file_that_is_yet_to_be_fetched(command, tmp_path):
    regions = "{a: {latitude: 54, longitude: 9}, b: {latitude: 48, longitude: 9}}"
    text = f"extends: power-only\nweather: {{file: w.csv}}\nregions: {regions}\n"
    (tmp_path / "mine.yaml").write_text(text)
    assert "and 6 columns of regions" in command("--source era5 --regions mine.yaml")


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ("--regions mine.yaml", "--regions: applies only with --source era5"),
        ("--source era5 --regions power-only", "power-only has no `regions`"),
        ("--source era5 --regions mine.yaml", "a, b: give a latitude and a longitude"),
    ],
)
def test_bad_regions_are_refused_before_any_request(server, command, tmp_path, options, fault):
    (tmp_path / "mine.yaml").write_text(
        "extends: power-only\nregions: {a: {share: 0.5}, b: {share: 0.5}}"
    )
    with pytest.raises(InputError, match=fault):
        command(options)
    assert not server.requests
