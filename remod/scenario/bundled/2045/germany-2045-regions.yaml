# Laid over `germany-2045`. The table gives the prices and limits of corridors, with their sources.
extends: germany-2045
description: >-
  Germany to net zero in 2045, in eight regions on land and two at sea, joined by power lines and
  hydrogen pipes.
tables: [germany_2045_corridors.csv]
estimates: [regions, corridors, operation.grid_efficiency]

# Corridors now count half a point of the 5 % of losses, so that those of 2025 are as on one node.
operation: {grid_efficiency: 0.955}

technologies:
  ac_line: {kind: corridor, area: infrastructure}
  dc_link: {kind: corridor, area: infrastructure}
  short_dc_link: {kind: corridor, area: infrastructure}  # its converters weigh more per km
  offshore_cable: {kind: corridor, area: infrastructure}
  hydrogen_pipeline: {kind: corridor, area: infrastructure, carrier: hydrogen}

  # Not to be paid twice. This stood for the DC links to the south (Fraunhofer ISE 2020). The table
  # cuts `submarine_cable` to its converter stations, and `hydrogen_pipes` to those within a region.
  high_voltage_grid: null

# Only to find a start. These prices stand in for the corridors, as they do in `germany-2045`.
search:
  one_node: {submarine_cable: {purchase_price: 1645}, hydrogen_pipes: {purchase_price: 143}}

siting: {oil_plant: false, wood_plant: false, biogas_chp: false, battery_power_to_gas: false}

# Coordinates are the centres of area. `share` is that of living space (Destatis 2021). `shares`:
#   base_load, process_heat       final electricity, and industry's final energy (state balances 2014)
#   transport                     cars (Kraftfahrt-Bundesamt 2020)
#   cement, iron and hydrogen     CO2 of cement and lime, steel, and chemicals (DEHSt 2021)
#   wind, PV, rivers, biomass     capacity (Marktstammdatenregister 2023)
#   fossil and pumped plants      estimates: capacity, rounded, after powerplantmatching
#   hydrogen_storage_energy       salt caverns (BGR, InSpEE); they also divide its potential
#   interconnector                estimate, by the lines at each border
#   hydrogen_import               estimate: the ports and the western border
#   synthetic fuels, air capture  estimate: where the wind turbines are
# `yields` are estimates for modern plants, rounded, after Reiner Lemoine Institut and KfW (ERA5).
# The two seas are taken to yield alike.
# Each `total` divides the national one: onshore wind by the land that the law sets aside for 2032
# (WindBG), PV half by farmland and half by houses (Destatis), and offshore wind by the grid
# development plan's connections. Those of plants, electrolysis and batteries are meant not to bind.
regions:
  schleswig_holstein:  # with Hamburg
    latitude: 54.2
    longitude: 9.8
    share: 0.055
    shares:
      {base_load: 0.052, transport: 0.052, process_heat: 0.029, cement_kilns: 0.038,
       iron_making: 0.008, industrial_gases: 0.008, extra_hydrogen: 0.055, steam_reforming: 0.055,
       pv: 0.038, wind_onshore: 0.142, run_of_river: 0.001, biomass: 0.071, biogas_chp: 0.071, wood_plant: 0.071,
       ccgt: 0.02, gas_turbine: 0.02, lignite_plant: 0, hard_coal_plant: 0.02, oil_plant: 0.04,
       pumped_storage: 0, hydrogen_storage_energy: 0.124, interconnector: 0.14, hydrogen_import: 0.2,
       methanation: 0.142, power_to_liquid: 0.142, direct_air_capture: 0.142}
    yields: {wind_onshore: 3250, pv: 1000}
    technologies:
      wind_onshore: {total: 10.3}
      pv: {total: 31}
      ccgt: &firm {total: 40}
      gas_turbine: *firm
      hydrogen_turbine: *firm
      electrolysis: &electrolysis {total: 150}
      battery: &battery {total: 400}
  lower_saxony:  # with Bremen
    latitude: 52.8
    longitude: 9.2
    share: 0.113
    shares:
      {base_load: 0.111, transport: 0.107, process_heat: 0.133, cement_kilns: 0.056,
       iron_making: 0.311, industrial_gases: 0.311, extra_hydrogen: 0.044, steam_reforming: 0.044,
       pv: 0.087, wind_onshore: 0.209, run_of_river: 0.065, biomass: 0.206, biogas_chp: 0.206, wood_plant: 0.206,
       ccgt: 0.14, gas_turbine: 0.14, lignite_plant: 0, hard_coal_plant: 0.13, oil_plant: 0.06,
       pumped_storage: 0.04, hydrogen_storage_energy: 0.287, interconnector: 0.08, hydrogen_import: 0.4,
       methanation: 0.209, power_to_liquid: 0.209, direct_air_capture: 0.209}
    yields: {wind_onshore: 2850, pv: 990}
    technologies:
      wind_onshore: {total: 33.9}
      pv: {total: 74}
      ccgt: *firm
      gas_turbine: *firm
      hydrogen_turbine: *firm
      electrolysis: *electrolysis
      battery: *battery
  north_east:  # Mecklenburg-Western Pomerania, Brandenburg, Berlin
    latitude: 53.0
    longitude: 13.0
    share: 0.086
    shares:
      {base_load: 0.072, transport: 0.074, process_heat: 0.052, cement_kilns: 0.062,
       iron_making: 0.049, industrial_gases: 0.049, extra_hydrogen: 0.008, steam_reforming: 0.008,
       pv: 0.13, wind_onshore: 0.204, run_of_river: 0.002, biomass: 0.107, biogas_chp: 0.107, wood_plant: 0.107,
       ccgt: 0.07, gas_turbine: 0.07, lignite_plant: 0.24, hard_coal_plant: 0.07, oil_plant: 0.15,
       pumped_storage: 0, hydrogen_storage_energy: 0.219, interconnector: 0.11, hydrogen_import: 0.15,
       methanation: 0.204, power_to_liquid: 0.204, direct_air_capture: 0.204}
    yields: {wind_onshore: 2750, pv: 1030}
    technologies:
      wind_onshore: {total: 36.9}
      pv: {total: 62}
      ccgt: *firm
      gas_turbine: *firm
      hydrogen_turbine: *firm
      electrolysis: *electrolysis
      battery: *battery
  rhine_ruhr:  # North Rhine-Westphalia
    latitude: 51.5
    longitude: 7.6
    share: 0.209
    shares:
      {base_load: 0.244, transport: 0.215, process_heat: 0.304, cement_kilns: 0.312,
       iron_making: 0.451, industrial_gases: 0.451, extra_hydrogen: 0.321, steam_reforming: 0.321,
       pv: 0.119, wind_onshore: 0.119, run_of_river: 0.04, biomass: 0.132, biogas_chp: 0.132, wood_plant: 0.132,
       ccgt: 0.28, gas_turbine: 0.28, lignite_plant: 0.49, hard_coal_plant: 0.38, oil_plant: 0.1,
       pumped_storage: 0.06, hydrogen_storage_energy: 0.051, interconnector: 0.15, hydrogen_import: 0.25,
       methanation: 0.119, power_to_liquid: 0.119, direct_air_capture: 0.119}
    yields: {wind_onshore: 2750, pv: 1000}
    technologies:
      wind_onshore: {total: 19.8}
      pv: {total: 77}
      ccgt: *firm
      gas_turbine: *firm
      hydrogen_turbine: *firm
      electrolysis: *electrolysis
      battery: *battery
  centre_west:  # Hesse, Rhineland-Palatinate, Saarland
    latitude: 50.2
    longitude: 8.2
    share: 0.146
    shares:
      {base_load: 0.142, transport: 0.146, process_heat: 0.154, cement_kilns: 0.072,
       iron_making: 0.164, industrial_gases: 0.164, extra_hydrogen: 0.32, steam_reforming: 0.32,
       pv: 0.106, wind_onshore: 0.114, run_of_river: 0.074, biomass: 0.052, biogas_chp: 0.052, wood_plant: 0.052,
       ccgt: 0.15, gas_turbine: 0.15, lignite_plant: 0, hard_coal_plant: 0.24, oil_plant: 0,
       pumped_storage: 0.24, hydrogen_storage_energy: 0, interconnector: 0.07, hydrogen_import: 0,
       methanation: 0.114, power_to_liquid: 0.114, direct_air_capture: 0.114}
    yields: {wind_onshore: 2200, pv: 1060}
    technologies:
      wind_onshore: {total: 30.5}
      pv: {total: 66}
      ccgt: *firm
      gas_turbine: *firm
      hydrogen_turbine: *firm
      electrolysis: *electrolysis
      battery: *battery
  centre_east:  # Saxony, Saxony-Anhalt, Thuringia
    latitude: 51.4
    longitude: 12.1
    share: 0.097
    shares:
      {base_load: 0.098, transport: 0.095, process_heat: 0.115, cement_kilns: 0.142,
       iron_making: 0.009, industrial_gases: 0.009, extra_hydrogen: 0.214, steam_reforming: 0.214,
       pv: 0.123, wind_onshore: 0.14, run_of_river: 0.036, biomass: 0.125, biogas_chp: 0.125, wood_plant: 0.125,
       ccgt: 0.1, gas_turbine: 0.1, lignite_plant: 0.27, hard_coal_plant: 0, oil_plant: 0.09,
       pumped_storage: 0.34, hydrogen_storage_energy: 0.319, interconnector: 0.08, hydrogen_import: 0,
       methanation: 0.14, power_to_liquid: 0.14, direct_air_capture: 0.14}
    yields: {wind_onshore: 2200, pv: 1050}
    technologies:
      wind_onshore: {total: 37.8}
      pv: {total: 72}
      ccgt: *firm
      gas_turbine: *firm
      hydrogen_turbine: *firm
      electrolysis: *electrolysis
      battery: *battery
  baden_wuerttemberg:
    latitude: 48.5
    longitude: 9.0
    share: 0.131
    shares:
      {base_load: 0.131, transport: 0.141, process_heat: 0.089, cement_kilns: 0.144,
       iron_making: 0.004, industrial_gases: 0.004, extra_hydrogen: 0.005, steam_reforming: 0.005,
       pv: 0.125, wind_onshore: 0.029, run_of_river: 0.188, biomass: 0.099, biogas_chp: 0.099, wood_plant: 0.099,
       ccgt: 0.06, gas_turbine: 0.06, lignite_plant: 0, hard_coal_plant: 0.13, oil_plant: 0.03,
       pumped_storage: 0.25, hydrogen_storage_energy: 0, interconnector: 0.2, hydrogen_import: 0,
       methanation: 0.029, power_to_liquid: 0.029, direct_air_capture: 0.029}
    yields: {wind_onshore: 1850, pv: 1130}
    technologies:
      wind_onshore: {total: 20.7}
      pv: {total: 57}
      ccgt: *firm
      gas_turbine: *firm
      hydrogen_turbine: *firm
      electrolysis: *electrolysis
      battery: *battery
  bavaria:
    latitude: 48.9
    longitude: 11.4
    share: 0.163
    shares:
      {base_load: 0.15, transport: 0.17, process_heat: 0.124, cement_kilns: 0.174,
       iron_making: 0.004, industrial_gases: 0.004, extra_hydrogen: 0.033, steam_reforming: 0.033,
       pv: 0.272, wind_onshore: 0.043, run_of_river: 0.594, biomass: 0.208, biogas_chp: 0.208, wood_plant: 0.208,
       ccgt: 0.18, gas_turbine: 0.18, lignite_plant: 0, hard_coal_plant: 0.03, oil_plant: 0.53,
       pumped_storage: 0.07, hydrogen_storage_energy: 0, interconnector: 0.17, hydrogen_import: 0,
       methanation: 0.043, power_to_liquid: 0.043, direct_air_capture: 0.043}
    yields: {wind_onshore: 1950, pv: 1130}
    technologies:
      wind_onshore: {total: 40.9}
      pv: {total: 91}
      ccgt: *firm
      gas_turbine: *firm
      hydrogen_turbine: *firm
      electrolysis: *electrolysis
      battery: *battery
  north_sea:  # the middle of the wind farms, and their capacity in 2024, are recalled for both seas
    latitude: 54.4
    longitude: 6.8
    share: 0
    shares: {wind_offshore: 0.804}
    technologies: {wind_offshore: {total: 78.8}}
  baltic_sea:
    latitude: 54.6
    longitude: 13.6
    share: 0
    shares: {wind_offshore: 0.196}
    technologies: {wind_offshore: {total: 6.4}}

# Planned lines are those of the grid development plan of 2023 (in PyPSA-Eur and PyPSA-DE) that are
# due by 2032, at sea by 2031. Some of its dates have slipped. Later ones are left to the search.
corridors:
  # Existing AC lines are estimates: 0.35 of the thermal ratings on ENTSO-E's map of 2022 (in
  # PyPSA-Eur). That is a security margin of 0.7, and a half because the schematic map has nearly
  # twice SciGRID's capacity across borders. It gives 19 GW out of the three northern regions and
  # 16 GW into the two southern ones, but likely too much at Baden-Wuerttemberg's borders. A planned
  # double circuit counts as 0.7 of 3.4 GW.
  ac_sh-ls: {between: [schleswig_holstein, lower_saxony], technology: ac_line, existing_gw: 5.3}
  ac_sh-ne: {between: [schleswig_holstein, north_east], technology: ac_line, existing_gw: 1.2}
  ac_ls-rr: {between: [lower_saxony, rhine_ruhr], technology: ac_line, existing_gw: 8}
  ac_ls-cw: {between: [lower_saxony, centre_west], technology: ac_line, existing_gw: 1.5}
  ac_ls-ce: {between: [lower_saxony, centre_east], technology: ac_line, existing_gw: 1.2}
  ac_ne-ce:
    {between: [north_east, centre_east], technology: ac_line, existing_gw: 8.7, planned_gw: {2027: 2.4}}
  ac_rr-cw: {between: [rhine_ruhr, centre_west], technology: ac_line, existing_gw: 9}
  ac_ce-cw:
    {between: [centre_east, centre_west], technology: ac_line, existing_gw: 1.2, planned_gw: {2026: 2.4}}
  ac_cw-bw:
    {between: [centre_west, baden_wuerttemberg], technology: ac_line,
     existing_gw: 10.2, planned_gw: {2028: 2.4}}
  ac_cw-by: {between: [centre_west, bavaria], technology: ac_line, existing_gw: 3, planned_gw: {2031: 2.4}}
  ac_ce-by: {between: [centre_east, bavaria], technology: ac_line, existing_gw: 2.4}
  ac_bw-by:
    {between: [baden_wuerttemberg, bavaria], technology: ac_line,
     existing_gw: 8.4, planned_gw: {2026: 2.4, 2028: 2.4}, expandable: false}

  # DC links, with the plan's lengths and numbers.
  dc_ls-rr:  # DC1, DC21
    {between: [lower_saxony, rhine_ruhr], technology: short_dc_link,
     length_km: 285, planned_gw: {2027: 2, 2032: 2}}
  dc_rr-bw:  # DC2
    {between: [rhine_ruhr, baden_wuerttemberg], technology: short_dc_link,
     length_km: 300, planned_gw: {2026: 2}, expandable: false}
  dc_sh-ne:  # DC31
    {between: [schleswig_holstein, north_east], technology: short_dc_link,
     length_km: 210, planned_gw: {2032: 2}, expandable: false}
  dc_sh-rr:  # DC25
    {between: [schleswig_holstein, rhine_ruhr], technology: dc_link,
     length_km: 440, planned_gw: {2032: 2}, expandable: false}
  dc_sh-bw:  # DC3; later DC42
    {between: [schleswig_holstein, baden_wuerttemberg], technology: dc_link,
     length_km: 715, planned_gw: {2028: 2}}
  dc_sh-by:  # DC4; later DC42plus
    {between: [schleswig_holstein, bavaria], technology: dc_link, length_km: 545, planned_gw: {2028: 2}}
  dc_ce-by:  # DC5
    {between: [centre_east, bavaria], technology: dc_link,
     length_km: 540, planned_gw: {2027: 2}, expandable: false}
  dc_ne-by:  # DC20
    {between: [north_east, bavaria], technology: dc_link,
     length_km: 760, planned_gw: {2030: 2}, expandable: false}
  dc_ls-cw:  # later DC34, DC35
    {between: [lower_saxony, centre_west], technology: dc_link, length_km: 490}
  dc_ls-ce:  # later DC40, DC40plus
    {between: [lower_saxony, centre_east], technology: dc_link, length_km: 510}
  dc_ls-bw:  # later DC41
    {between: [lower_saxony, baden_wuerttemberg], technology: dc_link, length_km: 605}

  # Offshore connections by where they land, with the mean length of the plan's.
  north_sea-ls:
    {between: [north_sea, lower_saxony], technology: offshore_cable,
     length_km: 290, existing_gw: 5.9, planned_gw: {2025: 1.8, 2028: 1.8, 2029: 2, 2030: 4, 2031: 6}}
  north_sea-sh:
    {between: [north_sea, schleswig_holstein], technology: offshore_cable,
     length_km: 335, existing_gw: 2.13, planned_gw: {2027: 0.98, 2030: 4}}
  north_sea-rr:
    {between: [north_sea, rhine_ruhr], technology: offshore_cable, length_km: 590, planned_gw: {2030: 2}}
  baltic-ne:
    {between: [baltic_sea, north_east], technology: offshore_cable,
     length_km: 80, existing_gw: 1.89, planned_gw: {2026: 0.3, 2030: 2}}

  # Hydrogen: a judged network from the coasts and caverns to industry and the south.
  h2_sh-ls: {between: [schleswig_holstein, lower_saxony], technology: hydrogen_pipeline}
  h2_ls-rr: {between: [lower_saxony, rhine_ruhr], technology: hydrogen_pipeline}
  h2_ls-ce: {between: [lower_saxony, centre_east], technology: hydrogen_pipeline}
  h2_ne-ce: {between: [north_east, centre_east], technology: hydrogen_pipeline}
  h2_rr-cw: {between: [rhine_ruhr, centre_west], technology: hydrogen_pipeline}
  h2_cw-bw: {between: [centre_west, baden_wuerttemberg], technology: hydrogen_pipeline}
  h2_ce-by: {between: [centre_east, bavaria], technology: hydrogen_pipeline}
  h2_bw-by: {between: [baden_wuerttemberg, bavaria], technology: hydrogen_pipeline}
  h2_sh-ne: {between: [schleswig_holstein, north_east], technology: hydrogen_pipeline}
