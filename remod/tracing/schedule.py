"""Orders the steps of a program's hour, and cuts them into segments.

A processor decodes a long hour more slowly than it computes it. So each segment is a short loop
over groups of lanes, and only what later segments need is written to memory.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import NamedTuple

from remod.tracing.operations import SERIES, Level
from remod.tracing.program import Node, Program

# The most steps of a segment, and what its loop costs, in values passed through memory.
SEGMENT_STEPS, LOOP_COST = 130, 4
# Hours per block. Values read ahead are computed a block at a time, so they stay in the cache, and
# totals are summed by block, so float32 loses little.
BLOCK = 384
# What lanes share is computed with hours in the lanes, and so up to a vector beyond its end.
SPARE_HOURS = 16
_DIFFERING = ("input", "own_parameter", "own_series", "pooled")


class Hour(NamedTuple):
    nodes: tuple[Node, ...]  # the program's, then the effects
    segments: list[list[int]]
    is_common: list[bool]  # whether a node is the same in all lanes
    # What is computed a block of hours at a time, and for how many hours beyond the block.
    buffered: dict[int, int]


def look_ahead(program: Program) -> list[int]:
    """By how many hours at most each node is needed ahead of the present one."""
    reach = [0] * len(program.nodes)
    for position, node in reversed(list(enumerate(program.nodes))):
        hours = int(node.value) if node.op == "shift" else 0
        for arg in node.args:
            reach[arg] = max(reach[arg], reach[position] + hours)
    return reach


def _common(nodes: Sequence[Node]) -> list[bool]:
    is_common: list[bool] = []
    for op, args, _, level in nodes:
        is_common.append(
            level <= Level.FORESEEN and op not in _DIFFERING and all(is_common[a] for a in args)
        )
    return is_common


def _buffered(program: Program) -> dict[int, int]:
    """What is read ahead or by other places, and what all lanes share."""
    nodes, is_common = program.nodes, _common(program.nodes)
    read = {
        a for node, common in zip(nodes, is_common, strict=True) if not common for a in node.args
    }
    shared = {a for a in read if is_common[a] and nodes[a].op != "shift"}
    shifted = {node.args[0] for node in nodes if node.op in ("shift", "pooled")}
    reach = look_ahead(program)
    return {
        position: reach[position]
        for position in sorted(shared | shifted)
        if nodes[position].level == Level.FORESEEN and nodes[position].op not in SERIES
    }


def workspace_rows(program: Program) -> int:
    """Enough for every node, with the totals' partial sums and the buffers."""
    buffers = sum(BLOCK + reach + SPARE_HOURS for reach in _buffered(program).values())
    edges = sum(len(network.edges) for network in program.networks)
    return 2 * (len(program.nodes) + edges) + buffers + 1


def computed_for(
    nodes: Sequence[Node], roots: Collection[int], given: Collection[int]
) -> list[int]:
    """The hourly steps that `roots` need, leaving out what is read from memory."""
    found, pending = set(), list(roots)
    while pending:
        node = nodes[position := pending.pop()]
        is_read = position in given or node.op in (*SERIES, "shift", "state")
        if position not in found and node.level > Level.YEARLY and not is_read:
            found.add(position)
            pending += node.args
    return sorted(found)


def schedule(program: Program) -> Hour:
    nodes = list(program.nodes)

    def append(op: str, arg: int, value: int = 0) -> int:
        nodes.append(Node(op, (arg,), value, Level.HOURLY))
        return len(nodes) - 1

    effects = [
        append("accumulate", n.args[0], p) for p, n in enumerate(nodes[:]) if n.op == "total"
    ]
    effects += [append("record", position, row) for row, position in enumerate(program.hourly)]
    for state, _, following in program.states:
        # Otherwise two states that swap their values would each have to wait for the other.
        source = append("copy", following) if nodes[following].op == "state" else following
        effects.append(append("advance", source, state))
    effects.sort(key=lambda effect: nodes[effect].args)
    buffered = _buffered(program)
    order = _with_few_values_alive(nodes, computed_for(nodes, effects, buffered), effects)
    # All places must have got as far as a `carry`, so each is a segment of its own.
    stretches = groupby(order, lambda step: step if nodes[step].op == "carry" else -1)
    segments = [segment for _, steps in stretches for segment in _cut(nodes, [*steps], order)]
    return Hour(tuple(nodes), segments, _common(nodes), buffered)


def _with_few_values_alive(nodes: list[Node], steps: list[int], effects: list[int]) -> list[int]:
    """A step comes as late as it can, unless it is the last to need some value."""
    readers = defaultdict(list)
    for step in steps:
        for arg in dict.fromkeys(nodes[step].args):
            readers[arg].append(step)
    unread = {step: len(readers[step]) for step in steps}
    needs: dict[int, list[int]] = {}
    depth: dict[int, int] = {}
    for step in steps:
        # The longest chain first, or the others' values would wait all through it.
        needs[step] = sorted(
            {a for a in nodes[step].args if a in depth}, key=lambda a: (-depth[a], a)
        )
        depth[step] = 1 + max((depth[arg] for arg in needs[step]), default=0)
    done: dict[int, None] = {}

    def lacking(step: int) -> list[int]:
        node = nodes[step]
        earlier = readers[int(node.value)] if node.op == "advance" else []
        return [other for other in (*needs[step], *earlier) if other not in done]

    def frees(step: int) -> bool:
        return not readers[step] or any(unread[arg] == 1 for arg in needs[step])

    pending = effects[::-1]
    while pending:
        if (step := pending[-1]) in done:
            pending.pop()
        elif missing := lacking(step):
            pending += missing[::-1]
        else:
            done[pending.pop()] = None
            for arg in needs[step]:
                unread[arg] -= 1
            nearly_spent = [arg for arg in needs[step] if unread[arg] == 1]
            followers = [other for value in (step, *nearly_spent) for other in readers[value]]
            pending += [other for other in followers[::-1] if frees(other) and not lacking(other)]
    return list(done)


def _cut(nodes: list[Node], order: list[int], whole: list[int]) -> list[list[int]]:
    """A stretch of the `whole` order, into the segments with the fewest loads and stores."""
    places = enumerate(whole, -whole.index(order[0]))
    last_read = {arg: place for place, step in places for arg in nodes[step].args}
    best = [(0, 0)]  # for each end: the cost so far, and where its last segment begins
    for end in range(1, len(order) + 1):
        loaded: set[int] = set()
        options, stores = [], 0
        for start in reversed(range(max(end - SEGMENT_STEPS, 0), end)):
            step = order[start]
            stores += last_read.get(step, 0) >= end
            loaded.discard(step)
            loaded.update(nodes[step].args)
            options.append((best[start][0] + len(loaded) + stores + LOOP_COST, start))
        best.append(min(options))
    segments, end = [], len(order)
    while end:
        segments.append(order[best[end][1] : end])
        end = best[end][1]
    return segments[::-1]
