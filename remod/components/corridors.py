"""Lines and pipes between regions."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, cast

from remod.components.framework.balance import Balance
from remod.components.framework.base import Spec, action
from remod.components.framework.books import Book, Key
from remod.components.framework.constants import ELECTRICITY, NEGLIGIBLE_GW
from remod.components.framework.declarations import OMITTED, State, constant, text
from remod.components.framework.technology import Linear, Technology
from remod.components.framework.world import Part, World
from remod.tracing.functions import is_zero, maximum, where
from remod.tracing.routes import Network

# In a region's balance: what it gets from the others, and half the losses of its corridors.
EXCHANGE, CORRIDOR_LOSSES = "exchange", "corridor_losses"
# What a corridor tallies, from its first region to its second and back.
DIRECTIONS = ("forward", "backward")
SENT, PEAK, FULL_HOURS, FLOW = "{}_gwh", "{}_peak_gw", "{}_full_hours", "corridor"
# From this share of its capacity on, a corridor or a line is congested.
FULL = 0.999


class Corridor(Technology):
    """A type of line or pipe. Its stock and its limits are those of each corridor of this type.

        received = sent * (1 - loss_per_1000_km * length / 1000),  sent <= existing + stock

    In GW and km, in one direction or the other. Flows are chosen freely, as in a transport model.
    """

    kind = "corridor"
    unit, price_unit = "GW", "EUR/kW/km"

    initial_stock = commissioned = actual_stock = installed_capacity = follows = OMITTED
    min_stock = min_deployment = OMITTED
    carrier: str = text("What it carries; one that balances in every hour.", ELECTRICITY)
    loss_per_1000_km: float = constant("%", "Of what is sent.", 0, high=100)
    detour: float = constant("-", "Length over the distance of its regions.", 1.25, low=1)

    @classmethod
    def size(cls, spec: Spec, specs: Any) -> Linear:
        return {None: spec.get("length_km") or 0.0}


class Line(NamedTuple):
    """A corridor as one region sees it."""

    name: str
    capacity: float
    starts_here: float  # 1 or 0
    ends_here: float


class Corridors(Part):
    """All corridors of one carrier, from one region. `reach` is the GW of those that end here."""

    def __init__(self, world: World, carrier: str, network: Network, lines: Sequence[Line]) -> None:
        super().__init__(world, f"{carrier}:corridors")
        self._balance, self._network, self.lines = Balance.of(world, carrier), network, lines
        self.reach = sum(line.capacity * (line.starts_here + line.ends_here) for line in lines)
        world.corridors[carrier] = self
        peaks = (f"{line.name}.{way}" for line in lines for way in DIRECTIONS)
        vars(self)["states"] = dict.fromkeys(peaks, State(0.0, carried=False))

    @staticmethod
    def of(world: World) -> Mapping[str, "Corridors"]:
        return cast(Mapping[str, Corridors], world.corridors)

    def begin_hour(self) -> None:
        self._takes_part = self._spare = 0.0
        self._so_far: Any = None

    @action
    def offer(self, spare: float) -> None:
        """Take part in an exchange at the end of this rule."""
        self._takes_part, self._spare = 1.0, spare

    @staticmethod
    def exchange(regions: Sequence["Corridors"], carry: Callable[..., Any]) -> None:
        """What one region could give goes to those that want some, if the last rule asked for it.

        A trace has one region, which stands for all.
        """
        if all(is_zero(region._takes_part) for region in regions):
            return
        first = regions[0]
        offers = [r._takes_part * (r._spare - r._balance.open_demand) for r in regions]
        capacities = [line.capacity for line in first.lines]
        received, so_far = carry(first._network, offers, capacities, first._so_far)
        for region, power in zip(regions, received, strict=True):
            region._balance.supply(EXCHANGE, power)
            region._takes_part, region._spare, region._so_far = 0.0, 0.0, so_far

    def end_hour(self, flows_of: Callable[[Network, Any], Sequence[float]]) -> None:
        """Each corridor is tallied by the region at which it starts."""
        world, carrier = self.world, self._balance.carrier.name
        flows = flows_of(self._network, self._so_far)
        for line, edge, flow in zip(self.lines, self._network.edges, flows, strict=True):
            lost = abs(flow) * ((1 - edge.efficiency) / 2 * (line.starts_here + line.ends_here))
            world.record(carrier, EXCHANGE, lost)
            world.record(carrier, CORRIDOR_LOSSES, -lost)
            world.add(Book.HOURLY, FLOW, line.name, flow * line.starts_here)
            for way, signed in zip(DIRECTIONS, (flow, -flow), strict=True):
                sent, peak = maximum(signed, 0.0) * line.starts_here, f"{line.name}.{way}"
                is_full = (sent >= FULL * line.capacity) & (sent > NEGLIGIBLE_GW)
                world.add(Book.INDICATOR, SENT.format(way), line.name, sent)
                world.add(
                    Book.INDICATOR, FULL_HOURS.format(way), line.name, where(is_full, 1.0, 0.0)
                )
                vars(self)[peak] = maximum(vars(self)[peak], sent)

    def end_year(self) -> None:
        for line in self.lines:
            for way in DIRECTIONS:
                key = Key(Book.INDICATOR, PEAK.format(way), line.name)
                self.world.yearly[key] = vars(self)[f"{line.name}.{way}"]
