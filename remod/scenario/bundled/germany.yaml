# The readings that we would defend, laid over the thesis's tables. docs/assumptions.md gives the
# reasons, and germany_costs.csv the sources of the costs that the thesis leaves out.
extends: germany-base
description: Germany, all sectors, 90 % less CO2 by 2050, with ramping and demand-side management.
tables: [germany_costs.csv]
business_as_usual: germany-bau

economics:
  price_year: 2015  # estimate: the thesis states none, and discounts to this year
  tail_years: 20

co2:
  reduction: 0.9
  mean_over_years: 5

technologies:
  # The prices of fuel cells and engines in buildings are per kW of power (Fraunhofer ISE 2020).
  micro_chp_radiator: {priced_by_power: true}
  micro_chp_panel: {priced_by_power: true}
  hydrogen_fuel_cell_radiator: {priced_by_power: true}
  hydrogen_fuel_cell_panel: {priced_by_power: true}
  methane_fuel_cell_radiator: {priced_by_power: true}
  methane_fuel_cell_panel: {priced_by_power: true}
  trucks: {upkeep_on_extra_price: true}  # or fuel cell trucks would cost less than diesel ones
  interconnector: {after_plants: true}  # imports cost more than running any plant at home

  # In years whose limit does not bind, gas power is the cheapest way to make hydrogen.
  electrolysis: {avoids_deficits: true}
  hydrogen_storage_energy: {reserve: 0}  # a reserve is refilled in deficits

  building_rods: {kind: heating_rods, area: space_heat}
  heat_grid_rods: {kind: heating_rods, area: space_heat}
  heat_grid: {rods: heat_grid_rods}
  fuel_circuit_radiator: {rods: building_rods}
  fuel_circuit_panel: {rods: building_rods}
  heat_pump_circuit_radiator: {rods: building_rods}
  heat_pump_circuit_panel: {rods: building_rods}
  hybrid_circuit_radiator: {rods: building_rods}
  hybrid_circuit_panel: {rods: building_rods}
  chp_circuit_radiator: {rods: building_rods}
  chp_circuit_panel: {rods: building_rods}

  medium_voltage_grid: {follows: {pv: 0}}  # table A.8
  high_voltage_grid: {follows: {wind_onshore: 0}}  # Fraunhofer ISE 2020
  gas_grid: {follows: {hydrogen_fuel_cell_radiator: 14, hydrogen_fuel_cell_panel: 14}}
  grid_for_new_load:
    kind: grid
    area: infrastructure
    follows:  # estimates: kW in the winter peak per building, vehicle or kW of heat
      air_heat_pump_radiator: 4.5
      air_heat_pump_panel: 3.5
      brine_heat_pump_radiator: 3.5
      brine_heat_pump_panel: 2.5
      hybrid_heat_pump_radiator: 2.5
      hybrid_heat_pump_panel: 2
      heat_grid_heat_pump: 0.5
      heat_pump_lmt: 0.4
      electrode_boiler_lmt: 1
      electrode_boiler_ht: 1
      car_bev: 1
      car_phev_liquid: 0.4
      car_phev_methane: 0.4
      car_phev_hydrogen: 0.4
      truck_bev: 20
  hydrogen_pipes:
    kind: grid
    area: infrastructure
    follows:  # GW of hydrogen fed in per GW, or per TWh imported
      electrolysis: 0.7
      steam_reforming: 0.7
      biomass_to_hydrogen: 1
      hydrogen_import: 0.114
