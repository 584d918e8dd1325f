import random
from collections import Counter
from itertools import pairwise

import pytest

from remod.results.report.sankey import Node, lay_out, without_loops
from remod.results.report.sections.balance import yearly_links


def gains(links):
    found = Counter()
    for (source, target), twh in links.items():
        found[source] -= twh
        found[target] += twh
    return found


def test_carriers_and_converters_give_what_they_get(short_path):
    for links in yearly_links(short_path).values():
        inner = {n: twh for n, twh in gains(links).items() if n.role in ("carrier", "converter")}
        assert len(inner) > 5
        assert inner == pytest.approx(dict.fromkeys(inner, 0), abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_any_flows_are_drawn_forwards_and_apart(seed):
    chance = random.Random(seed)
    nodes = [Node(str(i), "pv", "carrier") for i in range(7)]
    links = {tuple(chance.sample(nodes, 2)): chance.uniform(1, 100) for _ in range(14)}
    cut = without_loops(links)
    assert [gains(cut)[n] for n in nodes] == pytest.approx([gains(links)[n] for n in nodes])
    placed = lay_out(cut)
    for column in range(max(placed.column.values()) + 1):
        spans = [(placed.top[n], placed.height[n]) for n, c in placed.column.items() if c == column]
        spans += [
            (placed.start[a, b], twh)
            for (a, b), twh in cut.items()
            if placed.column[a] < column < placed.column[b]
        ]
        assert all(
            top + height <= below + 1e-9 for (top, height), (below, _) in pairwise(sorted(spans))
        )
    for (a, b), twh in cut.items():
        assert placed.column[a] < placed.column[b]
        for node, top in ((a, placed.start[a, b]), (b, placed.end[a, b])):
            assert -1e-9 <= top - placed.top[node] <= placed.height[node] - twh + 1e-9
