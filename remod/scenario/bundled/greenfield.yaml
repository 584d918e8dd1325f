# The baseline of Zerrahn and Schill (2015), "A greenfield model to evaluate long-run power storage
# requirements for high shares of renewables". Numbers of technologies stand in the table, each with
# its status and source. Tables named here are the paper's.
format_version: 1
description: A German power system built from nothing at the costs of 2050, with at least 80 % renewables.
tables: [greenfield_technologies.csv]

years: {first: 2050, last: 2050}
economics: {interest_rate: 0.04, inflation: 0}  # section 4
co2: {price: 100}  # section 4
weather: {sequence: last}
operation: {cyclic_year: true, forecast_hours: 96}

search: {tolerance: 0.001, max_evaluations: 50000}
carriers:  # tables 5 and 6
  methane: {price: 38.16, emission_factor: 0.202, bought_as: natural_gas}
  hard_coal: {price: 23.04, emission_factor: 0.354, bought_as: hard_coal}
  biomass: {price: 23.04, potential: 123.2, bought_as: biomass}  # 60 TWh of power at 48.7 %

rules:
  sequence:
    - consume_own_power
    - charge_vehicles_in_long_deficits
    - charge_vehicles
    - charge_by_duration
    - bring_load_forward
    - use_load_brought_forward
    - put_load_off_for_surplus
    - discharge_vehicles
    - refill_reserve
    - shave_peaks
    - run_power_plants
    - put_load_off
    - curtail_load
    - provide_reserves
  settings:
    refill_reserve: {hours: 1.2}  # as long as shave_peaks holds it
    provide_reserves: {stores_first: true}

technologies:
  load: {kind: demand, area: base_load, profile: load_shape}
  renewable_share:
    kind: renewable_share
    min_share: 80
    renewables: {pv: 1, wind_onshore: 1, wind_offshore: 1, biomass_plant: 1}

  pv: {kind: variable_renewable, area: power, profile: pv}
  wind_onshore: {kind: variable_renewable, area: power, profile: wind_onshore}
  wind_offshore: {kind: variable_renewable, area: power, profile: wind_offshore}
  biomass_plant: {kind: power_plant, area: power, fuel: biomass}
  hard_coal_plant: {kind: power_plant, area: power, fuel: hard_coal}
  ccgt: {kind: power_plant, area: power}
  ocgt_efficient: {kind: power_plant, area: power}
  ocgt_inefficient: {kind: power_plant, area: power}

  # As in the paper, four of the seven stores are left to a sensitivity: allow both of a pair.
  lithium_ion: {kind: storage, area: storage, power: lithium_ion_power}
  lithium_ion_power: {kind: storage_power, area: storage}
  lead_acid: {kind: storage, area: storage, power: lead_acid_power, allowed: false}
  lead_acid_power: {kind: storage_power, area: storage, allowed: false}
  sodium_sulfur: {kind: storage, area: storage, power: sodium_sulfur_power, allowed: false}
  sodium_sulfur_power: {kind: storage_power, area: storage, allowed: false}
  redox_flow: {kind: storage, area: storage, power: redox_flow_power, allowed: false}
  redox_flow_power: {kind: storage_power, area: storage, allowed: false}
  pumped_hydro: {kind: storage, area: storage, power: pumped_hydro_power}
  pumped_hydro_power: {kind: storage_power, area: storage}
  compressed_air: {kind: storage, area: storage, power: compressed_air_power, allowed: false}
  compressed_air_power: {kind: storage_power, area: storage, allowed: false}
  power_to_gas: {kind: storage, area: storage, power: power_to_gas_power}
  power_to_gas_power: {kind: storage_power, area: storage}

  shifting_1h: {kind: load_shifting, area: storage}
  shifting_2h: {kind: load_shifting, area: storage}
  shifting_3h: {kind: load_shifting, area: storage}
  shifting_4h: {kind: load_shifting, area: storage}
  shifting_12h: {kind: load_shifting, area: storage}
  curtailment_cheap: {kind: load_curtailment, area: power}
  curtailment_medium: {kind: load_curtailment, area: power}
  curtailment_expensive: {kind: load_curtailment, area: power}

  reserve_up:  # table 4
    {kind: reserve, area: power, direction: up,
     grows_with: {wind_onshore: 0.031, wind_offshore: 0.031, pv: 0.005}}
  reserve_down:
    {kind: reserve, area: power, direction: down,
     grows_with: {wind_onshore: 0.026, wind_offshore: 0.026, pv: 0.018}}
