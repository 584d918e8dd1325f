"""What a section of the report consists of."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import unescape
from typing import Any, NamedTuple

from remod.results.headline import Headline, number


class Drawing(NamedTuple):
    """A plotly figure as plain data, which is far quicker to build than its checked objects."""

    traces: list[dict[str, Any]]
    layout: dict[str, Any]


def _without_lone_legend(drawing: Drawing, title: str) -> Drawing:
    """The one name goes to the axis, unless the title says as much."""
    traces, layout = drawing
    names = [trace["name"] for trace in traces if "name" in trace and trace.get("showlegend", True)]
    if len(names) != 1 or not layout.get("showlegend"):
        return drawing
    side = "xaxis" if traces[0].get("orientation") == "h" else "yaxis"
    axis = layout[side]
    if "title" in axis and names[0].lower()[:-1] not in title.lower():
        axis = axis | {"title": {"text": f"{names[0]}, {axis['title']['text']}"}}
    return Drawing(traces, layout | {side: axis, "showlegend": False})


class Chart:
    """One drawing, or one per year with a selector. One without traces is not shown."""

    def __init__(
        self,
        key: str,
        title: str,
        drawn: Drawing | Mapping[int, Drawing],
        note: str = "",
        *,
        wide: bool = False,
    ) -> None:
        self.key, self.title, self.note, self.wide = key, title, note, wide
        by_year = [(None, drawn)] if isinstance(drawn, Drawing) else drawn.items()
        self.drawings: dict[int | None, Drawing] = {
            year: _without_lone_legend(drawing, title)
            for year, drawing in by_year
            if drawing.traces
        }

    def __bool__(self) -> bool:
        return bool(self.drawings)


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    text_columns: int = 1
    """The columns after these hold numbers."""

    def __bool__(self) -> bool:
        return bool(self.rows)


@dataclass(frozen=True)
class Tiles:
    title: str
    figures: Sequence[Headline]

    def __bool__(self) -> bool:
        return bool(self.figures)


@dataclass(frozen=True)
class Notice:
    title: str
    lines: Sequence[str] = ()
    is_warning: bool = False


@dataclass(frozen=True)
class Paragraph:
    sentences: Sequence[str]


Item = Chart | Table | Tiles | Notice | Paragraph


def _lone_figure(item: Item) -> Headline | None:
    if not (isinstance(item, Chart) and list(item.drawings) == [None]):
        return None
    (bars, *others), layout = item.drawings[None]
    if others or bars.get("orientation") != "h" or len(bars["x"]) > 1:
        return None
    unit = unescape(layout["xaxis"]["title"]["text"])
    return Headline(item.title, number(bars["x"][0]), unit, unescape(bars["y"][0]))


class Section:
    """Empty items are dropped, and charts of a single bar are shown as its number instead."""

    def __init__(self, title: str, items: Iterable[Item]) -> None:
        found = [(item, _lone_figure(item)) for item in items if item]
        self.title, self.items = title, [item for item, figure in found if not figure]
        if figures := [figure for _, figure in found if figure]:
            self.items.append(Tiles("", figures))
