# Built from the inputs on pp. 18, 20 and 21 alone.
extends: ise-2020-reference
description: Sufficiency (Fraunhofer ISE 2020). People use less power, heat and transport.

operation: {controlled_charging_share: 0.25}  # reading: "more" is the thesis's share

technologies:
  base_load: {demand: {2020: 398, 2050: 218}}
  cars: {count: {2015: 45.07, 2020: 48.3, 2050: 33.8}}
  trucks: {count: {2015: 5.61, 2020: 5.8}}
  aviation: {demand: {2020: 100.7, 2050: 45.3}}
  process_heat_lmt: {demand: {2020: 157, 2035: 140.2, 2050: 125.3}}
  process_heat_ht: {demand: {2020: 198.25, 2035: 177.1, 2050: 158.2}}
  buildings: {count: {2015: 25, 2020: 25.3}}  # reading: "less floor area" is no more growth
  fully_refurbished: {min_deployment: {2020: 0.228, 2050: 0.455}}  # nine tenths of 1 to 2 % a year
