"""Fetching from a server on the loopback interface that holds made-up packages."""

import threading
from functools import cache, partial
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from remod.cli.weather import app
from remod.errors import InputError
from remod.profiles.sources import fetch_weather, network
from remod.profiles.weather import read_weather

HOURS = np.arange(8785)
PACKAGES = {
    "/ninja_pv_wind_profiles/2020-09-16/ninja_pv_wind_profiles_singleindex.csv": {
        "AT_pv_national_current": 0.15,
        "AT_wind_national_current": 0.25,
        "BE_pv_national_current": 0.1,
        "DE_pv_national_current": 0.1,
        "DE_wind_national_current": 0.22,
        "DE_wind_offshore_current": 0.4,
        "DE_wind_onshore_current": 0.2,
    },
    "/weather_data/2020-09-16/weather_data.csv": {
        f"{country}_{name}": value
        for country in ("AT", "BE", "DE")
        for name, value in (
            ("temperature", 9.125),
            ("radiation_direct_horizontal", 70),
            ("radiation_diffuse_horizontal", 50),
        )
    },
    "/time_series/2020-10-06/time_series_60min_singleindex.csv": {
        "DE_load_forecast_entsoe_transparency": 1,
        "DE_load_actual_entsoe_transparency": 55_000,
        "BE_load_forecast_entsoe_transparency": np.where(HOURS < 1005, 9000, np.nan),
        "BE_load_actual_entsoe_transparency": np.where(HOURS // 20 == 50, np.nan, 8000 + HOURS),
    },
}


@cache
def content(path):
    times = pd.date_range("2016", "2017", freq="h").strftime("%Y-%m-%dT%H:%M:%SZ")
    first = "time" if "ninja" in path else "utc_timestamp"
    return pd.DataFrame({first: times, **PACKAGES[path]}).to_csv(index=False).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        mishap = self.server.mishaps.pop(0) if self.server.mishaps else None
        if isinstance(mishap, int):
            self.send_error(mishap)
            return
        body = b"<html>Log in</html>" if mishap == "page" else content(self.path)
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:1000] if mishap == "cut" else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(network, "RETRY_PAUSES", (0, 0, 0))
    monkeypatch.setattr(network, "QUOTA_PAUSES", (0,))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.mishaps = [], []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def fetch(server, tmp_path):
    return partial(fetch_weather, years=[2016], cache=tmp_path / "cache", mirror=server.url)


def test_years_are_built_and_downloads_are_kept(server, fetch, tmp_path):
    seen = []
    fetch("de", tmp_path / "w.csv", progress=lambda *state: seen.append(state))
    assert read_weather(tmp_path / "w.csv").years[2016].drop_duplicates().to_dict("records") == [
        {
            "pv": 0.1,
            "wind_onshore": 0.2,
            "wind_offshore": 0.4,
            "temperature": 9.125,
            "irradiance": 120,
            "diffuse_irradiance": 50,
            "load": 55_000,
        }
    ]
    assert seen[-1][1] == seen[-1][2] == len(content(server.requests[-1]))
    landlocked = fetch("AT", load=False)
    assert (landlocked.hours["wind_onshore"] == 0.25).all()
    assert "the file has no wind_offshore, load" in landlocked.notes
    assert server.requests == list(PACKAGES)


def test_long_gaps_in_the_load_take_the_forecast_or_the_week_before(fetch):
    result = fetch("BE")
    week_before = [8000 + hour - 168 for hour in range(1005, 1020)]
    assert result.hours["load"].iloc[999:1021].tolist() == [8999, *[9000] * 5, *week_before, 9020]
    assert "load: 5 hours are taken from the day-ahead forecast" in "\n".join(result.notes)


def test_passing_failures_are_retried(server, fetch):
    server.mishaps = [503, "cut", 429]
    assert len(fetch("DE").hours) == 8784
    assert len(server.requests) == 6


@pytest.mark.parametrize(
    ("mishaps", "message"),
    [([404], "answered 404"), (["cut"] * 4, "broke off"), (["page"] * 4, "a web page")],
)
def test_lasting_failures_leave_nothing_in_the_cache(server, fetch, tmp_path, mishaps, message):
    server.mishaps = list(mishaps)
    with pytest.raises(InputError, match=message):
        fetch("DE")
    assert len(server.requests) == len(mishaps)
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_bad_arguments_are_refused_before_any_download(server, fetch):
    with pytest.raises(InputError, match=r"(?s)two-letter.*found 1990.*--no-load"):
        fetch("Germany", years=[1990])
    assert server.requests == []


def test_what_the_packages_lack_is_named(fetch, tmp_path):
    with pytest.raises(InputError, match="nothing for 'FR'; it has AT, BE, DE"):
        fetch("FR")
    with pytest.raises(InputError, match="load lacks 8759 hours of 2017"):
        fetch("DE", years=[2016, 2017])
    next(tmp_path.rglob("weather_data.csv")).write_text("")
    with pytest.raises(InputError, match="delete it to fetch it again"):
        fetch("DE")


def test_the_command_shows_the_licences(server, tmp_path):
    places = ["--mirror", server.url, "--cache", str(tmp_path), "--out", str(tmp_path / "w.csv")]
    result = CliRunner().invoke(app, ["fetch", "DE", "--years", "2016", *places])
    assert result.output.count("CC BY-NC 4.0") == 1
    assert "8784 hours" in result.output
