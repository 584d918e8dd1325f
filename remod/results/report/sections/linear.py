"""What only the linear twin has: prices, earnings, and the gap to the rules."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from remod.errors import InputError
from remod.results.headline import number
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item, Notice, Table
from remod.results.report.palette import ALARM, GREY, label
from remod.results.report.sections.hours import hourly_line
from remod.results.report.subject import Subject
from remod.results.run import Run, read_result

LP_FORMAT_VERSION = 1
MOST_PLACES = 8
_TEXT = {
    "prices": ("time",),
    "flows": ("time",),
    "earnings": ("place", "technology", "unit", "at_limit"),
    "places": ("place",),
    "lines": ("line", "start", "end"),
}
MOST_ROWS = 60
_GAPS = {
    "cost_bn_eur": "Cost (bn EUR)",
    "running_cost_bn_eur": "Running cost (bn EUR)",
    "co2_mt": "CO₂ (Mt)",
    "curtailment_twh": "Curtailment (TWh)",
    "thermal_peak_gw": "Peak of thermal plants (GW)",
    "corridor_losses_twh": "Losses of corridors (TWh)",
}
_EARNINGS = {
    "supply_twh": "Supply (TWh)",
    "market_value_eur_mwh": "Market value (EUR/MWh)",
    "value_factor": "Value factor",
    "margin_bn_eur": "Margin (bn EUR)",
    "fixed_cost_bn_eur": "Fixed cost (bn EUR)",
    "profit_bn_eur": "Profit (bn EUR)",
}
_PLACES = {
    "mean_price_eur_mwh": "Mean price (EUR/MWh)",
    "net_export_twh": "Net export (TWh)",
    "curtailed_twh": "Curtailed (TWh)",
}
_LINES = {
    "capacity_gw": "Capacity (GW)",
    "net_flow_twh": "Net flow (TWh)",
    "congested_hours": "Congested (h)",
    "rent_bn_eur": "Congestion rent (bn EUR)",
}


def _table(run: Run, name: str) -> pd.DataFrame:
    """From the run itself if it comes straight from the solver, else from its folder."""
    table: pd.DataFrame | None = getattr(run, name, None)
    if table is None and run.folder:
        path = run.folder / f"{name}.csv"
        table = read_result(path, _TEXT[name]) if path.exists() else None
    if table is not None and "time" in table:
        table = table.assign(time=pd.to_datetime(table["time"], utc=True))
    return pd.DataFrame() if table is None else table


def _by_year(subject: Subject, hourly: pd.DataFrame) -> dict[int, pd.DataFrame]:
    years = {year: hourly[hourly["time"].dt.year == year] for year in subject.hourly}
    return {year: table for year, table in years.items() if len(table)}


def _most_distinct(prices: pd.DataFrame) -> list[str]:
    """Columns spread evenly from the lowest mean to the highest."""
    ranked = prices.drop(columns="time").mean().sort_values().index
    return list(ranked[np.unique(np.linspace(0, len(ranked) - 1, MOST_PLACES).round().astype(int))])


def _price_axis(prices: pd.DataFrame) -> dict[str, object]:
    """A few hours of scarcity would flatten all the others."""
    values = prices.drop(columns="time").to_numpy()
    top = _top_price(prices)
    return charts.axis("EUR/MWh", range=[min(values.min(), 0) - 0.02 * top, top])


def _top_price(prices: pd.DataFrame) -> float:
    return 1.15 * float(np.quantile(prices.drop(columns="time"), 0.98)) + 1


def _hourly(table: pd.DataFrame, y_axis: dict[str, object]) -> Drawing:
    traces = [
        hourly_line(table, table[place], place)
        | {"line": {"width": 1, "color": charts.series_colour(i)}}
        for i, place in enumerate(_most_distinct(table))
    ]
    layout = {"xaxis": charts.axis("Time (UTC)", type="date"), "yaxis": y_axis}
    return Drawing(traces, layout | {"hovermode": "x unified"})


def _sorted_prices(prices: pd.DataFrame) -> Drawing:
    hours = range(1, len(prices) + 1)
    traces = [
        charts.line(pd.Series(np.sort(prices[place])[::-1], hours), place, charts.series_colour(i))
        for i, place in enumerate(_most_distinct(prices))
    ]
    return Drawing(traces, {"xaxis": charts.axis("Hours, sorted"), "yaxis": _price_axis(prices)})


def _figure(value: float) -> str:
    return "" if np.isnan(value) else number(round(value, 3) + 0.0)


def _resolution(details: dict[str, object]) -> str:
    span = "the whole year"
    if details["typical_days"]:
        span = f"{details['typical_days']} typical days"
    elif details["hours"]:
        span = f"only the first {details['hours']} hours, scaled up to a year"
    term, step = details["term"], details["step_hours"]
    return f"A {term}-term run with perfect foresight: {span}, in steps of {step} h."


def prices(subject: Subject) -> Iterator[Item]:
    run = subject.run
    if not (details := run.summary.get("lp")):
        return
    if details["format_version"] != LP_FORMAT_VERSION:
        raise InputError(f"{run.folder}: the linear twin's results need a newer remod")
    yield Notice(_resolution(details))
    if steps := details.get("simultaneous_steps"):
        title = f"A store charges and discharges at once in {steps} steps."
        yield Notice(title, ["simultaneous.csv lists them."], is_warning=True)
    gaps = [
        (year, title, *map(_figure, (pair["rules"], pair["twin"], pair["rules"] - pair["twin"])))
        for year, gap in details["gap"].items()
        for title, pair in ((title, gap[key]) for key, title in _GAPS.items() if key in gap)
    ]
    header: tuple[str, ...] = ("Year", "", "Rules", "Twin", "Gap")
    yield Table("The rules and perfect foresight", header, gaps, text_columns=2)
    if len(hourly := _table(run, "prices")):
        years = _by_year(subject, hourly)
        is_cut = any(t.drop(columns="time").max().max() > _top_price(t) for t in years.values())
        note = "The dearest hours lie above the axis; a double click shows them." * is_cut
        drawn = {year: _hourly(table, _price_axis(table)) for year, table in years.items()}
        yield Chart("prices", "Price of electricity", drawn, note, wide=True)
        drawn = {year: _sorted_prices(table) for year, table in years.items()}
        yield Chart("price_duration", "Price duration curve", drawn, note, wide=True)
    rows = [
        (
            str(row["year"]),
            row["place"],
            label(row["technology"]),
            row["at_limit"],
            *(_figure(row[column]) for column in _EARNINGS),
        )
        for row in _table(run, "earnings").to_dict("records")
        if row["year"] in subject.years
    ]
    note = (
        "Value factor: market value over the mean price. Margin: sales less running costs, at "
        "prices that include CO2's. Only a stock that is at no limit must earn just its cost."
    )
    header = ("Year", "Place", "Technology", "Limit", *_EARNINGS.values())
    note += " earnings.csv has all rows." * (len(rows) > MOST_ROWS)
    yield Table("Market values and profits", header, rows[:MOST_ROWS], note, text_columns=4)


def _map(places: pd.DataFrame, lines: pd.DataFrame) -> Drawing:
    """Places with no coordinates stand in a circle."""
    places = places.set_index("place")
    if places[["x", "y"]].isna().any(axis=None):
        angles = np.linspace(0, 2 * np.pi, len(places), endpoint=False)
        places = places.assign(x=np.sin(angles), y=np.cos(angles))
    widest = lines["capacity_gw"].max()
    traces: list[dict[str, Any]] = []
    for line in lines.to_dict("records"):
        ends = places.loc[[line["start"], line["end"]], ["x", "y"]].to_numpy()
        x, y = np.linspace(ends[0], ends[1], 3).T
        width = 1 + 7 * np.nan_to_num(line["capacity_gw"] / (widest or 1), nan=1.0)
        style = {"width": width, "color": ALARM if line["congested_hours"] >= 1 else GREY}
        told = charts.text(f"{line['line']}: congested for {line['congested_hours']:,.0f} h")
        traces.append({"type": "scatter", "mode": "lines", "x": x, "y": y, "line": style})
        traces[-1] |= {"hoverinfo": "text", "text": told}
    price = places["mean_price_eur_mwh"].to_numpy()
    marker = {"size": 20, "color": price, "colorscale": charts.BLUES, "line": {"width": 1}}
    buses = {
        "type": "scatter",
        "mode": "markers+text" if len(places) <= 20 else "markers",
        **{axis: places[axis].to_numpy() for axis in "xy"},
        "text": [charts.text(name) for name in places.index],
        "textposition": "middle right",
        "cliponaxis": False,
        "hovertemplate": "%{text}: %{marker.color:.1f} EUR/MWh<extra></extra>",
        "marker": marker | {"colorbar": charts.colour_bar("EUR/MWh")},
    }
    axes = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
    return Drawing([*traces, buses], axes | {"showlegend": False, "height": 480})


def network(subject: Subject) -> Iterator[Item]:
    run = subject.run
    if "lp" not in run.summary or len(lines := _table(run, "lines")) == 0:
        return
    places = _table(run, "places")
    places, lines = (table[table["year"].isin(subject.years)] for table in (places, lines))
    maps = {y: _map(places[places["year"] == y], lines[lines["year"] == y]) for y in subject.years}
    note = "Places by mean price; lines by capacity, and red where they are ever congested."
    yield Chart("network_map", "Network", maps, note, wide=True)
    years = _by_year(subject, _table(run, "flows"))
    drawn = {year: _hourly(table, charts.axis("GW")) for year, table in years.items()}
    yield Chart("flows", "Flows", drawn, "Positive from a line's start to its end.", wide=True)
    for title, table, text, figures in (
        ("Places", places, ("year", "place"), _PLACES),
        (
            "Lines",
            lines.sort_values("rent_bn_eur", ascending=False),
            ("year", *_TEXT["lines"]),
            _LINES,
        ),
    ):
        rows = [
            (*(str(row[column]) for column in text), *(_figure(row[column]) for column in figures))
            for row in table.head(MOST_ROWS).to_dict("records")
        ]
        header = (*(column.capitalize() for column in text), *figures.values())
        note = f"{title.lower()}.csv has all rows." * (len(table) > MOST_ROWS)
        yield Table(title, header, rows, note, text_columns=len(text))
