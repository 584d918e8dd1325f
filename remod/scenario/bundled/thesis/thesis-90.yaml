extends: thesis-90-dsm
description: 90 % less CO2, with no demand-side management (thesis section 6.4.3).
operation: {controlled_charging_share: 0, v2g_depth: 0, heat_strategy: heat}
