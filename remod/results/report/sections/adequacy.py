"""Hours short: of a run that has a standard, and of the plans in a robustness study."""

from collections.abc import Iterator

import pandas as pd

from remod.results import views
from remod.results.headline import number
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item, Table
from remod.results.report.palette import ALARM, GREY, INK, SERIES
from remod.results.report.subject import Subject

HOURS = "Hours a year"
SPELLS_SHOWN = 10


def against_standard(subject: Subject) -> Iterator[Item]:
    if not (adequacy := subject.run.summary.get("adequacy")):
        return
    own, count = adequacy["standard_hours"], adequacy["weather_years"]
    mean, most = (pd.Series(adequacy[k]).rename(int) for k in ("hours_short", "most_hours_short"))
    if len(mean) > 1:
        traces = [
            charts.line(most, "Worst weather year", GREY),
            charts.line(mean, f"Mean of {count} weather years", SERIES[0]),
            charts.line(0 * mean + own, "Standard", INK, "dot"),
        ]
        drawing = charts.with_legend_below(charts.over_years(traces, mean.index, HOURS))
    else:
        values = {"Standard": own, "Worst weather year": most.iloc[0], "Mean": mean.iloc[0]}
        drawing = charts.bars(pd.Series(values), HOURS, [INK, GREY, SERIES[0]])
    note = "Each weather year runs throughout the path. A spare margin keeps it below the standard."
    yield Chart("hours_short", "Hours short", drawing, note)
    if not adequacy["by_standard"]:
        return
    table = pd.DataFrame(adequacy["by_standard"]).set_index("standard_hours")
    run_cost = subject.run.total_cost_bn_eur + subject.run.tail_cost_bn_eur
    more = (table["total_cost_bn_eur"] + table["tail_cost_bn_eur"] - run_cost).round(6)
    this = charts.line(pd.Series({own: 0.0}), "This plan", INK if subject.run.feasible else ALARM)
    traces = [
        charts.line(more, "With the back-up resized", SERIES[0]),
        this | {"mode": "markers", "marker": {"symbol": "diamond", "size": 13}},
    ]
    layout = {
        "xaxis": charts.axis("Standard, hours short a year", tickvals=table.index.to_numpy()),
        "yaxis": charts.axis("bn EUR more than this plan"),
        "showlegend": True,
    }
    note = "With any tail. A new search for another standard may cost less."
    drawing = charts.with_legend_below(Drawing(traces, layout))
    yield Chart("cost_of_standard", "Cost against the standard", drawing, note)
    header = ("Standard, h", f"Back-up in {mean.index[-1]}, GW", "Total cost, bn EUR", "Tail")
    rows = [
        (f"{hours:g}", number(gw), f"{cost:z,.1f}", f"{tail:z,.1f}")
        for hours, cost, tail, gw in table.itertuples()
    ]
    yield Table("Other standards", header, rows, "One that no back-up can meet is left out.")


def in_other_weather(subject: Subject) -> Iterator[Item]:
    study = subject.study
    assert study
    if not (study.folder / "adequacy.csv").exists():  # an earlier release wrote none
        return
    hours, gwh = ((n, f"{n}_std", f"{n}_max") for n in ("hours_short", "unserved_gwh"))
    counts = ("year", "weather_years_short", "weather_years")
    table = study.other("adequacy").frame(("run",), (*counts, *hours, *gwh)).astype({"year": int})
    runs = table.groupby("run", sort=False)
    if table["year"].nunique() > 1 and table["hours_short"].any():
        means = {str(name): rows.set_index("year")["hours_short"] for name, rows in runs}
        yield Chart("hours_short", "Expected hours short", charts.lines(means, HOURS))
    shown = views.worst_and_last_years(table)
    rows = [
        (run, str(year), f"{short:.0f} of {count:.0f}", *map(number, figures))
        for run, year, short, count, *figures in shown.itertuples(index=False)
    ]
    header = ("Run", "Year", "Weather years short", "Hours short", "±", "Most")
    note = "In each plan's worst year and its last: mean, standard deviation and most."
    yield Table("Expected shortage", (*header, "Unserved, GWh", "±", "Most"), rows, note, 2)

    lacked = ("year", "hours_short", "unserved_gwh", "peak_unserved_gw")
    spells = study.other("spells").frame(("run", "start", "end"), lacked)
    rows = [
        (run, start[:10], end[:10], f"{year:.0f}", f"{short:.0f}", *map(number, figures))
        for run, start, end, year, short, *figures in spells.groupby("run")
        .head(SPELLS_SHOWN)
        .itertuples(index=False)
    ]
    header = ("Run", "Weather from", "To", "Worst in", "Hours short", "Unserved, GWh")
    note = "Ranked by the energy that the plan lacked, in the year of the path that lacked most."
    yield Table("The worst spells", (*header, "Peak, GW"), rows, note, text_columns=4)
