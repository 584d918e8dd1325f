extends: thesis-95
description: 95 % less CO2, with imports of synthetic fuels (thesis table 6.10).
technologies:
  hydrogen_import: {allowed: true}
  methane_import: {allowed: true}
  liquid_fuel_import: {allowed: true}
