"""Draws regions as pies and corridors as bands, in the same places and scales in every year."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from remod.results.headline import number
from remod.results.report import charts, schematic
from remod.results.report.content import Drawing
from remod.results.report.palette import INK, Palette, label
from remod.results.report.schematic import Labels, Points

# More regions than these need the page's width, and a swipe on a phone.
FEW_REGIONS = 12
# By the least hours of congestion. The darker, the more, so that hue need not be seen.
_CONGESTION = {
    0: ("Full under 100 h", "#ccd3da"),
    100: ("Full 100-1,000 h", "#efa9b8"),
    1000: ("Full 1,000-3,000 h", "#d9486e"),
    3000: ("Full over 3,000 h", "#8a0f3c"),
}
_LONGEST_NAME, _LEAST_GW, _LEAST_TWH = 24, 1e-3, 0.05
# A phone shrinks a small map to this share at most, and its letters less.
_LEAST_SCALE, _FONT_PX, _PHONE_FONT_PX = 0.6, 11, 9
_AROUND = np.exp(2j * np.pi * np.linspace(0, 1, 25))
_ARROW = np.array([1.1, -1 + 0.7j, -0.5, -1 - 0.7j])
Row = Mapping[Hashable, Any]


def _xy(points: Points) -> dict[str, Any]:
    return {"x": points.real.round(1), "y": points.imag.round(1)}


def _areas(outlines: Iterable[Points], colour: str, edge: str = "white") -> dict[str, Any]:
    points = np.concatenate([[*each, each[0], complex(np.nan, np.nan)] for each in outlines])
    style = {"fill": "toself", "fillcolor": colour, "line": {"width": 0.5, "color": edge}}
    return {"type": "scatter", "mode": "lines", "hoverinfo": "skip", **style, **_xy(points)}


def _band(route: Points, width: float) -> Points:
    side = 1j * schematic.heading(route) * width / 2
    return np.append((route + side)[::2], (route - side)[::-2])


def _caption(words: str, point: complex, side: complex) -> dict[str, Any]:
    return {
        "text": words,
        "x": round(point.real, 1),
        "y": round(point.imag, 1),
        "xanchor": ("center", "left", "right")[int(np.sign(side.real))],
        "yanchor": ("middle", "bottom", "top")[int(np.sign(side.imag))],
        "showarrow": False,
        "borderpad": 0,
        "bgcolor": "#ffffffb0",
    }


def _round(most: float) -> float:
    """One, two or five times a power of ten, and no more than `most`."""
    power = 10.0 ** np.floor(np.log10(most))
    return float(max((step for step in (2, 5) if step * power <= most), default=1) * power)


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def _told(row: Row) -> str:
    start, end = (row["from"], row["to"])[:: 1 if row["net_twh"] >= 0 else -1]
    lines = (
        f"{row['corridor']}: {number(row['capacity_gw'])} GW, {row['length_km']:,.0f} km",
        f"{start} → {end}",
        f"{number(abs(row['net_twh']))} TWh net, {number(row['twh'])} TWh in both directions",
        f"Full for {row['congested_hours']:,.0f} h",
    )
    return "<br>".join(map(charts.text, lines))


class RegionMap:
    """`pies` has a row for each year and region, in `unit`. `corridors` are of one carrier."""

    def __init__(
        self,
        regions: Mapping[str, Mapping[str, Any]],
        pies: pd.DataFrame,
        unit: str,
        corridors: pd.DataFrame,
        neighbours: list[schematic.Pair],
    ) -> None:
        self._pies, self._unit, self._is_large = pies, unit, len(regions) > FEW_REGIONS
        self._corridors = corridors[corridors["capacity_gw"] > _LEAST_GW]
        size = min(170 * len(regions) ** 0.5, 900 if self._is_large else 480)
        self._at = schematic.places(regions, neighbours, size)
        self._centres = np.array(list(self._at.values()))
        gaps = np.abs(self._centres[:, None] - self._centres)
        self._room = min(0.33 * gaps[gaps > 0].min(initial=size), 38)
        self._most = {
            "pie": pies.sum(axis=1).max() or 1.0,
            "gw": self._corridors["capacity_gw"].max(),
            "twh": max(self._corridors["net_twh"].abs().max(), 1.0),
        }
        self._lay_corridors()
        self._lay_labels()

    def _radius(self, total: float) -> float:
        return max(float(self._room * np.sqrt(total / self._most["pie"])), 2.5)

    def _width(self, gw: float) -> float:
        return max(float(0.55 * self._room * gw / self._most["gw"]), 2.5)

    def _arrow_size(self, twh: float) -> float:
        return max(float(0.4 * self._room * np.sqrt(abs(twh) / self._most["twh"])), 5.0)

    def _clearance(self, twh: float, gw: float) -> float:
        return max(0.8 * self._arrow_size(twh), self._width(gw) / 2) + 2

    def _lay_corridors(self) -> None:
        """Each gets a lane from its first region to its second, and a point for its arrow."""
        how = {"from": "first", "to": "first", "capacity_gw": "max"}
        table, bundles = self._corridors.groupby("corridor").agg(how), defaultdict(list)
        for name, start, end, gw in table.itertuples():
            bundles[min(start, end), max(start, end)].append((name, start < end, self._width(gw)))
        self._lanes: dict[str, Points] = {}
        for pair, route in schematic.routes(self._at, list(bundles), self._room).items():
            lanes = schematic.side_by_side(route, [width + 3 for *_, width in bundles[pair]])
            for (name, is_forward, _), lane in zip(bundles[pair], lanes, strict=True):
                self._lanes[name] = lane if is_forward else lane[::-1]
        self._arrows: dict[str, tuple[complex, complex]] = {}
        rims = self._centres[:, None] + self._room * np.append(0.6 * _AROUND, 0)
        for name, lane in self._lanes.items():
            others = [own for other, own in self._lanes.items() if other != name]
            arrows = [point + 0.3 * self._room * _AROUND for point, _ in self._arrows.values()]
            obstacles = np.concatenate([rims.ravel(), *others, *arrows])
            i = schematic.clearest(lane, obstacles, 0.7 * self._room)
            self._arrows[name] = lane[i], schematic.heading(lane)[i]

    def _lay_labels(self) -> None:
        """All regions get one; corridors, from the largest flow on, where there is room."""
        em = _FONT_PX if self._is_large else _PHONE_FONT_PX / _LEAST_SCALE
        radii = self._pies.sum(axis=1).groupby(level="region").max().map(self._radius)
        most = self._corridors.set_index("corridor")[["net_twh", "capacity_gw"]].abs()
        most = most.groupby(level=0).max().sort_values("net_twh", ascending=False)
        sizes = {name: self._clearance(twh, gw) for name, twh, gw in most.itertuples()}
        discs = [(point, radii[name]) for name, point in self._at.items()]
        discs += [(point, sizes[name]) for name, (point, _) in self._arrows.items()]
        marks = [point + radius * np.outer([0.4, 0.9], _AROUND).ravel() for point, radius in discs]
        labels = Labels(np.concatenate(marks), np.array(list(self._lanes.values())).ravel())
        self._name_sides, self._flow_sides = {}, {}
        for name, point in self._at.items():
            box = em * complex(0.6 * max(len(_short(name)), 7), 2.5)
            self._name_sides[name] = labels.beside(point, radii[name] + 2, box, must=True)
        for name, size in sizes.items():
            point, box = self._arrows[name][0], em * (1.8 + 1.2j)
            self._flow_sides[name] = labels.beside(point, size, box, must=False)
        x, y = labels.points.real, labels.points.imag
        self._x_range = [min(x.min(), x.mean() - 150) - 8, max(x.max(), x.mean() + 150) + 8]
        self._y_range = [y.min() - 8 - 40 * bool(self._lanes), y.max() + 8]

    def _key(self) -> tuple[Points, Points, list[dict[str, Any]]]:
        """A band and an arrow of round sizes below the map, and their captions."""
        gw, twh = (_round(self._most[of]) for of in ("gw", "twh"))
        middle = complex(np.mean(self._x_range), self._y_range[0] + 16)
        captions = [
            _caption(f"{gw:,g} GW", middle - 84, 1),
            _caption(f"{twh:,g} TWh net", middle + 42, 1),
        ]
        band = _band((middle - 130 + 40 * schematic.ALONG).astype(complex), self._width(gw))
        return band, middle + 20 + self._arrow_size(twh) * _ARROW, captions

    def _bands(self, rows: list[Row]) -> Iterator[dict[str, Any]]:
        bands = defaultdict(list)
        for row in rows:
            least = max((h for h in _CONGESTION if row["congested_hours"] >= h), default=0)
            bands[least].append(
                _band(self._lanes[row["corridor"]], self._width(row["capacity_gw"]))
            )
        for least, outlines in sorted(bands.items()):
            name, colour = _CONGESTION[least]
            yield _areas(outlines, colour, colour) | {"name": name, "legendrank": 2000}

    def _flows(self, rows: list[Row]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        """The arrows and the key, as traces and captions."""
        if not rows:
            return [], []
        band, arrow, captions = self._key()
        arrows = [arrow]
        for row in (row for row in rows if abs(row["net_twh"]) >= _LEAST_TWH):
            (point, heading), twh = self._arrows[row["corridor"]], row["net_twh"]
            arrows.append(point + np.sign(twh) * heading * self._arrow_size(twh) * _ARROW)
            if side := self._flow_sides[row["corridor"]]:
                words = f"<i>{number(abs(twh), 1)}</i>"
                clear = self._clearance(twh, row["capacity_gw"])
                captions.append(_caption(words, point + side * clear, side))
        traces = [_areas([band], _CONGESTION[0][1]), _areas(arrows, INK)]
        return [trace | {"showlegend": False} for trace in traces], captions

    def _wedges(self, pies: pd.DataFrame, palette: Palette) -> Iterator[dict[str, Any]]:
        totals = pies.sum(axis=1)
        empty = [self._at[name] + 4 * _AROUND for name in totals.index[totals <= 0]]
        if empty:
            yield _areas(empty, "white", INK) | {"showlegend": False}
        shares = pies.div(totals, axis=0)
        for (name, share), (_, end) in zip(
            shares.items(), shares.cumsum(axis=1).items(), strict=True
        ):
            wedges = []
            for region in share.index[share > 0.002]:
                turns = np.linspace(0, share[region], 2 + int(32 * share[region]))
                rim = self._radius(totals[region]) * 1j * np.exp(2j * np.pi * (turns - end[region]))
                wedges.append(self._at[region] + np.append(rim, [0] * int(share[region] < 0.998)))
            if wedges:
                yield _areas(wedges, palette[str(name)]) | {"name": charts.text(label(str(name)))}

    def draw(self, year: int, palette: Palette) -> Drawing:
        table = self._corridors[self._corridors["year"] == year]
        pies, rows = pd.DataFrame(self._pies.loc[year]), list[Row](table.to_dict("records"))
        flows, captions = self._flows(rows)
        tips = [(self._arrows[row["corridor"]][0], _told(row)) for row in rows]
        for name, point in self._at.items():
            pie, side = pies.T[name], self._name_sides[name]
            words = f"<b>{charts.text(_short(name))}</b><br>{number(pie.sum(), 2)} {self._unit}"
            captions.append(_caption(words, point + side * (self._radius(pie.sum()) + 2), side))
            parts = [f"{label(str(n))}: {number(x)} {self._unit}" for n, x in pie.items() if x > 0]
            tips.append((point, "<br>".join(map(charts.text, [name, *parts]))))
        points, texts = zip(*tips, strict=True)
        hover: dict[str, Any] = {
            "type": "scatter",
            "mode": "markers",
            "marker": {"opacity": 0},
            "text": texts,
        }
        hover |= {"hoverinfo": "text", "showlegend": False, **_xy(np.array(points))}
        width, height = np.ptp([self._x_range, self._y_range], axis=1).tolist()
        saved = table if rows else pies.add_suffix(f" ({self._unit})").reset_index()
        layout = {
            "annotations": captions,
            "xaxis": {"visible": False, "range": self._x_range},
            "yaxis": {"visible": False, "range": self._y_range, "scaleanchor": "x"},
            "height": round(height) + 90,
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
            "font": {"size": _FONT_PX},
            "hoverdistance": 30,
            "showlegend": True,
            "meta": {
                "rows": charts.rows_of(saved),
                "least_width": round(width * (1 if self._is_large else _LEAST_SCALE)),
                "phone_font": {"size": _FONT_PX if self._is_large else _PHONE_FONT_PX},
                "aspect": height / width,
            },
        }
        traces = [*self._bands(rows), *flows, *self._wedges(pies, palette), hover]
        return charts.with_legend_below(Drawing(traces, layout))
