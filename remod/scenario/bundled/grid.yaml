# ILLUSTRATIVE: a made-up grid with wind in the north and load in the south, which shows the grid
# model of the linear twin (`remod lp`). Every number is an estimate.
format_version: 1
description: Illustrative. Five buses with a bottleneck, at which batteries and gas turbines are sited.
tables: [grid_technologies.csv]

years: {first: 2030, last: 2040}
economics: {interest_rate: 0.05, inflation: 0}
co2: {price: 150}
weather: {sequence: last}
operation: {controlled_charging_share: 0}
search: {tolerance: 0.0001}
carriers:
  methane: {price: 30, emission_factor: 0.202, bought_as: natural_gas}

technologies:
  load: {kind: demand, area: base_load, profile: load_shape}
  wind_onshore: {kind: variable_renewable, area: power, profile: wind_onshore}
  pv: {kind: variable_renewable, area: power, profile: pv}
  ccgt: {kind: thermal_plant, area: power}
  gas_turbine: {kind: thermal_plant, area: power}
  battery: {kind: storage, area: storage}
  cars: {kind: road_traffic, area: transport, driving: car}
  car_bev: {kind: electric_vehicle, area: transport, sector: cars}

lp:
  term: mid
  invest: [battery, gas_turbine]
  typical_days: 12
  grid:
    buses:
      coast: {x: 9, y: 54.5}
      north: {x: 10, y: 53}
      centre: {x: 10, y: 51}
      south_west: {x: 8, y: 48.5}
      south_east: {x: 12, y: 48.5}
    lines:  # x in ohm, s_nom in MW
      coast_north: {bus0: coast, bus1: north, x: 10, s_nom: 60000}
      bottleneck: {bus0: north, bus1: centre, x: 20, s_nom: 20000}
      west: {bus0: centre, bus1: south_west, x: 20, s_nom: 30000}
      east: {bus0: centre, bus1: south_east, x: 20, s_nom: 30000}
      south: {bus0: south_west, bus1: south_east, x: 30, s_nom: 10000}
    shares:
      default: {north: 0.1, centre: 0.2, south_west: 0.35, south_east: 0.35}
      wind_onshore: {coast: 0.6, north: 0.4}
