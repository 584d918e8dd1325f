extends: thesis-90
description: 65 % less CO2, with no demand-side management (thesis section 6.4.3).
co2: {reduction: 0.65}
