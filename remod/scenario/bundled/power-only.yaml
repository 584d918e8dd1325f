format_version: 1
description: >-
  One year of a power system built from nothing, small enough to check by other means: 600 TWh with
  at most 20 Mt CO2.

years: {first: 2050, last: 2050}
co2: {reduction: 0.95, reference_mt: 400}
weather: {sequence: last}
search: {tolerance: 0.0001, outline_years: 3}
carriers:
  methane: {price: 23, emission_factor: 0.202, bought_as: natural_gas}

# Prices in EUR/kW, the battery's in EUR/kWh; efficiencies and upkeep in %.
technologies:
  load: {kind: demand, area: base_load, demand: 600, profile: load_shape}
  pv:
    {kind: variable_renewable, area: power, profile: pv,
     purchase_price: 571, service_life: 28, om_share: 2}
  wind_onshore:
    {kind: variable_renewable, area: power, profile: wind_onshore,
     purchase_price: 1035, service_life: 26, om_share: 3}
  wind_offshore:
    {kind: variable_renewable, area: power, profile: wind_offshore, total: 85,
     purchase_price: 2251, service_life: 20, om_share: 3}
  ccgt:
    {kind: thermal_plant, area: power, efficiency: 63,
     purchase_price: 700, service_life: 40, om_share: 3}
  backup_turbine:
    {kind: backup_plant, area: power, efficiency: 35,
     purchase_price: 385, service_life: 40, om_share: 2}
  battery:
    {kind: storage, area: storage, efficiency: 90, c_rate: 1,
     purchase_price: 200, service_life: 15, om_share: 1}
