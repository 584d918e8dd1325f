extends: thesis-85
description: 85 % less CO2, with limits on new heat pumps and battery cars (thesis section 6.4.1).
technologies:
  car_bev: {max_deployment: 50}
  # A limit holds for one technology, so the 19 % are shared between the two that plans favour.
  air_heat_pump_radiator: {max_deployment: 9.5}
  air_heat_pump_panel: {max_deployment: 9.5}
  brine_heat_pump_radiator: {max_deployment: 0}
  brine_heat_pump_panel: {max_deployment: 0}
