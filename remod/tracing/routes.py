"""Moves what some places offer to those that want it, along the shortest routes that have room.

This is the method in plain numbers; `routing.py` writes the same for lanes.
"""

import heapq
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

# Between two places. A route that is not among these stays unused.
ROUTES_PER_PAIR = 8
# Less than this is rounding, by the bytes of a number.
LEAST_MOVED = {4: 1e-5, 8: 1e-11}


class Edge(NamedTuple):
    start: int
    end: int
    efficiency: float
    length: float


class Network(NamedTuple):
    places: int
    edges: tuple[Edge, ...]


class Route(NamedTuple):
    length: float
    source: int
    sink: int
    hops: tuple[tuple[int, int], ...]  # an edge, and 1 from its start to its end or else -1


@lru_cache(16)
def routes(network: Network) -> list[Route]:
    """Without loops, the shortest first; equally long ones by the numbers of their places."""
    leaving: list[list[tuple[int, int, int]]] = [[] for _ in range(network.places)]
    for number, edge in enumerate(network.edges):
        leaving[edge.start].append((edge.end, number, 1))
        leaving[edge.end].append((edge.start, number, -1))
    found = []
    for source in range(network.places):
        waiting: list[tuple[Route, tuple[int, ...]]] = [(Route(0.0, source, source, ()), (source,))]
        reached = Counter[int]()
        while waiting:
            route, visited = heapq.heappop(waiting)
            reached[route.sink] += 1
            if reached[route.sink] > ROUTES_PER_PAIR:
                continue
            found += [route] * bool(route.hops)
            for place, number, way in leaving[route.sink]:
                if place not in visited:
                    length = round(route.length + network.edges[number].length, 6)
                    longer = Route(length, source, place, (*route.hops, (number, way)))
                    heapq.heappush(waiting, (longer, (*visited, place)))
    return sorted(found)


def carry(
    network: Network,
    offers: Sequence[float],
    capacities: Sequence[float],
    flows: Sequence[float] | None,
) -> tuple[list[float], list[float]]:
    """What each place receives on balance, and the flows after it. A negative offer is a want.

    A flow is what is sent, and is negative towards an edge's start. To send against a flow lessens
    it, and so saves its losses.
    """
    left, flows, least = [*offers], [*(flows or [0.0] * len(capacities))], LEAST_MOVED[8]
    for _, source, sink, hops in routes(network):
        while left[source] > least and left[sink] < -least:
            arriving, factors = left[source], []
            for number, way in hops:
                flow, kept = way * flows[number], network.edges[number].efficiency
                is_against = flow < -least
                factors.append((is_against, 1 / kept if is_against else kept))
                room = -flow * kept if is_against else capacities[number] - flow
                arriving = min(arriving, room) * factors[-1][1]
            if not (amount := min(arriving, -left[sink])) > least:
                break
            left[sink] += amount
            for (number, way), (is_against, factor) in zip(hops[::-1], factors[::-1], strict=True):
                flows[number] += way * (amount if is_against else amount / factor)
                amount /= factor
            left[source] -= amount
    return [rest - offer for rest, offer in zip(left, offers, strict=True)], flows
