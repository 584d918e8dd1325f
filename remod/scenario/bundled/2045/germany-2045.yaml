# Laid over `germany`. The two tables give each figure's source and status, and docs/germany-2045.md
# the scope. Prices of other years are converted by 1.257 (2025) or by consumer prices (recalled).
extends: germany
description: >-
  Germany from its stock at the end of 2024 to net zero in 2045, for all greenhouse gases that the
  Climate Act counts.
tables: [germany_2045_stock.csv, germany_2045_costs.csv]
business_as_usual: germany-2045-bau
estimates: [co2.storage.price]

years: {first: 2025, planned_from: 2025, last: 2045}  # the stock of 2015, then its actual growth
economics: {price_year: 2020}

co2:
  reduction: null
  start_year: null
  start_mt: null
  limit_mt:  # Climate Act: annex 2 (2025 to 2029 recalled), annex 3 and section 3
    {2025: 643, 2026: 604, 2027: 565, 2028: 523, 2029: 482, 2030: 438, 2031: 413, 2032: 376,
     2033: 351, 2034: 326, 2035: 288, 2036: 263, 2037: 238, 2038: 213, 2039: 175, 2040: 150, 2045: 0}
  storage:
    price: 50  # 30 in PyPSA-Eur, and an estimated 20 for transport
    # Estimate: 30 under the German North Sea (GEOSTOR), then the recalled upper end of the federal
    # evaluation of 2022, with exports.
    rate_mt: {2029: 0, 2030: 2, 2035: 30, 2045: 73}
    total_mt: 3250  # the middle of GEOSTOR's 900 to 5,600
  sectors:  # those of the national inventory
    energy:
      covers: [power, synthetic_fuels, biomass, refineries, refinery_gas, heat_grid_ccgt,
               heat_grid_methane_boiler, heat_grid_waste_chp, heat_grid_wood_chp, heat_grid_coal_chp]
    industry: {covers: [process_heat, industry, steam_reforming, naphtha]}
    buildings: {covers: [space_heat, machines]}
    transport: {covers: [transport]}
    other: {covers: [other_gases, land_use, direct_air_capture]}

operation:
  dispatch_co2_price:  # the EU's (from 2018 DEHSt, else recalled), from 2030 Ariadne 2025's
    {2015: 8, 2016: 5.6, 2017: 6, 2018: 15.8, 2019: 24.8, 2020: 24.6, 2021: 50.9, 2022: 71.6,
     2023: 70.3, 2024: 53.3, 2025: 60, 2030: 200, 2045: 500}
  cost_spread: 0.15  # estimate
  heat_strategy: {heat_grid_chp: heat}  # or it would run before plants that are far more efficient

# Until 2024 the World Bank's prices, of gas per lower heating value and of coal with an estimated
# 2 EUR/MWh of freight; then Ariadne 2025's. Biogenic CO2: PyPSA technology-data.
carriers:
  methane:
    price: {2015: 24.6, 2016: 16.4, 2017: 19.8, 2018: 25, 2019: 16.3, 2020: 10.7, 2021: 49.9, 2022: 129,
            2023: 38.6, 2024: 31.5, 2025: 39.6, 2030: 24.5, 2045: 25}
  hard_coal:
    price: {2015: 9.7, 2016: 10.7, 2017: 13.2, 2018: 14, 2019: 11.2, 2020: 10.2, 2021: 16.1, 2022: 31.2,
            2023: 15.3, 2024: 13.5, 2025: 11.8, 2030: 6.8, 2045: 7}
  liquid_fuel: {price: {2025: 67.5, 2030: 79.5, 2045: 78.1}}
  # Estimates: the wood and crops that are used today, 312 TWh with organic waste.
  woody_biomass: {potential: 165, substitute: imported_wood, biogenic_co2: 0.367}
  cultivated_biomass: {potential: 105}
  organic_waste_biomass: {biogenic_co2: 0.347}  # per MWh of biogas
  imported_wood: {price: 54, potential: 40, bought_as: imported_wood}  # PyPSA-Eur; an estimated limit
  waste: {price: 0, emission_factor: 0.165, biogenic_co2: 0.18, bought_as: municipal_waste}  # estimates
  # Today a feedstock's carbon counts only when it is burnt as waste. By 2045 no more may be fossil
  # than waste plants account for; the rest is liquid fuel, whose CO2 counts (estimate).
  naphtha:
    price: {2025: 67.5, 2030: 79.5, 2045: 78.1}
    potential: {2030: 187, 2045: 70}
    substitute: liquid_fuel
    bought_as: fossil_feedstock

technologies:
  # Power
  lignite_plant: {kind: power_plant}
  hard_coal_plant: {kind: power_plant}
  wood_plant: {kind: thermal_plant, area: power, fuel: woody_biomass}
  industrial_gases: {kind: baseload_plant, area: power}
  lignite_closure: {kind: early_retirement, area: power, takes_from: lignite_plant}
  hard_coal_closure: {kind: early_retirement, area: power, takes_from: hard_coal_plant}
  ccgt_on_hydrogen: {kind: thermal_plant, area: power, fuel: hydrogen, takes_from: ccgt}
  gas_turbine_on_hydrogen: {kind: thermal_plant, area: power, fuel: hydrogen, takes_from: gas_turbine}

  # Fuels
  methanation: {uses_captured_co2: true}
  power_to_liquid: {uses_captured_co2: true}
  hydrogen_import: {allowed: true}
  methane_import: {allowed: true}
  liquid_fuel_import: {allowed: true}

  # Heat grids. Sources run in this order.
  heat_grid_waste_chp: {kind: heat_grid_source, area: space_heat, grid: heat_grid, fuel: waste}
  heat_grid_waste_heat: {kind: heat_grid_source, area: space_heat, grid: heat_grid, fuel: electricity}
  heat_grid_wood_chp: {kind: heat_grid_source, area: space_heat, grid: heat_grid, fuel: woody_biomass}
  heat_grid_coal_chp: {kind: heat_grid_source, area: space_heat, grid: heat_grid, fuel: hard_coal}
  heat_grid_pit: {kind: heat_grid_store, area: storage, grid: heat_grid}

  # Industry, and what the model takes as given
  cement_kilns: {kind: process_emissions, area: industry}
  other_processes: {kind: process_emissions, area: industry}
  feedstock: {kind: demand, area: industry, carrier: naphtha}
  refineries: {kind: demand, area: industry, carrier: liquid_fuel}
  refinery_gas: {kind: demand, area: industry, carrier: methane}
  lignite_dust: {kind: demand, area: industry, carrier: lignite}
  machines: {kind: demand, area: transport, carrier: liquid_fuel}
  international_flights: {kind: given_emissions, area: transport}
  other_gases: {kind: given_emissions, area: other_gases}
  land_use: {kind: given_emissions, area: land_use}

  # Capture
  cement_capture: {kind: co2_capture, area: industry, source: cement_kilns, fuel: methane}
  steel_capture: {kind: co2_capture, area: industry, source: iron_making, fuel: methane}
  reformer_capture: {kind: co2_capture, area: industry, source: steam_reforming}
  wood_boiler_capture: {kind: co2_capture, area: industry, source: biomass_boiler_lmt, fuel: woody_biomass}
  waste_capture: {kind: co2_capture, area: space_heat, source: heat_grid_waste_chp}
  wood_chp_capture: {kind: co2_capture, area: space_heat, source: heat_grid_wood_chp}
  biogas_capture: {kind: co2_capture, area: biomass, source: biogas_upgrading}
  wood_to_liquid_capture: {kind: co2_capture, area: biomass, source: biomass_to_liquid}
  wood_to_hydrogen_capture: {kind: co2_capture, area: biomass, source: biomass_to_hydrogen}
  direct_air_capture: {kind: co2_capture, area: air_capture}

  # Freight in three classes; `trucks` are the tractor units. What follows them is estimated.
  vans: {kind: road_traffic, area: transport, driving: truck, reference: van_ice_liquid, charger: car_charger_slow}
  van_ice_liquid: {kind: vehicle, area: transport, sector: vans, fuel: liquid_fuel}
  van_bev: {kind: electric_vehicle, area: transport, sector: vans}
  lorries: {kind: road_traffic, area: transport, driving: truck, reference: lorry_ice_liquid, charger: car_charger_slow}
  lorry_ice_liquid: {kind: vehicle, area: transport, sector: lorries, fuel: liquid_fuel}
  lorry_fcev: {kind: vehicle, area: transport, sector: lorries, fuel: hydrogen}
  lorry_bev: {kind: electric_vehicle, area: transport, sector: lorries}
  car_charger_slow: {follows: {van_bev: 1}}
  car_charger_fast: {follows: {van_bev: 1}}
  truck_charger_slow: {follows: {lorry_bev: 1}}
  truck_charger_fast: {follows: {lorry_bev: 0.5}}
  truck_station_hydrogen: {follows: {lorry_fcev: 0.5}}
  grid_for_new_load: {purchase_price: {times: 1.063}, follows: {van_bev: 2, lorry_bev: 15, truck_bev: 40}}

  # These have no price of today.
  truck_ice_methane: {allowed: false}
  truck_phev_liquid: {allowed: false}
  truck_phev_methane: {allowed: false}
  truck_phev_hydrogen: {allowed: false}
  car_phev_hydrogen: {allowed: false}
  gas_heat_pump_radiator: {allowed: false}
  gas_heat_pump_panel: {allowed: false}
  micro_chp_radiator: {allowed: false}
  micro_chp_panel: {allowed: false}
  methane_fuel_cell_radiator: {allowed: false}
  methane_fuel_cell_panel: {allowed: false}
  hydrogen_fuel_cell_radiator: {allowed: false}
  hydrogen_fuel_cell_panel: {allowed: false}

  # From euros of 2015
  iron_making: {purchase_price: {times: 1.063}}
  building_rods: {purchase_price: {times: 1.063}}
  heat_grid_rods: {purchase_price: {times: 1.063}}
  hydrogen_pipes: {purchase_price: {times: 1.063}}
  hydrogen_storage_energy: {purchase_price: {times: 1.063}}
  interconnector: {purchase_price: {times: 1.063}}
