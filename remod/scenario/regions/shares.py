"""Each region's part of each technology."""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from remod.components.framework.base import Spec
from remod.errors import suggest
from remod.scenario.layers import Layers
from remod.scenario.regions.layout import Values
from remod.scenario.schema import Region

# Shares that are all given may miss 1 by as much.
ROUNDING = 0.01
# A technology always goes with the one that it names so; and by default with those after them.
BOUND_BY = ("sector", "buildings", "takes_from", "part_of")
_LED_BY = ("source", "grid", "digester", "serves")


def _completed(given: list[float | None], weights: Values) -> Values:
    """Those not given divide the rest by their weights. Raises ValueError."""
    shares, is_open = np.array([x or 0.0 for x in given]), np.array([x is None for x in given])
    rest, weights = 1 - shares.sum(), weights * is_open
    if rest < -ROUNDING or (rest > ROUNDING and not weights.any()):
        raise ValueError(f"add up to {shares.sum():.4g} over the regions; 1 would do")
    if weights.any() and rest > 1e-9:
        shares += rest * weights / weights.sum()
    return np.asarray(shares / shares.sum())


def bound_to(spec: Spec) -> str | None:
    return next(filter(None, map(spec.get, BOUND_BY)), None)


def goes_with(spec: Spec, specs: Mapping[str, Spec]) -> str | None:
    """The technology whose shares are its own, unless it has some."""
    stores = (other.name for other in specs.values() if other.get("power") == spec.name)
    named = (*map(spec.get, (*BOUND_BY, *_LED_BY)), *stores, *(spec.get("follows") or ()))
    return next((name for name in named if isinstance(name, str) and name in specs), None)


def read_shares(
    regions: Mapping[str, Region], specs: Mapping[str, Spec], layers: Layers, faults: list[str]
) -> tuple[Values, dict[str, Values]]:
    """The default ones, and those of each technology."""
    equal = np.full(len(regions), 1 / len(regions))

    def completed(given: list[float | None], weights: Values, what: str) -> Values:
        try:
            return _completed(given, weights)
        except ValueError as error:
            faults.append(f"{layers.place(('regions',))}: {what} {error}")
            return equal

    default = completed(
        [region.share for region in regions.values()], equal, "the values of `share`"
    )
    faults += _key_faults(regions, specs, layers)
    by_key = {
        key: completed(
            [r.shares.get(key) for r in regions.values()], default, f"the shares of {key}"
        )
        for key in sorted({key for region in regions.values() for key in region.shares})
    }

    @cache
    def of(name: str, seen: frozenset[str] = frozenset()) -> Values:
        spec = specs[name]
        if name in by_key and not bound_to(spec):
            return by_key[name]
        if (leader := goes_with(spec, specs)) and leader not in seen:
            return of(leader, seen | {name})
        return by_key.get(spec["area"], default)

    return default, {name: of(name) for name in specs}


def _key_faults(
    regions: Mapping[str, Region], specs: Mapping[str, Spec], layers: Layers
) -> Iterator[str]:
    areas = {spec["area"] for spec in specs.values()}
    for name, region in regions.items():
        for key in sorted(region.shares.keys() - areas):
            place = layers.place(("regions", name, "shares", key))
            if key not in specs:
                hint = suggest(key, {*specs, *areas})
                yield f"{place}: there is no such technology or area; {hint}"
            elif other := bound_to(specs[key]):
                yield f"{place}: always goes with {other}; give the shares of that"
