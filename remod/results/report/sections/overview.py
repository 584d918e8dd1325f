"""The first screen of a run's report, and where its results come from."""

import re
from collections.abc import Iterator

import pandas as pd

from remod.results import headline, views
from remod.results.cautions import search_cautions
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item, Notice, Paragraph, Table, Tiles
from remod.results.report.palette import ALARM, GREY, INK, SERIES
from remod.results.report.sections.opening import sentences
from remod.results.report.subject import Subject
from remod.results.run import Run


def _co2_path(run: Run) -> Drawing:
    co2, limit = views.yearly(run, "co2_mt"), views.yearly(run, "co2_limit_mt")
    # Net zero is met within a tolerance, and its rest would fill the chart.
    co2 = co2.mask((co2.abs() < 0.05) & (limit.abs() < 1e-6), 0.0)
    carbon = views.carbon(run)
    emitted, removed = carbon["emitted"], -carbon["removed"]
    parts = [("Removed", removed, SERIES[2]), ("Emitted", emitted, SERIES[5])]
    parts = parts if removed.min() <= -0.05 else []
    parts += [("Given paths", carbon["given"], SERIES[3])] * bool(carbon["given"].any())
    net = "Net emissions" if parts else "Emissions"
    if len(co2) == 1:
        rows = [("Limit", limit, GREY)] if limit.count() else []
        rows += [(net, co2, SERIES[0]), *parts]
        values = pd.Series({name: mt.iloc[0] for name, mt, _ in rows})
        drawing = charts.bars(values, "Mt CO₂ per year", [colour for *_, colour in rows])
        return drawing if len(values) > 1 and values.any() else charts.NOTHING
    traces = [charts.line(co2, net, SERIES[0]) | {"fill": "tozeroy"}]
    traces[0]["fillcolor"] = "rgba(0, 114, 178, 0.12)"
    traces += [charts.line(mt, name, colour, "dash") for name, mt, colour in parts]
    if limit.count():
        traces.append(charts.line(limit, "Limit", INK, "dot"))
    if not run.feasible and len(over := co2[co2 > limit + 0.1]):
        marker = {"symbol": "x", "size": 9, "color": ALARM}
        traces.append(charts.line(over, "Over the limit", ALARM) | {"mode": "markers"})
        traces[-1]["marker"] = marker
    drawing = charts.over_years(traces, co2.index, "Mt CO₂ per year")
    drawing.layout["legend"] = {"x": 1, "xanchor": "right", "y": 1.08, "orientation": "h"}
    return drawing


def _in_brief(shortfall: str) -> str:
    """A shortfall as a sentence; of many years, only the worst."""
    amounts = list(re.finditer(r"\d{4} by ([\d.]+(?:e[-+]\d+)?) [^,]+", shortfall))
    if len(amounts) > 3:
        worst = max(amounts, key=lambda amount: float(amount[1]))
        shortfall = f"{shortfall[: amounts[0].start()]}{len(amounts)} years, most in {worst[0]}"
    return f"{shortfall[:1].upper()}{shortfall[1:]}."


def first_screen(subject: Subject) -> Iterator[Item]:
    run = subject.run
    yield Paragraph(list(sentences(subject)))
    if not run.feasible:
        reasons = [_in_brief(line) for line in run.summary["shortfalls"]]
        yield Notice("This plan is not feasible.", reasons, is_warning=True)
    if warnings := run.summary.get("warnings"):
        yield Notice("The scenario may not say what was meant.", warnings, is_warning=True)
    if cautions := list(search_cautions(run.summary)):
        yield Notice("The search may have fallen short.", cautions, is_warning=True)
    yield Tiles("", list(headline.totals(run)))
    supply = charts.stacked(views.generation(run), "TWh per year", subject.palette)
    margin = {"t": 6, "b": 4, "r": 30}
    for key, title, (traces, layout) in (
        ("co2", "CO₂ emissions", _co2_path(run)),
        ("generation", "Electricity supply", supply),
    ):
        yield Chart(key, title, Drawing(traces, layout | {"height": 320, "margin": margin}))
    yield Tiles(f"The system in {views.years(run)[-1]}", list(headline.final_system(run)))
    is_searched_path = len(views.years(run)) > 1 and "stopped_by" in run.summary
    if is_searched_path and not run.summary.get("tail_years"):
        hint = "Nothing after them counts; `economics.tail_years` would let the system run on."
        yield Notice("The last years may hold stopgaps.", [hint])
    yield Tiles("Beyond the totals", list(headline.beyond_totals(run)))
    yield Notice("How to read the costs.", [headline.cost_basis(run)])


def provenance(subject: Subject) -> Iterator[Item]:
    summary = subject.run.summary
    weather, hashes = summary["weather"], summary.get("input_hashes", {})
    sequence = weather.get("sequence", {})
    rows = {
        "Weather": "; ".join([weather["origin"], *weather.get("notes", ())]),
        "Weather year of each year": ", ".join(f"{y}:\u00a0{w}" for y, w in sequence.items()),
        "Shortfalls": "; ".join(summary["shortfalls"]),
        "Evaluations": f"{summary['evaluations']:,} in {summary['wall_seconds']:,.1f} s",
        "Search": summary.get("stopped_by") and headline.search_text(summary),
        "Seed": str(summary.get("seed", "")),
        "Versions": ", ".join(f"{n} {v}" for n, v in summary.get("versions", {}).items()),
        "SHA-256 of the scenario": hashes.get("scenario"),
        "SHA-256 of the weather": hashes.get("weather"),
    }
    yield Table("Inputs and versions", (), [row for row in rows.items() if row[1]], text_columns=2)
