"""Checks the corridors, and works out their lengths, losses and given capacities."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from remod.components.corridors import Corridor
from remod.components.framework.balance import Carrier
from remod.components.framework.base import Spec
from remod.errors import suggest
from remod.scenario.layers import Layers
from remod.scenario.regions.layout import Link, Values
from remod.scenario.schema import Region, Settings


def read_links(
    settings: Settings,
    specs: Mapping[str, Spec],
    carriers: Mapping[str, Carrier],
    years: NDArray[np.int64],
    layers: Layers,
    faults: list[str],
) -> Iterator[Link]:
    first_paid = max(settings.years.planned_from or 0, settings.years.first, int(years[0]) + 1)

    def built(planned: Mapping[int, float], is_paid: bool) -> Values:
        lines = (gw * (years >= y) for y, gw in planned.items() if (y >= first_paid) == is_paid)
        return np.asarray(np.sum([0.0 * years, *lines], axis=0))

    for name, given in sorted(settings.corridors.items()):
        try:
            spec, km = _checked(name, settings, specs, carriers)
        except ValueError as error:
            faults.append(f"{layers.place(('corridors', name))}: {error}")
            continue
        yield Link(
            *(name, spec.name, spec["carrier"], *given.between, km, _efficiency(spec, km)),
            existing=given.existing_gw + built(given.planned_gw, False),
            planned=built(given.planned_gw, True),
            is_expandable=given.expandable,
        )


def _efficiency(spec: Spec, km: float) -> float:
    return float(1 - spec["loss_per_1000_km"] / 100 * km / 1000)


def _distance_km(*ends: Region) -> float:
    """Along the great circle; NaN if an end has no coordinates."""
    from remod.profiles.regional import distance_km

    return distance_km(*np.array([(end.latitude, end.longitude) for end in ends], float))


def _checked(
    name: str, settings: Settings, specs: Mapping[str, Spec], carriers: Mapping[str, Carrier]
) -> tuple[Spec, float]:
    """Its technology and length. Raises ValueError."""
    given, regions = settings.corridors[name], settings.regions
    types = [spec.name for spec in specs.values() if issubclass(spec.kind, Corridor)]
    if not regions:
        raise ValueError("needs `regions` to run between")
    for end in given.between:
        if end not in regions:
            raise ValueError(f"there is no region '{end}'; {suggest(end, regions)}")
    if given.between[0] == given.between[1]:
        raise ValueError(f"begins and ends in {given.between[0]}; name two regions")
    if given.technology not in types:
        hint = suggest(given.technology, types) if types else "add one under `technologies`"
        raise ValueError(f"'{given.technology}' is no technology of kind corridor; {hint}")
    spec = specs[given.technology]
    if carriers[spec["carrier"]].period != "hour":
        raise ValueError(f"{spec['carrier']} is national, and needs no corridor")
    km = given.length_km or spec["detour"] * _distance_km(*(regions[e] for e in given.between))
    if not km > 0:
        raise ValueError("needs a length_km, or regions with different latitude and longitude")
    if _efficiency(spec, km) < 0.1:
        raise ValueError(f"would lose over 90 % in its {km:g} km; check loss_per_1000_km")
    return spec, km
