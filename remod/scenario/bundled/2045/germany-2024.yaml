extends: germany-2045
description: >-
  The year 2024 as it was, for a weather file of measured generation over the capacity at the end of
  the year. Set years.first and years.last for any other year from 2015.

years: {first: 2024, last: 2024}
economics: {tail_years: 0}
co2: {limit_mt: null}
weather: {sequence: last, calibration_year: null}
operation: {controlled_charging_share: 0, v2g_depth: 0, heat_strategy: heat}

technologies:
  # A measured profile is that of the year's own fleet.
  pv: {full_load_hours_factor: 1}
  wind_onshore: {full_load_hours_factor: 1, low_wind_gain: null}
  wind_offshore: {full_load_hours_factor: 1}

  # Why the neighbours buy or sell is not modelled, so the year's net trade (AG Energiebilanzen) is
  # given, evenly over its hours.
  interconnector: {import_share: 0}
  net_export:
    kind: demand
    area: power
    demand: {2015: 48.3, 2016: 50.5, 2017: 52.5, 2018: 48.7, 2019: 32.7, 2020: 18.9, 2021: 18.6, 2022: 27.3, 2023: 0}
  net_import:
    kind: baseload_plant
    area: power
    full_load_hours: 8760
    installed_capacity: {2022: 0, 2023: 1.05, 2024: 3}
