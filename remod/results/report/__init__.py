"""One HTML file that opens offline, and its figures for notebooks and papers."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from remod.errors import InputError
from remod.files.atomic import write_atomically
from remod.results.comparison import RunSource
from remod.results.explanation import Explanation
from remod.results.report.charts import HEIGHT, TEMPLATE, text
from remod.results.report.content import Chart
from remod.results.report.page import caveats, render
from remod.results.report.sections import sections
from remod.results.report.subject import read_subject

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

__all__ = ["figures", "report"]

FILE_NAME = "report.html"
_TITLE_PX = 70


def report(
    *runs_or_folders: RunSource,
    out: str | os.PathLike[str] | None = None,
    explanation: Explanation | None = None,
) -> Path:
    """Write the report of a run or a study, or compare several runs with the first.

    `out` is an HTML file or a folder. By default it is `report.html` in the folder of the run or
    study, and in the working directory for several runs or one that has no folder. `explanation`
    takes the place of the one in a run's folder.
    """
    subject = replace(read_subject(runs_or_folders), given_explanation=explanation)
    path = Path(out or subject.folder or "")
    if path.is_dir() or not path.suffix:
        path /= FILE_NAME
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is HTML; name a folder or a file that ends in .html")
    write_atomically(path, render(subject, sections(subject)).encode())
    return path


def figures(*runs_or_folders: RunSource, year: int | None = None) -> dict[str, "Figure"]:
    """The report's charts by name. Those of a single year show `year`, by default the last."""
    from plotly.graph_objects import Figure

    subject, found = read_subject(runs_or_folders, year), {}
    for section in sections(subject):
        for chart in (item for item in section.items if isinstance(item, Chart)):
            shown, (traces, layout) = list(chart.drawings.items())[-1]
            title = chart.title if shown is None else f"{chart.title}, {shown}"
            titled = {
                "title": {"text": text(title), "subtitle": {"text": caveats(subject)}},
                "margin": layout.get("margin", {}) | {"t": 24 + _TITLE_PX},
                "height": layout.get("height", HEIGHT) + _TITLE_PX,
            }
            found[chart.key] = Figure(traces, layout | titled | {"template": TEMPLATE})
    return found
