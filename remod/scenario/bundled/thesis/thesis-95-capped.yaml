extends: thesis-85-capped
description: 95 % less CO2, with limits on new heat pumps and battery cars (thesis section 6.4.1).
co2: {reduction: 0.95}
technologies:
  # All 19 % go to the most efficient pump, which gives the target its best chance.
  air_heat_pump_radiator: {max_deployment: 0}
  air_heat_pump_panel: {max_deployment: 0}
  brine_heat_pump_panel: {max_deployment: 19}
