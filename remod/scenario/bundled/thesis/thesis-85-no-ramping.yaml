extends: thesis-85
description: 85 % less CO2, with plants that start at once (thesis section 6.1.1).
operation: {ramping: false}
