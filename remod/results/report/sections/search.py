"""How the search went, and which limits hold the plan back."""

from collections.abc import Iterator

import pandas as pd

from remod.results import views
from remod.results.headline import number
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item, Table
from remod.results.report.palette import SERIES, full_label, unit_label
from remod.results.report.subject import Subject
from remod.results.run import Run
from remod.results.starts import spread

_LIMITS = {
    "max_deployment": ("Yearly deployment limit", "square", SERIES[0]),
    "total": ("Total potential", "diamond", SERIES[1]),
}
_MOST_POINTS = 2000


def _thinned(run: Run) -> pd.DataFrame:
    table = run.convergence.set_index("evaluations")
    return table.iloc[:: -(len(table) // _MOST_POINTS + 1)].iloc[::-1]


def _convergence(table: pd.DataFrame) -> Drawing:
    traces = [
        charts.line(table["best_bn_eur"], "With penalties", SERIES[0]),
        charts.line(table["cost_bn_eur"], "Cost alone", SERIES[1], "dot"),
    ]
    # The first plans can cost many times the last, and would flatten the rest.
    late = table[["best_bn_eur", "cost_bn_eur"]].iloc[len(table) // 4 :]
    low, high = late.min().min(), late.max().max()
    room = max(0.25 * (high - low), 0.005 * abs(high))
    scale = charts.axis("bn EUR", range=[low - room, high + 3 * room])
    layout = {"xaxis": charts.axis("Evaluations"), "yaxis": scale, "hovermode": "x unified"}
    return charts.with_legend_below(Drawing(traces, layout))


def _limits(run: Run) -> Drawing:
    table = run.binding_limits
    names = table["technology"].value_counts().index
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": rows["year"].to_numpy(),
            "y": [charts.text(full_label(technology)) for technology in rows["technology"]],
            "marker": {"symbol": symbol, "color": colour, "size": 11},
            "hoverinfo": "x+y+name",
        }
        for limit, (name, symbol, colour) in _LIMITS.items()
        if len(rows := table[table["limit"] == limit])
    ]
    layout = charts.across("Year", len(names), 20)
    layout["xaxis"] = charts.year_axis(pd.Index(views.years(run))) | {"showgrid": True}
    order = [charts.text(full_label(name)) for name in names[::-1]]
    layout["yaxis"] |= {"showgrid": True, "categoryarray": order, "range": [-1, len(order)]}
    return Drawing(
        traces,
        layout | {"showlegend": True, "meta": {"least_width": 760, "rows": charts.rows_of(table)}},
    )


def search(subject: Subject) -> Iterator[Item]:
    run = subject.run
    if len(run.starts):
        rows = [
            (full_label(name), unit_label(unit), *(number(value, 5) for value in values))
            for name, unit, *values in spread(run).itertuples(index=False)
        ]
        note = (
            f"Of {run.starts['feasible'].sum()} feasible ones; stocks are those of the last year."
        )
        header = ("", "Unit", "Lowest", "Kept", "Highest")
        yield Table(f"{len(run.starts)} searches from different plans", header, rows, note, 2)
    if len(run.convergence) > 1:
        table = _thinned(run)
        note = "The axis shows the end of the search; the first plans may lie above it."
        note += " The cost includes the years after the last." * bool(run.tail_cost_bn_eur)
        yield Chart("convergence", "Best plan so far", _convergence(table), note)
        excess = table["co2_excess_mt"]
        trace = charts.line(excess, "Excess", SERIES[0])
        scale = charts.axis("Mt CO₂ in the worst year", rangemode="tozero")
        drawing = Drawing([trace], {"xaxis": charts.axis("Evaluations"), "yaxis": scale})
        if excess.max() > 0:
            yield Chart("co2_excess", "Its excess over the CO₂ limit", drawing)
    note = "Where the plan reaches a limit, the assumption decides the result, not the cost."
    if views.regions(subject.with_regions):
        note += " One region or corridor is enough for a mark; binding_limits.csv names them."
    yield Chart("binding_limits", "Limits that bind", _limits(run), note, wide=True)
