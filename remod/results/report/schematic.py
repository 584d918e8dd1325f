"""Where a map's regions, corridors and labels go, so that they hide each other least.

Points are complex numbers, in pixels of the map at its full size.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Pair = tuple[str, str]
ALONG = np.linspace(0, 1, 25)
# How far the middle of a route may lie from the straight line, as a share of its length.
_BENDS = np.linspace(-0.36, 0.36, 25)
# No two regions are closer than this share of the distance that they would have on a grid.
_LEAST_GAP = 0.72
_ROUNDS = 60
# How bad it is to cover a point of a line and of another label, if one of a mark counts 1.
_LINE_WEIGHT, _LABEL_WEIGHT = 0.3, 3.0
_SIDES = np.array([-1j, 1j, 1, -1, 0.7 - 0.7j, -0.7 - 0.7j, 0.7 + 0.7j, -0.7 + 0.7j])


def _along_corridors(names: Sequence[str], pairs: Sequence[Pair]) -> list[str]:
    """An order in which most neighbours follow each other."""
    near = {name: {end for pair in pairs if name in pair for end in pair} for name in names}
    left, order = sorted(names, key=lambda name: len(near[name])), list[str]()
    while left:
        neighbours = (name for last in order[::-1] for name in left if name in near[last])
        order.append(next(neighbours, left[0]))
        left.remove(order[-1])
    return order


def places(
    regions: Mapping[str, Mapping[str, Any]], pairs: Sequence[Pair], size: float
) -> dict[str, complex]:
    """At their coordinates, moved apart where they crowd; on a circle if any has none."""
    degrees = np.array([(r.get("latitude"), r.get("longitude")) for r in regions.values()], float)
    if not (np.isfinite(degrees).all() and np.ptp(degrees, axis=0).any()):
        order = _along_corridors(list(regions), pairs)
        turns = -np.exp(-2j * np.pi * np.arange(len(order)) / len(order))
        return dict(zip(order, (size / 2 * turns).tolist(), strict=True))
    north, east = degrees.T
    east = (east - east[0] + 180) % 360  # a country may span the date line
    points = east * np.cos(np.radians(north.mean())) + 1j * north
    points = _fitted(points, size) + 0.01 * np.exp(1j * np.arange(len(points)))  # none coincide
    for _ in range(_ROUNDS):
        apart = points[:, None] - points
        overlap = (_LEAST_GAP * size / np.sqrt(len(points)) - np.abs(apart)).clip(min=0)
        points += 0.3 * (overlap * apart / np.abs(apart).clip(min=1e-9)).sum(axis=1)
    return dict(zip(regions, _fitted(points, size).tolist(), strict=True))


def _fitted(points: Points, size: float) -> Points:
    return np.asarray(
        (points - points.mean()) * size / max(np.ptp(points.real), np.ptp(points.imag))
    )


def distances(points: Points, others: Points) -> NDArray[np.float64]:
    """From each point to the nearest of the others."""
    return np.asarray(np.abs(points[..., None] - others).min(axis=-1, initial=np.inf))


def routes(at: Mapping[str, complex], pairs: Sequence[Pair], room: float) -> dict[Pair, Points]:
    """Arcs that keep `room` from other regions and, if they can, from the shorter routes."""
    found, taken = {}, np.empty(0, complex)
    for pair in sorted(pairs, key=lambda pair: abs(at[pair[1]] - at[pair[0]])):
        start, end = at[pair[0]], at[pair[1]]
        arcs = start + (end - start) * (ALONG + 4j * _BENDS[:, None] * ALONG * (1 - ALONG))
        others = np.array([point for name, point in at.items() if name not in pair], complex)
        hidden = (1 - distances(arcs, others) / (1.3 * room)).clip(min=0).max(axis=1)
        crowded = (1 - distances(arcs[:, 4:-4], taken) / (0.6 * room)).clip(min=0).mean(axis=1)
        found[pair] = arcs[(3 * hidden + 2 * crowded + np.abs(_BENDS)).argmin()]
        taken = np.append(taken, found[pair])
    return found


def heading(route: Points) -> Points:
    """Its direction at each point, of length 1."""
    steps = np.gradient(route)
    return np.asarray(steps / np.abs(steps))


def side_by_side(route: Points, widths: Sequence[float]) -> Iterator[Points]:
    """The middle lines of lanes along a route."""
    edges = np.cumsum([0, *widths]) - sum(widths) / 2
    return (route + 1j * heading(route) * offset for offset in (edges[1:] + edges[:-1]) / 2)


def clearest(route: Points, obstacles: Points, enough: float) -> int:
    """Which of its points is free of the obstacles, and else nearest to its middle."""
    return int((distances(route, obstacles).clip(max=enough) / enough - abs(ALONG - 0.5)).argmax())


class Labels:
    """Finds room for one label after another. `lines` may be covered if need be."""

    def __init__(self, marks: Points, lines: Points) -> None:
        self.points = np.append(marks, lines)
        self._weights = np.append(np.ones(len(marks)), np.full(len(lines), _LINE_WEIGHT))

    def beside(self, centre: complex, radius: float, size: complex, *, must: bool) -> complex:
        """The direction from a disc in which a label covers least; 0 if it finds no room."""
        shifts = np.sign(_SIDES.real) * size.real + 1j * np.sign(_SIDES.imag) * size.imag
        middles = centre + radius * _SIDES + shifts / 2
        apart = middles[:, None] - self.points
        is_covered = (abs(apart.real) < size.real / 2) & (abs(apart.imag) < size.imag / 2)
        best = (covered := is_covered @ self._weights).argmin()
        if covered[best] >= 1 and not must:
            return 0
        across = np.linspace(-0.5, 0.5, 2 + int(size.real / 8))[:, None] * size.real
        box = middles[best] + across + 1j * np.linspace(-0.5, 0.5, 5) * size.imag
        self.points = np.append(self.points, box)
        self._weights = np.append(self._weights, np.full(box.size, _LABEL_WEIGHT))
        return complex(_SIDES[best])
