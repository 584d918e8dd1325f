"""What each region has of the technologies, and the stocks that a plan then decides."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from remod.components.corridors import DIRECTIONS, Corridor
from remod.components.framework.base import Spec
from remod.components.framework.places import MARK, at
from remod.scenario.units import unit_of

Values = NDArray[np.float64]
# Units of what a country has so much of. All others are per building, vehicle, kW or the like.
_AMOUNT = re.compile(r"(GW|TW|Mt|kt|1e\d+ )[^/]*(/a|/h)?")
# These hold for the sum of all regions.
NATIONAL_LIMITS = ("min_deployment", "max_deployment", "min_stock")


def is_amount(spec: Spec, parameter: str = "") -> bool:
    """Whether regions share it out; by default, the stock."""
    kind = spec.kind
    unit = unit_of(kind, kind.parameters[parameter]) if parameter else getattr(kind, "unit", "")
    return bool(_AMOUNT.fullmatch(unit)) if parameter else not unit.startswith("%")


class Link(NamedTuple):
    """A corridor. GW are by year, from that of the initial stock."""

    name: str
    technology: str
    carrier: str
    start: str
    end: str
    length_km: float
    efficiency: float
    existing: Values
    planned: Values
    is_expandable: bool

    @property
    def stock(self) -> str:
        return at(self.technology, self.name)

    @property
    def ways(self) -> dict[str, tuple[str, str]]:
        """Sender and receiver, by direction."""
        return dict(zip(DIRECTIONS, [(self.start, self.end), (self.end, self.start)], strict=True))


@dataclass(frozen=True)
class Layout:
    """Regions and corridors are in the order of their names. On one node there are none."""

    regions: tuple[str, ...] = ()
    default_shares: Values = field(default_factory=lambda: np.ones(1))
    shares: Mapping[str, Values] = field(default_factory=dict)  # by technology
    # By technology and region, the parameters that it states.
    own: Mapping[str, Mapping[str, Mapping[str, Any]]] = field(default_factory=dict)
    # The technologies with a stock in each region, and the regions that may not add to it.
    sited: Mapping[str, frozenset[str]] = field(default_factory=dict)
    links: tuple[Link, ...] = ()

    def share_of(self, technology: str) -> Values:
        return self.shares.get(technology, self.default_shares)

    def split(self, name: str) -> tuple[str, str]:
        """A stock's technology, and its region or corridor if it has one."""
        technology, _, place = name.partition(MARK) if self.regions else (name, "", "")
        return technology, place

    def stocks_of(self, spec: Spec) -> list[str]:
        """The names under which a plan has a technology."""
        if issubclass(spec.kind, Corridor) and self.regions:
            return [link.stock for link in self.links if link.technology == spec.name]
        return [at(spec.name, r) for r in self.regions] if spec.name in self.sited else [spec.name]

    def place(self, specs: Mapping[str, Spec]) -> Mapping[str, Spec]:
        """With each sited technology once for each region, and each corridor."""
        if not self.regions:
            return specs
        return {each.name: each for spec in specs.values() for each in self._placed(spec, specs)}

    def _placed(self, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[Spec]:
        if issubclass(spec.kind, Corridor):
            yield from (_along(spec, link) for link in self.links if link.technology == spec.name)
        elif spec.name in self.sited:
            yield from (self._in_region(spec, region) for region in self.regions)
        elif leaders := spec.get("follows"):
            each = {name: w for lead, w in leaders.items() for name in self.stocks_of(specs[lead])}
            yield replace(spec, values={**spec.values, "follows": each})
        else:
            yield spec

    def _in_region(self, spec: Spec, region: str) -> Spec:
        share, values = self.share_of(spec.name)[self.regions.index(region)], dict(spec.values)
        for name, value in spec.values.items():
            if name in NATIONAL_LIMITS or (name == "total" and spec.get("takes_from")):
                values[name] = None
            elif spec.kind.parameters[name].form == "link" and value in self.sited:
                values[name] = at(value, region)
            elif isinstance(value, dict) and is_amount(spec, name):
                values[name] = {year: share * amount for year, amount in value.items()}
            elif value is not None and is_amount(spec, name):
                values[name] = share * value
        if region in self.sited[spec.name]:
            values["allowed"] = False
        values |= self.own.get(spec.name, {}).get(region, {})
        return Spec(at(spec.name, region), spec.kind, values)


def _along(spec: Spec, link: Link) -> Spec:
    """The technology's limits count on top of the planned lines."""
    values = {**spec.values, "length_km": link.length_km}
    if not (link.is_expandable and spec["allowed"]):
        return Spec(link.stock, spec.kind, values | {"installed_capacity": link.planned})
    values["min_stock"] = link.planned
    for name, planned in (
        ("total", link.planned),
        ("max_deployment", np.diff(link.planned, prepend=0)),
    ):
        values[name] = None if spec[name] is None else spec[name] + planned
    return Spec(link.stock, spec.kind, values)
