"""Operation hour by hour."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from remod.results import views
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item, Notice
from remod.results.report.palette import INK, OTHER, SERIES, family, in_order, label
from remod.results.report.subject import Subject

WEEK = 168
RESIDUAL = "residual_load:electricity"
_MOST_SERIES = {1: 14, -1: 9}


def hardest_week(load: "pd.Series[float]") -> int:
    """The first hour of the seven days with the highest mean."""
    return int(np.convolve(load, np.ones(min(WEEK, len(load))), "valid").argmax())


def _clock(table: pd.DataFrame, hour: int) -> str:
    return f"{table['time'].iloc[hour]:%Y-%m-%d %H:%M}"


def hourly_line(table: pd.DataFrame, values: "pd.Series[float]", name: str) -> dict[str, Any]:
    """Without a list of times, which would be most of the page."""
    steps = {"x0": _clock(table, 0), "dx": 3_600_000, "y": values.to_numpy()}
    return {"type": "scatter", "mode": "lines", "name": charts.text(name), **steps}


def _largest(table: pd.DataFrame, most: int) -> pd.DataFrame:
    """Ranked by peak and energy alike, so that a back-up which runs for a week shows."""
    table = table.loc[:, table.max() > 1e-3]
    weight = table.max() / table.sum(axis=1).max() + 3 * table.sum() / table.sum().sum()
    kept = {*weight[weight > charts.SMALL_SHARE].nlargest(most).index, "unserved"}
    if len(set(table.columns) - kept) > 1:
        table = views.merged(table, lambda name: name if name in kept else OTHER)
    return table[in_order(table.columns)]


def _windows(table: pd.DataFrame, flows: pd.DataFrame, load: "pd.Series[float]") -> dict[str, Any]:
    """The ranges of both axes for each button."""
    height, windows = 1.04 * flows.clip(lower=0).sum(axis=1), {}
    for name, start, hours in (
        ("Hardest week", hardest_week(load), WEEK),
        ("Easiest week", hardest_week(-load), WEEK),
        ("Whole year", 0, len(table)),
    ):
        end = min(start + hours, len(table))
        top = float(height.iloc[start:end].max())
        times = [_clock(table, start), _clock(table, end - 1)]
        windows[name] = {"xaxis.range": times, "yaxis.range": [-top, top]}
    return windows


def _dispatch(subject: Subject, table: pd.DataFrame, carrier: str) -> Drawing:
    flows, area = views.hourly_columns(table, carrier), views.area_of(subject.run)
    if flows.empty or not flows.abs().max().max() > 0.01:
        return charts.NOTHING
    shifting = set(views.named(subject.run, kind="electric_vehicle"))
    shifting |= set(views.named(subject.run, area="storage"))
    sides = {
        1: views.merged(flows.clip(lower=0), lambda n: area(n) if n in shifting else family(n)),
        -1: views.merged((-flows).clip(lower=0), area),
    }
    traces: list[dict[str, Any]] = []
    for sign, side in sides.items():
        side = _largest(side, _MOST_SERIES[sign])
        # The legend reads like the stack, from top to bottom.
        for rank, name in enumerate(side.columns, 1):
            style = {
                "stackgroup": str(sign),
                "fillcolor": subject.palette[name],
                "line": {"width": 0, "color": subject.palette[name]},
                "legendrank": 100 - sign * rank,
            }
            is_both = name in sides[-sign] and sides[-sign][name].max() > 1e-3
            suffix = {1: ", giving", -1: ", taking"}[sign] if is_both else ""
            traces.append(hourly_line(table, sign * side[name], label(name) + suffix) | style)
    load = sides[-1].drop(columns="storage", errors="ignore").sum(axis=1)
    if carrier == views.ELECTRICITY and RESIDUAL in table:
        load = table[RESIDUAL]
        style = {"line": {"color": INK, "width": 2}, "legendrank": 1}
        traces.append(hourly_line(table, load, "Residual load") | style)
    windows = _windows(table, flows, load)
    opening = windows["Hardest week"]
    buttons = [{"label": n, "method": "relayout", "args": [w]} for n, w in windows.items()]
    place = {"x": 0, "xanchor": "left", "y": 1.01, "yanchor": "bottom"}
    layout = {
        "xaxis": charts.axis("Time (UTC)", type="date", range=opening["xaxis.range"]),
        "yaxis": charts.axis("GW (supply up, use down)", range=opening["yaxis.range"]),
        "updatemenus": [{"type": "buttons", "direction": "right", "buttons": buttons, **place}],
        "legend": {"traceorder": "normal"},
        "hovermode": "x unified",
        "height": max(400, 150 + 19 * len(traces)),
    }
    return Drawing(traces, layout)


def _duration_curves(subject: Subject) -> Drawing:
    traces = []
    for i, (year, table) in enumerate(reversed(subject.hourly.items())):
        if RESIDUAL in table:
            flows = views.hourly_columns(table, views.ELECTRICITY)
            plants = views.named(subject.run, kind=("thermal_plant", "backup_plant"))
            left = flows.filter([*plants, "unserved", "curtailment"]).sum(axis=1)
            for name, values, dash in (
                ("residual load", table[RESIDUAL], "solid"),
                ("after flexibility", left, "dot"),
            ):
                ranked = pd.Series(np.sort(values)[::-1], range(1, len(table) + 1))
                traces.append(charts.line(ranked, f"{year}, {name}", SERIES[i], dash))
    layout = {"xaxis": charts.axis("Hours of the year, sorted"), "yaxis": charts.axis("GW")}
    return Drawing(traces, layout | {"hovermode": "x unified"})


def _levels(subject: Subject, table: pd.DataFrame) -> Drawing:
    """A panel for each store, as their sizes differ a thousandfold."""
    levels = views.hourly_columns(table, "level")
    panels = [(label(n), levels[n], subject.palette[n]) for n in in_order(levels.columns)]
    gap = -views.hourly_columns(table, "charge_gap").sum(axis=1)
    panels.append(("Vehicle batteries, below full", gap, subject.palette["bev"]))
    panels = [panel for panel in panels if panel[1].abs().max() > 0.01]
    across = 1 if len(panels) < 3 else 2 if len(panels) in (3, 4) else 3
    rows = -(-len(panels) // across)
    grid = {"rows": rows, "columns": across, "pattern": "independent", "xgap": 0.22, "ygap": 0.4}
    layout: dict[str, Any] = {"grid": grid, "showlegend": False, "height": 80 + 160 * rows}
    traces, layout["annotations"] = [], []
    for i, (name, values, colour) in enumerate(panels):
        n = str(i + 1) if i else ""
        style = {"xaxis": f"x{n}", "yaxis": f"y{n}", "line": {"color": colour, "width": 1}}
        traces.append(hourly_line(table, values, name) | style | {"fill": "tozeroy"})
        layout[f"xaxis{n}"] = {"type": "date", "hoverformat": "%e %b %H:%M", "matches": "x"}
        layout[f"xaxis{n}"] |= {"tickformatstops": [{"dtickrange": ["M1", None], "value": "%b"}]}
        layout[f"yaxis{n}"] = charts.axis("GWh")
        place = {"xref": f"x{n} domain", "yref": f"y{n} domain", "x": 0, "y": 1}
        title = {"text": charts.text(name), "showarrow": False, "yanchor": "bottom"}
        layout["annotations"].append(place | title)
    layout.get("xaxis", {}).pop("matches", None)
    return Drawing(traces, layout)


def hours(subject: Subject) -> Iterator[Item]:
    if not (tables := subject.hourly):
        hint = "`remod simulate RUN/scenario.yaml --plan RUN --hourly YEAR --out DIR` gives them."
        yield Notice("This run kept no hourly results.", [hint])
        return
    notes = {
        views.ELECTRICITY: "Residual load: inflexible demand less inflexible supply. "
        "The hardest week is the one with its highest mean.",
        "heat": "The hardest week is the one with the highest use.",
        "hydrogen": "The hardest week is the one with the highest use.",
    }
    for carrier, note in notes.items():
        drawings = {year: _dispatch(subject, table, carrier) for year, table in tables.items()}
        title = f"{label(carrier)}: supply and use"
        yield Chart(f"hourly_{carrier}", title, drawings, note, wide=True)
    note = (
        "After flexibility: what is left to thermal plants (or unserved) and to curtailment, once "
        "stores, flexible loads, cogeneration and trade have acted."
    )
    curves = _duration_curves(subject)
    yield Chart("duration_curves", "Residual load duration curves", curves, note, wide=True)
    levels = {year: _levels(subject, table) for year, table in tables.items()}
    yield Chart("store_levels", "Store levels", levels, wide=True)
