"""What a rule may read and do, for messages and for the reference."""

from inspect import getmembers

from remod.components.framework.base import Component
from remod.components.framework.technology import Member, Technology
from remod.components.framework.world import Part
from remod.components.kinds import is_kind
from remod.tracing.watching import is_users

# Prices and limits act on the plan; leaving them out lets a change of price reuse the kernel.
NOT_HOURLY = {*Technology.parameters, *Member.parameters} - {"area"}
_RAMP = {"was_on": "whether it ran an hour ago", "hours_to_ready": "from now"}
_CONVERTER = {
    "capacity": "GW of power",
    "room": "GW that it can still take",
    "output": "GW of product",
    "output_per_input": "in this hour",
    "design_efficiency": "at full load",
    **_RAMP,
}
_STORE = {
    "level": "GWh",
    "capacity": "GWh",
    "room": "GW that it can still take",
    "available": "GW that it can still give",
}
_TANK = {
    "tank": "with `level` and `capacity` in GWh, and `temperature`",
    "rod_room": "GW of power that rods can still take",
}
_FEED_IN = {"output": "GW after grid losses, before curtailment"}
# By kind, and so for the kinds derived from it. Each is of the present hour.
_READINGS = {
    "demand": {"load()": "GW"},
    "variable_renewable": _FEED_IN,
    "baseload_plant": _FEED_IN,
    "load_following_plant": {"room": "GW by which it can still be turned down"},
    "reservoir": {"level": "GWh", "capacity": "GWh"},
    "thermal_plant": {
        "capacity": "GW of its flexible part, after grid losses",
        "output": "GW of that so far",
        "available": "GW that it can still give",
        **_RAMP,
    },
    "interconnector": {"import_room": "GW", "export_room": "GW"},
    "storage": {**_STORE, "max_power": "GW", "charged": "GW so far", "discharged": "GW so far"},
    "load_shifting": {"level": "GWh used ahead of time"},
    "load_curtailment": {"available": "GW that can still be dropped"},
    "reserve": {"need": "GW"},
    "self_consumption": {"own_surplus": "GW of their plant beyond their load"},
    "electrolyser": _CONVERTER,
    "power_to_fuel": _CONVERTER,
    "steam_reformer": {"available": "GW of hydrogen that it can still make"},
    "hydrogen_storage": _STORE,
    "digester": {"gas": "GWh in its holder"},
    "buildings": {"load()": "kW of heat per building"},
    "process_heat": {"load()": "GW of heat"},
    "heating_circuit": {
        "is_controlled": "whether its strategy is `power`",
        "main": "GW of heat from its main generators",
        "peak": "GW from their boilers",
        "power_per_heat": "drawn, or negative if made",
        **_TANK,
    },
    "heat_grid": {
        **dict.fromkeys(("chp_heat", "pump_heat", "boiler_heat"), "GW"),
        "chp_power_per_heat": "made",
        "pump_power_per_heat": "drawn",
        **_TANK,
    },
    "electric_vehicle": {
        "gap": "GWh that the controlled share lacks to be full",
        "room": "GW that it can still take",
        "available": "GW that it can still give",
        "plugged": "the share that is connected",
    },
}


def readings(kind: type[Component]) -> dict[str, str]:
    """With their meanings; besides its `name`, its `stock` and its parameters."""
    own = (found for name, found in _READINGS.items() if is_kind(kind, name))
    return {name: meaning for found in own for name, meaning in found.items()}


def actions(kind: type) -> list[str]:
    return [name for name, _ in getmembers(kind, lambda member: hasattr(member, "is_action"))]


def offered(part: Part) -> list[str]:
    """All names that a rule is meant to use."""
    kind = type(part)
    if not isinstance(part, Component):
        known = {*vars(part), *(n for n, x in getmembers(kind) if isinstance(x, property))}
        return sorted(name for name in known - {"world", "states"} if name[0] != "_")
    names = {name.removesuffix("()") for name in readings(type(part))}
    names |= {"name", *actions(kind), *(name for name in part.parameters if name in vars(part))}
    for base in (base for base in kind.__mro__ if is_users(base.__module__)):
        names |= {*vars(base), *vars(part)} - {*dir(Technology), "world"}
    return sorted(n for n in names | ({"stock"} & {*vars(part)}) if n[0] != "_")
