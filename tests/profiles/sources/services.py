"""Open-Meteo's archive and Energy-Charts on the loopback interface, with made-up weather."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd

from remod.profiles.solar import sun_position

UNITS = {"wind_speed_100m": "m/s", "temperature_2m": "°C", "shortwave_radiation": "W/m²"}
HOURLY_LIMIT = {"error": True, "reason": "Hourly API request limit exceeded."}


def seconds(times):
    return times.as_unit("s").asi8


def wind(times, latitude):
    hour = seconds(times) / 3600
    return 7 + 3 * np.sin(hour / 17 + latitude / 9) + 2.5 * np.sin(hour / 71) + np.sin(hour / 2300)


def air(times):
    hour = seconds(times) / 3600
    return 11 - 9 * np.cos(hour * 2 * np.pi / 8766) + 4 * np.sin(hour / 59)


def load(times):
    """Follows the cold, the local clock, the weekend and 14 July."""
    local = times.tz_convert("Europe/Paris")
    free = (local.day_of_week >= 5) | ((local.month == 7) & (local.day == 14))
    by_day = (local.hour >= 7) & (local.hour < 21)
    return 45_000 + 1500 * np.maximum(15 - air(times), 0) + 8000 * by_day - 7000 * free


def archive(query):
    assert query["models"] == "era5"
    times = pd.date_range(query["start_date"], f"{query['end_date']} 23:00", freq="h", tz="UTC")
    in_kmh = query.get("wind_speed_unit", "kmh") == "kmh"
    at_sea = query.get("cell_selection") == "sea"
    replies = []
    degrees = (map(float, query[name].split(",")) for name in ("latitude", "longitude"))
    for latitude, longitude in zip(*degrees, strict=True):
        sun = sun_position(times - pd.Timedelta(hours=1), latitude, longitude)
        values = {
            "wind_speed_100m": (wind(times, latitude) + 2 * at_sea) * (3.6 if in_kmh else 1),
            "temperature_2m": air(times),
            "shortwave_radiation": np.maximum(sun.up, 0) * (1000 - 50 * wind(times, longitude)),
        }
        hourly = {name: values[name].round(1).tolist() for name in query["hourly"].split(",")}
        is_unix = query.get("timeformat") == "unixtime"
        stamps = seconds(times) if is_unix else times.strftime("%Y-%m-%dT%H:%M")
        units = UNITS | ({"wind_speed_100m": "km/h"} if in_kmh else {})
        replies.append({"hourly_units": units, "hourly": {"time": stamps.tolist(), **hourly}})
    return replies if len(replies) > 1 else replies[0]


def public_power(query):
    times = pd.date_range(query["start"], query["end"], freq="15min")
    series = {"Load": load(times), "Wind onshore": 100 * wind(times, 49) ** 2}
    return {
        "unix_seconds": seconds(times).tolist(),
        "production_types": [{"name": n, "data": v.round(1).tolist()} for n, v in series.items()],
    }


class Handler(BaseHTTPRequestHandler):
    """Each request takes the next of the server's `mishaps`: a status, a name, or a function."""

    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        query = dict(parse_qsl(url.query))
        server.requests.append(query)
        mishap = server.mishaps.pop(0) if server.mishaps else None
        if query.get("country") in server.without_load:
            mishap = 404
        status, reply = (
            200,
            {"/v1/archive": archive, "/public_power": public_power}[url.path](query),
        )
        if isinstance(mishap, int):
            refusal = {"error": True, "reason": f"No: {self.path}"}
            status, reply = mishap, HOURLY_LIMIT if mishap == 429 else refusal
        elif callable(mishap):
            reply = mishap(reply) or reply
        body = json.dumps(reply).encode()
        if mishap == "streaming":
            body = body[:5000] + b"Unexpected error while streaming data: timeoutReached"
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:1000] if mishap == "cut" else body)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.mishaps, server.without_load = [], [], ()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
