# The thesis as far as it can be read; docs/assumptions.md gives the reasons.
extends: germany-base
business_as_usual: thesis-bau
description: 90 % less CO2, with demand-side management (thesis section 6.4.2).

economics:
  discount_rate: 0.00295  # 2 % nominal (Fraunhofer ISE 2020) over 1.7 % inflation (eq. 3.4)
  replacements_within: 35  # eq. 3.5 as printed
  energy_price_change: 0  # "constant" prices (table 5.3), read as nominal
  price_year: 2015  # estimate: the thesis states none, and discounts to this year

technologies:
  hydrogen_storage_energy: {reserve: 0}  # the thesis lets the store run empty (section 4.6)
  # Section 3.3.1: only the extra price counts, for capital and for upkeep.
  buildings: {upkeep_on_extra_price: true}
  cars: {upkeep_on_extra_price: true}
  trucks:
    upkeep_on_extra_price: true
    # REMod's own fleet in the Ariadne scenarios of 2025, continued in a straight line. It drives
    # as much as that of `germany-base`.
    count: {2015: 5.61, 2050: 6.96}
    traction_energy: {2015: 14367, 2050: 18818}
  # Fraunhofer ISE (2020) prints the same prices per kW of power.
  micro_chp_radiator: {priced_by_power: true}
  micro_chp_panel: {priced_by_power: true}
  hydrogen_fuel_cell_radiator: {priced_by_power: true}
  hydrogen_fuel_cell_panel: {priced_by_power: true}
  methane_fuel_cell_radiator: {priced_by_power: true}
  methane_fuel_cell_panel: {priced_by_power: true}
  medium_voltage_grid: {follows: {pv: 0}}  # table A.8
  high_voltage_grid: {follows: {wind_onshore: 0}}  # Fraunhofer ISE 2020
