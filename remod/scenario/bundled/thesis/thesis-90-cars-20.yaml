extends: thesis-90
description: 90 % less CO2, with battery cars 20 % dearer (thesis section 6.2.2).
technologies:
  car_bev: {purchase_price: {times: 1.2}}
