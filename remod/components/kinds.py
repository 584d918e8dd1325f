"""The kinds and carriers that a scenario can name without a plug-in."""

from collections.abc import Iterator
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from typing import cast

from remod.components.electricity.adequacy import BackedUp
from remod.components.framework.balance import Bought, Carrier, Remedy
from remod.components.framework.base import Component
from remod.components.framework.constants import ELECTRICITY, HYDROGEN
from remod.components.fuels.hydrogen import Blended, Foreseen

BUILT_IN_CARRIERS = (
    Carrier(ELECTRICITY, shortage=BackedUp),
    Carrier(HYDROGEN, surplus=Blended, shortage=Foreseen),
)
# What each of a scenario's `carriers` is, but for its name. A surplus earns nothing.
FUEL = Carrier("", period="year", surplus=Remedy, shortage=Bought)
MODULES = [m.name for m in walk_packages([str(Path(__file__).parent)], f"{__package__}.")]
# Links and rules can name these, but no technology is just that.
_BASES = {"member", "converter", "heating", "heating_system", "heat_generator", "hot_water_store"}
_BASES |= {"flue"}
# A plug-in that is older than these may have a kind of the same name, which then takes its place.
LATER_KINDS = {"heating_rods", "process_emissions", "given_emissions", "co2_capture"}
LATER_KINDS |= {"early_retirement", "heat_grid_source", "load_following_plant", "corridor"}


def kinds_in(module: object) -> Iterator[type[Component]]:
    """The classes at the top of a file that name a kind of their own."""
    classes = (value for value in vars(module).values() if isinstance(value, type))
    return (cls for cls in classes if issubclass(cls, Component) and vars(cls).get("kind"))


BUILT_IN_KINDS = {
    kind.kind: kind
    for name in MODULES
    for kind in kinds_in(import_module(name))
    if kind.__module__ == name and kind.kind not in _BASES
}


@lru_cache(maxsize=1024)
def _lineage(cls: type) -> frozenset[str | None]:
    return frozenset(vars(base).get("kind") for base in cls.__mro__)


def is_kind(cls: type[Component], kind: str) -> bool:
    """Whether a class is of a kind, or of one derived from it."""
    return kind in _lineage(cast(type, cls))
