"""`routes.carry` as an LLVM function on lanes, which loops over a table of the routes.

One wide integer has a bit for each place that gives nothing in any lane, for each that wants
nothing, and for each way of an edge that is known to be full. A route with such a bit is skipped.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial, reduce
from itertools import accumulate, product
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from remod.tracing.instructions import Instructions
from remod.tracing.routes import LEAST_MOVED, Network, routes

_INDEX = ir.IntType(64)


def carrier(outer: Instructions, network: Network, stride: int) -> ir.Function:
    """Takes the first place's offer, the edges' flows and their capacities, and changes the first
    two in place. The places' offers lie `stride` vectors apart."""
    module = outer.builder.module
    signature = ir.FunctionType(ir.VoidType(), [outer.vector.as_pointer()] * 3)
    function = ir.Function(module, signature, module.get_unique_name("carry"))
    function.linkage = "internal"
    function.attributes.add("noinline")
    builder = ir.IRBuilder(function.append_basic_block())
    _Carrier(Instructions(builder, outer.scalar, outer.width), network, stride).emit()
    builder.ret_void()
    return function


class _Carrier:
    def __init__(self, do: Instructions, network: Network, stride: int) -> None:
        self.do, self.builder, self.places, self.stride = do, do.builder, network.places, stride
        self.offers, self.flows, self.capacities = do.builder.function.args
        self.zero = do.constant(0.0)
        self.least = do.constant(LEAST_MOVED[4 if do.width > 1 else 8])
        self.bits = ir.IntType(-(-2 * (network.places + len(network.edges)) // 64) * 64)
        self.closed = cgutils.alloca_once_value(do.builder, self.bits(0))
        self.routes = found = routes(network)
        hops = [hop for route in found for hop in route.hops]
        kept = [network.edges[number].efficiency for number, _ in hops]
        self.edges = len(network.edges)
        self.needs = self._table(
            self.bits,
            [
                sum(self._bit(*hop) for hop in r.hops) | 1 << r.source | 1 << self.places + r.sink
                for r in found
            ],
        )
        self.source = self._table(_INDEX, [route.source for route in found])
        self.sink = self._table(_INDEX, [route.sink for route in found])
        self.first_hop = self._table(_INDEX, [0, *accumulate(len(r.hops) for r in found)])
        self.edge = self._table(_INDEX, [number for number, _ in hops])
        self.way = self._table(do.scalar, [float(way) for _, way in hops])
        self.kept = self._table(do.scalar, kept)
        self.per_kept = self._table(do.scalar, [1 / share for share in kept])
        self.own_bit = self._table(self.bits, [self._bit(*hop) for hop in hops])
        self.others = self._table(self.bits, [~self._bit(number, -way) for number, way in hops])
        self.place_bit = self._table(self.bits, [1 << bit for bit in range(2 * self.places)])

    def _bit(self, edge: int, way: int) -> int:
        return 1 << 2 * (self.places + edge) + (way < 0)

    def _table(self, element: Any, values: Sequence[Any]) -> Callable[[Any], Any]:
        builder = self.builder
        content = ir.ArrayType(element, len(values))([element(value) for value in values])
        table = cgutils.global_constant(builder, builder.module.get_unique_name("routes"), content)
        return lambda index: builder.load(builder.gep(table, [_INDEX(0), index]))

    def _offer(self, place: Any) -> Any:
        return self.builder.gep(self.offers, [self.builder.mul(place, _INDEX(self.stride))])

    def _movable(self, offer: Any, want: Any) -> Any:
        return self.do.compute("min", offer, self.builder.fsub(self.zero, want))

    def _close(self, bit: Any, amount: Any) -> None:
        builder = self.builder
        is_none = self.do.in_no_lane(">", amount, self.matters_from)
        closing = builder.select(is_none, bit, self.bits(0))
        builder.store(builder.or_(builder.load(self.closed), closing), self.closed)

    def _close_place(self, place: Any) -> None:
        builder = self.builder
        offer, as_sink = builder.load(self._offer(place)), builder.add(place, _INDEX(self.places))
        self._close(self.place_bit(place), offer)
        self._close(self.place_bit(as_sink), builder.fsub(self.zero, offer))

    def _return_if_done(self) -> None:
        builder, closed = self.builder, self.builder.load(self.closed)
        for first in (0, self.places):
            every = self.bits((1 << self.places) - 1 << first)
            with builder.if_then(builder.icmp_unsigned("==", builder.and_(closed, every), every)):
                builder.ret_void()

    def emit(self) -> None:
        builder = self.builder
        offers = [builder.load(self._offer(_INDEX(place))) for place in range(self.places)]
        most, least = (reduce(partial(self.do.compute, op), offers) for op in ("max", "min"))
        # A lane in which all give, or all want, would keep routes open in vain.
        has_both = self.do.compute("lt", self.least, self._movable(most, least))
        self.matters_from = builder.select(has_both, self.least, self.do.constant(math.inf))
        for place in range(self.places):
            self._close_place(_INDEX(place))
        self._return_if_done()
        for edge in range(self.edges):
            flow, most = (
                builder.load(cgutils.gep(builder, x, edge)) for x in builder.function.args[1:]
            )
            self._close(self.bits(self._bit(edge, 1)), builder.fsub(most, flow))
            self._close(self.bits(self._bit(edge, -1)), builder.fadd(most, flow))
        with self._candidates() as route:
            lacking = builder.and_(self.needs(route), builder.load(self.closed))
            with builder.if_then(builder.icmp_unsigned("==", lacking, self.bits(0)), likely=False):
                again, done = builder.append_basic_block(), builder.append_basic_block()
                ends = (builder.load(self._offer(end(route))) for end in (self.source, self.sink))
                is_idle = self.do.in_no_lane(">", self._movable(*ends), self.least)
                builder.cbranch(is_idle, done, again)
                builder.position_at_end(again)
                builder.cbranch(self._move(route), again, done)
                builder.position_at_end(done)
                self._close_place(self.source(route))
                self._close_place(self.sink(route))
                self._return_if_done()

    @contextmanager
    def _candidates(self) -> Iterator[Any]:
        """A loop over the routes from a place that gives to one that wants, as bits of a set."""
        builder, closed = self.builder, self.builder.load(self.closed)
        count = -(-len(self.routes) // 64)
        words = ir.VectorType(_INDEX, count)
        ends = [words(None), words(None)]
        for side, place in product(range(2), range(self.places)):
            own = sum(
                1 << n for n, r in enumerate(self.routes) if (r.source, r.sink)[side] == place
            )
            bit = builder.and_(closed, self.bits(1 << side * self.places + place))
            more = builder.or_(ends[side], words([own >> 64 * n & 2**64 - 1 for n in range(count)]))
            ends[side] = builder.select(cgutils.is_null(builder, bit), more, ends[side])
        stored = cgutils.alloca_once_value(builder, builder.and_(*ends))
        left = cgutils.alloca_once(builder, _INDEX)
        with cgutils.for_range(builder, _INDEX(count)) as word:
            first = builder.bitcast(stored, _INDEX.as_pointer())
            builder.store(builder.load(builder.gep(first, [word.index])), left)
            test, body, after = (builder.append_basic_block() for _ in range(3))
            builder.branch(test)
            builder.position_at_end(test)
            bits = builder.load(left)
            builder.cbranch(cgutils.is_null(builder, bits), after, body)
            builder.position_at_end(body)
            builder.store(builder.and_(bits, builder.sub(bits, _INDEX(1))), left)
            lowest = builder.cttz(bits, cgutils.true_bit)
            yield builder.add(builder.mul(word.index, _INDEX(64)), lowest)
            builder.branch(test)
            builder.position_at_end(after)

    @contextmanager
    def _hops(self, route: Any, backwards: bool) -> Iterator[tuple[Any, Any, Any, Any]]:
        """The hop, where its edge's flow is kept, that flow its way, and if it is against it."""
        builder = self.builder
        first, end = self.first_hop(route), self.first_hop(builder.add(route, _INDEX(1)))
        with cgutils.for_range(builder, builder.sub(end, first)) as loop:
            from_end = builder.sub(builder.sub(end, _INDEX(1)), loop.index)
            hop = from_end if backwards else builder.add(first, loop.index)
            at = builder.gep(self.flows, [self.edge(hop)])
            flow = builder.fmul(builder.load(at), self.do.broadcast(self.way(hop)))
            yield hop, at, flow, self.do.compute("lt", flow, builder.fsub(self.zero, self.least))

    def _capacity(self, hop: Any) -> Any:
        return self.builder.load(self.builder.gep(self.capacities, [self.edge(hop)]))

    def _move(self, route: Any) -> Any:
        """Returns whether to go on, as a flow that stood against it may have turned."""
        builder, do, zero = self.builder, self.do, self.zero
        source, sink = self._offer(self.source(route)), self._offer(self.sink(route))
        carried = cgutils.alloca_once_value(builder, builder.load(source))
        opposed = cgutils.alloca_once_value(builder, zero)
        with self._hops(route, backwards=False) as (hop, _, flow, is_against):
            kept, per_kept = do.broadcast(self.kept(hop)), do.broadcast(self.per_kept(hop))
            lessening = builder.fmul(builder.fsub(zero, flow), kept)
            room = builder.select(is_against, lessening, builder.fsub(self._capacity(hop), flow))
            factor = builder.select(is_against, per_kept, kept)
            builder.store(
                builder.fmul(do.compute("min", builder.load(carried), room), factor), carried
            )
        amount = do.compute("min", builder.load(carried), builder.fsub(zero, builder.load(sink)))
        amount = builder.select(do.compute("lt", self.least, amount), amount, zero)
        builder.store(builder.fadd(builder.load(sink), amount), sink)
        builder.store(amount, carried)
        with self._hops(route, backwards=True) as (hop, at, flow, is_against):
            kept, per_kept = do.broadcast(self.kept(hop)), do.broadcast(self.per_kept(hop))
            after = builder.load(carried)
            before = builder.fmul(after, builder.select(is_against, kept, per_kept))
            flow = builder.fadd(flow, builder.select(is_against, after, before))
            builder.store(builder.fmul(flow, do.broadcast(self.way(hop))), at)
            builder.store(before, carried)
            builder.store(builder.select(is_against, amount, builder.load(opposed)), opposed)
            builder.store(builder.and_(builder.load(self.closed), self.others(hop)), self.closed)
            self._close(self.own_bit(hop), builder.fsub(self._capacity(hop), flow))
        builder.store(builder.fsub(builder.load(source), builder.load(carried)), source)
        return builder.not_(do.in_no_lane(">", builder.load(opposed), zero))
