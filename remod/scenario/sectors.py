"""Which sector of the CO2 limit each technology belongs to."""

from collections.abc import Iterator, Mapping

from remod.components.framework.base import Spec
from remod.errors import suggest
from remod.scenario.layers import Layers
from remod.scenario.schema import Settings


def _covered(settings: Settings) -> Iterator[tuple[str, str]]:
    for name, sector in settings.co2.sectors.items():
        yield from ((part, name) for part in sector.covers or [name])


def sector_of(settings: Settings, specs: Mapping[str, Spec]) -> dict[str, str]:
    """A technology's own name counts before its area."""
    named = dict(_covered(settings))
    sectors = {name: named.get(name) or named.get(spec["area"]) for name, spec in specs.items()}
    sectors |= {
        name: named[name] for name in named.keys() & settings.carriers.keys() - specs.keys()
    }
    return {name: sector for name, sector in sectors.items() if sector}


def sector_faults(settings: Settings, specs: Mapping[str, Spec], layers: Layers) -> Iterator[str]:
    known = {*specs, *(spec["area"] for spec in specs.values())}
    known |= {name for name, fuel in settings.carriers.items() if fuel.substitute}
    first: dict[str, str] = {}
    for part, name in _covered(settings):
        place = layers.place(("co2", "sectors", name))
        if part not in known:
            yield f"{place}: there is no area or technology '{part}'; {suggest(part, known)}"
        elif first.setdefault(part, name) != name:
            yield f"{place}: {first[part]} covers '{part}' already"
