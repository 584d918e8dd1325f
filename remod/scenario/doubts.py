"""Values that are valid, but more likely meant as something else."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from remod.components.electricity.dispatchable import PowerPlant
from remod.components.framework.base import Spec
from remod.components.framework.constants import HYDROGEN
from remod.components.kinds import BUILT_IN_KINDS
from remod.scenario.layers import Layers
from remod.scenario.schema import Settings
from remod.scenario.units import unit_of
from remod.scenario.values import read_number

# A percentage of up to 1 looks like a fraction, but these are often as small.
_SMALLEST_USUAL_PERCENT = {
    "om_share": 0.2,
    "interest_rate": 0.25,
    "price_change_purchase": 0.1,
    "price_change_om": 0.1,
    "min_deployment": 0.5,
    "max_deployment": 0.5,
    "ramp_rate": 0.5,
    "activation": 0.5,
    "initial_share": 0,  # their sum is checked
}
_LARGEST_USUAL_RATIO, _LARGEST_USUAL_RATE = 15, 0.2
_WOOD_T_PER_MWH = 0.42
_BUILT_IN = {name for kind in BUILT_IN_KINDS.values() for name in kind.parameters}


def doubts(settings: Settings, specs: Mapping[str, Spec], layers: Layers) -> Iterator[str]:
    for name in ("interest_rate", "inflation", "discount_rate"):
        if (rate := getattr(settings.economics, name)) > _LARGEST_USUAL_RATE:
            yield (
                f"{layers.place(('economics', name))}: {rate:g} is {100 * rate:g} % a year; for "
                f"{rate:g} % write {rate / 100:g}"
            )
    co2, has_tail = settings.co2, settings.economics.tail_years > 0
    if has_tail and co2.budget_mt is not None and co2.reduction is None and co2.limit_mt is None:
        yield (
            f"{layers.place(('co2', 'budget_mt'))}: ends with the last year, so the tail may emit "
            "any amount; give the last year a limit, or set economics.tail_years to 0"
        )
    for spec in specs.values():
        key = ("technologies", spec.name)
        for name, given in settings.technologies[spec.name].items():
            if name in spec.kind.parameters and (doubt := _wrong_scale(spec, name, given)):
                yield f"{layers.place((*key, name))}: {doubt}"
        if issubclass(spec.kind, PowerPlant) and (doubt := _more_than_it_burns(spec, settings)):
            yield f"{layers.place((*key, 'co2_captured'))}: {doubt}"


def _wrong_scale(spec: Spec, name: str, given: Any) -> str | None:
    """A number that is written with its unit is taken at its word."""
    parameter = spec.kind.parameters[name]
    unit = unit_of(spec.kind, parameter)
    usual = abs(parameter.default) if isinstance(parameter.default, int | float) else 0
    # A percentage of a plug-in's own, such as an hourly loss, may well be small.
    is_judged = usual > 1 or name in _BUILT_IN or "share" in name or "efficiency" in name
    for value in filter(None, _bare_numbers(given)):
        size, meant = abs(value), f'If it is meant, write "{value:g} {unit}"'
        if unit == "%" and is_judged and size < _SMALLEST_USUAL_PERCENT.get(name, 1.001):
            return f"{value:g} is {value:g} %; for {100 * value:g} % write {100 * value:g}. {meant}"
        if unit in ("-", "1/h") and size > max(_LARGEST_USUAL_RATIO, 10 * usual):
            return f"is a ratio; for {value:g} % write {value / 100:g}. {meant}"
        if name.endswith("full_load_hours") and size <= 100:
            return f"{value:g} is {value:g} hours a year, not a share of the year. {meant}"
    return None


def _bare_numbers(given: Any) -> Iterator[float]:
    for value in given.values() if isinstance(given, Mapping) else [given]:
        with suppress(ValueError):
            yield read_number(value, -math.inf, math.inf)


def _more_than_it_burns(spec: Spec, settings: Settings) -> str | None:
    """A fuel without an emission factor is taken as biomass, whose carbon can be captured too."""
    fuel, captured = spec["fuel"], spec["co2_captured"].max()
    factor = settings.carriers[fuel].emission_factor if fuel in settings.carriers else 0
    fossil = np.max(list(factor.values()) if isinstance(factor, dict) else factor)
    held = 0 if fuel == HYDROGEN else fossil or _WOOD_T_PER_MWH
    if captured <= held:
        return None
    source = f"{fuel} holds" if fossil or not held else "even wood holds"
    return (
        f"stores {captured:g} t per MWh of fuel, but {source} only {held:g}, so the plant removes "
        f"CO2 that it never had; for a capture rate of 90 % write {0.9 * held:.3g}"
    )
