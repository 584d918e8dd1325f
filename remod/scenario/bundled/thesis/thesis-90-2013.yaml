extends: thesis-90-dsm
description: 90 % less CO2, on the weather of 2013 throughout (thesis section 6.4.2).
weather: {sequence: 2013}
