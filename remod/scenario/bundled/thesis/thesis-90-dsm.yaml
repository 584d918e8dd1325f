extends: germany
description: 90 % less CO2, with demand-side management (thesis section 6.4.2).
technologies:
  hydrogen_storage_energy: {reserve: 0}  # the thesis lets the store run empty (section 4.6)
