"""A traced year as plain data, with its linear parts collected.

Sums such as `a * wind + b * wind` become `(a + b) * wind`, with the yearly factor computed once.
The total of `a * load` becomes `a` times the total of `load`. Technologies that only scale a
profile therefore cost nothing per hour.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from remod.tracing.graph import Graph, Symbol
from remod.tracing.operations import Level
from remod.tracing.routes import Network

Terms = dict[Symbol | None, Any]  # hourly symbol, or None for 1 -> yearly factor


class Node(NamedTuple):
    op: str
    args: tuple[int, ...]
    value: float
    level: int


class Program(NamedTuple):
    """Nodes in an order that can be computed; all other fields hold their positions."""

    nodes: tuple[Node, ...]
    states: tuple[tuple[int, int, int], ...]  # the state, its first value, its next value
    outputs: tuple[int, ...]
    hourly: tuple[int, ...]
    often_zero: tuple[int, ...] = ()  # inputs
    places: int = 1  # all run the same nodes
    networks: tuple[Network, ...] = ()  # between them; `carry` and `flow` name one by its position


def build_program(
    graph: Graph,
    states: Mapping[Symbol, tuple[Any, Any]],
    outputs: Sequence[Any],
    hourly: Sequence[Any] = (),
    often_zero: Sequence[Symbol] = (),
) -> Program:
    """What is needed to compute `outputs` once a year and `hourly` every hour."""
    steps = {state: tuple(map(graph.number, pair)) for state, pair in states.items()}
    roots = [graph.number(value) for value in (*outputs, *hourly)]
    used = _reachable(roots, steps)
    simplify = _Simplifier(graph, used, [step[1] for step in steps.values()])
    steps = {s: tuple(map(simplify, steps[s])) for s in used if s.op == "state"}
    roots = [simplify(root) for root in roots]
    symbols = _reachable(roots, steps)
    place = {symbol: position for position, symbol in enumerate(symbols)}
    nodes = (Node(s.op, tuple(place[a] for a in s.args), s.value, int(s.level)) for s in symbols)
    return Program(
        nodes=tuple(nodes),
        states=tuple((place[s], place[a], place[b]) for s, (a, b) in steps.items() if s in place),
        outputs=tuple(place[root] for root in roots[: len(outputs)]),
        hourly=tuple(place[root] for root in roots[len(outputs) :]),
        often_zero=tuple(place[symbol] for symbol in often_zero if symbol in place),
    )


def _reachable(roots: Iterable[Symbol], steps: Mapping[Symbol, Sequence[Symbol]]) -> list[Symbol]:
    seen: set[Symbol] = set()
    pending = list(roots)
    while pending:
        symbol = pending.pop()
        if symbol not in seen:
            seen.add(symbol)
            pending += [*symbol.args, *steps.get(symbol, ())]
    return sorted(seen, key=lambda symbol: symbol.index)


def _is_floored(symbol: Symbol) -> bool:
    """Whether it is `max(x, 0)`."""
    return symbol.op == "max" and symbol.args[1].op == "constant" and symbol.args[1].value == 0


def _is_linear(symbol: Symbol) -> bool:
    if symbol.level not in (Level.FORESEEN, Level.HOURLY):
        return False
    yearly = [arg.level <= Level.YEARLY for arg in symbol.args]
    return (
        symbol.op in ("add", "sub")
        or (symbol.op == "mul" and any(yearly))
        or (symbol.op == "div" and yearly[1])
    )


class _Simplifier:
    def __init__(self, graph: Graph, used: Sequence[Symbol], next_states: Sequence[Symbol]) -> None:
        self.graph = graph
        # How often each symbol is computed with in the hour. A sum that is needed as such, or by
        # several others, stays one term of those that build on it.
        uses = Counter(dict.fromkeys(next_states, 2))
        for symbol in reversed(used):
            if not _is_linear(symbol):
                uses.update(symbol.args * 2 * (symbol.op != "total"))
            elif uses[symbol]:
                is_sum = symbol.op in ("add", "sub")
                uses.update(symbol.args * (1 if is_sum else min(uses[symbol], 2)))
        self.terms: dict[Symbol, Terms] = {}
        self.sizes: dict[Symbol, bool] = {}
        self.built: dict[Symbol, Symbol] = {}
        for symbol in used:
            if _is_linear(symbol):
                self.terms[symbol] = terms = self._collect(symbol)
                if uses[symbol] > 1 and len(terms) > 1:
                    self.terms[symbol] = {self(symbol): 1.0}
            else:
                self.built[symbol] = built = self._rebuild(symbol)
                if built.level > Level.YEARLY:
                    self.terms[symbol] = {built: 1.0}
                else:
                    self.terms[symbol] = {None: built.value if built.op == "constant" else built}

    def __call__(self, symbol: Symbol) -> Symbol:
        if symbol not in self.built:
            self.built[symbol] = self._sum(self.terms[symbol])
        return self.built[symbol]

    def _collect(self, symbol: Symbol) -> Terms:
        first, second = (self.terms[arg] for arg in symbol.args)
        if symbol.op == "div":
            inverse = self.graph.apply("div", 1.0, second[None])
            return {term: factor * inverse for term, factor in first.items()}
        if symbol.op == "mul":
            if symbol.args[0].level <= Level.YEARLY:
                first, second = second, first
            return {term: factor * second[None] for term, factor in first.items()}
        terms = dict(first)
        for term, factor in second.items():
            before = terms.get(term, 0.0)
            terms[term] = before + factor if symbol.op == "add" else before - factor
        return terms

    def _rebuild(self, symbol: Symbol) -> Symbol:
        graph = self.graph
        if symbol.op != "total":
            args = [self(arg) for arg in symbol.args]
            if _is_floored(symbol):
                return self._positive_part(args[0])
            if symbol.op == "min" and all(map(_is_floored, args)):
                return self._positive_part(graph.node("min", args[1].args[0], args[0].args[0]))
            return graph.node(symbol.op, *args, value=symbol.value)
        terms = self.terms[symbol.args[0]].items()
        return graph.number(
            sum(f * graph.node("total", graph.number(1.0) if t is None else t) for t, f in terms)
        )

    def _positive_part(self, symbol: Symbol) -> Symbol:
        if self._is_size(symbol):
            return symbol
        return self.graph.node("max", self._unfloored(symbol), self.graph.number(0.0))

    def _unfloored(self, symbol: Symbol) -> Symbol:
        """Within a minimum that is floored at zero, no operand needs a floor of its own."""
        if symbol.op == "min":
            first, second = symbol.args
            # A NaN in second place passes through to the floor, which makes it zero as before.
            return self.graph.node("min", first, self._unfloored(second))
        if _is_floored(symbol):
            return self._unfloored(symbol.args[0])
        return symbol

    def _is_size(self, symbol: Symbol) -> bool:
        """Whether a value is certainly neither negative nor NaN, given finite inputs."""
        if symbol not in self.sizes:
            op, args = symbol.op, symbol.args
            if op == "constant":
                is_size = 0 <= symbol.value < math.inf
            elif op == "max":
                is_size = self._is_size(args[1])
            elif op == "div":
                is_size = self._is_size(args[0]) and self._is_positive(args[1])
            else:
                parts = args[1:] if op == "where" else args
                is_size = op in ("add", "mul", "min", "where") and all(map(self._is_size, parts))
            self.sizes[symbol] = is_size
        return self.sizes[symbol]

    def _is_positive(self, symbol: Symbol) -> bool:
        floor = symbol.args[1] if symbol.op == "max" else symbol
        return floor.op == "constant" and floor.value > 0

    def _sum(self, terms: Terms) -> Symbol:
        total = terms.get(None, 0.0)
        # What is known first is added first, to keep the chain of dependent steps short.
        for term in sorted((t for t in terms if t is not None), key=lambda t: (t.level, t.index)):
            factor = terms[term]
            is_minus_one = not isinstance(factor, Symbol) and factor == -1
            total = total - term if is_minus_one else total + factor * term
        return self.graph.number(total)
