extends: thesis-90-dsm
description: 90 % less CO2, with five Octobers without wind or sun (thesis section 6.4.2).
weather:
  events:  # the years that have the weather of 2012
    - {start: 10-01, end: 10-31, wind: 0, sun: 0, years: [2025, 2028, 2038, 2039, 2046]}
