# Sterchele et al. (February 2020), "Wege zu einem klimaneutralen Energiesystem", Fraunhofer ISE.
# Pages are that study's. What it does not print is the thesis's, or a reading that is marked so.
extends: thesis-90-dsm
description: The reference of Fraunhofer ISE's study of 2020, with 95 % less CO2 by 2050.
business_as_usual: ise-2020-bau
tables: [ise_2020_technologies.csv]

years: {first: 2020, planned_from: 2020}
economics: {replacements_within: 30, price_year: 2020}  # the span and first year of its costs

co2:
  reduction: null
  limit_mt:  # read off figure 2
    {2020: 711, 2021: 700, 2022: 677, 2023: 648, 2024: 619, 2025: 590, 2026: 561, 2027: 532,
     2028: 503, 2029: 472, 2030: 439, 2031: 408, 2032: 379, 2033: 352, 2034: 329, 2035: 308,
     2036: 289, 2037: 267, 2038: 248, 2039: 231, 2040: 211, 2041: 194, 2042: 177, 2043: 159,
     2044: 140, 2045: 125, 2046: 109, 2047: 92, 2048: 78, 2049: 65, 2050: 50}

operation: {controlled_charging_share: 0.1}  # p. 19

carriers:  # appendix; lignite's printed 2 is the thesis's 1.5, rounded
  hard_coal: {price: 13}
  organic_waste_biomass: {price: 1}

technologies:
  # Pages 18, 19 and 26. Reading: the yields are those that the results on pp. 25 and 26 imply, over
  # the mean of the five weather years.
  pv: {total: 530, actual_stock: {2016: 40.7, 2017: 42.3, 2018: 45.2, 2019: 49}}
  wind_onshore:
    total: 230
    actual_stock: {2016: 45.3, 2017: 50.2, 2018: 52.3, 2019: 54}
    full_load_hours_factor: {2020: 1, 2030: 1.21, 2050: 1.49}
  wind_offshore:
    total: 80
    actual_stock: {2016: 4.1, 2017: 5.4, 2018: 6.4, 2019: 8}
    full_load_hours_factor: {2020: 1, 2030: 1.13, 2050: 1.26}
  interconnector:
    installed_capacity: {2019: 17, 2050: 40}
    after_plants: true  # reading: on p. 25 CCGT gives three times the imports of 2030
  # Page 28: 45 GW in 2018 and 25 in 2030, shared as in 2015.
  lignite_plant: {installed_capacity: {2018: 19.4, 2030: 10.8, 2035: 0}}
  hard_coal_plant: {installed_capacity: {2018: 25.6, 2030: 14.2, 2035: 0}}
  # Page 19: from 2030. The yearly limits are the thesis's.
  hydrogen_import: {allowed: true, total: {2029: 0, 2030: 700, 2040: 1000}}
  methane_import: {allowed: true, total: {2029: 0, 2030: 700, 2040: 1000}}
  liquid_fuel_import: {allowed: true, total: {2029: 0, 2030: 700, 2040: 1000}}

  # Page 19: 3.5 % more driving and 27 % more freight than in 2020, and 0.5 % less process heat a year.
  base_load: {demand: 398}
  aviation: {demand: 100.7}
  cars: {count: {2015: 45.07, 2020: 48.3, 2050: 50}, traction_energy: {2015: 1865, 2020: 1740}}
  trucks: {count: {2015: 5.61, 2020: 5.8, 2050: 7.37}, traction_energy: 14367}
  process_heat_lmt: {demand: {2020: 157, 2035: 145.6, 2050: 135.1}}
  process_heat_ht: {demand: {2020: 198.25, 2035: 183.9, 2050: 170.6}}
  iron_making:  # p. 37: 90 TWh of coal in 2030, and 45 in 2050
    coal_demand: {2015: 105, 2030: 90, 2050: 81.4}
    installed_capacity: {2030: 0, 2050: 44.7}

  # Page 19. A limit holds for one technology, so those on groups are shared out (readings).
  car_bev: {max_deployment: 80}
  air_heat_pump_radiator: {max_deployment: 55}
  air_heat_pump_panel: {max_deployment: 20}
  brine_heat_pump_radiator: {max_deployment: 5}
  brine_heat_pump_panel: {max_deployment: 5}
  fully_refurbished:  # nine tenths of 1 to 3 % a year; reading: never less than today's 1 %
    actual_stock: {2016: 8.725, 2017: 8.975, 2018: 9.225, 2019: 9.475}
    min_deployment: {2020: 0.228, 2050: 0.243}
    max_deployment: {2020: 0.228, 2050: 0.729}
  highly_efficient: {max_deployment: {2020: 0.025, 2050: 0.081}}
  truck_bev: {max_share: 25}  # reading: what overhead lines serve, as in the result on p. 40

  # Appendix: trucks' chargers are printed as free, but for two stray entries.
  truck_charger_slow: {purchase_price: 0}
  truck_charger_fast: {purchase_price: 0}
  # Reading: half as much again as the thesis allows, set on the share of heat grids on p. 43.
  heat_grid_heat_pump: {max_deployment: {times: 1.5}, total: {times: 1.5}}
