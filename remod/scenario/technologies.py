"""Checks each technology against what its kind declares."""

from collections.abc import Collection, Iterator, Mapping
from itertools import filterfalse
from typing import Any

import numpy as np
from numpy.typing import NDArray

from remod.components.electricity.plants import BackupPlant
from remod.components.framework.base import Component, Spec
from remod.components.framework.constants import CURTAILMENT, GRID_LOSSES, UNSERVED
from remod.components.framework.declarations import REQUIRED, Parameter
from remod.components.framework.technology import Technology
from remod.components.kinds import is_kind
from remod.errors import InputError, suggest
from remod.scenario.layers import Layers
from remod.scenario.schema import Settings
from remod.scenario.units import equal_units
from remod.scenario.values import interpolate, read_number, read_yearly, same_unit

# Text parameters that name a carrier.
_CARRIER_PARAMETERS = ("fuel", "product", "carrier")
# Names under which results list flows of their own.
_RESERVED = (UNSERVED, CURTAILMENT, GRID_LOSSES, "surplus")


def read_technologies(
    settings: Settings,
    kinds: Mapping[str, type[Component]],
    carriers: Collection[str],
    years: NDArray[np.int64],
    layers: Layers,
) -> dict[str, Spec]:
    """Raises InputError with all faults."""
    faults: list[str] = []
    specs = {}
    for name, given in settings.technologies.items():
        key = ("technologies", name)
        if (kind_name := given.get("kind")) is None:
            others = (other for other, values in settings.technologies.items() if "kind" in values)
            place = layers.place((*key, *list(given)[:1]))
            faults.append(f"{place}: '{name}' is new but has no `kind`; {suggest(name, others)}")
        elif (kind := kinds.get(str(kind_name))) is None:
            hint = suggest(str(kind_name), kinds)
            faults.append(f"{layers.place((*key, 'kind'))}: there is no kind '{kind_name}'; {hint}")
        elif name in _RESERVED or ":" in name or not name.strip():
            faults.append(f"{layers.place(key)}: the name is reserved, empty or has a colon")
        else:
            values = read_values(kind, given, settings, years, key, layers, faults)
            specs[name] = Spec(name, kind, values)
    for spec in specs.values():
        key = ("technologies", spec.name)
        wrong = _links(spec, specs, carriers, settings)
        faults += (f"{layers.place((*key, parameter))}: {fault}" for parameter, fault in wrong)
    if not faults and layers.is_whole:
        for spec in specs.values():
            place = layers.place(("technologies", spec.name))
            faults += (f"{place}: {fault}" for fault in spec.kind.faults(spec, specs))
        backups = [name for name, spec in specs.items() if issubclass(spec.kind, BackupPlant)]
        if len(backups) > 1:
            faults.append(f"{' and '.join(backups)} are both of kind backup_plant; one would do")
    if faults:
        raise InputError(*faults)
    return specs


def _prices_per_mwh(kind: type[Component], values: Mapping[str, Any]) -> list[str]:
    """Not the purchase price of imported fuels, which has its own `price_change_purchase`."""
    by_year = (name for name, value in values.items() if isinstance(value, np.ndarray))
    return [name for name in by_year if kind.parameters[name].unit == "EUR/MWh"]


def read_values(
    kind: type[Component],
    given: Mapping[str, Any],
    settings: Settings,
    years: NDArray[np.int64],
    key: tuple[str, ...],
    layers: Layers,
    faults: list[str],
) -> dict[str, Any]:
    for name in given:
        if name != "kind" and name not in kind.parameters:
            hint = suggest(str(name), kind.parameters)
            faults.append(
                f"{layers.place((*key, name))}: a {kind.kind} has no such parameter; {hint}"
            )
    values: dict[str, Any] = {}
    for name, parameter in kind.parameters.items():
        units, value = equal_units(kind, name), given.get(name)
        unit = units[0]
        units += ["EUR/kW_el"] * (name == "purchase_price" and given.get("priced_by_power") is True)
        for found, where in layers.units.get((*key, name), {}).items():
            if not same_unit(found, *units):
                faults.append(f"{where}: {key[1]}.{name} is in '{found}'; it must be in {unit}")
        if value is None and name in given and isinstance(parameter.default, int | float):
            # A price that was left blank by mistake must not turn into 0.
            faults.append(
                f"{layers.place((*key, name))}: is empty; give a value (the default is "
                f"{parameter.default}), or remove the line"
            )
        value = parameter.default if value is None else value
        if value is REQUIRED:
            if layers.is_whole:
                wanted = parameter.meaning + f" In {unit}." * (unit not in ("", "-"))
                faults.append(f"{layers.place(key)}: `{name}` is missing. {wanted}")
            continue
        try:
            values[name] = None if value is None else _read(parameter, value, units, years)
        except ValueError as error:
            faults.append(f"{layers.place((*key, name))}: {error}")
    for price in _prices_per_mwh(kind, values):
        values[price] = values[price] * settings.energy_price_index(years)
    return values


def _read(parameter: Parameter, value: Any, units: list[str], years: NDArray[np.int64]) -> Any:
    low, high = parameter.low, parameter.high
    match parameter.form:
        case "number":
            scale = 100 if units[0] == "%" else 1
            return interpolate(read_yearly(value, low, high, *units), years) / scale
        case "constant":
            return read_number(value, low, high, *units)
        case "by_year" if isinstance(value, Mapping):
            return read_yearly(value, low, high, *units)
        case "weights" if isinstance(value, Mapping):
            return {str(k): interpolate(read_yearly(v, low, high), years) for k, v in value.items()}
        case "flag" if isinstance(value, bool):
            return value
        case "link" if isinstance(value, str):
            return value
        case "text" if isinstance(value, str):
            if parameter.choices and value not in parameter.choices:
                raise ValueError(f"found '{value}'; {' or '.join(parameter.choices)} would do")
            return value
    wanted = {
        "by_year": "{year: value}",
        "weights": "{technology: weight}",
        "flag": "true or false",
    }
    raise ValueError(f"found {value!r}; {wanted.get(parameter.form, 'a name')} would do")


def _links(
    spec: Spec, specs: Mapping[str, Spec], carriers: Collection[str], settings: Settings
) -> Iterator[tuple[str, str]]:
    def is_faulty(technology: str) -> bool:
        """Then it has a message of its own."""
        return technology in settings.technologies and technology not in specs

    for name, parameter in spec.kind.parameters.items():
        if (value := spec.get(name)) is None:
            continue
        if parameter.form == "link":
            fitting = [s.name for s in specs.values() if is_kind(s.kind, parameter.choices[0])]
            if value not in fitting and not is_faulty(value):
                yield name, f"'{value}' is no {parameter.choices[0]}; {suggest(value, fitting)}"
        elif parameter.form == "weights":
            leaders = [
                s.name
                for s in specs.values()
                if issubclass(s.kind, Technology)
                and not issubclass(s.kind, BackupPlant)
                and not s.get("follows")
            ]
            for leader in filterfalse(is_faulty, sorted(value.keys() - leaders)):
                yield name, f"cannot follow '{leader}'; {suggest(leader, leaders)}"
        elif name in _CARRIER_PARAMETERS and parameter.form == "text" and value not in carriers:
            yield name, f"'{value}' is not among the carriers; {suggest(value, carriers)}"
