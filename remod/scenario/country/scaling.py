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
# Estimates, for every country:
IRRADIANCE_PER_PV_HOUR = 1.1  # kWh/m2
DESIGN_COLD = 1.35  # K below the year's mean for which heating is sized, per K of swing
SEASONAL_COP = 3.5  # of the heat pumps in place, as their curves give it
COGENERATED, COGENERATION_HOURS = 0.25, 4000  # of a heat grid's heat
HIGH_TEMPERATURE = 0.55  # of industry's gas, oil and coal
MUST_RUN_YEARS = 15  # until fossil plants run only in deficits
BUILT_WITHIN_YEARS = {"pv": 10, "wind_onshore": 15, "wind_offshore": 10, "fully_refurbished": 15}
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
# Their weights are kW per building.
_SIZED_BY_BUILDING = ("gas_grid", "grid_for_new_load", "heat_grid_methane_boiler")


def country_settings(country: Country, german: Technologies) -> dict[str, Any]:
    """Raises InputError where the figures contradict each other."""
    climate = ClimateMeans(
        country=country.code,
        temperature=country["mean_temperature"],
        temperature_swing=country["temperature_swing"],
        irradiance=IRRADIANCE_PER_PV_HOUR * country["pv_hours"],
        wind_variability=country["wind_variability"],
        **{name: country[f"{name}_hours"] for name in ("pv", "wind_onshore", "wind_offshore")},
    )
    levels = ("unrenovated", "refurbished", "efficient")
    degrees = {name: usual_degrees(climate, getattr(Buildings(), name)) for name in levels}
    technologies: dict[str, dict[str, Any]] = {}
    for name, values in (
        *_by_population(country, german),
        *_power(country, german),
        *_fossil_plants(country, german),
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
        "weather": {"climate": climate.model_dump(), "calibration_year": year},
        "profiles": {
            "latitude": country.latitude,
            "longitude": country.longitude,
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
    """Every amount and limit. Germany's history and stock go, so that most ages are even."""
    factor = country["population"] / GERMAN_POPULATION
    for name, given in german.items():
        kind = BUILT_IN_KINDS[given["kind"]]
        for parameter in (key for key in given if key != "kind"):
            if parameter in ("commissioned", "actual_stock"):
                yield name, {parameter: None}
            elif parameter in ("initial_share", "initial_stock"):
                yield name, {parameter: 0}
            elif _AMOUNT.match(unit_of(kind, kind.parameters[parameter])):
                yield name, {parameter: _times(given[parameter], factor)}
    for name, span in BUILT_WITHIN_YEARS.items():
        yield name, {"commissioned": {int(country["base_year"]) - age: 1 for age in range(span)}}


def _power(country: Country, german: Technologies) -> Changes:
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
    river = country["run_of_river"] * GWH_PER_TWH / german["run_of_river"]["full_load_hours"]
    yield "run_of_river", {"installed_capacity": river}
    gw, inflow = country["reservoirs"], country["reservoir_inflow"] * GWH_PER_TWH
    if inflow > gw * HOURS_PER_YEAR:
        raise InputError(f"reservoir_inflow is more than the reservoirs' {gw:g} GW can generate")
    stored = country["reservoir_storage"] * GWH_PER_TWH
    yield "reservoir", {"installed_capacity": gw, "full_load_hours": inflow / (gw or 1)}
    yield "reservoir", {"storage_hours": stored / (gw or 1)}
    yield "pumped_storage", {"charge_power": paths["pumped_storage"]}
    yield "pumped_storage", {"storage_capacity": paths["pumped_storage_energy"]}
    yield "interconnector", {"installed_capacity": paths["interconnectors"]}


def _fossil_plants(country: Country, german: Technologies) -> Changes:
    """They ran for exports, heat and islands too, so their output begins as a must-run share."""

    def power_per_heat(name: str) -> float:
        electric = _efficiency(country, german[name], "efficiency_electric")
        return electric / _efficiency(country, german[name], "efficiency_thermal")

    in_industry = country["industry_steam"] * power_per_heat("ccgt_lmt")
    heat = COGENERATED * country["heating_grid"] * GWH_PER_TWH
    gw = heat * power_per_heat("heat_grid_ccgt") / COGENERATION_HOURS
    yield "heat_grid_ccgt", {"initial_stock": gw}
    yield "ccgt", {"initial_stock": country["gas_plants"]}
    for name in ("hard_coal_plant", "lignite_plant", "oil_plant"):
        yield name, {"installed_capacity": country.paths[f"{name}s"]}
    coal, year = country["hard_coal_plants"] + country["lignite_plants"], int(country["base_year"])
    for name, twh, gw in (
        ("ccgt", max(country["gas_power"] - in_industry, 0), country["gas_plants"]),
        ("hard_coal_plant", country["coal_power"], coal),
        ("lignite_plant", country["coal_power"], coal),
        ("oil_plant", country["oil_power"], country["oil_plants"]),
    ):
        if twh * GW_PER_TWH > gw:
            raise InputError(f"{twh:g} TWh are more than {gw:g} GW of {name} can generate")
        share = f"{100 * twh * GW_PER_TWH / (gw or 1):f} %"
        yield name, {"must_run_share": {year: share, year + MUST_RUN_YEARS: 0}}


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
    coldest = Buildings().unrenovated.balance_temperature - country["mean_temperature"]
    coldest += DESIGN_COLD * country["temperature_swing"]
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


def _industry(country: Country, german: Technologies) -> Changes:
    """Electricity for process heat stays in the base load."""
    fossil = {"methane": "industry_gas", "oil": "industry_oil", "coal": "industry_coal"}
    for level, share in (("lmt", 1 - HIGH_TEMPERATURE), ("ht", HIGH_TEMPERATURE)):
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
    traction = {
        vehicle: country[f"{vehicle}_fuel"]
        * GWH_PER_TWH
        * _efficiency(country, german[f"{vehicle}_ice_liquid"])
        for vehicle in ("car", "truck")
    }
    each = traction["car"] / country["cars"]
    yield "cars", {"count": country.paths["cars"], "traction_energy": each}
    yield "trucks", {"count": traction["truck"] / german["trucks"]["traction_energy"]}
    for vehicle in traction:
        yield f"{vehicle}_ice_liquid", {"initial_share": 100}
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
