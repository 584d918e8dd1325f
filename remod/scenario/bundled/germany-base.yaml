# Numbers of technologies stand in the tables, each with its status (thesis, sourced or estimate) and
# source. Tables and sections are those of Sterchele (2019).
format_version: 1
description: >-
  The technologies, tables and first readings on which `germany` and the published cases build. Its
  own last years and costs are not fit to quote.
tables: [germany_technologies.csv, germany_history.csv]
estimates:
  - operation.grid_efficiency
  - carriers.woody_biomass.price
  - carriers.cultivated_biomass.price
  - carriers.organic_waste_biomass.price

years: {first: 2015, last: 2050, stock: 2015, planned_from: 2019}

economics:
  interest_rate: 0.07  # section 3.3.1
  inflation: 0.017  # section 3.3.1
  discount_rate: 0.02  # estimate: a common social rate

co2:
  reduction: 0.9
  reference_mt: 990  # estimate: implied by section 5.4
  start_year: 2019
  start_mt: 732.6  # estimate: the 2015 statistic of section 5.4

weather:
  sequence: fixed
  calibration_year: 2015
  fixed_sequence:  # estimate: agrees with the seven years that the thesis's text names
    {2015: 2015, 2016: 2014, 2017: 2011, 2018: 2013, 2019: 2015, 2020: 2011,
     2021: 2014, 2022: 2013, 2023: 2015, 2024: 2011, 2025: 2012, 2026: 2014,
     2027: 2013, 2028: 2012, 2029: 2015, 2030: 2011, 2031: 2013, 2032: 2014,
     2033: 2015, 2034: 2011, 2035: 2013, 2036: 2014, 2037: 2015, 2038: 2012,
     2039: 2012, 2040: 2011, 2041: 2014, 2042: 2015, 2043: 2011, 2044: 2014,
     2045: 2015, 2046: 2012, 2047: 2015, 2048: 2011, 2049: 2015, 2050: 2014}

operation:
  ramping: true
  controlled_charging_share: 0.25  # section 6.4.2
  v2g_depth: 0.25  # section 6.4.2
  heat_strategy: power
  grid_efficiency: 0.95  # estimate: losses of about 26 TWh a year
  spare_margin: 0.2  # section 3.5
  hydrogen_blend_share: 0.03  # estimate
  hydrogen_final_draw_down: false  # or the last year meets its limit on what earlier ones stored

search:
  steadiness: 0.05
  tolerance: 0.001
  outline_years: 3

# Fossil prices: table 5.3. Emission factors: sections 3.4 and 6.3.2; that of liquid fuel is the
# standard 74 t/TJ. Biomass prices are estimates. Potentials: table 5.4, with woody and organic
# swapped, as the stock of 2015 alone burns more wood than is printed.
carriers:
  methane: {price: 23, emission_factor: 0.202, bought_as: natural_gas}
  liquid_fuel: {price: 51, emission_factor: 0.266, bought_as: mineral_oil}
  hard_coal: {price: 13.1, emission_factor: 0.337, bought_as: hard_coal}
  lignite: {price: 1.5, emission_factor: 0.403, bought_as: lignite}
  woody_biomass: {price: 30, potential: 120, bought_as: wood}
  cultivated_biomass: {price: 50, potential: 131, bought_as: energy_crops}
  organic_waste_biomass: {price: 10, potential: 42, substitute: cultivated_biomass, bought_as: organic_waste}

technologies:
  # Power. Stores charge and discharge in the order given here.
  base_load: {kind: demand, area: base_load, profile: base_load}
  pv: {kind: variable_renewable, area: power, profile: pv}
  wind_onshore: {kind: variable_renewable, area: power, profile: wind_onshore}
  wind_offshore: {kind: variable_renewable, area: power, profile: wind_offshore}
  run_of_river: {kind: baseload_plant, area: power, profile: river_flow}
  nuclear_plant: {kind: baseload_plant, area: power}
  lignite_plant: {kind: thermal_plant, area: power, fuel: lignite}
  hard_coal_plant: {kind: thermal_plant, area: power, fuel: hard_coal}
  ccgt: {kind: thermal_plant, area: power, fuel: methane}
  gas_turbine: {kind: thermal_plant, area: power, fuel: methane}
  hydrogen_turbine: {kind: thermal_plant, area: power, fuel: hydrogen}
  oil_plant: {kind: thermal_plant, area: power, fuel: liquid_fuel}
  biogas_chp: {kind: biogas_chp, area: power, digester: biogas_plant, heat_to: process_heat_lmt}
  backup_turbine: {kind: backup_plant, area: power, fuel: methane}
  interconnector: {kind: interconnector, area: power}
  battery: {kind: storage, area: storage}
  pumped_storage: {kind: pumped_storage, area: storage}
  battery_power_to_gas: {kind: storage, area: storage, serves: electrolysis}

  # Hydrogen and synthetic fuels
  electrolysis: {kind: electrolysis, area: synthetic_fuels}
  electrolysis_pem: {kind: electrolyser, area: synthetic_fuels, part_of: electrolysis}
  electrolysis_alkaline: {kind: electrolyser, area: synthetic_fuels, part_of: electrolysis}
  electrolysis_high_temperature: {kind: electrolyser, area: synthetic_fuels, part_of: electrolysis}
  methanation: {kind: methanation, area: synthetic_fuels, heat_to: process_heat_lmt}
  power_to_liquid: {kind: power_to_fuel, area: synthetic_fuels, product: liquid_fuel}
  steam_reforming: {kind: steam_reformer, area: synthetic_fuels}
  hydrogen_storage_energy: {kind: hydrogen_storage, area: storage, power: hydrogen_storage_power}
  hydrogen_storage_power: {kind: hydrogen_storage_power, area: storage}
  extra_hydrogen: {kind: demand, area: process_heat, carrier: hydrogen}
  hydrogen_import: {kind: fuel_import, area: fuel_imports, product: hydrogen, allowed: false}
  methane_import: {kind: fuel_import, area: fuel_imports, product: methane, allowed: false}
  liquid_fuel_import: {kind: fuel_import, area: fuel_imports, product: liquid_fuel, allowed: false}

  # Biomass
  biomass_to_methane: {kind: fuel_plant, area: biomass, fuel: woody_biomass, product: methane}
  biomass_to_hydrogen: {kind: fuel_plant, area: biomass, fuel: woody_biomass, product: hydrogen}
  biomass_to_liquid: {kind: fuel_plant, area: biomass, fuel: woody_biomass, product: liquid_fuel}
  biodiesel_plant: {kind: fuel_plant, area: biomass, fuel: cultivated_biomass, product: liquid_fuel}
  biogas_plant: {kind: digester, area: biomass, fuel: organic_waste_biomass}
  biogas_upgrading: {kind: biogas_upgrading, area: biomass, digester: biogas_plant}

  # Buildings
  buildings: {kind: buildings, area: space_heat, reference: methane_boiler_radiator}
  fully_refurbished: {kind: refurbishment, area: buildings, buildings: buildings, profile: space_heat_refurbished}
  highly_efficient: {kind: refurbishment, area: buildings, buildings: buildings, profile: space_heat_efficient}

  # Heating with radiators
  oil_boiler_radiator: {kind: boiler, area: space_heat, sector: buildings, circuit: fuel_circuit_radiator, fuel: liquid_fuel}
  methane_boiler_radiator: {kind: boiler, area: space_heat, sector: buildings, circuit: fuel_circuit_radiator, fuel: methane}
  biomass_boiler_radiator: {kind: boiler, area: space_heat, sector: buildings, circuit: fuel_circuit_radiator, fuel: woody_biomass}
  gas_heat_pump_radiator: {kind: heat_pump, area: space_heat, sector: buildings, circuit: fuel_circuit_radiator, fuel: methane}
  air_heat_pump_radiator: {kind: heat_pump, area: space_heat, sector: buildings, circuit: heat_pump_circuit_radiator}
  brine_heat_pump_radiator: {kind: heat_pump, area: space_heat, sector: buildings, circuit: heat_pump_circuit_radiator}
  hybrid_heat_pump_radiator: {kind: heat_pump, area: space_heat, sector: buildings, circuit: hybrid_circuit_radiator}
  micro_chp_radiator: {kind: building_chp, area: space_heat, sector: buildings, circuit: chp_circuit_radiator}
  hydrogen_fuel_cell_radiator: {kind: building_chp, area: space_heat, sector: buildings, circuit: chp_circuit_radiator, fuel: hydrogen}
  methane_fuel_cell_radiator: {kind: building_chp, area: space_heat, sector: buildings, circuit: chp_circuit_radiator}
  solar_thermal_radiator: {kind: solar_collector, area: space_heat}
  fuel_circuit_radiator:
    {kind: heating_circuit, area: space_heat, group: fuel, transfer: radiator,
     store: thermal_storage_liquid_fuels, collector: solar_thermal_radiator}
  heat_pump_circuit_radiator:
    {kind: heating_circuit, area: space_heat, group: heat_pump, transfer: radiator,
     store: thermal_storage_heat_pump, collector: solar_thermal_radiator}
  hybrid_circuit_radiator:
    {kind: heating_circuit, area: space_heat, group: hybrid, transfer: radiator,
     store: thermal_storage_heat_pump, collector: solar_thermal_radiator}
  chp_circuit_radiator:
    {kind: heating_circuit, area: space_heat, group: chp, transfer: radiator,
     store: thermal_storage_fuel_cell, collector: solar_thermal_radiator}

  # Heating with panels
  oil_boiler_panel: {kind: boiler, area: space_heat, sector: buildings, circuit: fuel_circuit_panel, fuel: liquid_fuel}
  methane_boiler_panel: {kind: boiler, area: space_heat, sector: buildings, circuit: fuel_circuit_panel, fuel: methane}
  biomass_boiler_panel: {kind: boiler, area: space_heat, sector: buildings, circuit: fuel_circuit_panel, fuel: woody_biomass}
  gas_heat_pump_panel: {kind: heat_pump, area: space_heat, sector: buildings, circuit: fuel_circuit_panel, fuel: methane}
  air_heat_pump_panel: {kind: heat_pump, area: space_heat, sector: buildings, circuit: heat_pump_circuit_panel}
  brine_heat_pump_panel: {kind: heat_pump, area: space_heat, sector: buildings, circuit: heat_pump_circuit_panel}
  hybrid_heat_pump_panel: {kind: heat_pump, area: space_heat, sector: buildings, circuit: hybrid_circuit_panel}
  micro_chp_panel: {kind: building_chp, area: space_heat, sector: buildings, circuit: chp_circuit_panel}
  hydrogen_fuel_cell_panel: {kind: building_chp, area: space_heat, sector: buildings, circuit: chp_circuit_panel, fuel: hydrogen}
  methane_fuel_cell_panel: {kind: building_chp, area: space_heat, sector: buildings, circuit: chp_circuit_panel}
  solar_thermal_panel: {kind: solar_collector, area: space_heat}
  fuel_circuit_panel:
    {kind: heating_circuit, area: space_heat, group: fuel, transfer: panel,
     store: thermal_storage_liquid_fuels, collector: solar_thermal_panel}
  heat_pump_circuit_panel:
    {kind: heating_circuit, area: space_heat, group: heat_pump, transfer: panel,
     store: thermal_storage_heat_pump, collector: solar_thermal_panel}
  hybrid_circuit_panel:
    {kind: heating_circuit, area: space_heat, group: hybrid, transfer: panel,
     store: thermal_storage_heat_pump, collector: solar_thermal_panel}
  chp_circuit_panel:
    {kind: heating_circuit, area: space_heat, group: chp, transfer: panel,
     store: thermal_storage_fuel_cell, collector: solar_thermal_panel}

  # Tanks in buildings, and heat grids
  thermal_storage_heat_pump: {kind: building_store, area: storage}
  thermal_storage_liquid_fuels: {kind: building_store, area: storage}
  thermal_storage_fuel_cell: {kind: building_store, area: storage}
  heat_grid:
    {kind: heat_grid, area: space_heat, sector: buildings, chp: heat_grid_ccgt, pump: heat_grid_heat_pump,
     boiler: heat_grid_methane_boiler, store: heat_grid_storage, collector: heat_grid_solar_thermal}
  heat_grid_ccgt: {kind: heat_grid_chp, area: space_heat}
  heat_grid_heat_pump: {kind: heat_grid_heat_pump, area: space_heat}
  heat_grid_solar_thermal: {kind: solar_collector, area: space_heat}
  heat_grid_storage: {kind: heat_grid_store, area: storage}
  deep_geothermal: {kind: geothermal_heating, area: space_heat, sector: buildings}
  heat_grid_methane_boiler:
    kind: heat_grid_boiler
    area: space_heat
    follows:  # kW per building: the mean design load of 2015, with losses (estimate)
      heat_grid: 16
  panel_heating_system:
    kind: building_work
    area: buildings
    buildings: buildings
    follows:
      oil_boiler_panel: 1
      methane_boiler_panel: 1
      biomass_boiler_panel: 1
      gas_heat_pump_panel: 1
      air_heat_pump_panel: 1
      brine_heat_pump_panel: 1
      hybrid_heat_pump_panel: 1
      micro_chp_panel: 1
      hydrogen_fuel_cell_panel: 1
      methane_fuel_cell_panel: 1

  # Process heat up to 480 °C (lmt) and above (ht)
  process_heat_lmt: {kind: process_heat, area: process_heat, profile: base_load}
  coal_boiler_lmt: {kind: process_boiler, area: process_heat, sector: process_heat_lmt, fuel: hard_coal}
  oil_boiler_lmt: {kind: process_boiler, area: process_heat, sector: process_heat_lmt, fuel: liquid_fuel}
  methane_boiler_lmt: {kind: process_boiler, area: process_heat, sector: process_heat_lmt, fuel: methane}
  electrode_boiler_lmt: {kind: process_boiler, area: process_heat, sector: process_heat_lmt, fuel: electricity}
  hydrogen_boiler_lmt: {kind: process_boiler, area: process_heat, sector: process_heat_lmt, fuel: hydrogen}
  biomass_boiler_lmt: {kind: process_boiler, area: process_heat, sector: process_heat_lmt, fuel: woody_biomass}
  ccgt_lmt: {kind: process_chp, area: process_heat, sector: process_heat_lmt}
  heat_pump_lmt: {kind: process_heat_pump, area: process_heat, sector: process_heat_lmt}
  solar_thermal_lmt: {kind: process_solar, area: process_heat, sector: process_heat_lmt}
  process_heat_ht: {kind: process_heat, area: process_heat}
  coal_boiler_ht: {kind: process_boiler, area: process_heat, sector: process_heat_ht, fuel: hard_coal}
  oil_boiler_ht: {kind: process_boiler, area: process_heat, sector: process_heat_ht, fuel: liquid_fuel}
  methane_boiler_ht: {kind: process_boiler, area: process_heat, sector: process_heat_ht, fuel: methane}
  electrode_boiler_ht: {kind: process_boiler, area: process_heat, sector: process_heat_ht, fuel: electricity}
  hydrogen_boiler_ht: {kind: process_boiler, area: process_heat, sector: process_heat_ht, fuel: hydrogen}
  iron_making: {kind: iron_making, area: process_heat, fuel: hard_coal}

  # Transport
  cars: {kind: road_traffic, area: transport, driving: car, reference: car_ice_liquid, charger: car_charger_slow}
  car_ice_liquid: {kind: vehicle, area: transport, sector: cars, fuel: liquid_fuel}
  car_ice_methane: {kind: vehicle, area: transport, sector: cars, fuel: methane}
  car_fcev: {kind: vehicle, area: transport, sector: cars, fuel: hydrogen}
  car_bev: {kind: electric_vehicle, area: transport, sector: cars}
  car_phev_liquid: {kind: electric_vehicle, area: transport, sector: cars, fuel: liquid_fuel}
  car_phev_methane: {kind: electric_vehicle, area: transport, sector: cars, fuel: methane}
  car_phev_hydrogen: {kind: electric_vehicle, area: transport, sector: cars, fuel: hydrogen}
  trucks: {kind: road_traffic, area: transport, driving: truck, reference: truck_ice_liquid, charger: car_charger_slow}
  truck_ice_liquid: {kind: vehicle, area: transport, sector: trucks, fuel: liquid_fuel}
  truck_ice_methane: {kind: vehicle, area: transport, sector: trucks, fuel: methane}
  truck_fcev: {kind: vehicle, area: transport, sector: trucks, fuel: hydrogen}
  truck_bev: {kind: electric_vehicle, area: transport, sector: trucks}
  truck_phev_liquid: {kind: electric_vehicle, area: transport, sector: trucks, fuel: liquid_fuel}
  truck_phev_methane: {kind: electric_vehicle, area: transport, sector: trucks, fuel: methane}
  truck_phev_hydrogen: {kind: electric_vehicle, area: transport, sector: trucks, fuel: hydrogen}
  aviation: {kind: demand, area: transport, carrier: liquid_fuel}
  shipping: {kind: demand, area: transport, carrier: liquid_fuel}
  rail: {kind: demand, area: transport, carrier: liquid_fuel}

  # Infrastructure. What each grid follows is an estimate.
  distribution_grid: {kind: grid, area: infrastructure, follows: {pv: 1}}
  medium_voltage_grid: {kind: grid, area: infrastructure, follows: {pv: 1, wind_onshore: 1}}
  high_voltage_grid: {kind: grid, area: infrastructure, follows: {wind_onshore: 1, wind_offshore: 1}}
  submarine_cable: {kind: grid, area: infrastructure, follows: {wind_offshore: 1}}
  gas_grid:
    kind: grid
    area: infrastructure
    follows:  # kW per building: the mean design load of 2015
      methane_boiler_radiator: 14
      gas_heat_pump_radiator: 14
      hybrid_heat_pump_radiator: 14
      micro_chp_radiator: 14
      methane_fuel_cell_radiator: 14
      methane_boiler_panel: 14
      gas_heat_pump_panel: 14
      hybrid_heat_pump_panel: 14
      micro_chp_panel: 14
      methane_fuel_cell_panel: 14
  car_charger_slow:
    kind: wallbox
    area: infrastructure
    follows:
      car_bev: 1
      car_phev_liquid: 1
      car_phev_methane: 1
      car_phev_hydrogen: 1
  car_charger_fast: {kind: station, area: infrastructure, follows: {car_bev: 1}}
  car_station_hydrogen: {kind: station, area: infrastructure, follows: {car_fcev: 1, car_phev_hydrogen: 1}}
  car_station_cng: {kind: station, area: infrastructure, follows: {car_ice_methane: 1, car_phev_methane: 1}}
  truck_charger_slow:
    kind: station
    area: infrastructure
    follows:
      truck_bev: 1
      truck_phev_liquid: 1
      truck_phev_methane: 1
      truck_phev_hydrogen: 1
  truck_charger_fast: {kind: station, area: infrastructure, follows: {truck_bev: 1}}
  truck_station_hydrogen: {kind: station, area: infrastructure, follows: {truck_fcev: 1, truck_phev_hydrogen: 1}}
  truck_station_cng: {kind: station, area: infrastructure, follows: {truck_ice_methane: 1, truck_phev_methane: 1}}
