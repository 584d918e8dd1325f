extends: thesis-85
description: 85 % less CO2, with electric heat pumps 15 % dearer (thesis section 6.3.1).
technologies:
  air_heat_pump_radiator: {purchase_price: {times: 1.15}}
  air_heat_pump_panel: {purchase_price: {times: 1.15}}
  brine_heat_pump_radiator: {purchase_price: {times: 1.15}}
  brine_heat_pump_panel: {purchase_price: {times: 1.15}}
