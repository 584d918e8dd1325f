"""How hard thermal plants and converters are worked."""

from collections.abc import Iterator

import pandas as pd

from remod.results import views
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item
from remod.results.report.palette import in_order, label
from remod.results.report.subject import Subject

_STARTS = {"hot_starts": "#d55e00", "warm_starts": "#f5d08a", "cold_starts": "#0f5c9e"}
# The figures of a plant that hardly runs are noise.
_LEAST_GWH, _LEAST_HOURS = 1.0, 200


def _starts(table: pd.DataFrame) -> Drawing:
    table = table.loc[in_order(table.index)[::-1]].filter(list(_STARTS)).fillna(0)
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": label(kind),
            "x": table[kind].to_numpy(),
            "y": [charts.text(label(name)) for name in table.index],
            "marker": {"color": _STARTS[kind]},
        }
        for kind in table.columns
    ]
    layout = charts.across("Starts per year", len(table), 18) | {"barmode": "stack"}
    return Drawing(traces, layout | {"legend": {"traceorder": "normal"}, "showlegend": True})


def _by_plant(subject: Subject, values: "pd.Series[float]", unit: str) -> Drawing:
    if values.empty:
        return charts.NOTHING
    table = values.unstack().dropna(axis=1, how="all")
    names, palette = in_order(table.columns), subject.palette
    if len(table) == 1:
        row = table.iloc[0][names[::-1]]
        return charts.bars(row.rename(label), unit, [palette[name] for name in row.index])
    table = table.reindex(range(table.index.min(), table.index.max() + 1))
    traces = [charts.line(table[name], label(name), palette[name]) for name in names]
    drawing = charts.over_years(traces, table.index, unit)
    drawing.layout["yaxis"]["rangemode"] = "normal"
    return drawing


def _full_load_hours(subject: Subject, hours: "pd.Series[float]") -> Drawing:
    table = hours.unstack().dropna(axis=1, how="all")
    if len(table) == 1 or table.empty:
        return _by_plant(subject, hours, "Hours per year")
    return charts.heat_map(table[in_order(table.columns)[::-1]].rename(columns=label), "h", ",.0f")


def plants(subject: Subject) -> Iterator[Item]:
    operation = subject.run.operation
    table = operation.pivot(index=["year", "technology"], columns="quantity", values="value")
    table = table.reindex(columns=["output_gwh", "efficiency", "full_load_hours", *_STARTS])
    table = table[table["output_gwh"] > _LEAST_GWH]
    if table.empty:
        return
    by_year = {
        year: _starts(table[table.index.get_level_values("year") == year].droplevel("year"))
        for year in subject.years
        if year in table.index and table.loc[year, list(_STARTS)].sum().sum() > 0
    }
    note = "Of each technology's fleet as a whole. Hot: within 8 h of stopping. Cold: after 48 h."
    yield Chart("starts", "Starts", by_year, note)
    hours = _full_load_hours(subject, table["full_load_hours"])
    yield Chart("full_load_hours", "Full-load hours", hours)
    is_plant = table.index.isin(views.named(subject.run, area="power"), level="technology")
    percent = 100 * table["efficiency"].where(table["full_load_hours"] >= _LEAST_HOURS)
    note = (
        "Output over input, with the losses of heating up and of part load, in years with at "
        f"least {_LEAST_HOURS} full-load hours."
    )
    drawing = _by_plant(subject, percent[is_plant].dropna(), "%")
    yield Chart("efficiency", "Efficiency of power plants", drawing, note)
    if len(views.named(subject.run, kind="electrolyser")) > 1:
        note += (
            " Electrolysers share their stock's design efficiency, so the one that is slowest to "
            "heat up comes out lowest."
        )
    drawing = _by_plant(subject, percent[~is_plant].dropna(), "%")
    yield Chart("converter_efficiency", "Efficiency of electrolysis and synthesis", drawing, note)
