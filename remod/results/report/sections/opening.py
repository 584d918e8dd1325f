"""A run in five plain sentences."""

from collections.abc import Iterator

import numpy as np

from remod.results import headline, views
from remod.results.explanation import costliest_limits
from remod.results.headline import listed, number
from remod.results.report.palette import plain_label, setting_label
from remod.results.report.subject import Subject
from remod.results.run import Run

_DRIVES = {"Heat pumps": "heat pumps", "Plug-in cars": "a plug"}


def _emissions(run: Run) -> str:
    co2, limits = views.yearly(run, "co2_mt"), views.yearly(run, "co2_limit_mt")
    (first, *_), last = co2.index, co2.index[-1]
    does = f"emits {co2[last]:z,.0f} Mt of CO₂ in {last}"
    if len(co2) > 1:
        does = f"takes CO₂ from {co2[first]:z,.0f} Mt in {first} to {co2[last]:z,.0f} Mt in {last}"
    if (removed := views.carbon(run)["removed"].iloc[-1]) >= 0.5:
        does += f", net of {removed:,.0f} Mt removed"
    if not run.feasible:
        return f"The plan {does}, but it is not feasible."
    if np.isnan(limits[last]):
        return f"The plan {does}."
    mean = run.summary.get("co2_mean_over_years", 1)
    kept = f" in the mean of {mean} years" * (mean > 1)
    return f"The plan {does}, and keeps its limit of {limits[last]:z,.0f} Mt{kept}."


def _system(run: Run) -> str:
    parts = []
    for label, value, unit, detail in headline.final_system(run):
        if label == "Electricity supply":
            parts.append(f"{value} TWh of electricity ({detail})")
        elif unit.startswith("%"):
            parts += [f"{value} {unit} with {_DRIVES[label]}"] * (float(value) > 0)
        elif float(value.replace(",", "")) >= 1:
            parts.append(f"{value} {unit} of {label.lower()}")
    return f"In {views.years(run)[-1]} it has {listed(parts or ['no supply of electricity'])}."


def _cost(subject: Subject) -> str:
    run = subject.run
    _, value, unit, detail = next(headline.totals(run))
    years = views.years(run)
    when = f"in {years[0]}" if len(years) == 1 else f"from {years[0]} to {years[-1]}"
    text = f"It costs {value} {unit} {when}" + f" ({detail})" * bool(detail)
    if (extra := headline.above_usual(run, subject.explanation)) is None:
        return f"{text}."
    side = "more" if extra >= 0 else "less"
    return f"{text}, {number(abs(extra))} bn EUR {side} than business as usual."


def _assumptions(subject: Subject) -> str:
    if subject.explanation and len(rows := subject.explanation.sensitivity.head(3)):
        names = [
            f"the {setting_label(setting)}" + " (an estimate)" * is_estimate
            for setting, is_estimate in rows[["setting", "estimate"]].to_numpy()
        ]
        return f"That cost depends most on {listed(names)}."
    costs = subject.run.costs.groupby("technology")["bn_eur"].sum().astype(float).nlargest(3)
    names = [plain_label(str(name)) for name in costs[costs > 0].index]
    return f"Its largest costs are those of {listed(names)}." if names else "Nothing has a cost."


def _basis(subject: Subject) -> str:
    run = subject.run
    weather = run.summary["weather"]
    years = len(set(weather.get("sequence", {}).values()))
    kind = "synthetic" if weather["synthetic"] else "real"
    count = {0: "", 1: "one year of "}.get(years, f"{years} years of ")
    operation = "perfect foresight" if "lp" in run.summary else "fixed operating rules"
    text = f"It rests on {count}{kind} weather and {operation}"
    held = list(run.binding_limits["technology"].value_counts().index)
    if subject.explanation:
        held = list(costliest_limits(subject.explanation.break_even)["technology"].unique())
    names = [plain_label(name) for name in held[:3]]
    return text + (f", and on the limits on {listed(names)}." if names else ".")


def sentences(subject: Subject) -> Iterator[str]:
    run = subject.run
    yield from (
        _emissions(run),
        _system(run),
        _cost(subject),
        _assumptions(subject),
        _basis(subject),
    )
