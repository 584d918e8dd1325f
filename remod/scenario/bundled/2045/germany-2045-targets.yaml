extends: germany-2045
description: Net zero in 2045, with at least the wind and PV that the law sets as targets.

# Renewable Energy Sources Act (EEG), section 4, and Offshore Wind Act, section 1. Those before 2030
# are left out, and wind may grow a little faster than otherwise, to reach those of 2030.
technologies:
  pv: {min_stock: {2029: 0, 2030: 215, 2035: 309, 2040: 400}}
  wind_onshore: {min_stock: {2029: 0, 2030: 115, 2035: 157, 2040: 160}, max_deployment: {2025: 4.5, 2027: 10.5}}
  wind_offshore: {min_stock: {2029: 0, 2030: 30, 2035: 40, 2045: 70}, max_deployment: {2025: 1, 2028: 5}}
