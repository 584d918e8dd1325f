extends: thesis-90-dsm
description: 90 % less CO2, on the weather of 2015 throughout (thesis section 6.4.2).
weather: {sequence: 2015}
