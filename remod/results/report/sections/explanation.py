"""What energy costs, why each technology is built or not, and what the cost rests on."""

import textwrap
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from remod.components.framework.places import NATIONAL
from remod.results import headline
from remod.results.explanation import (
    BUILT,
    FORCED,
    GIVEN,
    HELD_BACK,
    NOT_BUILT,
    costliest_limits,
    in_best_place,
    nearest_to_paying,
)
from remod.results.headline import number
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item, Notice, Table, Tiles
from remod.results.report.palette import SERIES, full_label, label, setting_label, unit_label
from remod.results.report.subject import Subject

_MOST_BARS, _MOST_ROWS, _LINE = 15, 10, 24
_NOT_ALLOWED = {"allowed": "not allowed"}
_NEARLY = "not built, but within 25 % of paying"
_COLOURS = {
    HELD_BACK: SERIES[1],
    BUILT: SERIES[0],
    FORCED: SERIES[3],
    _NEARLY: "#a9d3ee",
    NOT_BUILT: "#e8ebee",
}


def _marginal_costs(subject: Subject, table: pd.DataFrame) -> Drawing:
    prices = table.pivot(index="year", columns="carrier", values="eur_mwh")
    traces = [
        charts.line(prices[name], label(name), subject.palette[name]) | {"mode": "lines+markers"}
        for name in table["carrier"].unique()
    ]
    return charts.over_years(traces * (len(prices) > 1), prices.index, "EUR per MWh")


def _sensitivity(table: pd.DataFrame) -> Drawing:
    table = table[table["bn_eur_per_percent"] != 0].head(_MOST_BARS).iloc[::-1]
    names = table["setting"].map(setting_label).map(lambda name: name[:1].upper() + name[1:])
    values = pd.Series(table["bn_eur_per_percent"].to_numpy(), names)
    drawing = charts.bars(values, "bn EUR for 1 % more", [])
    if not drawing.traces:
        return drawing
    rows_in_order = drawing.traces[0]["y"]
    wrapped = ["<br>".join(map(charts.text, textwrap.wrap(name, _LINE))) for name in names]
    traces = []
    for name, is_estimate, pattern in (("Estimate", True, "/"), ("Other inputs", False, "")):
        if (own := (table["estimate"] == is_estimate).to_numpy()).any():
            rows = {axis: np.array(drawing.traces[0][axis])[own] for axis in "xy"}
            marker = {"color": SERIES[is_estimate], "pattern": {"shape": pattern}}
            traces.append(drawing.traces[0] | rows | {"name": name, "marker": marker})
    layout: dict[str, Any] = drawing.layout | {
        "barmode": "overlay",
        "showlegend": bool(table["estimate"].any()),
    }
    layout["yaxis"] |= {
        "categoryarray": rows_in_order,
        "tickvals": rows_in_order,
        "ticktext": wrapped,
    }
    layout["height"] += 6 * len(names)
    layout["meta"] = {"rows": charts.rows_of(table.iloc[::-1])}
    return charts.with_legend_below(Drawing(traces, layout))


def _told(row: Mapping[Hashable, Any]) -> str:
    place = f"{row['region']}: " if row.get("region", NATIONAL) != NATIONAL else ""
    even, price = number(row["break_even_price"]), number(row["purchase_price"])
    return charts.text(f"{place}breaks even at {even}, costs {price} {row['unit']}")


def _statuses(table: pd.DataFrame) -> Drawing:
    table = table[table["status"] != GIVEN]
    is_near = table["break_even_price"] >= 0.75 * table["purchase_price"]
    shown = table["status"].mask((table["status"] == NOT_BUILT) & is_near, _NEARLY)
    rank = shown.map(list(_COLOURS).index).groupby(table["technology"]).mean()
    rank = rank[rank < len(_COLOURS) - 1]
    shown = shown.where(table["technology"].isin(rank.index))
    order = [charts.text(full_label(name)) for name in rank.sort_values(kind="stable").index[::-1]]
    traces: list[dict[str, Any]] = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": label(status),
            "x": rows["year"].to_numpy(),
            "y": [charts.text(full_label(name)) for name in rows["technology"]],
            "text": [_told(row) for row in rows.to_dict("records")],
            "marker": {"symbol": "square", "size": 11, "color": colour},
        }
        for status, colour in _COLOURS.items()
        if len(rows := table[shown == status])
    ]
    years = pd.Index(table["year"].unique())
    layout: dict[str, Any] = charts.across("Year", len(order), 16) | {"showlegend": True}
    layout["xaxis"] = charts.year_axis(years) | {"side": "top", "title": {"text": "Year built"}}
    layout["yaxis"] |= {"categoryarray": order, "range": [-1, len(order)], "tickfont": {"size": 11}}
    saved = table.loc[:, :"limit_cost_bn_eur"]
    layout["meta"] = {"least_width": 760, "rows": charts.rows_of(saved)}
    return Drawing(traces, layout)


def _prices(title: str, table: pd.DataFrame, why: str, note: str) -> Table:
    places = ["region"] * ("region" in table)
    rows = [
        (
            full_label(row["technology"]),
            *(row[column] for column in places),
            _NOT_ALLOWED.get(row[why], row[why]),
            unit_label(row["unit"]),
            str(row["year"]),
            number(row["purchase_price"]),
            number(row["break_even_price"]),
        )
        for row in table.to_dict("records")
    ]
    text = ("Technology", *["Where"] * len(places), why.capitalize(), "Unit")
    return Table(title, (*text, "Year", "Price", "Break-even price"), rows, note, len(text))


def _limits(table: pd.DataFrame) -> Table:
    rows = [
        (full_label(name), limit, str(years), number(saved))
        for name, limit, years, saved in costliest_limits(table).head(_MOST_ROWS).to_numpy()
    ]
    header = ("Technology", "Limit", "Years", "Saved by 1 % more room, bn EUR")
    note = "If it could add 1 % more in these years, or 1 % less where it must."
    return Table("Limits that cost the most", header, rows, note, text_columns=2)


def explanation(subject: Subject) -> Iterator[Item]:
    run, found = subject.run, subject.explanation
    if found is None:
        if run.feasible and "lp" not in run.summary:
            hint = "`remod explain RUN` adds marginal costs, break-even prices and sensitivities."
            yield Notice("This run has not been explained.", [hint])
        return
    if cautions := found.summary["cautions"]:
        yield Notice("Take care:", [f"{caution}." for caution in cautions], is_warning=True)
    yield Tiles("", list(headline.explained(run, found)))
    with_tail = bool(run.tail_cost_bn_eur)
    note = (
        f"What one MWh more would cost, undiscounted, in {headline.euros(run)}; of heat, without "
        "larger heating systems. Years differ as their weather and CO₂ price do, so quote the "
        "mean of the path above."
    ) + with_tail * (
        " The last year stands for those after it too; years that a seasonal store ties to them "
        "share its figure."
    )
    drawing = _marginal_costs(subject, found.marginal_costs)
    yield Chart("marginal_costs", "Marginal costs", drawing, note, wide=True)
    note = (
        f"The change of the total cost{', with the years after the last,' * with_tail} for 1 % "
        "more in all years. It is of first order; `remod explain --confirm N` searches again."
    )
    yield Chart(
        "sensitivity", "What the cost rests on", _sensitivity(found.sensitivity), note, wide=True
    )
    if len(searched := found.sensitivity.filter(regex="setting|percent|searched").dropna(thresh=3)):
        rows = [(name, *map(number, figures)) for name, *figures in searched.to_numpy()]
        header = ("Setting", "First order", "Searched at −10 %", "Searched at +10 %")
        yield Table("Confirmed by searching again, in bn EUR for 1 %", header, rows)
    table = in_best_place(found.break_even)
    note = "The break-even price is the purchase price at which one more unit would just pay."
    if "region" in table:
        note += " Each is shown where it pays best; break_even.csv has all regions and corridors."
    if table["year"].nunique() > 1:
        note += " What never comes within a quarter of paying is left out."
        yield Chart(
            "break_even", "Built, held back or not built", _statuses(table), note, wide=True
        )
        nearest = nearest_to_paying(found.break_even).head(_MOST_ROWS)
        yield _prices(
            "Never built, and nearest to paying", nearest, "limit", "Each in its best year."
        )
    else:
        yield _prices("Built or not", table[table["status"] != GIVEN], "status", note)
    yield _limits(found.break_even)
