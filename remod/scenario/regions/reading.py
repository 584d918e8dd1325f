"""Checks a scenario's regions, and settles which technologies are sited."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from remod.components.corridors import CORRIDOR_LOSSES, EXCHANGE, Corridor
from remod.components.framework.balance import Carrier
from remod.components.framework.base import Spec
from remod.components.framework.places import MARK, NATIONAL
from remod.components.framework.technology import Sector, Technology
from remod.components.kinds import is_kind
from remod.errors import InputError, suggest
from remod.scenario.layers import Layers
from remod.scenario.regions.layout import Layout, is_amount
from remod.scenario.regions.links import read_links
from remod.scenario.regions.shares import goes_with, read_shares
from remod.scenario.schema import Settings
from remod.scenario.technologies import read_values

# What depends on its place, and so is sited unless `siting` says otherwise.
SITED_KINDS = (
    *("variable_renewable", "electrolysis", "storage", "storage_power", "thermal_plant"),
    *("hydrogen_storage", "hydrogen_storage_power"),
)
_NAME = re.compile(r"\w[\w-]{0,59}")
_ALIKE = "is the same in all regions, as they are alike in structure"
Own = dict[str, dict[str, dict[str, Any]]]


def read_layout(
    settings: Settings,
    specs: Mapping[str, Spec],
    carriers: Mapping[str, Carrier],
    years: NDArray[np.int64],
    layers: Layers,
) -> Layout:
    """Raises InputError with all faults."""
    faults, regions = (
        list(_name_faults(settings, specs, layers)),
        dict(sorted(settings.regions.items())),
    )
    links = tuple(read_links(settings, specs, carriers, years, layers, faults))
    layout = Layout()
    if regions:
        own = _own_values(settings, specs, years, layers, faults)
        layout = Layout(
            tuple(regions), *read_shares(regions, specs, layers, faults), own, {}, links
        )
        sited = _sited(settings, specs, own, layers, faults)
        layout = replace(layout, sited={n: _closed_to(specs[n], specs, layout) for n in sited})
    if faults:
        raise InputError(*faults)
    return layout


def _name_faults(settings: Settings, specs: Mapping[str, Spec], layers: Layers) -> Iterator[str]:
    seen = {NATIONAL}
    for section in ("regions", "corridors"):
        for name in getattr(settings, section):
            if not _NAME.fullmatch(name):
                yield f"{layers.place((section, name))}: up to 60 letters, digits, _ and - would do"
            elif name.lower() in seen:
                yield f"{layers.place((section, name))}: the name is taken; choose another"
            seen.add(name.lower())
    for name in specs if settings.regions else ():
        if MARK in name or name in (EXCHANGE, CORRIDOR_LOSSES, *settings.corridors):
            yield f"{layers.place(('technologies', name))}: the name is taken, or has an {MARK}"


def _own_values(
    settings: Settings,
    specs: Mapping[str, Spec],
    years: NDArray[np.int64],
    layers: Layers,
    faults: list[str],
) -> Own:
    own: Own = {}
    for region, stated in settings.regions.items():
        for name, given in stated.technologies.items():
            key = ("regions", region, "technologies", name)
            if (spec := specs.get(name)) is None:
                faults.append(
                    f"{layers.place(key)}: there is no such technology; {suggest(name, specs)}"
                )
                continue
            given = {parameter: value for parameter, value in given.items() if value is not None}
            if wrong := [(p, why) for p in given if (why := _why_national(spec, p))]:
                faults += (f"{layers.place((*key, p))}: {why}" for p, why in wrong)
                continue
            whole = {**settings.technologies[name], **given}
            values = read_values(spec.kind, whole, settings, years, key, layers, faults)
            own.setdefault(name, {})[region] = {p: values[p] for p in given if p in values}
    return own


def _is_planned(spec: Spec, name: str) -> bool:
    """Whether a parameter acts on the stock, rather than in the hour alone."""
    if not issubclass(spec.kind, Technology) or name not in spec.kind.parameters:
        return False
    of_stock = (*Technology.parameters, spec.kind.stock_parameter)
    return name in of_stock or spec.kind.parameters[name].by_vintage or name.startswith("fleet_")


def _why_national(spec: Spec, name: str) -> str | None:
    if issubclass(spec.kind, Corridor):
        return "is the same for all corridors of a type; add another type"
    if (parameter := spec.kind.parameters.get(name)) is None:
        return _ALIKE if name == "kind" else None  # a misspelt one gets its own message
    is_number = parameter.form == "number" or _is_planned(spec, name)
    if not is_number or name == "follows" or name.endswith(("_start_h", "_time_h")):
        return _ALIKE
    if issubclass(spec.kind, Sector) and (is_amount(spec, name) or name == "full_load_hours"):
        return f"is national; give the region a share of {spec.name} under `shares`"
    if name in ("initial_share", "max_share") or (_is_planned(spec, name) and _why_shared(spec)):
        return f"is national: {_why_shared(spec)}"
    if spec[name] is None and (parameter.by_vintage or not _is_planned(spec, name)):
        return "needs a national value too"
    return None


def _why_shared(spec: Spec) -> str | None:
    """If it cannot be sited."""
    if not (issubclass(spec.kind, Technology) and is_amount(spec)) or is_kind(
        spec.kind, "corridor"
    ):
        return f"a {spec.kind.kind} has no stock to site"
    if other := spec.get("sector") or spec.get("buildings"):
        return f"{spec.name} is shared out with {other}"
    return f"{spec.name} follows other technologies" if spec.get("follows") else None


def _sited(
    settings: Settings, specs: Mapping[str, Spec], own: Own, layers: Layers, faults: list[str]
) -> list[str]:
    for name, is_wanted in settings.siting.items():
        spec, place = specs.get(name), layers.place(("siting", name))
        if spec is None:
            faults.append(f"{place}: there is no such technology; {suggest(name, specs)}")
        elif why := is_wanted and _why_shared(spec):
            faults.append(f"{place}: {why}")
        elif host := spec.get("takes_from"):
            faults.append(f"{place}: is sited if {host} is; name that")
        elif not is_wanted and (is_kind(spec.kind, "backup_plant") or _differs(spec, own)):
            faults.append(f"{place}: must be sited, as a back-up or as its stock differs by region")

    def is_sited(spec: Spec) -> bool:
        takers = [other for other in specs.values() if other.get("takes_from") == spec.name]
        if _why_shared(spec):
            return False
        if any(_differs(each, own) for each in (spec, *takers)):
            return True
        is_open = spec.get("allowed") is not False
        is_decided = is_open and spec.get(getattr(spec.kind, "stock_parameter", "")) is None
        by_default = is_decided and any(is_kind(spec.kind, kind) for kind in SITED_KINDS)
        return settings.siting.get(spec.name, by_default)

    return [name for name, spec in specs.items() if is_sited(specs[spec.get("takes_from") or name])]


def _differs(spec: Spec, own: Own) -> bool:
    stated = (name for values in own.get(spec.name, {}).values() for name in values)
    return any(_is_planned(spec, name) for name in stated)


def _closed_to(spec: Spec, specs: Mapping[str, Spec], layout: Layout) -> frozenset[str]:
    """The regions with neither a share nor a potential of it, or of what it belongs to."""

    def is_open(name: str, region: str, share: float) -> bool:
        own = layout.own.get(name, {}).get(region, {})
        return bool(np.any(own.get("total", share or own.get("allowed"))))

    leader = goes_with(spec, specs)
    is_led = leader is not None and layout.share_of(leader) is layout.share_of(spec.name)
    name = leader if leader and is_led and spec.name not in layout.own else spec.name
    shares = zip(layout.regions, layout.share_of(name), strict=True)
    is_backup = is_kind(spec.kind, "backup_plant")
    return frozenset(r for r, share in shares if not (is_backup or is_open(name, r, share)))
