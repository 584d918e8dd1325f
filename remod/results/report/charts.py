"""The look of all charts, and the kinds that sections share."""

from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd

from remod.results import views
from remod.results.report.content import Drawing
from remod.results.report.palette import (
    INK,
    OTHER,
    SERIES,
    Palette,
    family,
    in_order,
    label,
)

HEIGHT, MAX_SERIES = 350, 13
# What stays below this share of the total in every year is grouped.
SMALL_SHARE = 0.015
# A band that is never thicker than this share of the chart is left out of its legend.
UNSEEN_SHARE = 0.006
BLUES = [[0, "#eaf4fb"], [0.5, "#74bdea"], [1, "#12407a"]]
NOTHING = Drawing([], {})
FIGURE = ",.4~r"

_AXIS = {
    "automargin": True,
    "gridcolor": "#e8ebee",
    "linecolor": "#8793a0",
    "zerolinecolor": "#8793a0",
    "title": {"standoff": 10, "font": {"size": 13}},
    "exponentformat": "none",
    "separatethousands": True,
}
TEMPLATE = {
    "layout": {
        "font": {"family": "Helvetica, Arial, sans-serif", "size": 13, "color": INK},
        "colorway": SERIES,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "height": HEIGHT,
        "margin": {"l": 20, "r": 20, "t": 24, "b": 20},
        "title": {"x": 0.02, "y": 1, "yanchor": "top", "pad": {"t": 16}},
        "xaxis": _AXIS | {"showgrid": False, "showline": True, "ticks": "outside"},
        "yaxis": _AXIS | {"hoverformat": FIGURE, "ticklabelstandoff": 4},
        "legend": {"font": {"size": 12}, "tracegroupgap": 0},
        "hoverlabel": {"namelength": -1, "bgcolor": "white", "font": {"color": INK, "size": 12}},
    }
}


def text(words: object) -> str:
    """Plotly reads tags in its labels, links included."""
    return escape(str(words), quote=False)


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": text(title)}, **more}


def colour_bar(unit: str) -> dict[str, Any]:
    look = {"thickness": 12, "outlinewidth": 0, "separatethousands": True}
    return {"title": {"text": unit, "font": {"size": 13}}, **look}


def year_axis(years: "pd.Index[int]") -> dict[str, Any]:
    """With the first and the last year."""
    first, last = (int(min(years)), int(max(years))) if len(years) else (0, 0)
    step = next(step for step in (1, 2, 5, 10, 20, 50) if last - first <= 5 * step)
    inner = range(first + (step + 1) // 2, last - (step - 1) // 2)
    ticks = {first, last, *(year for year in inner if year % step == 0)}
    return axis("Year", tickformat="d", tickvals=sorted(ticks))


def rows_of(table: pd.DataFrame) -> list[list[Any]]:
    """What a chart saves as CSV, where its traces would not do."""
    return [list(table), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]


def over_years(traces: list[dict[str, Any]], years: "pd.Index[int]", unit: str) -> Drawing:
    layout = {"xaxis": year_axis(years), "yaxis": axis(unit, rangemode="tozero")}
    return Drawing(traces, layout | {"hovermode": "x unified", "showlegend": True})


def line(values: "pd.Series[float]", name: str, colour: str, dash: str = "solid") -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines" if values.count() > 8 else "lines+markers",
        "name": text(name),
        "x": values.index.to_numpy(),
        "y": values.to_numpy(),
        "line": {"color": colour, "width": 2.5, "dash": dash},
    }


def lines(series: Mapping[str, "pd.Series[float]"], unit: str) -> Drawing:
    """One line per run or case; each keeps its colour, also where another has no values."""
    traces = [
        line(values, name, series_colour(i), ("solid", "dash", "dot")[i // len(SERIES) % 3])
        for i, (name, values) in enumerate(series.items())
        if values.count()
    ]
    years = pd.Index(sorted({year for values in series.values() for year in values.index}))
    return with_legend_below(over_years(traces, years, unit))


def series_colour(number: int) -> str:
    return SERIES[number % len(SERIES)]


def with_legend_below(drawing: Drawing) -> Drawing:
    legend = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"}
    return Drawing(drawing.traces, drawing.layout | {"legend": legend})


def grouped(table: pd.DataFrame, most: int = MAX_SERIES) -> pd.DataFrame:
    """Variants joined and small columns gathered, in stacking order. Unserved always shows."""
    table = views.merged(table, family)
    size = table.abs()
    table, size = (t.loc[:, size.max() > 1e-4] for t in (table, size))
    peak = size.div(size.sum(axis=1).clip(lower=1e-9), axis=0).max().sort_values(ascending=False)
    small = {
        name
        for rank, (name, share) in enumerate(peak.items())
        if (share < SMALL_SHARE or rank >= most - 1) and name != "unserved"
    }
    if len(small) > 1:
        table = views.merged(table, lambda name: OTHER if name in small else name)
    return table[in_order(table.columns)]


def stacked(table: pd.DataFrame, unit: str, palette: Palette) -> Drawing:
    """Bars by year or by run. A single year gets a bar per column instead."""
    table = grouped(table)
    if len(table) == 1:
        row = table.iloc[0].sort_values()
        return bars(row.rename(label), unit, [palette[name] for name in row.index])
    is_yearly = table.index.dtype.kind == "i"
    least = UNSEEN_SHARE * table.abs().sum(axis=1).max()
    traces = [
        {
            "type": "bar",
            "name": text(label(name)),
            "showlegend": bool(table[name].abs().max() > least or name == "unserved"),
            "x": table.index.to_numpy() if is_yearly else [text(row) for row in table.index],
            "y": table[name].to_numpy(),
            "marker": {"color": palette[name], "line": {"color": "white", "width": 0.4}},
        }
        for name in table.columns
    ]
    layout = over_years(traces, table.index[: None if is_yearly else 0], unit).layout
    layout |= {"barmode": "relative", "bargap": 0.06, "legend": {"traceorder": "reversed"}}
    if not is_yearly:
        layout |= {"xaxis": {"type": "category"}, "bargap": 0.35}
    return Drawing(traces, layout)


def bars(values: "pd.Series[float]", unit: str, colours: list[str]) -> Drawing:
    if values.empty:
        return NOTHING
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": values.to_numpy(),
        "y": [text(name) for name in values.index],
        "marker": {"color": colours},
        "width": min(0.8, 0.2 * len(values)),
        "texttemplate": "%{x:,.3~r}",
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "x+y",
    }
    layout: dict[str, Any] = across(unit, len(values)) | {"margin": {"r": 50}}
    if (low := float(values.min())) < 0:  # its number would run into the names
        high = max(float(values.max()), 0.0)
        layout["xaxis"]["range"] = [low - 0.35 * (high - low), high + 0.05 * (high - low)]
    return Drawing([trace], layout)


def heat_map(table: pd.DataFrame, unit: str, digits: str) -> Drawing:
    """Years from left to right, and a row for each column, from the bottom."""
    trace = {
        "type": "heatmap",
        "x": table.index.to_numpy(),
        "y": [text(name) for name in table.columns],
        "z": table.to_numpy().T,
        "zmin": 0,
        "colorscale": BLUES,
        "ygap": 2,
        "hoverongaps": False,
        "colorbar": colour_bar(f"{unit} per year"),
        "hovertemplate": f"%{{y}}, %{{x}}: %{{z:{digits}}} {unit}<extra></extra>",
    }
    layout = across("Year", table.shape[1], 18) | {"xaxis": year_axis(table.index)}
    return Drawing([trace], layout | {"meta": {"least_width": 560}})


def across(unit: str, rows: int, row_height: int = 30) -> dict[str, Any]:
    """The layout of a chart with a row per name."""
    return {
        "xaxis": axis(unit, showgrid=True, hoverformat=FIGURE),
        "yaxis": {"type": "category", "showgrid": False, "dtick": 1, "ticksuffix": " "},
        "height": max(110 + row_height * rows, 240),
    }
