"""Fetching ERA5 and the load from services on the loopback interface."""

import logging
import runpy
import subprocess
import sys
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from remod.errors import InputError
from remod.profiles.days import public_holidays
from remod.profiles.sources import network
from remod.profiles.sources.era5 import archive, conversion, fetch_era5, places
from remod.profiles.sources.era5.load import load_model
from remod.profiles.weather import read_weather
from tests.profiles.sources import services

TWO_PLACES = "Place;Latitude;Longitude;Wind_Offshore\nParis;48,8;2,4;\nChannel;49,9;0,2;1\n"


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv(archive.KEY_VARIABLE, raising=False)
    monkeypatch.setattr(network, "RETRY_PAUSES", (0, 0, 0))
    monkeypatch.setattr(network, "QUOTA_PAUSES", (0,) * 20)
    with services.serving() as server:
        yield server


@pytest.fixture
def fetch(server, tmp_path):
    (tmp_path / "places.csv").write_text(TWO_PLACES)
    where = {"places": tmp_path / "places.csv", "cache": tmp_path / "cache", "mirror": server.url}
    return partial(fetch_era5, "fr", years=[2021], **where)


def without(variable, hours):
    def spoil(reply):
        reply["hourly"][variable][hours] = [None] * (hours.stop - hours.start)

    return spoil


def test_a_country_gets_its_published_hours_on_the_right_clock(server, fetch, tmp_path):
    notes = fetch(tmp_path / "w.csv", years=[1988, 2020, 2021, 2022], places=None).notes
    weather = read_weather(tmp_path / "w.csv")
    recent = pd.concat(weather.years[year] for year in (2020, 2021, 2022))
    assert recent["pv"].sum() / 3 == pytest.approx(1170, rel=0.002)
    assert recent["wind_onshore"].sum() / 3 == pytest.approx(2110, rel=0.002)
    assert not [note for note in notes if "Warning" in note]

    middles = recent.index + pd.Timedelta(minutes=30)
    assert np.abs(recent["temperature"] - services.air(middles)).max() < 0.06
    noon = np.average(middles.hour + 0.5, weights=recent["irradiance"])
    assert noon == pytest.approx(12 - 2.4 / 15, abs=0.05)
    assert np.abs(recent["load"] - services.load(middles)).max() < 20
    assert "wind_onshore: hourly correlation with the measured generation" in "".join(notes)

    old = weather.years[1988]
    assert np.abs(old["load"] / services.load(old.index) - 1).mean() < 0.025
    assert old["load"]["1988-07-14 10:00"] < old["load"]["1988-07-13 10:00"] - 3000
    assert old["load_modelled"].all()
    assert not recent["load_modelled"].any()
    assert "the load of 1988 is modelled, not measured" in weather.notes
    assert {query.get("cell_selection") for query in server.requests} == {"land", "sea", None}


def test_a_year_is_the_same_whichever_others_are_fetched(server, fetch):
    alone = fetch(years=[1999]).hours
    asked = len(server.requests)
    assert fetch(years=[1999, 2000]).hours.loc["1999"].equals(alone)
    assert len(server.requests) == asked + 2


def test_killed_throttled_and_misled_it_ends_with_the_same_file(server, fetch, tmp_path):
    fetch(tmp_path / "calm.csv.gz", years=[2010, 2021], cache=tmp_path / "calm")
    undisturbed, server.requests = len(server.requests), []
    command = [sys.executable, "-m", "remod", "weather", "fetch", "FR", "--source", "era5"]
    command += ["--years", "2010,2021", "--places", "places.csv", "--mirror", server.url]
    command += ["--cache", "cache", "--out", "rough.csv.gz"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        server.mishaps = [None, None, 429, None, lambda reply: process.kill()]
        said = process.communicate(timeout=120)[1]
    assert all(
        words in said for words in ("non-commercial", "about 1 min", "Hourly API", "3 of 10")
    )
    assert not (tmp_path / "rough.csv.gz").exists()

    next((tmp_path / "cache").rglob("*.json")).write_text('{"hourly"')
    server.requests = []
    server.mishaps = [*[429] * 9, "streaming", "cut", 503, None, None, None]
    server.mishaps += [without("wind_speed_100m", slice(0, 8000)), lambda reply: [reply, reply]]
    failures = len([mishap for mishap in server.mishaps if mishap])
    fetch(tmp_path / "rough.csv.gz", years=[2010, 2021])
    assert (tmp_path / "rough.csv.gz").read_bytes() == (tmp_path / "calm.csv.gz").read_bytes()
    assert len(server.requests) == undisturbed - 3 + 1 + failures


def test_short_gaps_are_filled_and_long_ones_named(server, fetch, tmp_path):
    server.mishaps = [without("temperature_2m", slice(24, 30))] * 4
    with pytest.raises(
        InputError, match=r"temperature_2m at 48.8, 2.4 lacks 6 hours from 2020-01-02"
    ):
        fetch(load=False)
    assert not any(path.is_file() for path in (tmp_path / "cache").rglob("*"))
    server.mishaps = [None, without("temperature_2m", slice(24, 27))]
    filled = fetch(load=False)
    assert filled.notes[0].startswith("3 missing values")
    expected = services.air(filled.hours.index + pd.Timedelta(minutes=30))
    assert np.abs(filled.hours["temperature"] - expected).max() < 0.1


def test_a_year_with_little_measured_load_is_modelled(server, fetch):
    def half_missing(reply):
        reply["production_types"][0]["data"][:17_000] = [None] * 17_000

    server.mishaps = [half_missing]
    assert fetch(years=[2016]).hours["load_modelled"].all()
    server.without_load = ["mt"]
    with pytest.raises(InputError, match="no load for Malta\nfetch with --no-load"):
        fetch_era5("MT", **fetch.keywords)


def test_the_key_is_sent_to_the_archive_and_appears_nowhere(
    server, fetch, tmp_path, monkeypatch, caplog
):
    monkeypatch.setenv(archive.KEY_VARIABLE, "s3cret/key")
    server.mishaps = [None, None, None, 503, 400]
    with caplog.at_level(logging.INFO, "remod"), pytest.raises(InputError, match="400") as refusal:
        fetch()
    assert [query.get("apikey") for query in server.requests] == [None] * 2 + ["s3cret/key"] * 3
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    texts = [caplog.text, str(refusal.value), *map(str, files), *map(Path.read_text, files)]
    assert "apikey=***" in caplog.text
    assert not any("s3cret" in text for text in texts)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("latitude,longitude\n95,3", "line 2, column 'latitude'.*-90 to 90"),
        ("latitude,longitude,pv\n45,3,-1", "a weight from 0"),
        ("latitude,longitude,wind_onshor\n45,3,1", "did you mean 'wind_onshore'"),
        ("latitude,longitude,pv\n45,3,0", "no place has a weight above 0 in pv"),
        ("latitude,longitude\n" + "45,3\n" * 61, "at most 60"),
    ],
)
def test_bad_places_are_refused_before_any_request(server, fetch, tmp_path, text, message):
    (tmp_path / "places.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        fetch()
    assert server.requests == []


def test_years_that_are_not_whole_and_unknown_countries_are_refused(server, fetch):
    with pytest.raises(InputError, match=f"found 1939, {date.today().year}; the archive has 1940"):
        fetch(years=[1939, 2000, date.today().year])
    with pytest.raises(InputError, match="found 'XX'; expected one of AT, BE"):
        fetch_era5("xx", **fetch.keywords)
    assert server.requests == []


def test_every_country_has_its_places_and_holidays(shared_data):
    for row in pd.read_csv(shared_data / "reanalysis" / "countries.csv").itertuples():
        spots = places.usual_places(places.find_country(row.country))
        land = places.weighted(spots, places.ON_LAND)
        assert land["latitude"].between(row.south, row.north).all(), row.country
        assert land["longitude"].between(row.west, row.east).all(), row.country
        assert land[list(places.ON_LAND)].any().all()
        assert public_holidays(row.country, 1950)


def test_holidays_before_the_records_move_with_easter():
    assert {date(1985, 4, 5), date(1985, 5, 27), date(1985, 10, 3)} < {*public_holidays("DE", 1985)}


def test_quotas_by_hand():
    assert archive.quota_seconds(599) == 0
    assert archive.quota_seconds(2400) == 4 * 60
    assert archive.quota_seconds(15_600) == 86_400 + 3600 + 60
    ten = pd.DataFrame({"latitude": [50] * 10, "longitude": [9] * 10})
    request = archive.year_request(ten, 2021, at_sea=False, max_gap=3, mirror=None)
    assert request.calls == pytest.approx(10 * 0.3 * 366 / 14)


def test_a_fleet_rises_with_the_wind_and_stops_in_a_storm():
    output = conversion.wind_output(np.array([0, 4, 8, 12, 16, 35.0]), 0.8)
    assert output[0] < 0.001
    assert (np.diff(output[:5]) > 0).all()
    assert output[5] < 0.1 < output[4] <= 0.8


def test_the_modelled_load_follows_real_years_that_it_was_not_fitted_to(real_weather):
    years = read_weather(real_weather).years
    modelled = load_model(places.find_country("DE"), [years[2012], years[2013]])(years[2014])
    assert np.corrcoef(modelled, years[2014]["load"])[0, 1] > 0.96


def test_the_conversion_follows_measured_output_in_years_not_fitted_to(shared_data):
    script = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "era5.py"))
    least = script["scores"](shared_data)[0].groupby("series")["r"].min()
    assert (least >= pd.Series({"pv": 0.98, "wind_offshore": 0.83, "wind_onshore": 0.95})).all()
