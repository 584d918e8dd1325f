extends: thesis-95-dsm
description: 95 % less CO2, with demand-side management and fuel imports (thesis table 6.10).
technologies:
  hydrogen_import: {allowed: true}
  methane_import: {allowed: true}
  liquid_fuel_import: {allowed: true}
