extends: thesis-90-dsm
description: 95 % less CO2, with demand-side management (thesis section 6.4.3).
co2: {reduction: 0.95}
