"""The sections of a report. Each is a function that yields the items of a subject.

A section that yields nothing, or only empty items, is left out.
"""

from remod.results.report.content import Section
from remod.results.report.sections import (
    adequacy,
    balance,
    comparison,
    explanation,
    hours,
    linear,
    overview,
    path,
    plants,
    regions,
    search,
    studies,
)
from remod.results.report.subject import Subject

# Title, the kinds of subject that it is for, and its items.
_SECTIONS = (
    ("Overview", {"run"}, overview.first_screen),
    ("Explanation", {"run"}, explanation.explanation),
    ("Supply", {"run"}, path.supply),
    ("Regions", {"run"}, regions.regions),
    ("Heat and transport", {"run"}, path.end_uses),
    ("Cost and CO₂", {"run"}, path.cost_and_co2),
    ("Adequacy", {"run"}, adequacy.against_standard),
    ("Energy flows", {"run"}, balance.energy_flows),
    ("Hours", {"run"}, hours.hours),
    ("Prices", {"run"}, linear.prices),
    ("Network", {"run"}, linear.network),
    ("Plants", {"run"}, plants.plants),
    ("Search", {"run"}, search.search),
    ("Sweep", {"sweep"}, studies.sweep),
    ("Adequacy", {"robustness"}, adequacy.in_other_weather),
    ("Robustness", {"robustness"}, studies.robustness),
    ("Ranges", {"ranges"}, studies.ranges),
    ("Comparison", {"runs", "sweep"}, comparison.totals),
    ("Differences", {"runs", "sweep"}, comparison.differences),
    ("About this run", {"run"}, overview.provenance),
)


def sections(subject: Subject) -> list[Section]:
    found = (Section(title, f(subject)) for title, kinds, f in _SECTIONS if subject.kind in kinds)
    return [section for section in found if section.items]
