extends: germany
description: >-
  Business as usual: every sector keeps its mix of 2015. Nuclear power ends, and CCGT replaces
  coal GW for GW as it closes.

years: {planned_from: 2051}
co2: {reduction: null}
operation: {controlled_charging_share: 0, v2g_depth: 0, heat_strategy: heat}

technologies:
  ccgt: {installed_capacity: {2018: 16.5, 2022: 35.4, 2030: 48.4, 2038: 65.4}}
  # The same history as `germany` has, and no growth after it.
  pv: {actual_stock: {2016: 40.7, 2017: 42.3, 2018: 45.2}}
  wind_onshore: {actual_stock: {2016: 45.3, 2017: 50.2, 2018: 52.3}}
  wind_offshore: {actual_stock: {2016: 4.1, 2017: 5.4, 2018: 6.4}}
