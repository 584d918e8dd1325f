# What a country may have that `germany` lacks, and the German readings that it does without. Its
# table then gives all amounts.
tables: [additions.csv]

weather: {fixed_sequence: null}
profiles:
  temperature_damping: 1  # ERA5 files and the synthetic years hold the whole country's mean
  process_load_share: 0

rules:
  insert:
    release_overflow: {before: meet_hydrogen_demand}
    release_spare_water: {after: discharge_storage}
    run_reservoirs: {before: run_backup}
    follow_load: {after: run_backup}

technologies:
  nuclear_plant: {kind: load_following_plant}
  new_nuclear_plant: {kind: load_following_plant, area: power}
  reservoir: {kind: reservoir, area: power, profile: river_flow}
  electric_heating: {kind: boiler, area: space_heat, sector: buildings, circuit: electric_circuit, fuel: electricity}
  electric_circuit: {kind: heating_circuit, area: space_heat, group: fuel, transfer: radiator, supply_temperature: 55}
  other_liquid_fuel: {kind: demand, area: transport, carrier: liquid_fuel}
  grid_for_new_load: {follows: {electric_heating: 11}}  # estimate: kW, as a heat pump's times its COP
