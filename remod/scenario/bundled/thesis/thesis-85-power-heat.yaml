extends: thesis-85
description: 85 % less CO2, with power-controlled heat (thesis section 6.3.2).
operation: {heat_strategy: power}
