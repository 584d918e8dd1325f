"""Figures of a German run, delimited as in the thesis. They are of 2050 unless a year is given."""

from collections.abc import Iterable

import pandas as pd

from remod import Run

LAST_YEAR, REFERENCE_MT = 2050, 990


def _both_transfers(*generators: str) -> tuple[str, ...]:
    return tuple(f"{name}_{part}" for name in generators for part in ("radiator", "panel"))


WIND = ("wind_onshore", "wind_offshore")
WIND_AND_PV = (*WIND, "pv")
TURBINES = ("gas_turbine", "hydrogen_turbine", "backup_turbine")
# Table E.1 counts the heat grids' CCGT among the thermal plants.
THERMAL = (*TURBINES, "ccgt", "heat_grid_ccgt", "lignite_plant", "hard_coal_plant", "oil_plant")
BATTERIES = ("battery", "battery_power_to_gas")
FUEL_IMPORTS = ("hydrogen_import", "methane_import", "liquid_fuel_import")
HEAT_PUMPS = _both_transfers("air_heat_pump", "brine_heat_pump")
HEAT_GRIDS = ("heat_grid", "deep_geothermal")
WOOD_BOILERS = _both_transfers("biomass_boiler")
OIL_BOILERS = _both_transfers("oil_boiler")
GAS_BOILERS = _both_transfers("methane_boiler")
BUILDING_CHP = _both_transfers("micro_chp", "hydrogen_fuel_cell", "methane_fuel_cell")
GAS_FIRED = (
    "ccgt",
    "gas_turbine",
    "backup_turbine",
    "heat_grid_ccgt",
    "ccgt_lmt",
    *_both_transfers("micro_chp"),
)
FUEL_CELL_CARS = ("car_fcev", "car_phev_hydrogen")
FUEL_CELL_TRUCKS = ("truck_fcev", "truck_phev_hydrogen")
TANKS = tuple(f"thermal_storage_{part}" for part in ("heat_pump", "liquid_fuels", "fuel_cell"))
TANK_GWH_PER_BILLION_LITRES = 1.163 * 45  # section 6.3.4
_NO_DEMAND = ("curtailment", "electricity_export")


def stock(run: Run, *names: str, year: int = LAST_YEAR) -> float:
    table = run.stock[run.stock["year"] == year]
    return float(table.loc[table["technology"].isin(names), "stock"].sum())


def members(run: Run, sector: str) -> list[str]:
    return list(run.technologies.loc[run.technologies["sector"] == sector, "technology"])


def share(run: Run, sector: str, names: Iterable[str], year: int = LAST_YEAR) -> float:
    """In % of the sector's stock."""
    return 100 * stock(run, *names, year=year) / stock(run, *members(run, sector), year=year)


def heat_stores(run: Run) -> float:
    return stock(run, "heat_grid_storage") + TANK_GWH_PER_BILLION_LITRES * stock(run, *TANKS)


def flows(run: Run, carrier: str, year: int = LAST_YEAR) -> pd.Series:
    """TWh by technology; supply is positive."""
    table = run.energy[(run.energy["year"] == year) & (run.energy["carrier"] == carrier)]
    return table.set_index("technology")["twh"]


def demand(run: Run, carrier: str = "electricity", year: int = LAST_YEAR) -> float:
    """All uses at home, with the losses of grids and stores."""
    used = flows(run, carrier, year).drop(list(_NO_DEMAND), errors="ignore")
    return float(-used[used < 0].sum())


def end_use_of_hydrogen(run: Run, year: int) -> float:
    """By vehicles, buildings and industry, as in table 6.8."""
    used = flows(run, "hydrogen", year).filter(regex="^(car|truck|iron|hydrogen_(boiler|fuel))")
    return float(-used.sum())


def for_process_heat(run: Run, carrier: str, year: int) -> float:
    used = flows(run, carrier, year).filter(regex="_lmt$|_ht$|^iron")
    return float(-used[used < 0].sum())


def co2_of_electricity(run: Run, year: int) -> float:
    """In g/kWh generated. All fuel of combined heat and power counts, as in section 5.4."""
    power = flows(run, "electricity", year).drop("electricity_import", errors="ignore")
    generators = power[power > 0]
    factors = {"lignite": 403, "hard_coal": 337, "methane": 202, "liquid_fuel": 266}
    burnt = {fuel: -flows(run, fuel, year).filter(generators.index).sum() for fuel in factors}
    return float(sum(factors[fuel] * burnt[fuel] for fuel in factors) / generators.sum())


def wind_and_pv_share(run: Run, year: int) -> float:
    """In % of all that is generated at home."""
    power = flows(run, "electricity", year).drop("electricity_import", errors="ignore")
    return float(100 * power[list(WIND_AND_PV)].sum() / power[power > 0].sum())


def mean_curtailment(run: Run) -> float:
    table = run.energy.query("carrier == 'electricity' and technology == 'curtailment'")
    return float(-table["twh"].sum() / len(run.summary["co2_mt"]))


def operation(run: Run, quantity: str, year: int = LAST_YEAR) -> pd.Series:
    table = run.operation[(run.operation["year"] == year) & (run.operation["quantity"] == quantity)]
    return table.set_index("technology")["value"]


def co2(run: Run, year: int = LAST_YEAR) -> float:
    return float(run.summary["co2_mt"][str(year)])


def reduction(run: Run) -> float:
    return 100 * (1 - co2(run) / REFERENCE_MT)


def above(run: Run, other: Run) -> float:
    return run.total_cost_bn_eur - other.total_cost_bn_eur


def avoided(run: Run, usual: Run) -> float:
    """Mt over all years."""
    return float(sum(usual.summary["co2_mt"].values()) - sum(run.summary["co2_mt"].values()))


def yearly_cost(run: Run) -> pd.Series:
    """Undiscounted, in bn EUR."""
    return run.costs.groupby("year")["bn_eur"].sum()


def abatement(run: Run, usual: Run) -> float:
    """EUR/t in 2050 (eq. 6.12)."""
    extra = (yearly_cost(run) - yearly_cost(usual))[LAST_YEAR]
    return float(1000 * extra / (co2(usual) - co2(run)))
