"""Operation hour by hour."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from remod.results import views
from remod.results.headline import number
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item, Notice
from remod.results.report.palette import INK, OTHER, SERIES, family, in_order, label
from remod.results.report.subject import Subject
from remod.results.run import Run

WEEK = 168
RESIDUAL = "residual_load:electricity"
# On either side of the axis. With more, electricity is drawn in broad groups.
_MOST_SERIES = 6
# A store that never holds this share of the hour's mean use of electricity is left out.
_LEAST_LEVEL = 0.01


def hardest_week(load: "pd.Series[float]") -> int:
    """The first hour of the seven days with the highest mean."""
    return int(np.convolve(load, np.ones(min(WEEK, len(load))), "valid").argmax())


def _clock(table: pd.DataFrame, hour: int) -> str:
    return f"{table['time'].iloc[hour]:%Y-%m-%d %H:%M}"


def hourly_line(table: pd.DataFrame, values: "pd.Series[float]", name: str) -> dict[str, Any]:
    """Without a list of times, which would be most of the page. 29 February is a gap."""
    hours = ((table["time"] - table["time"].iloc[0]) // pd.Timedelta(hours=1)).to_numpy()
    by_hour = np.full(hours[-1] + 1, np.nan)
    by_hour[hours] = values
    steps = {"x0": _clock(table, 0), "dx": 3_600_000, "y": by_hour}
    return {"type": "scatter", "mode": "lines", "name": charts.text(name), **steps}


def _largest(table: pd.DataFrame) -> pd.DataFrame:
    """Ranked by peak and energy alike, so that a back-up which runs for a week shows."""
    table = table.loc[:, table.max() > 1e-3]
    weight = table.max() / table.sum(axis=1).max() + 3 * table.sum() / table.sum().sum()
    kept = {*weight[weight > charts.SMALL_SHARE].nlargest(_MOST_SERIES).index, "unserved"}
    if len(set(table.columns) - kept) > 1:
        table = views.merged(table, lambda name: name if name in kept else OTHER)
    return table[in_order(table.columns)]


def _broad_group(run: Run) -> Callable[[str], str]:
    """Of suppliers and users of electricity. A name stands for itself, or for its area."""
    area = views.area_of(run)
    kinds = ("thermal_plant", "power_plant", "backup_plant", "biogas_chp", "building_chp")
    fuelled = views.named(run, kind=(*kinds, "heat_grid_chp", "heat_grid_source", "process_chp"))
    groups = {
        **dict.fromkeys(fuelled, "fuelled_plants"),
        **dict.fromkeys(("wind_onshore", "wind_offshore"), "wind"),
        **dict.fromkeys(("electricity_import", "electricity_export"), "trade"),
        **dict.fromkeys(("space_heat", "process_heat"), "heating"),
        **dict.fromkeys(("grid_losses", "corridor_losses"), "base_load"),
    }
    return lambda name: groups.get(name) or groups.get(area(name), name)


def _sides(run: Run, flows: pd.DataFrame, carrier: str) -> dict[int, pd.DataFrame]:
    """Supply under 1 and use under -1, both positive."""
    area = views.area_of(run)
    shifting = {*views.named(run, kind="electric_vehicle"), *views.named(run, area="storage")}
    supply = views.merged(flows.clip(lower=0), lambda n: "storage" if n in shifting else n)
    use = views.merged((-flows).clip(lower=0), area)
    if carrier == views.ELECTRICITY and (supply.max() > 1e-3).sum() > _MOST_SERIES:
        supply, use = (views.merged(side, _broad_group(run)) for side in (supply, use))
    return {1: _largest(views.merged(supply, family)), -1: _largest(use)}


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
    flows = views.hourly_columns(table, carrier)
    if flows.empty or not flows.abs().max().max() > 0.01:
        return charts.NOTHING
    sides, traces = _sides(subject.run, flows, carrier), list[dict[str, Any]]()
    least = 2 * charts.UNSEEN_SHARE * sides[1].sum(axis=1).max()
    for sign, side in sides.items():
        # The legend reads like the stack, from top to bottom. What is on both sides stands once.
        for rank, name in enumerate(side.columns, 1):
            is_second = sign < 0 and name in sides[1]
            peak = max(each[name].max() for each in sides.values() if name in each)
            style = {
                "stackgroup": str(sign),
                "fillcolor": subject.palette[name],
                "line": {"width": 0, "color": subject.palette[name]},
                "legendrank": 100 - sign * rank,
                "legendgroup": name,
                "showlegend": bool(peak > least or name == "unserved") and not is_second,
            }
            words = label(name) + ", taking" * is_second
            traces.append(hourly_line(table, sign * side[name], words) | style)
    load = sides[-1].drop(columns="storage", errors="ignore").sum(axis=1)
    if carrier != "heat" and RESIDUAL in table:
        load = table[RESIDUAL]
    if carrier == views.ELECTRICITY and RESIDUAL in table:
        style = {"line": {"color": INK, "width": 2}, "legendrank": 1}
        traces.append(hourly_line(table, load, "Residual load") | style)
    windows = _windows(table, flows, load)
    opening = windows["Hardest week"]
    buttons = [{"label": n, "method": "relayout", "args": [w]} for n, w in windows.items()]
    place = {"x": 0, "xanchor": "left", "y": 1.01, "yanchor": "bottom", "font": {"size": 11}}
    layout = {
        "xaxis": charts.axis("Time (UTC)", type="date", range=opening["xaxis.range"]),
        "yaxis": charts.axis("GW (supply up, use down)", range=opening["yaxis.range"]),
        "updatemenus": [{"type": "buttons", "direction": "right", "buttons": buttons, **place}],
        "legend": {"traceorder": "normal"},
        "hovermode": "x unified",
        "height": 420,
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
    """A row for each store, as their sizes differ a thousandfold."""
    levels = views.hourly_columns(table, "level")
    gap = views.hourly_columns(table, "charge_gap").sum(axis=1)
    levels = levels[in_order(levels.columns)].assign(bev=gap.max() - gap)
    use = views.hourly_columns(table, views.ELECTRICITY).clip(lower=0).sum(axis=1).mean()
    highest = levels.abs().max()
    weekly = levels.rolling(WEEK, center=True, min_periods=1).mean().iloc[12::24]
    days = [f"{time:%Y-%m-%d}" for time in table["time"].iloc[12::24]]
    names, traces = highest.index[highest > _LEAST_LEVEL * use], []
    months = {"type": "date", "tickformat": "%b", "hoverformat": "%e %b", "anchor": "free"}
    layout: dict[str, Any] = {"xaxis": months, "showlegend": False, "annotations": []}
    for row, name in enumerate(names):
        n, top = str(row + 1) if row else "", 1 - row / len(names)
        line = charts.line(weekly[name].set_axis(days), label(name), subject.palette[name])
        traces.append(line | {"yaxis": f"y{n}", "fill": "tozeroy"})
        scale = [min(levels[name].min(), 0), highest[name]]
        domain = [max(top - 1 / len(names), 0), top - 0.3 / len(names)]
        layout[f"yaxis{n}"] = charts.axis("GWh", domain=domain, range=scale, nticks=3)
        words = charts.text(f"{label(name)}: at most {number(highest[name], 2)} GWh")
        place = {"xref": "paper", "yref": "paper", "x": 0, "y": domain[1], "yanchor": "bottom"}
        layout["annotations"].append(place | {"text": words, "showarrow": False})
    rows = weekly[names].rename(columns=lambda name: f"{label(name)} (GWh)").assign(Day=days)
    layout["meta"] = {"rows": charts.rows_of(rows.set_index("Day").round(3).reset_index())}
    return Drawing(traces, layout | {"height": 70 + 100 * len(names), "margin": {"t": 6}})


def hours(subject: Subject) -> Iterator[Item]:
    if not (tables := subject.hourly):
        hint = "`remod simulate RUN/scenario.yaml --plan RUN --hourly YEAR --out DIR` gives them."
        yield Notice("This run kept no hourly results.", [hint])
        return
    notes = {
        views.ELECTRICITY: "Residual load: inflexible demand less inflexible supply. "
        "The hardest week is the one with its highest mean.",
        "heat": "The hardest week is the one with the highest use.",
        "hydrogen": "The weeks are those of electricity: in the hardest, the least is left over.",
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
    note = "Means over seven days, so a store that cycles daily stays between empty and full."
    yield Chart("store_levels", "Store levels", levels, note, wide=True)
