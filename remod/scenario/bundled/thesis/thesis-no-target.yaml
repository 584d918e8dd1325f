extends: thesis-90
description: The cheapest path with no limit on CO2 (thesis table E.1).
co2: {reduction: null}
