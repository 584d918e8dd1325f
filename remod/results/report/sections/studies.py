"""Sweeps, robustness studies and near-optimal ranges."""

from collections.abc import Iterator
from textwrap import shorten

import numpy as np
import pandas as pd

from remod.components.framework.places import MARK
from remod.results.headline import number
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item, Notice, Table
from remod.results.report.palette import INK, SERIES, family, full_label, unit_label
from remod.results.report.subject import Study, Subject, varied_keys

_SWEPT = {
    "total_cost_bn_eur": ("Total cost", "bn EUR"),
    "co2_total_mt": ("CO₂ over all years", "Mt"),
    "abatement_eur_per_t": ("Abatement cost", "EUR/t"),
}
_HARM = [[0, "#f7f8f9"], [0.001, "#fdeedd"], [0.5, "#e8892b"], [1, "#6a1008"]]
_AROUND_ZERO = [[0, "#0f5c9e"], [0.5, "#f7f8f9"], [1, "#c2500a"]]
_WEATHERED = {
    "co2_excess_mt": ("CO₂ over the limit", "Mt", _HARM),
    "unserved_twh": ("Unserved energy", "TWh", _HARM),
    "co2_mt": ("CO₂ against the year's mean", "Mt", _AROUND_ZERO),
    "cost_bn_eur": ("Cost against the year's mean", "bn EUR", _AROUND_ZERO),
    "peak_load_gw": ("Peak load", "GW", charts.BLUES),
    "curtailment_twh": ("Curtailment", "TWh", charts.BLUES),
}


def _study(subject: Subject) -> Study:
    assert subject.study
    return subject.study


def _cost_basis(subject: Subject) -> Iterator[Notice]:
    if basis := _study(subject).details.get("cost_basis"):
        yield Notice("How to read the costs.", [str(basis)])


def _is_true(cell: str) -> bool:
    return cell.lower() in ("true", "wahr", "1")


def _against_setting(table: pd.DataFrame, keys: list[str], column: str, unit: str) -> Drawing:
    """Along the setting with the most values, with a line for each combination of the others."""
    along = max(keys, key=lambda key: table[key].nunique())
    others = [key for key in keys if key != along]
    x = pd.to_numeric(table[along], errors="coerce")
    is_numeric = bool(x.notna().all())
    table = table.assign(x=x if is_numeric else table[along].map(charts.text))
    names = [", ".join(f"{key}={row[key]}" for key in others) for _, row in table.iterrows()]
    traces = []
    for i, (name, rows) in enumerate(table.groupby(pd.Series(names, table.index), sort=False)):
        rows = (rows.sort_values("x") if is_numeric else rows).dropna(subset=column)
        symbols = ["circle" if _is_true(cell) else "x" for cell in rows["feasible"]]
        trace = charts.line(rows.set_index("x")[column], str(name), charts.series_colour(i))
        trace["mode"] = "lines+markers" if is_numeric else "markers"
        traces += [trace | {"marker": {"symbol": symbols, "size": 10}}] * bool(symbols)
    x_axis = charts.axis(along, type="linear" if is_numeric else "category")
    layout = {"xaxis": x_axis, "yaxis": charts.axis(unit), "showlegend": bool(others)}
    return charts.with_legend_below(Drawing(traces, layout))


def sweep(subject: Subject) -> Iterator[Item]:
    study = _study(subject)
    keys = varied_keys(study)
    table = study.frame(("case", *keys, "status", "error", "feasible"), list(_SWEPT))
    is_done = table["status"] == "done"
    for case, error in table.loc[~is_done, ["case", "error"]].head(5).to_numpy():
        yield Notice(f"The case {case} failed:", [shorten(error, 400)], is_warning=True)
    shown = {column: names for column, names in _SWEPT.items() if table[column].count()}
    note = "A cross marks a case that is not feasible."
    note *= not table.loc[is_done, "feasible"].map(_is_true).all()
    for column, (title, unit) in shown.items():
        if study.details.get("one_at_a_time"):
            values = table.set_index("case")[column]
            change = (values - values.get("base", np.nan)).drop("base", errors="ignore").dropna()
            drawing = charts.bars(change.sort_values(), unit, [SERIES[0]] * len(change))
            yield Chart(f"sweep_{column}", f"{title}, against the base case", drawing)
        else:
            yield Chart(f"sweep_{column}", title, _against_setting(table, keys, column, unit), note)
    rows = [
        (
            *row[keys],
            "failed" if row["status"] != "done" else "yes" if _is_true(row["feasible"]) else "NO",
            *(number(row[column], 4) for column in shown),
        )
        for _, row in table.iterrows()
    ]
    header = (*keys, "Feasible", *(", ".join(names) for names in shown.values()))
    reference = study.details.get("reference")
    note = f"Abatement costs are against {reference}." if reference else ""
    yield Table("Cases", header, rows, note, text_columns=len(keys) + 1)
    yield from _cost_basis(subject)


def _heat_map(table: pd.DataFrame, x_title: str, unit: str, colours: object, top: float) -> Drawing:
    is_centred = colours == _AROUND_ZERO
    trace = {
        "type": "heatmap",
        "x": [charts.text(name) for name in table.columns],
        "y": [str(year) for year in table.index],
        "z": table.to_numpy(),
        "colorscale": colours,
        "xgap": 1,
        "ygap": 1,
        "colorbar": charts.colour_bar(unit),
        "hovertemplate": f"%{{x}} in the weather of %{{y}}: %{{z:,.4~r}} {unit}<extra></extra>",
    }
    if colours is not charts.BLUES:
        trace |= {"zmin": -top * is_centred, "zmax": top}
    if table.shape[1] <= 8:
        trace["texttemplate"] = "%{z:,.3~r}"
    step = 5 if table.shape[1] > 12 else 1
    layout = {
        "xaxis": charts.axis(x_title, type="category", tick0=0, dtick=step, showline=False),
        "yaxis": charts.axis("Weather year", type="category", showgrid=False),
        "height": int(np.clip(120 + 22 * len(table), 270, 700)),
    }
    return Drawing([trace], layout)


def _weather_table(table: pd.DataFrame) -> Table:
    sums = table.groupby(["run", "weather_year"], sort=False).sum()
    columns = ["co2_mt", "co2_excess_mt", "unserved_twh"]
    rows = [
        (run, str(year), *map(number, values), f"{hours:,.0f}")
        for (run, year), *values, hours in sums[[*columns, "unserved_hours"]].itertuples()
    ]
    header = (
        "Run",
        "Weather year",
        "CO₂, Mt",
        "Over the limit, Mt",
        "Unserved, TWh",
        "Hours short",
    )
    note = "Summed over the path, with that weather in every year and the plan as it is."
    return Table("Each plan in each weather year", header, rows, note, text_columns=2)


def robustness(subject: Subject) -> Iterator[Item]:
    numbers = ("year", "weather_year", "unserved_hours", *_WEATHERED)
    table = _study(subject).frame(("run",), numbers).astype({"year": int, "weather_year": int})
    for name, rows in table.groupby("run", sort=False):
        over, short = (rows["co2_excess_mt"] > 0.1).sum(), (rows["unserved_twh"] > 5e-4).sum()
        verdict = (
            f"of {len(rows)} pairs of year and weather, {over} break the CO₂ limit and "
            f"{short} leave energy unserved."
        )
        yield Notice(f"{name!s}:", [verdict], is_warning=bool(over or short))
    is_path = table["year"].nunique() > 1
    # A path gets a map for each run; single years share one.
    groups = list(table.groupby("run", sort=False)) if is_path else [("", table)]
    across = "year" if is_path else "run"
    for column, (title, unit, colours) in _WEATHERED.items():
        values = table[column]
        if colours == _AROUND_ZERO:
            values = values - values.groupby([table["run"], table["year"]]).transform("mean")
        if not (top := values.abs().max()) > 5e-4:
            continue
        for i, (name, rows) in enumerate(groups, 1):
            grid = rows.assign(z=values).pivot_table("z", "weather_year", across, sort=False)
            drawing = _heat_map(grid, across.title(), unit, colours, top)
            if len(groups) > 1:
                yield Chart(f"{column}_{i}", f"{title}: {name!s}", drawing)
            else:
                yield Chart(column, title, drawing)
    yield _weather_table(table)
    yield from _cost_basis(subject)


def _technology(name: str) -> str:
    return " + ".join(map(full_label, name.split("+")))


def ranges(subject: Subject) -> Iterator[Item]:
    study = _study(subject)
    table = study.frame(("technology", "unit"), ("year", "low", "optimum", "high"))
    slack = f"at most {100 * study.details['slack']:g} %" if "slack" in study.details else "little"
    note = f"Each end is a checked plan that costs {slack} more; the true range may be wider."
    for i, (unit, rows) in enumerate(table.iloc[::-1].groupby("unit"), 1):
        names = [charts.text(_technology(name)) for name in rows["technology"]]
        colours = [subject.palette[family(name.partition(MARK)[0])] for name in rows["technology"]]
        bars = {
            "type": "bar",
            "orientation": "h",
            "y": names,
            "base": rows["low"].to_numpy(),
            "x": (rows["high"] - rows["low"]).to_numpy(),
            "width": min(0.5, 0.25 * len(rows)),
            "marker": {"color": colours},
            "hovertemplate": "%{base:,.3~r} to %{x:,.3~r}<extra></extra>",
            "showlegend": False,
        }
        marker = {"color": "white", "symbol": "diamond", "size": 12}
        best = {
            "type": "scatter",
            "mode": "markers",
            "name": "Best plan",
            "x": rows["optimum"].to_numpy(),
            "y": names,
            "marker": marker | {"line": {"color": INK, "width": 2}},
        }
        layout = charts.across(unit_label(str(unit)), len(rows), 44)
        layout["showlegend"] = True
        layout["xaxis"]["range"] = [0, 1.05 * rows["high"].max() or 1]
        title = f"Stock in {rows['year'].iloc[0]:.0f}, {unit_label(str(unit))}"
        yield Chart(f"ranges_{i}", title, Drawing([bars, best], layout))
    cells = [
        (_technology(name), unit_label(unit), f"{year:.0f}", *map(number, ends))
        for name, unit, year, *ends in table.itertuples(index=False)
    ]
    header = ("Technology", "Unit", "Year", "Lowest", "Best plan", "Highest")
    yield Table("Ranges", header, cells, note, text_columns=3)
    yield from _cost_basis(subject)
