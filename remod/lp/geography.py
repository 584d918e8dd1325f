"""One solved year by place and by line."""

from collections import defaultdict

import numpy as np
import pandas as pd

from remod.components.corridors import FULL
from remod.components.framework.constants import ELECTRICITY
from remod.lp.accounts import DUST, THOUSANDS_PER_BILLION, Accounts
from remod.results.run import FLOWS_COLUMNS

# A flow of this many GW is more than the solver's rounding.
NOTICEABLE_GW = 0.01
PLACES = ("place", "x", "y", "mean_price_eur_mwh", "net_export_twh", "curtailed_twh")
LINES = ("line", "start", "end", "capacity_gw", "net_flow_twh", "congested_hours", "rent_bn_eur")
SIMULTANEOUS = ("time", "place", "technology", "charge_gw", "discharge_gw")


def places(accounts: Accounts) -> pd.DataFrame:
    exported: dict[str, float] = defaultdict(float)
    curtailed: dict[str, float] = defaultdict(float)
    corridors = {route.asset for route in accounts.twin.routes if route.asset}
    for booking, power in accounts.flows:
        if booking.bus.carrier == ELECTRICITY and booking.asset not in corridors:
            exported[booking.bus.place] += accounts.twh(power)
            curtailed[booking.bus.place] -= accounts.twh(power) * (booking.name == "curtailment")
    prices = {p: np.average(v, weights=accounts.weights) for p, v in accounts.prices().items()}
    rows = [
        (
            site.place,
            *site.position,
            prices[site.place],
            exported[site.place],
            curtailed[site.place],
        )
        for site in accounts.twin.sites
    ]
    return pd.DataFrame(rows, columns=PLACES).astype({"x": float, "y": float})


def lines(accounts: Accounts) -> pd.DataFrame:
    """The rent is the flow times the difference in price between the ends."""
    rows, prices, weights = [], accounts.prices(), accounts.weights
    for name, start, end, asset in accounts.programme.branches:
        flow, capacity = accounts.programme.solved(asset), asset.capacity.value
        congested = weights @ (abs(flow) >= FULL * capacity)
        rent = weights @ (flow * (prices[end] - prices[start])) / THOUSANDS_PER_BILLION
        limit = capacity if np.isfinite(capacity) else np.nan
        rows.append((name, start, end, limit, accounts.twh(flow), congested, rent))
    return pd.DataFrame(rows, columns=LINES)


def corridor_flows(accounts: Accounts) -> pd.DataFrame:
    """The simulator's table: a row for each way of each corridor, with what is sent."""
    rows = []
    for route in accounts.twin.routes:
        link, sent, capacity = route.link, accounts.sent(route), route.size.stock
        twh, is_full = accounts.twh(sent), (sent >= FULL * capacity) & (sent > DUST)
        way = (accounts.programme.year, link.carrier, route.start, route.end)
        besides = (link.name, twh * (1 - link.efficiency), accounts.weights @ is_full)
        rows.append((*way, twh, sent.max(), capacity, *besides, link.length_km))
    return pd.DataFrame(rows, columns=FLOWS_COLUMNS).round(9)


def line_flows(accounts: Accounts) -> pd.DataFrame:
    programme = accounts.programme
    by_line = {branch.name: programme.solved(branch.asset) for branch in programme.branches}
    return programme.timeline.table(programme.year, by_line)


def simultaneous(accounts: Accounts) -> pd.DataFrame:
    """The steps in which a store charges and discharges at once."""
    programme, rows = accounts.programme, []
    times = programme.timeline.times(programme.year)
    for site in accounts.twin.sites:
        for (name, role), asset in site.assets.items():
            if role == "discharge" and (name, "charge") in site.assets:
                taken, given = (
                    programme.solved(site.assets[name, "charge"]),
                    programme.solved(asset),
                )
                steps = np.flatnonzero(np.minimum(taken, given) > NOTICEABLE_GW).tolist()
                rows += [(times[t], site.place, name, taken[t], given[t]) for t in steps]
    return pd.DataFrame(rows, columns=SIMULTANEOUS).astype({"time": times.dtype})
