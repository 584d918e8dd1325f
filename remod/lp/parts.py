"""What a programme is made of. Units are GW, GWh, kt and thousand EUR, so prices are EUR/MWh."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from remod.pathway.vintages import Values

# The carrier of a bus inside one technology, such as a store's content.
INTERNAL = "internal"
CO2 = "co2"


class Bus(NamedTuple):
    name: str
    carrier: str
    place: str


@dataclass(eq=False)
class Size:
    """A technology's stock at one place. Costs are per unit of stock and year."""

    technology: str
    place: str
    existing: float
    low: float
    high: float
    capital: float = 0.0
    upkeep: float = 0.0
    infrastructure: float = 0.0
    # The yearly capital and upkeep of all that exists.
    committed: tuple[float, float] = (0.0, 0.0)
    assets: list[Asset] = field(default_factory=list)
    stock: float = 0.0  # once solved
    # The same technology at other places, and the least and most stock of all together.
    rivals: list[Size] = field(default_factory=list, repr=False)
    together: tuple[float, float] = (0.0, math.inf)
    # The part of these stocks that no plan holds or pays for: a corridor's existing lines.
    inherited: float = 0.0

    @property
    def is_free(self) -> bool:
        return self.high > self.low

    @property
    def added(self) -> float:
        return max(self.stock - self.existing, 0.0)

    def costs(self) -> dict[str, float]:
        capital, upkeep = self.committed
        return {
            "capital": capital + self.capital * self.added,
            "upkeep": max(upkeep + self.upkeep * (self.stock - self.existing), 0.0),
            "infrastructure": self.infrastructure * self.added,
        }


@dataclass(frozen=True)
class Capacity:
    """GW or GWh: a number, or so much per unit of a stock."""

    factor: float
    size: Size | None = None

    def __mul__(self, factor: float) -> Capacity:
        return Capacity(self.factor * factor, self.size)

    @property
    def is_free(self) -> bool:
        return self.size is not None and self.size.is_free and self.factor > 0

    @property
    def value(self) -> float:
        """Before solving, the least that it can be."""
        return self.factor * (self.size.stock if self.size else 1.0)

    @property
    def is_nothing(self) -> bool:
        return not self.is_free and self.value < 1e-7


@dataclass(eq=False)
class Asset:
    """A PyPSA component. Its variable is `scale` times the flow or level that it stands for."""

    component: str
    name: str
    technology: str
    place: str
    capacity: Capacity
    scale: Values
    cost: Values  # EUR per MWh of flow, besides what it buys
    attributes: dict[str, Any]

    @property
    def nominal(self) -> str:
        return {"Store": "e_nom", "Line": "s_nom"}.get(self.component, "p_nom")

    @property
    def per_stock(self) -> float:
        """Its nominal value for one unit of its technology's stock."""
        return self.capacity.factor * float(abs(self.scale).max())


class Branch(NamedTuple):
    """A line of the grid, or a transfer between zones."""

    name: str
    start: str
    end: str
    asset: Asset


class Booking(NamedTuple):
    """A line of the results: GW supplied to a bus per unit of an asset's flow and capacity."""

    bus: Bus
    name: str
    asset: Asset | None
    per_flow: Values | float
    per_capacity: Values | float = 0.0  # with no asset, the GW themselves
    place: str = ""  # of the booker, which a fuel's bus does not tell
