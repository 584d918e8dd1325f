extends: thesis-90-dsm
description: >-
  Business as usual (thesis section 6.4): every sector keeps its mix of 2015. Nuclear power ends,
  and by 2035 CCGT has replaced coal, GW for GW.

years: {planned_from: 2051}
co2: {reduction: null}
operation: {controlled_charging_share: 0, v2g_depth: 0, heat_strategy: heat}

technologies:
  lignite_plant: {installed_capacity: {2015: 21.1, 2035: 0}}
  hard_coal_plant: {installed_capacity: {2015: 27.8, 2035: 0}}
  ccgt: {installed_capacity: {2015: 16.5, 2035: 65.4}}
  # The same history as the other cases have, and no growth after it.
  pv: {actual_stock: {2016: 40.7, 2017: 42.3, 2018: 45.2}}
  wind_onshore: {actual_stock: {2016: 45.3, 2017: 50.2, 2018: 52.3}}
  wind_offshore: {actual_stock: {2016: 4.1, 2017: 5.4, 2018: 6.4}}
