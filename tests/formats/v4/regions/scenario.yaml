format_version: 1
name: sample
description: Made-up numbers on synthetic weather.
plugins: []
business_as_usual: null
estimates: []
years: {first: 2048, last: 2050, stock: null, planned_from: null}
economics:
  interest_rate: 0.07
  inflation: 0.017
  discount_rate: 0
  price_year: null
  tail_years: 0
  energy_price_change: null
  replacements_within: 0
co2:
  reduction: null
  reference_mt: null
  start_year: null
  start_mt: null
  limit_mt: {2048: 25, 2050: 15}
  mean_over_years: 1
  budget_mt: null
  sectors: {}
  storage: {price: null, rate_mt: null, total_mt: null}
  price: 0
  penalty: linear
  penalty_price: 2000
weather:
  file: weather.csv.gz
  sequence: fixed
  fixed_sequence: {}
  calibration_year: null
  robustness: none
  hours_short: null
  events: []
  seed: 0
  synthetic_years: 5
  climate: null
profiles:
  latitude: 52.4
  longitude: 13.1
  timezone: Europe/Berlin
  temperature_damping: 0.8
  electric_heating_share: 0.075
  heating_threshold: 15
  process_load_share: 0.108
  river_peak_day: null
  buildings:
    unrenovated:
      balance_temperature: 16.5
      time_constant: 30
      solar_gain: 4
      night_setback: 7.5
      reference_degrees: 6.6898
    refurbished:
      balance_temperature: 15.5
      time_constant: 50
      solar_gain: 6
      night_setback: 5.5
      reference_degrees: 5.7411
    efficient:
      balance_temperature: 14.5
      time_constant: 70
      solar_gain: 8
      night_setback: 4
      reference_degrees: 4.9148
    direct_share: 0.4
    temperature_spread: 4
    time_spread: 1
  collectors: {tilt: 45, east_share: 0.3, west_share: 0.3, albedo: 0.2}
  neighbours: {pv: 0.41, wind: 0.446, wind_exponent: 0.553}
  car:
    long_tour:
      per_weekday: 0.3
      per_saturday: 0.04
      per_sunday: 0.02
      departure: 7.5
      departure_spread: 1.3
      duration: 9
      duration_spread: 2.5
      energy: 11
    short_tour:
      per_weekday: 0.5
      per_saturday: 0.65
      per_sunday: 0.6
      departure: 13.5
      departure_spread: 3.8
      duration: 2.5
      duration_spread: 2
      energy: 8.5
    charging_power: 3.7
  truck:
    long_tour:
      per_weekday: 0.3
      per_saturday: 0.07
      per_sunday: 0.04
      departure: 12
      departure_spread: 8
      duration: 11
      duration_spread: 4
      energy: 400
    short_tour:
      per_weekday: 0.55
      per_saturday: 0.12
      per_sunday: 0.03
      departure: 6.5
      departure_spread: 2
      duration: 10
      duration_spread: 2.5
      energy: 300
    charging_power: 50
series: {}
operation:
  ramping: false
  controlled_charging_share: 0
  v2g_depth: 0
  v2g_on_whole_fleet: false
  heat_strategy: heat
  forecast_hours: 24
  safety_factor: 1
  long_period_hours: 12
  grid_efficiency: 1
  spare_margin: 0
  storage_carry_over: true
  hydrogen_carry_over: true
  cyclic_year: false
  hydrogen_final_draw_down: true
  hydrogen_blend_share: 0
  dispatch_co2_price: null
  cost_spread: 0.15
rules:
  sequence: null
  replace: {}
  insert: {}
  remove: []
  settings: {}
search:
  method: cma
  warm_start: true
  warm_start_steps: 8
  steadiness: 0
  tolerance: null
  start: 1
  seed: 1
  max_evaluations: 200
  population: 16
  knot_years: 4
  step_size: null
  covariance: auto
  restarts: 2
  window_years: null
  window_step: null
  checkpoint_seconds: 30
lp:
  term: null
  invest: null
  step_hours: 1
  hours: null
  typical_days: null
  method: auto
  time_limit_seconds: 7200
  zones: {}
  transfers: {}
  hydrogen_price: null
  run_through_premium: {}
  balancing_cost: {}
  must_run_peak_share: 0
  must_run_renewable_share: 0
  grid: null
regions:
  north:
    share: 0.3
    shares: {wind: 1}
    latitude: null
    longitude: null
    yields: {}
    technologies: {}
  south:
    share: null
    shares: {}
    latitude: null
    longitude: null
    yields: {}
    technologies: {}
corridors:
  link:
    between: [north, south]
    technology: line
    length_km: 400
    existing_gw: 0
    planned_gw: {}
    expandable: true
siting: {}
carriers:
  methane:
    price: 23
    emission_factor: 0.202
    biogenic_co2: 0
    potential: null
    substitute: null
    bought_as: purchase
technologies:
  wind:
    purchase_price: {2048: 1200, 2050: 1000}
    kind: variable_renewable
    profile: wind_onshore
    service_life: 25 a
  battery: {purchase_price: 150, kind: storage, efficiency: 90, c_rate: 1}
  load: {kind: demand, demand: 100}
  backup: {kind: backup_plant, efficiency: 35, purchase_price: 400}
  line: {kind: corridor, purchase_price: 1, loss_per_1000_km: 5}
