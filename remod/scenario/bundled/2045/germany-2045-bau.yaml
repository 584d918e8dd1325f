extends: germany-2045
description: >-
  Business as usual from 2025: every sector keeps its mix of 2024, and CCGT replaces coal GW for GW
  as it closes.

years: {planned_from: 2046}
co2: {limit_mt: null}
operation: {controlled_charging_share: 0, v2g_depth: 0, heat_strategy: heat}

technologies:
  ccgt: {installed_capacity: {2024: 16.5, 2030: 30, 2038: 46.3}}
