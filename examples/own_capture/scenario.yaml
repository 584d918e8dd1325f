# Power alone, taking 5 Mt a year out of the air on balance. The plant's figures are made up.
extends: power-only
plugins: [lime_loop.py]
co2:
  reduction: null
  limit_mt: -5
  storage: {price: 50, rate_mt: 30}
technologies:
  lime_loop: {kind: lime_loop, area: air_capture, capture: 0.6, slip: 0.05, purchase_price: 3000, service_life: 25}
