"""A country's table: which figures it holds, and how it is read."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from remod.errors import InputError, suggest
from remod.profiles.sources.era5.places import centre_of, find_country, usual_places
from remod.scenario.parameter_tables import read_entries
from remod.scenario.values import Yearly, interpolate, read_yearly, same_unit


class Figure(NamedTuple):
    unit: str
    meaning: str
    low: float = 0.0
    high: float = 5000
    by_year: bool = False


def _given(meaning: str, unit: str = "GW") -> Figure:
    return Figure(unit, meaning, by_year=True)


def _energy(meaning: str) -> Figure:
    return Figure("TWh", meaning)


def _hours(meaning: str, low: float = 100, high: float = 8760) -> Figure:
    return Figure("h", meaning, low, high)


FIGURES = {
    "base_year": Figure("year", "Of all stocks and uses. Planning begins a year later", 2015, 2045),
    "population": Figure("million", "Scales every amount and limit that is not here", 0.1, 500),
    "co2_1990": Figure("Mt", "From energy; `co2.reduction` refers to it", 0.01),
    "co2_base_year": Figure("Mt", "From energy; the limit falls from it", 0.01),
    "mean_temperature": Figure("degC", "Where people live", -5, 22),
    "temperature_swing": Figure("K", "The warmest month less the coldest", 4, 40),
    "pv_hours": _hours("Full-load hours of the PV fleet", 500, 2300),
    "wind_onshore_hours": _hours("Those of onshore wind", 500, 5500),
    "wind_offshore_hours": _hours("Those of offshore wind; 0 with no coast", 0, 6000),
    "wind_variability": Figure("%", "Of Germany's; less in a large country", 30, 200),
    "river_peak_day": Figure("day", "Of the year, on which rivers carry most", 1, 365),
    "electricity_use": Figure("TWh", "Final, with heating and railways", 0.1),
    "grid_losses": _energy("Of electricity"),
    "pv": Figure("GW", "Stock"),
    "wind_onshore": Figure("GW", "Stock"),
    "wind_offshore": Figure("GW", "Stock"),
    "pv_potential": Figure("GW", "The most stock"),
    "wind_onshore_potential": Figure("GW", "The most stock"),
    "wind_offshore_potential": Figure("GW", "The most stock"),
    "nuclear": _given("Plants that exist or are being built"),
    "nuclear_availability": Figure("%", "Over a year", 10, 100),
    "new_nuclear": _given("The most that a year may add"),
    "run_of_river": _energy("In a usual year"),
    "reservoirs": Figure("GW", "Of their turbines"),
    "reservoir_inflow": _energy("In a usual year"),
    "reservoir_storage": _energy("When all are full"),
    "pumped_storage": _given("Power"),
    "pumped_storage_energy": Figure("GWh", "When full", high=50_000, by_year=True),
    "gas_plants": Figure("GW", "Without cogeneration"),
    "hard_coal_plants": _given("With any exit"),
    "lignite_plants": _given("With any exit"),
    "oil_plants": _given("With any exit"),
    "gas_power": _energy("Generated, with cogeneration"),
    "coal_power": _energy("Generated, with lignite"),
    "oil_power": _energy("Generated, with other fossil fuels"),
    "interconnectors": _given("To all neighbours"),
    "buildings": Figure("million", "Heated ones, of homes and services", 0.01, 200, True),
    "floor_area": Figure("m2", "Of the mean building", 20, 2000),
    "refurbished": Figure("%", "Buildings that need half the heat", 0, 100),
    "hot_water": Figure("%", "Of their heat", 0, 60),
    "heating_gas": _energy("Gas for rooms and hot water, as final energy"),
    "heating_oil": _energy("Oil and coal for rooms and hot water"),
    "heating_wood": _energy("Wood for rooms and hot water"),
    "heating_grid": _energy("District heat for rooms and hot water"),
    "heating_electricity": _energy("Power for rooms and hot water, without heat pumps"),
    "heating_heat_pumps": _energy("Their electricity"),
    "industry_gas": _energy("Gas in industry and refineries, without feedstocks"),
    "industry_oil": _energy("Oil in industry and refineries, without feedstocks"),
    "industry_coal": _energy("Coal in industry and refineries, without feedstocks"),
    "industry_wood": _energy("Wood in industry and refineries, without feedstocks"),
    "industry_steam": _energy("Heat that is bought; taken to come from gas cogeneration"),
    "steel_coal": _energy("For blast furnaces, beyond `industry_coal`"),
    "cars": Figure("million", "With vans", 0.001, 500, True),
    "car_fuel": _energy("With biofuel"),
    "truck_fuel": _energy("With buses and biofuel"),
    "aviation_fuel": _given("Of the flights whose CO2 is counted", "TWh"),
    "other_liquid_fuel": _given("Ships, railways, farms and machines", "TWh"),
    "biofuel": _energy("The part of all liquid fuel that is made from crops"),
    "biogas": _energy("Raw"),
    "wood_potential": _energy("The most in a year"),
    "crop_potential": _energy("The most in a year"),
    "organic_waste_potential": _energy("The most in a year, as biogas"),
}
_ALSO_WRITTEN = {"Mt": ("Mt CO2",), "year": ("-",), "day": ("d", "-")}


@dataclass(frozen=True)
class Country:
    code: str
    timezone: str
    latitude: float
    longitude: float
    paths: Mapping[str, Yearly]

    def __getitem__(self, name: str) -> float:
        """In the base year. Percentages are fractions."""
        value = self.in_base_year(self.paths[name])
        return value / 100 if FIGURES[name].unit == "%" else value

    def in_base_year(self, value: Yearly) -> float:
        return float(interpolate(value, np.array([self.paths["base_year"]]))[0])


def read_country(path: Path) -> Country:
    """Raises InputError with all faults."""
    faults: list[str] = []
    entries = [*read_entries(path, faults, ("country", "figure", "unit"))]
    paths = {}
    for place, _, name, unit, value, _ in entries:
        try:
            paths[name] = _checked(name, unit or "", value)
        except ValueError as error:
            faults.append(f"{place}: {name}: {error}")
    if not faults and (missing := [name for name in FIGURES if name not in paths]):
        faults.append(f"{path}: has no row for {', '.join(missing)}; write 0 for what is not there")
    if len(codes := sorted({entry.technology.upper() for entry in entries})) > 1:
        faults.append(f"{path}: names the countries {', '.join(codes[:9])}; one would do")
    if faults:
        raise InputError(*faults)
    try:
        known = find_country(codes[0])
    except InputError as error:
        raise InputError(*(f"{path}: {fault}" for fault in error.faults)) from None
    return Country(known.code, known.timezone, *centre_of(usual_places(known)), paths)


def _checked(name: str, unit: str, value: Yearly) -> Yearly:
    if (figure := FIGURES.get(name)) is None:
        raise ValueError(f"there is no such figure; {suggest(name, FIGURES)}")
    if not same_unit(unit, figure.unit, f"{figure.unit}/a", *_ALSO_WRITTEN.get(figure.unit, ())):
        raise ValueError(f"is in '{unit}'; it must be in {figure.unit}")
    if isinstance(value, dict) and not figure.by_year:
        raise ValueError("takes one number, in the column `value`")
    checked = read_yearly(value, figure.low, figure.high, figure.unit)
    if figure.unit in ("year", "day") and isinstance(checked, float) and math.modf(checked)[0]:
        raise ValueError(f"found {checked:g}; a whole number would do")
    return checked
