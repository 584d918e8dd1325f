# remod optimize examples/own_carrier --allow-plugins --out run
extends: power-only
name: own-carrier
plugins: [ammonia.py]
years: {first: 2048}
technologies:
  # Made-up numbers.
  fertiliser: {kind: fertiliser_works, area: industry, demand: 15}
  ammonia_plant: {kind: ammonia_plant, area: industry, efficiency: 55,
                  purchase_price: 900, service_life: 25}
  ammonia_tank: {kind: ammonia_tank, area: storage, total: 20,
                 purchase_price: 0.2, service_life: 30}
rules:
  insert:
    make_ammonia: {after: charge_storage}
