extends: ise-2020-reference
description: >-
  Business as usual in Fraunhofer ISE's study of 2020 (p. 52): like for like, with efficiency gains
  and the nuclear exit. It names no coal exit, so coal plants run on as in 2020.

years: {planned_from: 2051}
co2: {limit_mt: null}
operation: {controlled_charging_share: 0, v2g_depth: 0, heat_strategy: heat}

technologies:
  lignite_plant: {installed_capacity: 19.4, must_run_share: 75}
  hard_coal_plant: {installed_capacity: 25.6, must_run_share: 43.5}
  interconnector: {installed_capacity: 17}
  iron_making: {installed_capacity: 0}
