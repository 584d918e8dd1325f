"""The settings that follow from a country's figures, to be laid over those of `germany`."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from remod.components.framework.constants import GW_PER_TWH, GWH_PER_TWH
from remod.components.kinds import BUILT_IN_KINDS
from remod.errors import InputError
from remod.profiles import HOURS_PER_YEAR
from remod.profiles.other_climate import usual_degrees
from remod.profiles.settings import Buildings, ClimateMeans
from remod.scenario.country.figures import Country
from remod.scenario.units import unit_of
from remod.scenario.values import Yearly

Technologies = Mapping[str, Mapping[str, Any]]
Changes = Iterator[tuple[str, dict[str, Any]]]

GERMAN_POPULATION = 83.1  # million in 2019 (Destatis, recalled)
# Estimates: heat per electricity of the heat pumps in place, and of a heat grid's heat the
# share from cogeneration, which runs for these hours.
SEASONAL_COP, COGENERATED, COGENERATION_HOURS = 2.8, 0.5, 4000
_AMOUNT = re.compile(r"GW|TWh|1e[69] ")
_HEATING = {
    "heating_gas": ("methane_boiler_radiator", "methane_boiler_panel"),
    "heating_oil": ("oil_boiler_radiator", "oil_boiler_panel"),
    "heating_wood": ("biomass_boiler_radiator", "biomass_boiler_panel"),
    "heating_grid": ("heat_grid",),
    "heating_electricity": ("electric_heating",),
    "heating_heat_pumps": tuple(
        f"{source}_heat_pump_{transfer}"
        for source in ("air", "brine")
        for transfer in ("radiator", "panel")
    ),
}
# Grids whose weights are kW per building.
_SIZED_BY_BUILDING = ("gas_grid", "grid_for_new_load")


def country_settings(country: Country, german: Technologies) -> dict[str, Any]:
    """Raises InputError where the figures contradict each other."""
    climate = ClimateMeans(
        country=country.code,
        temperature=country["mean_temperature"],
        temperature_swing=country["temperature_swing"],
        irradiance=country["irradiance"],
        wind_variability=country["wind_variability"],
        **{name: country[f"{name}_hours"] for name in ("pv", "wind_onshore", "wind_offshore")},
    )
    levels = ("unrenovated", "refurbished", "efficient")
    degrees = {name: usual_degrees(climate, getattr(Buildings(), name)) for name in levels}
    technologies: dict[str, dict[str, Any]] = {}
    for name, values in (
        *_by_population(country, german),
        *_power(country),
        *_buildings(country, german, degrees["unrenovated"]),
        *_industry(country, german),
        *_transport_and_biomass(country, german),
    ):
        technologies.setdefault(name, {}).update(values)
    year, use = int(country["base_year"]), country["electricity_use"]
    for_rooms = _heating_electricity(country) * (1 - country["hot_water"])
    return {
        "years": {"first": year, "stock": year, "planned_from": year + 1},
        "co2": {
            "reference_mt": country["co2_1990"],
            "start_year": year + 1,
            "start_mt": country["co2_base_year"],
        },
        "weather": {"climate": climate.model_dump(), "calibration_year": None},
        "profiles": {
            "latitude": country["latitude"],
            "longitude": country["longitude"],
            "timezone": country.timezone,
            "electric_heating_share": min(for_rooms / use, 0.5),
            "river_peak_day": int(country["river_peak_day"]),
            "buildings": {name: {"reference_degrees": round(x, 4)} for name, x in degrees.items()},
        },
        "operation": {"grid_efficiency": use / (use + country["grid_losses"])},
        "carriers": {
            "woody_biomass": {"potential": country["wood_potential"]},
            "cultivated_biomass": {"potential": country["crop_potential"]},
            "organic_waste_biomass": {"potential": country["organic_waste_potential"]},
        },
        "technologies": technologies,
    }


def _times(value: Yearly, factor: float) -> Yearly:
    return {y: x * factor for y, x in value.items()} if isinstance(value, dict) else value * factor


def _heating_electricity(country: Country) -> float:
    return country["heating_electricity"] + country["heating_heat_pumps"]


def _by_population(country: Country, german: Technologies) -> Changes:
    """Every amount and limit. Germany's history goes, so that ages are even."""
    factor = country["population"] / GERMAN_POPULATION
    for name, given in german.items():
        kind = BUILT_IN_KINDS[given["kind"]]
        for parameter in (key for key in given if key != "kind"):
            if parameter in ("commissioned", "actual_stock"):
                yield name, {parameter: None}
            elif parameter == "initial_share":
                yield name, {parameter: 0}
            elif _AMOUNT.match(unit_of(kind, kind.parameters[parameter])):
                yield name, {parameter: _times(given[parameter], factor)}


def _power(country: Country) -> Changes:
    paths = country.paths
    if (rest := country["electricity_use"] - _heating_electricity(country)) <= 0:
        raise InputError("heating_electricity and heating_heat_pumps exceed electricity_use")
    yield "base_load", {"demand": rest}
    for name in ("pv", "wind_onshore", "wind_offshore"):
        stock, most = country[name], country[f"{name}_potential"]
        if stock > most:
            raise InputError(f"{name} ({stock:g} GW) exceeds {name}_potential ({most:g} GW)")
        yield name, {"initial_stock": stock, "total": most, "full_load_hours_factor": 1}
    hours = country["nuclear_availability"] * HOURS_PER_YEAR
    yield "nuclear_plant", {"installed_capacity": paths["nuclear"], "full_load_hours": hours}
    yield "new_nuclear_plant", {"max_deployment": paths["new_nuclear"]}
    for name, gw, twh in (
        ("run_of_river", "run_of_river", "run_of_river_energy"),
        ("reservoir", "reservoirs", "reservoir_inflow"),
    ):
        if (energy := country[twh] * GWH_PER_TWH) > country[gw] * HOURS_PER_YEAR:
            raise InputError(f"{twh} is more than {gw} ({country[gw]:g} GW) can generate")
        hours = energy / country[gw] if energy else 0
        yield name, {"installed_capacity": country[gw], "full_load_hours": hours}
    stored = country["reservoir_storage"] * GWH_PER_TWH
    yield "reservoir", {"storage_hours": stored / (country["reservoirs"] or 1)}
    yield "pumped_storage", {"charge_power": paths["pumped_storage"]}
    yield "pumped_storage", {"storage_capacity": paths["pumped_storage_energy"]}
    yield "ccgt", {"initial_stock": country["gas_plants"]}
    yield "gas_turbine", {"initial_stock": country["gas_turbines"]}
    for name in ("hard_coal_plant", "lignite_plant", "oil_plant", "interconnector"):
        yield name, {"installed_capacity": paths[f"{name}s"], "initial_stock": 0}


def _shares(sector: str, heat: Mapping[str, float]) -> Changes:
    if not (total := sum(heat.values())):
        raise InputError(f"{sector} use no energy at all; a small amount would do")
    for name, twh in heat.items():
        yield name, {"initial_share": 100 * twh / total}


def _efficiency(country: Country, given: Mapping[str, Any], name: str = "efficiency") -> float:
    return country.in_base_year(given[name]) / 100


def _buildings(country: Country, german: Technologies, degrees: float) -> Changes:
    """Heat is final energy times efficiency. Radiators and panels divide as in Germany.

    design load = hot water + mean space heat * (balance - design temperature) / mean degrees
    """
    heat = {}
    for figure, names in _HEATING.items():
        weights = {name: german[name].get("initial_share", 1) for name in names}
        for name, weight in weights.items():
            if "efficiency" in german[name]:
                per_final = _efficiency(country, german[name])
            else:
                per_final = SEASONAL_COP if figure == "heating_heat_pumps" else 1
            heat[name] = country[figure] * per_final * weight / sum(weights.values())
    yield from _shares("buildings", heat)
    each, refurbished = sum(heat.values()) / country["buildings"], country["refurbished"]
    remaining = _efficiency(country, german["fully_refurbished"], "remaining_heat_demand")
    water = each * country["hot_water"]
    rooms = (each - water) / (1 - refurbished * (1 - remaining))
    coldest = Buildings().unrenovated.balance_temperature - country["design_temperature"]
    design = (water + rooms * max(coldest / degrees, 1)) * GW_PER_TWH
    yield "buildings", {"count": country.paths["buildings"], "floor_area": country["floor_area"]}
    yield "buildings", {"space_heat": rooms, "hot_water": water, "design_heat_load": design}
    yield "fully_refurbished", {"initial_stock": refurbished * country["buildings"]}
    for level in ("fully_refurbished", "highly_efficient"):
        yield level, {"total": None}
    size = design / german["buildings"]["design_heat_load"]
    for grid in _SIZED_BY_BUILDING:
        weights = german[grid]["follows"].items()
        own = {name: kw * size for name, kw in weights if german[name].get("sector") == "buildings"}
        yield grid, {"follows": own}
    yield (
        "heat_grid_methane_boiler",
        {
            "follows": {
                n: kw * size for n, kw in german["heat_grid_methane_boiler"]["follows"].items()
            }
        },
    )
    chp = german["heat_grid_ccgt"]
    power = _efficiency(country, chp, "efficiency_electric")
    power /= _efficiency(country, chp, "efficiency_thermal")
    cogenerated = country["heating_grid"] * GWH_PER_TWH * COGENERATED
    yield "heat_grid_ccgt", {"initial_stock": cogenerated * power / COGENERATION_HOURS}


def _industry(country: Country, german: Technologies) -> Changes:
    """Electricity for process heat stays in the base load."""
    high = country["industry_high_temperature"]
    fossil = {"methane": "industry_gas", "oil": "industry_oil", "coal": "industry_coal"}
    for level, share in (("lmt", 1 - high), ("ht", high)):
        fuel = {f"{name}_boiler_{level}": country[x] * share for name, x in fossil.items()}
        if level == "lmt":
            fuel["biomass_boiler_lmt"] = country["industry_wood"]
        heat = {name: twh * _efficiency(country, german[name]) for name, twh in fuel.items()}
        if level == "lmt":
            heat["ccgt_lmt"] = country["industry_steam"]
        if not (demand := sum(heat.values())):
            heat[f"methane_boiler_{level}"] = 1
        yield from _shares("industry", heat)
        yield f"process_heat_{level}", {"demand": demand}
    yield "iron_making", {"coal_demand": country["steel_coal"]}


def _transport_and_biomass(country: Country, german: Technologies) -> Changes:
    for vehicle in ("car", "truck"):
        engine, fleet = f"{vehicle}_ice_liquid", f"{vehicle}s"
        traction = country[f"{vehicle}_fuel"] * _efficiency(country, german[engine])
        kwh = traction * GWH_PER_TWH / country[fleet]
        yield fleet, {"count": country.paths[fleet], "traction_energy": kwh}
        yield engine, {"initial_share": 100}
    yield "aviation", {"demand": country.paths["aviation_fuel"]}
    yield "other_liquid_fuel", {"demand": country.paths["other_liquid_fuel"]}
    for part_of_that in ("shipping", "rail"):
        yield part_of_that, {"demand": 0}
    gw = country["biofuel"] * GWH_PER_TWH / german["biodiesel_plant"]["full_load_hours"]
    yield "biodiesel_plant", {"initial_stock": gw}
    digesters = german["biogas_plant"]
    biogas = digesters["initial_stock"] * digesters["full_load_hours"] / GWH_PER_TWH
    for name in ("biogas_plant", "biogas_upgrading", "biogas_chp"):
        yield name, {"initial_stock": german[name]["initial_stock"] * country["biogas"] / biogas}
