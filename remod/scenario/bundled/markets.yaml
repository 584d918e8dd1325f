# ILLUSTRATIVE: three made-up zones that show the market model of the linear twin (`remod lp`).
# Every number is an estimate, except where the description of EMMA (Hirth, Ruhnau and Sgarlato) is
# named. Try --set lp.term=mid or short; the initial stocks count only there.
format_version: 1
description: Illustrative. Three market zones that trade, in a long-term equilibrium.
tables: [markets_technologies.csv]

years: {first: 2050, last: 2050}
economics: {interest_rate: 0.07, inflation: 0}
co2: {price: 150}
weather: {sequence: last}
search: {tolerance: 0.0001}
carriers:
  methane: {price: 30, emission_factor: 0.202, bought_as: natural_gas}
  hard_coal: {price: 10, emission_factor: 0.337, bought_as: hard_coal}

rules:  # for the simulator, which runs these technologies as one zone
  insert:
    run_reservoirs: {after: discharge_storage}
    curtail_load: {after: run_backup}

technologies:
  load: {kind: demand, area: base_load, profile: load_shape}
  pv: {kind: variable_renewable, area: power, profile: pv}
  wind_onshore: {kind: variable_renewable, area: power, profile: wind_onshore}
  reservoir: {kind: reservoir, area: power, profile: river_flow}
  old_coal_plant: {kind: power_plant, area: power, fuel: hard_coal, allowed: false}
  gas_chp: {kind: power_plant, area: power, heat_profile: space_heat_unrenovated}
  ccgt: {kind: power_plant, area: power}
  ccgt_with_capture: {kind: power_plant, area: power}
  gas_turbine: {kind: power_plant, area: power}
  load_shedding: {kind: load_curtailment, area: power}
  battery: {kind: storage, area: storage}
  electrolysis: {kind: electrolysis, area: synthetic_fuels}
  electrolyser: {kind: electrolyser, area: synthetic_fuels, part_of: electrolysis}

lp:
  typical_days: 16
  step_hours: 2
  hydrogen_price: 60
  run_through_premium: {old_coal_plant: 5}
  balancing_cost: {pv: 4, wind_onshore: 4}  # EMMA, section 2.5
  must_run_peak_share: 0.1  # EMMA, section 2.3
  must_run_renewable_share: 0.05  # likewise
  zones:
    coast:
      x: 7
      y: 54
      technologies:
        load: {demand: 150}
        wind_onshore: {full_load_hours_factor: 1.6, initial_stock: 30, total: 150}
    centre:
      x: 11
      y: 51
      weather_lag_days: 1
      technologies:
        load: {demand: 400}
        gas_chp: {installed_capacity: 10}
        old_coal_plant: {initial_stock: 20}
        ccgt: {initial_stock: 25}
    mountains:
      x: 8
      y: 47
      weather_lag_days: 2
      technologies:
        load: {demand: 100}
        reservoir: {installed_capacity: 15}
        pv: {full_load_hours_factor: 1.25}
        wind_onshore: {full_load_hours_factor: 0.8}
  transfers:
    coast_centre: {between: [coast, centre], capacity_gw: 5, expansion_cost: 90}
    centre_mountains: {between: [centre, mountains], capacity_gw: 5, expansion_cost: 120, max_gw: 10}
