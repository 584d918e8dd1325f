extends: thesis-90-dsm
description: 90 % less CO2, on random sequences of weather (thesis section 6.4.2).
weather: {sequence: random}
