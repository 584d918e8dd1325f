"""The balance of one carrier in one region, and what becomes of its surplus and its shortage."""

from typing import Literal, NamedTuple, Protocol, cast

from remod.components.framework.books import Book, Key
from remod.components.framework.constants import CURTAILMENT, UNSERVED
from remod.components.framework.world import Part, World
from remod.errors import suggest
from remod.tracing.functions import maximum

# A carrier's unit in the hour, and the thousandfold one in which years are assessed.
YEARLY_UNITS = {"GWh": "TWh", "kt": "Mt"}


class Remedy(Part):
    """A balance's rule for a surplus or a shortage. This one lets it go unrecorded."""

    def __init__(self, balance: "Balance", side: str) -> None:
        super().__init__(balance.world, f"{balance.name}.{side}")
        self.balance, self.carrier = balance, balance.carrier.name

    def room(self) -> float:
        """How much of a surplus it could put to use in this hour."""
        return 0.0

    def before_rules(self) -> None:
        """Look at the hour while no rule has acted yet."""

    def settle(self, amount: float) -> None:
        """Take what is left at the end of an hour, if the balance closes then."""

    def end_year(self) -> None:
        """Report to the yearly accounts."""


class Curtailed(Remedy):
    def settle(self, amount: float) -> None:
        self.world.record(self.carrier, CURTAILMENT, -amount)


class Unserved(Remedy):
    """Makes a plan infeasible."""

    def settle(self, amount: float) -> None:
        self.world.record(self.carrier, UNSERVED, amount)
        self.world.add(Book.UNSERVED, self.balance.carrier.unit, self.balance.name, amount)


class Bought(Remedy):
    """The yearly accounts buy what was used beyond what was made."""

    def end_year(self) -> None:
        supplied = self.world.summed(Book.FLOW, self.carrier)
        self.world.yearly[Key(Book.NET_USE, self.carrier)] = -supplied


class Carrier(NamedTuple):
    name: str
    unit: str = "GWh"
    period: Literal["hour", "year"] = "hour"
    surplus: type[Remedy] = Curtailed
    shortage: type[Remedy] = Unserved
    balance: "type[Balance] | None" = None  # if it is booked otherwise than as a flow

    def __str__(self) -> str:
        return self.name


def carrier(name: str, unit: str = "GWh") -> Carrier:
    """Declare, at the top of a plug-in, a carrier that must balance in every hour.

    A surplus is curtailed and a shortage is unserved. `unit` is "GWh", or "kt" for a material.
    """
    if unit not in YEARLY_UNITS:
        raise ValueError(f"found the unit {unit!r}; {' or '.join(YEARLY_UNITS)} would do")
    if not (isinstance(name, str) and name.isidentifier()):
        raise ValueError(f"found the carrier {name!r}; letters, digits and _ would do")
    return Carrier(name, unit)


class Buffer(Protocol):
    """A store that settles its carrier's hour by itself, with no rule."""

    available: float
    room: float

    def settle(self) -> None: ...


class Balance(Part):
    """Supply and use of a carrier, in its unit per hour.

    `open_demand` is use less supply so far in this hour. Of the use, `forced` is what had to run
    out of turn and is expected to go on.
    """

    def __init__(self, world: World, carrier: Carrier) -> None:
        super().__init__(world, f"{carrier}:balance")
        self.carrier, self.buffers = carrier, list[Buffer]()
        self.surplus = carrier.surplus(self, "surplus")
        self.shortage = carrier.shortage(self, "shortage")
        world.balances[carrier.name] = self

    @staticmethod
    def of(world: World, carrier: Carrier | str) -> "Balance":
        if (balance := world.balances.get(str(carrier))) is None:
            hint = suggest(str(carrier), world.balances)
            raise ValueError(f"there is no carrier '{carrier}'; {hint}")
        return cast(Balance, balance)

    def begin_hour(self) -> None:
        self.open_demand = self.used = self.forced = 0.0

    def supply(self, owner: str, amount: float) -> None:
        self.world.record(self.carrier.name, owner, amount)
        self.open_demand -= amount

    def beyond_buffers(self) -> float:
        return self.open_demand - sum(buffer.available for buffer in self.buffers)

    @property
    def missing(self) -> float:
        """Demand that the buffers cannot cover."""
        return maximum(self.beyond_buffers(), 0.0)

    @property
    def spare(self) -> float:
        """What could be used on top of the demand."""
        return maximum(-self.beyond_buffers(), 0.0)

    @property
    def room(self) -> float:
        """Further supply that would be used or stored."""
        taken = self.surplus.room() + sum(buffer.room for buffer in self.buffers)
        return maximum(self.open_demand + taken, 0.0)

    def end_hour(self) -> None:
        for buffer in self.buffers:
            buffer.settle()
        if self.carrier.period == "hour":
            self.surplus.settle(maximum(-self.open_demand, 0.0))
            self.shortage.settle(maximum(self.open_demand, 0.0))

    def end_year(self) -> None:
        self.surplus.end_year()
        self.shortage.end_year()
