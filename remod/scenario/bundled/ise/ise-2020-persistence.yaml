# Built from the inputs on pp. 20, 29 and 46 alone. Limits on groups are shared as in the reference.
extends: ise-2020-reference
description: Persistence (Fraunhofer ISE 2020). People keep to combustion cars and gas boilers.

operation:
  controlled_charging_share: 0
  v2g_depth: 0
  heat_strategy: {default: heat, chp: power, heat_grid_chp: power}

technologies:
  car_ice_liquid: {min_deployment: 50}
  methane_boiler_radiator: {min_deployment: 50}
  air_heat_pump_radiator: {max_deployment: 12.9}  # 20 % in all
  air_heat_pump_panel: {max_deployment: 4.7}
  brine_heat_pump_radiator: {max_deployment: 1.2}
  brine_heat_pump_panel: {max_deployment: 1.2}
  fully_refurbished: {max_deployment: {2020: 0.228, 2050: 0.243}}  # 1 % a year in all
  highly_efficient:
    min_deployment: {2020: 0.025, 2050: 0.027}
    max_deployment: {2020: 0.025, 2050: 0.027}
