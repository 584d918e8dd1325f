"""Puts sections, their data and plotly.js into one file."""

import json
import re
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from importlib.metadata import version
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from remod.results.headline import weather_text
from remod.results.report.charts import HEIGHT, TEMPLATE
from remod.results.report.content import Chart, Section
from remod.results.report.subject import Subject

# Longer series are stored as base64 of float32, which plotly.js reads, at a third of the size.
_PACKED_FROM = 500
_CODE = re.compile("`([^`]+)`")


def _encode(value: "np.ndarray[Any, Any] | np.generic") -> Any:
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        if value.ndim == 1 and value.size >= _PACKED_FROM:
            return {"dtype": "f4", "bdata": b64encode(value.astype("<f4").tobytes()).decode()}
        return np.where(np.isfinite(value), value.round(5).astype(object), np.array(None)).tolist()
    return value.tolist()


def _data(subject: Subject, sections: Sequence[Section]) -> str:
    charts = {
        item.key: {year or "": drawing for year, drawing in item.drawings.items()}
        for section in sections
        for item in section.items
        if isinstance(item, Chart)
    }
    data = {"template": TEMPLATE, "charts": charts, "caveats": caveats(subject)}
    text = json.dumps(data, default=_encode, separators=(",", ":"), allow_nan=False)
    return text.replace("<", "\\u003c")  # no name can end the script element


def badges(subject: Subject) -> list[tuple[str, str]]:
    """What a reader must know first, as pairs of text and style."""
    found = []
    failing = sum(not run.feasible for run in subject.runs.values())
    if subject.kind == "run":
        found.append(("Not feasible", "bad") if failing else ("Feasible", "good"))
    elif failing:
        found.append((f"{failing} of {len(subject.runs)} not feasible", "bad"))
    elif subject.kind == "runs":
        found.append(("All feasible", "good"))
    weather = {weather_text(w): "caution" if w["synthetic"] else "plain" for w in subject.weather}
    return found + list(weather.items())


def caveats(subject: Subject) -> str:
    """These must travel with a figure that leaves the page."""
    return "; ".join(words for words, style in badges(subject) if style in ("bad", "caution"))


def render(subject: Subject, sections: Sequence[Section]) -> str:
    from plotly.offline import get_plotlyjs

    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["coded"] = lambda words: _CODE.sub(r"<code>\1</code>", escape(words))
    environment.filters["kind"] = lambda item: type(item).__name__
    return environment.get_template("page.html").render(
        title=subject.title,
        badges=badges(subject),
        sections=sections,
        height=HEIGHT,
        data=_data(subject, sections),
        plotly=get_plotlyjs(),
        version=version("remod"),
    )
