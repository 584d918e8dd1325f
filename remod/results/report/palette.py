"""The label and the colour of each technology, the same in every chart.

The hue follows the source of energy. Series that share a chart differ in lightness too, so that
they stay apart for colour-blind readers and in print.
"""

import re
from collections.abc import Iterable

from remod.components.framework.places import MARK

OTHER = "other"
INK, GREY, ALARM = "#1d2733", "#c9ced4", "#c1121f"
# After Okabe and Ito, and Paul Tol's muted scheme.
SERIES = (
    *("#0072b2", "#e69f00", "#009e73", "#882255", "#56b4e9"),
    *("#d55e00", "#332288", "#ddcc77", "#cc79a7", "#555555"),
)
_SPARE = ("#332288", "#ee99aa", "#117733", "#bbcc33", "#882255", "#99ddff", "#997700", "#aa4499")

# In the order in which they are stacked.
_KNOWN = {
    "nuclear_plant": ("Nuclear", "#b0509e"),
    "new_nuclear_plant": ("Nuclear", "#b0509e"),
    "lignite_plant": ("Lignite", "#6b4423"),
    "lignite": ("Lignite", "#6b4423"),
    "hard_coal_plant": ("Hard coal", "#24282e"),
    "hard_coal": ("Hard coal", "#24282e"),
    "coal_boiler": ("Coal boiler", "#24282e"),
    "oil_plant": ("Oil plant", "#7a7065"),
    "mineral_oil": ("Mineral oil", "#7a7065"),
    "oil_boiler": ("Oil boiler", "#7a7065"),
    "ice_liquid": ("Petrol and diesel", "#7a7065"),
    "ccgt": ("Combined cycle", "#d55e00"),
    "natural_gas": ("Natural gas", "#e8892b"),
    "methane_boiler": ("Gas boiler", "#e8892b"),
    "ice_methane": ("Gas engine", "#e8892b"),
    "gas_turbine": ("Gas turbine", "#f7c08f"),
    "backup_turbine": ("Back-up turbine", "#93160f"),
    "heat_grid_methane_boiler": ("Heat grid boiler", "#f7c08f"),
    "heat_grid_ccgt": ("Heat grid CHP", "#e2a02f"),
    "ccgt_lmt": ("Industrial CHP", "#a34a12"),
    "micro_chp": ("Micro-CHP", "#f4dcc3"),
    "gas_heat_pump": ("Gas heat pump", "#6b5a00"),
    "methane_fuel_cell": ("Gas fuel cell", "#ee99aa"),
    "phev_liquid": ("Plug-in hybrid, liquid", "#d6cdb8"),
    "phev_methane": ("Plug-in hybrid, gas", "#93160f"),
    "steam_reforming": ("Steam reforming", "#d55e00"),
    "heat_grid": ("Heat grid", "#93160f"),
    "deep_geothermal": ("Deep geothermal", "#c9a27a"),
    "run_of_river": ("Run of river", "#a8f0e4"),
    "reservoir": ("Reservoirs", "#2b7f8c"),
    "biogas_chp": ("Biogas CHP", "#74b86c"),
    "biomass_boiler": ("Biomass boiler", "#0c5c2a"),
    "wood": ("Wood", "#0c5c2a"),
    "energy_crops": ("Energy crops", "#b9dd9a"),
    "organic_waste": ("Organic waste", "#3fa796"),
    "biogas_upgrading": ("Biomethane", "#3fa796"),
    "biodiesel_plant": ("Biodiesel", "#b9dd9a"),
    "biomass_to_methane": ("Methane from wood", "#b79a00"),
    "biomass_to_liquid": ("Liquid fuel from wood", "#7c8f2e"),
    "biomass_to_hydrogen": ("Hydrogen from wood", "#0c5c2a"),
    "electrolysis": ("Electrolysis", "#8f6fd0"),
    "electrolysis_pem": ("PEM electrolysis", "#8f6fd0"),
    "electrolysis_alkaline": ("Alkaline electrolysis", "#56b4e9"),
    "electrolysis_high_temperature": ("Steam electrolysis", "#332288"),
    "methanation": ("Methanation", "#ee99aa"),
    "power_to_liquid": ("Power-to-liquid", "#6a1b5a"),
    "hydrogen_import": ("Imported hydrogen", "#cdb8f0"),
    "methane_import": ("Imported methane", "#f7c08f"),
    "liquid_fuel_import": ("Imported liquid fuel", "#4d2a10"),
    "hydrogen_turbine": ("Hydrogen turbine", "#4b2a9e"),
    "hydrogen_boiler": ("Hydrogen boiler", "#4b2a9e"),
    "hydrogen_fuel_cell": ("Hydrogen fuel cell", "#8f6fd0"),
    "fcev": ("Fuel cell vehicle", "#4b2a9e"),
    "phev_hydrogen": ("Plug-in hybrid, hydrogen", "#cdb8f0"),
    "bev": ("Battery vehicle", "#2e9bd6"),
    "hybrid_heat_pump": ("Hybrid heat pump", "#5fd0c0"),
    "heat_grid_coal_chp": ("Heat grid coal CHP", "#24282e"),
    "heat_grid_waste_chp": ("Heat grid waste CHP", "#b0509e"),
    "heat_grid_wood_chp": ("Heat grid wood CHP", "#74b86c"),
    "heat_grid_waste_heat": ("Heat grid waste heat", "#ee99aa"),
    "heat_grid_heat_pump": ("Heat grid heat pump", "#2e86c1"),
    "brine_heat_pump": ("Brine heat pump", "#12407a"),
    "air_heat_pump": ("Air heat pump", "#8ccbf0"),
    "heat_pump": ("Heat pump", "#8ccbf0"),
    "electrode_boiler": ("Electrode boiler", "#2e86c1"),
    "electric_heating": ("Direct electric", "#f5d63d"),
    "heating_rod": ("Heating rod", "#4b2a9e"),
    "fuelled_plants": ("Plants that burn fuel", "#d55e00"),
    "firm_plants": ("Firm plants", "#d55e00"),
    "wind": ("Wind", "#a9d8f5"),
    "wind_offshore": ("Offshore wind", "#0f5c9e"),
    "wind_onshore": ("Onshore wind", "#74bdea"),
    "pv": ("Solar PV", "#f5d63d"),
    "solar_thermal": ("Solar thermal", "#f5d63d"),
    "heat_grid_solar_thermal": ("Heat grid solar", "#b79a00"),
    "electricity_import": ("Import", "#7f8b99"),
    "battery": ("Battery", "#009e73"),
    "battery_power_to_gas": ("Electrolysers' battery", "#b9dd9a"),
    "pumped_storage": ("Pumped storage", "#12407a"),
    "hydrogen_storage_energy": ("Hydrogen store", "#6a1b5a"),
    "heat_grid_storage": ("Heat grid store", "#93160f"),
    "thermal_storage_heat_pump": ("Tanks at heat pumps", "#8ccbf0"),
    "thermal_storage_fuel_cell": ("Tanks at fuel cells", "#ee99aa"),
    "thermal_storage_liquid_fuels": ("Tanks at boilers", "#e8892b"),
    "unrefurbished": ("Not refurbished", "#7a7065"),
    "fully_refurbished": ("Fully refurbished", "#8ccbf0"),
    "highly_efficient": ("Highly efficient", "#12407a"),
    # Areas
    "base_load": ("Base load", "#9aa9b9"),
    "power": ("Power supply", "#f0c93a"),
    "space_heat": ("Space heat", "#d9604c"),
    "buildings": ("Refurbishment", "#f3c9b4"),
    "process_heat": ("Process heat", "#6a1b3a"),
    "transport": ("Transport", "#3d8fc4"),
    "synthetic_fuels": ("Synthetic fuels", "#d9c8f5"),
    "storage": ("Storage", "#12876a"),
    "biomass": ("Biomass", "#a5d18a"),
    "fuel_imports": ("Synthetic imports", "#332288"),
    "infrastructure": ("Infrastructure", "#7f8b99"),
    "fuels": ("Fuels bought", "#b98a55"),
    "co2_removed": ("CO₂ removed", "#009e73"),
    "municipal_waste": ("Municipal waste", "#b0509e"),
    "other_gases": ("Other gases", "#9aa9b9"),
    "land_use": ("Land use", "#bbcc33"),
    "naphtha": ("Feedstocks", "#7a7065"),
    "wood_chp_capture": ("Wood CHP capture", "#0c5c2a"),
    "co2_used": ("Used for fuels", "#8f6fd0"),
    "co2_storage": ("CO₂ storage", "#51606f"),
    "existing_corridor": ("Existing", "#9aa9b9"),
    "added_corridor": ("Added", "#0f5c9e"),
    "trade": ("Import and export", "#332288"),
    "heating": ("Heat", "#e58fb0"),
    "electricity_export": ("Export", "#332288"),
    "grid_losses": ("Grid losses", "#51606f"),
    "corridor_losses": ("Corridor losses", "#a9d8f5"),
    "curtailment": ("Curtailment", "#efe6b8"),
    # Categories of cost, and carriers
    "capital": ("Capital", "#0f5c9e"),
    "upkeep": ("Upkeep", "#74bdea"),
    "fuel": ("Fuel", "#e8892b"),
    "operation": ("Operation", "#6a1b3a"),
    "co2": ("CO₂ price", "#009e73"),
    "electricity": ("Electricity", "#2e9bd6"),
    "hydrogen": ("Hydrogen", "#8f6fd0"),
    "methane": ("Methane", "#e8892b"),
    "liquid_fuel": ("Liquid fuel", "#7a7065"),
    "coal": ("Coal", "#24282e"),
    "heat": ("Heat", "#d9604c"),
    "unserved": ("UNSERVED", "#ff1f4b"),
    OTHER: ("Other", GREY),
}
_SECTORS = {
    "buildings": "Heating systems",
    "process_heat_lmt": "Process heat, low and medium temperature",
    "process_heat_ht": "Process heat, high temperature",
}
_PARAMETERS = {"count": "number", "cop_a": "COP", "cop": "COP", "full_load_hours_factor": "yield"}
_VEHICLES = {"car": "cars", "van": "vans", "lorry": "lorries", "truck": "trucks"}
_TEMPERATURES = {"lmt": "low temp.", "ht": "high temp."}
_RANK = {name: rank for rank, name in enumerate(_KNOWN)}
_VARIANT = re.compile(r"^(car|van|lorry|truck)_|_(panel|radiator|lmt|ht)$")


def family(name: str) -> str:
    """One name for the variants of a technology, such as a boiler with radiators or panels."""
    short = _VARIANT.sub("", name)
    return short if name not in _KNOWN and short in _KNOWN else name


def words(name: str) -> str:
    text = _SECTORS.get(name, name.replace("_", " ").replace(" chp", " CHP"))
    return text[:1].upper() + text[1:]


def label(name: str) -> str:
    return _KNOWN[name][0] if name in _KNOWN else words(name)


def full_label(name: str) -> str:
    """With the variant and the place, for lists that mix them."""
    if MARK in name:
        name, _, place = name.partition(MARK)
        return f"{full_label(name)} in {place}"
    if family(name) == name:
        return label(name)
    variant = name.replace(family(name), "").strip("_")
    return f"{label(family(name))} ({_TEMPERATURES.get(variant, variant)})"


def plain_label(name: str) -> str:
    """As within a sentence."""
    text, variant = full_label(name), name.partition("_")[0]
    if family(name) != name and variant in _VEHICLES:
        text = f"{label(family(name)).removesuffix(' vehicle')} {_VEHICLES[variant]}"
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]


def setting_label(setting: str) -> str:
    """A dotted key in words, as "purchase price of solar PV"."""
    section, *owners, parameter = setting.split(".")
    what, owner = _PARAMETERS.get(parameter, parameter.replace("_", " ")), ".".join(owners)
    if section == "co2":
        return f"{what} of CO₂ {owner}".strip()
    # As an area, "buildings" has the label of refurbishment.
    whose = owner if owner == "buildings" else plain_label(owner)
    return f"{what} {'for' if what == 'demand' else 'of'} {whose}" if owner else what


def unit_label(unit: str) -> str:
    return unit.replace("1e6", "Million").replace("1e9", "Billion").replace("_", " ")


def in_order(names: Iterable[str]) -> list[str]:
    return sorted(names, key=lambda name: _RANK.get(name, _RANK["base_load"] - 0.5))


class Palette:
    """A technology that is not known here takes the next spare colour when it is first drawn."""

    def __init__(self) -> None:
        self._taken: dict[str, str] = {}

    def __getitem__(self, name: str) -> str:
        if name in _KNOWN:
            return _KNOWN[name][1]
        return self._taken.setdefault(name, _SPARE[len(self._taken) % len(_SPARE)])
