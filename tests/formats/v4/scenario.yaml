format_version: 1
description: Made-up numbers on synthetic weather.
tables: [prices.csv]
years: {first: 2048, last: 2050}
co2: {limit_mt: {2048: 25, 2050: 15}}
weather: {file: run/weather.csv.gz}
search: {population: 16, warm_start_steps: 8, max_evaluations: 200}
carriers:
  methane: {price: 23, emission_factor: 0.202}
technologies:
  load: {kind: demand, demand: 100}
  wind: {kind: variable_renewable, profile: wind_onshore, service_life: 25 a}
  backup: {kind: backup_plant, efficiency: 35, purchase_price: 400}
  battery: {kind: storage, efficiency: 90, c_rate: 1, purchase_price: {times: 0.5}}
