"""Finds what a segment need not compute in an hour in which some value has a known sign.

With no surplus, say, all that is clamped to the surplus is zero, and so is all that it scales.
That follows from the arithmetic alone, so it holds for users' rules too.
"""

import heapq
from collections import ChainMap, Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from remod.tracing.operations import ANY, EFFECTS, NEGATIVE, POSITIVE, Level, signs_of
from remod.tracing.program import Node
from remod.tracing.schedule import Hour

# A test costs about four steps, and more where the processor guesses it wrong.
LEAST_SAVED = 35
# How far a sign is followed; this keeps the analysis linear in the size of the hour.
MOST_FOLLOWED = 400
Signs = Mapping[int, int]


class Shortcut(NamedTuple):
    """If no lane's `gate` has the sign `lacking`, `steps` do the work of the segment."""

    gate: int
    lacking: int
    steps: list[int]
    same_as: dict[int, int | None]  # steps that equal another value, or zero


def _sign(node: Node, signs: Signs) -> int:
    return signs_of(node.op, node.value, [signs[arg] for arg in node.args])


def _same_as(step: int, node: Node, signs: Signs) -> int | None:
    """The step itself where it has to be computed."""
    known = [signs[arg] for arg in node.args]
    if not signs[step] or (node.op == "accumulate" and not known[0]):
        return None
    if node.op in ("add", "sub", "or") and not known[1]:
        return node.args[0]
    if node.op in ("add", "or", "where") and not known[0]:
        return node.args[-1]
    return step


class Shortcuts:
    def __init__(self, hour: Hour, may_be_zero: Collection[int]) -> None:
        self.nodes = nodes = hour.nodes
        self.readers = defaultdict(list)
        self.signs: dict[int, int] = {}
        for position, node in enumerate(nodes):
            self.signs[position] = _sign(node, self.signs)
            for arg in node.args:
                self.readers[arg].append(position)
        self.segment_of = {step: s for s, steps in enumerate(hour.segments) for step in steps}
        self.candidates = defaultdict(list)
        for gate, lacking in self._gates(may_be_zero):
            changed = self._consequences(gate, lacking)
            touched = Counter(self.segment_of.get(step, -1) for step in changed)
            for segment, count in touched.items():
                if segment > self.segment_of.get(gate, -1) and count > 2:
                    self.candidates[segment].append((gate, lacking, changed))

    def _gates(self, may_be_zero: Collection[int]) -> Iterator[tuple[int, int]]:
        """Sums of either sign that are cut off at zero, and inputs that are often zero."""
        yield from ((position, ANY) for position in may_be_zero)
        for step in self.segment_of:
            if self.nodes[step].op in ("add", "sub"):
                yield from (
                    (step, sign) for sign in (NEGATIVE, POSITIVE) if self.signs[step] & sign
                )

    def _consequences(self, gate: int, lacking: int) -> dict[int, int]:
        changed = {gate: self.signs[gate] & ~lacking}
        signs, pending, last = ChainMap(changed, self.signs), sorted(self.readers[gate]), gate
        while pending and len(changed) < MOST_FOLLOWED:
            if (position := heapq.heappop(pending)) != last:
                last, sign = position, _sign(self.nodes[position], signs)
                if sign != self.signs[position]:
                    changed[position] = sign
                    for reader in self.readers[position]:
                        heapq.heappush(pending, reader)
        return changed

    def of(self, segment: int, steps: list[int]) -> list[Shortcut]:
        """Those that save most, of a yearly gate and of an hourly one."""
        best: dict[bool, tuple[int, Shortcut]] = {}
        for gate, lacking, changed in self.candidates[segment]:
            found = Shortcut(
                gate, lacking, *self._left(segment, steps, ChainMap(changed, self.signs))
            )
            saved = len(steps) - len(found.steps) + len(found.same_as)
            is_hourly = self.nodes[gate].level > Level.YEARLY
            # Later rules have less left to do, so their gate holds more often.
            if saved >= max(LEAST_SAVED, best.get(is_hourly, (0,))[0] - is_hourly * 3):
                best[is_hourly] = saved, found
        return [found for _, found in sorted(best.values(), key=lambda pair: -pair[0])]

    def _left(
        self, segment: int, steps: list[int], signs: Signs
    ) -> tuple[list[int], dict[int, int | None]]:
        needed: set[int | None] = set()
        left, same_as = [], {}
        for step in reversed(steps):
            node = self.nodes[step]
            is_kept = any(self.segment_of.get(r, segment) > segment for r in self.readers[step])
            if step in needed or is_kept or node.op in EFFECTS:
                left.append(step)
                if (same := _same_as(step, node, signs)) != step:
                    same_as[step] = same
                needed.update([same] if step in same_as else node.args)
        return left[::-1], same_as
