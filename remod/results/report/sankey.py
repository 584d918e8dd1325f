"""Draws a Sankey diagram whose flows run straight, turn once, and pass under no node.

Plotly's own trace draws long flows through everything between their ends. Here each node has a
level lane, in which its flows stay until the column before their target.
"""

from collections import defaultdict
from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from remod.results.report.charts import NOTHING, text
from remod.results.report.content import Drawing
from remod.results.report.palette import Palette, in_order

_FLOWS_PX, _GAP_PX, _LABEL_PX = 380, 6, 18
_NODE_WIDTH = 1.0  # of 100
_ROUNDS = 3
_ABOVE = {"xanchor": "left", "yanchor": "bottom", "xshift": -3, "bgcolor": "#ffffffc0"}


class Node(NamedTuple):
    label: str
    colour: str
    """A name in the palette."""
    role: str
    """`source`, `carrier`, `converter` or `sink`."""


Links = dict[tuple[Node, Node], float]
Floats = NDArray[np.float64]
LOSSES = Node("Losses", "other", "sink")


def _in_flow_order(links: Links) -> list[Node]:
    sorter = TopologicalSorter[Node]()
    for source, target in links:
        sorter.add(target, source)
    return list(sorter.static_order())


def without_loops(links: Links) -> Links:
    """The smallest flow of each loop ends in a stub and starts again from one."""
    kept = dict(links)
    while True:
        try:
            _in_flow_order(kept)
        except CycleError as error:
            loop = error.args[1]
            source, target = min(pairwise(loop), key=kept.__getitem__)
            twh = kept.pop((source, target))
            kept[source, Node(f"Back to {target.label.lower()}", target.colour, "sink")] = twh
            kept[Node(f"{source.label}, fed back", source.colour, "source"), target] = twh
        else:
            return kept


def _columns(links: Links) -> dict[Node, int]:
    column: dict[Node, int] = {}
    for node in _in_flow_order(links):
        column[node] = max((column[s] + 1 for s, target in links if target == node), default=0)
    ends = set(column) - {source for source, _ in links}
    return column | dict.fromkeys(ends, max(column.values()))


def _from_the_top(links: Links, column: dict[Node, int]) -> list[Node]:
    """An order with few crossings: each node in turn moves to where it causes the fewest."""
    first = in_order({node.colour for node in column})[::-1]
    place: dict[Node, float] = {}
    for node in _in_flow_order(links):  # at first, each lies level with what feeds it
        feeds = {source: twh for (source, target), twh in links.items() if target == node}
        level = sum(place[source] * twh for source, twh in feeds.items())
        place[node] = level / sum(feeds.values()) if feeds else first.index(node.colour)
    nodes = sorted(column, key=place.__getitem__)
    legs: dict[tuple[int, int, int], float] = defaultdict(float)
    for (source, target), twh in links.items():
        for gap in range(column[source], column[target]):
            end = target if gap == column[target] - 1 else source
            legs[gap, nodes.index(source), nodes.index(end)] += twh
    (gaps, starts, ends), weights = np.transpose(list(legs)), np.sqrt(list(legs.values()))
    a, b = np.nonzero(np.triu(gaps == gaps[:, None], 1))
    rank = np.arange(len(nodes), dtype=float)
    for node in [*range(len(nodes))] * _ROUNDS:
        tried = np.tile(rank, (len(nodes) + 2, 1))
        tried[1:, node] = np.arange(len(nodes) + 1) - 0.5
        apart = tried[:, starts[a]] - tried[:, starts[b]], tried[:, ends[a]] - tried[:, ends[b]]
        crossings = (apart[0] * apart[1] < 0) @ (weights[a] * weights[b])
        rank = tried[crossings.argmin()].argsort().argsort().astype(float)
    return [nodes[position] for position in rank.argsort()]


class Layout(NamedTuple):
    """In pixels from the top. A flow leaves its source at `start`, and arrives at `end`."""

    column: dict[Node, int]
    top: dict[Node, float]
    height: dict[Node, float]
    start: Links
    end: Links


def lay_out(widths: Links) -> Layout:
    """For flows in pixels, with no loops."""
    column = _columns(widths)
    order = _from_the_top(widths, column)
    rank = {node: position for position, node in enumerate(order)}

    def leaving(ends: tuple[Node, Node]) -> tuple[bool, int, int]:
        """The first to turn off lie outermost, so that no flow crosses one of its own node."""
        is_below = rank[ends[1]] > rank[ends[0]]
        return is_below, column[ends[1]] * (-1 if is_below else 1), rank[ends[1]]

    given, taken = defaultdict[Node, float](float), defaultdict[Node, float](float)
    start, end = Links(), Links()
    for ends in sorted(widths, key=leaving):
        start[ends] = given[ends[0]]
        given[ends[0]] += widths[ends]
    for ends in sorted(widths, key=lambda ends: rank[ends[0]]):
        end[ends] = taken[ends[1]]
        taken[ends[1]] += widths[ends]
    height = {node: max(given[node], taken[node]) for node in order}
    # [node, column]: from where to where below the node's top it, or its flows, take up room.
    low, high = np.full((2, len(order), max(column.values()) + 1), [[[np.inf]], [[-np.inf]]])
    for ends, width in widths.items():
        passed = rank[ends[0]], slice(column[ends[0]], column[ends[1]])
        low[passed] = np.minimum(low[passed], start[ends])
        high[passed] = np.maximum(high[passed], start[ends] + width)
    for node in order:
        is_inner = 0 < column[node] < len(low[0]) - 1
        room = _LABEL_PX if is_inner else max(_LABEL_PX - height[node], 0) / 2
        low[rank[node], column[node]] = -room
        high[rank[node], column[node]] = height[node] + room * (not is_inner)
    # Halfway between all nodes pushed up and all pushed down.
    upper, lower = _stacked(low, high), -_stacked(-high[::-1], -low[::-1])[::-1]
    tops = (upper + lower + (upper[:, None] + high).max()) / 2
    top = dict(zip(order, tops.tolist(), strict=True))
    for ends in widths:
        start[ends] += top[ends[0]]
        end[ends] += top[ends[1]]
    return Layout(column, top, height, start, end)


def _stacked(low: Floats, high: Floats) -> Floats:
    tops, floor = np.zeros(len(low)), np.zeros(low.shape[1])
    for row in range(len(low)):
        tops[row] = (floor - low[row]).max()
        floor = np.maximum(floor, tops[row] + high[row] + _GAP_PX)
    return tops


def sankey(links: Links, caption: Callable[[Node], str], palette: Palette) -> Drawing:
    """`links` have no loops. What a node takes in beyond what it gives is lost there."""
    if not links:
        return NOTHING
    targets = {target for _, target in links}
    supply = sum(twh for (source, _), twh in links.items() if source not in targets)
    scale = (_FLOWS_PX if len(links) > 15 else _FLOWS_PX / 2) / supply
    placed = lay_out({ends: twh * scale for ends, twh in links.items()})
    last = max(placed.column.values())
    # The last gap is the widest, as most flows turn there.
    across = np.append(np.arange(last), last + 1) * 100 / (last + 1)
    shapes, marks = [], []
    for (source, target), twh in sorted(links.items(), key=lambda link: -link[1]):
        x0, x1, x2 = across[[placed.column[source], *(placed.column[target] + np.array([-1, 0]))]]
        y0, y2, width = placed.start[source, target], placed.end[source, target], twh * scale
        x1, middle = x1 + _NODE_WIDTH, (x1 + _NODE_WIDTH + x2) / 2
        path = "M{0},{4}L{1},{4}C{2},{4} {2},{5} {3},{5}L{3},{7}C{2},{7} {2},{6} {1},{6}L{0},{6}Z"
        points = np.round([x0, x1, middle, x2, y0, y2, y0 + width, y2 + width], 1)
        style = {"fillcolor": palette[source.colour], "opacity": 0.5, "line": {"width": 0}}
        shapes.append({"type": "path", "path": path.format(*points), "layer": "below", **style})
        words = f"{text(source.label)} → {text(target.label)}: {twh:,.1f} TWh"
        marks.append((round(middle, 1), round((y0 + y2 + width) / 2), words))
    labels = []
    for node, top in placed.top.items():
        x, height = across[placed.column[node]], placed.height[node]
        corners = np.round([x, x + _NODE_WIDTH, top, top + max(height, 1)], 1).tolist()
        style = {"fillcolor": palette[node.colour], "line": {"width": 0}}
        shapes.append(dict(zip(("x0", "x1", "y0", "y1"), corners, strict=True)) | style)
        where = {
            0: {"x": x, "xanchor": "right", "y": top + height / 2},
            last: {"x": x + _NODE_WIDTH, "xanchor": "left", "y": top + height / 2},
        }.get(placed.column[node], {"x": x, "y": top} | _ABOVE)
        labels.append({"text": text(caption(node)), "showarrow": False, "borderpad": 2, **where})
    bottom = max(top + placed.height[node] for node, top in placed.top.items()) + _LABEL_PX / 2
    hover = dict(zip(("x", "y", "text"), map(list, zip(*marks, strict=True)), strict=True))
    trace = {"type": "scatter", "mode": "markers", "marker": {"opacity": 0}, "hoverinfo": "text"}
    layout = {
        "shapes": shapes,
        "annotations": labels,
        "xaxis": {"visible": False, "range": [0, 100 + _NODE_WIDTH], "fixedrange": True},
        "yaxis": {"visible": False, "range": [bottom, 0], "fixedrange": True},
        "height": round(bottom) + 20,
        "margin": {"l": 175, "r": 150, "t": 10, "b": 10},
        "font": {"size": 12},
        "meta": {"least_width": 1000},
    }
    return Drawing([trace | hover], layout)
