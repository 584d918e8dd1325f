# Built from the inputs on p. 20 alone.
extends: ise-2020-reference
description: Non-acceptance (Fraunhofer ISE 2020). People oppose wind turbines and overhead lines.

technologies:
  wind_onshore: {total: 80}
  wind_offshore: {total: 40}
  pv: {total: 800, max_deployment: {times: 1.56}}  # reading: the yearly limits add up to the total
  interconnector: {installed_capacity: {2019: 17, 2050: 20}}
  truck_bev: {max_share: 10}  # reading: "few" are the thesis's small vans
