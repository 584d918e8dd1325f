"""A parameter's unit, and what else people write for it."""

from remod.components.framework.base import Component
from remod.components.framework.declarations import Parameter
from remod.components.framework.technology import Member, Technology
from remod.components.kinds import is_kind

# Kinds that are rated by one carrier only. Of converters, boilers and cogeneration, a bare kW may
# be the input or either output, so it must be said.
_PLAIN_BASIS = {
    "_el": (
        *("variable_renewable", "baseload_plant", "reservoir", "thermal_plant", "interconnector"),
        *("storage", "storage_power", "load_curtailment", "load_shifting", "grid"),
        *("road_traffic", "electric_vehicle"),
    ),
    "_h2": ("hydrogen_storage", "hydrogen_storage_power"),
    "_th": ("heat_grid_store", "solar_collector", "buildings"),
}
_PER_YEAR = (
    *("om_share", "interest_rate", "price_change_purchase", "price_change_om"),
    *("min_deployment", "max_deployment", "full_load_hours", "chp_full_load_hours"),
)


def unit_of(kind: type[Component], parameter: Parameter) -> str:
    if not issubclass(kind, Technology):
        return parameter.unit
    deployment = "%" if issubclass(kind, Member) else kind.unit
    return parameter.unit.format(price=kind.price_unit, stock=kind.unit, deployment=deployment)


def equal_units(kind: type[Component], name: str) -> list[str]:
    """The parameter's unit, with and without what goes without saying for it."""
    unit = unit_of(kind, kind.parameters[name])
    units = [unit]
    for basis, kinds in _PLAIN_BASIS.items():
        if any(is_kind(kind, plain) for plain in kinds) and not is_kind(kind, "biogas_chp"):
            units += [unit.replace(basis, ""), *[unit + basis] * unit.startswith(("EUR/", "GW"))]
    if name in _PER_YEAR:
        return [*units, *(f"{unit}/a" for unit in units)]
    return [*units, *(unit.removesuffix("/a") for unit in units)]
