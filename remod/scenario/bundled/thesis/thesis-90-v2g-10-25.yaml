extends: thesis-90-cars-30
description: Dearer battery cars; 10 % charge in surpluses, all feed back 25 % (thesis table 6.5).
operation: {controlled_charging_share: 0.1, v2g_depth: 0.25, v2g_on_whole_fleet: true}
