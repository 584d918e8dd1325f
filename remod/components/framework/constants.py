"""Names and conversions that all parts of the model share.

An hour is simulated in GW, GWh, kt and million EUR; a year is assessed in TWh, Mt and billion EUR.
"""

from remod.profiles import HOURS_PER_YEAR

ELECTRICITY, HYDROGEN, METHANE, HEAT = "electricity", "hydrogen", "methane", "heat"
CO2, CAPTURED_CO2 = "co2", "captured_co2"
# Under these names, results list flows that are no technology's own.
UNSERVED, CURTAILMENT, GRID_LOSSES = "unserved", "curtailment", "grid_losses"
CO2_STORAGE = "co2_storage"

GWH_PER_TWH = KT_PER_MT = W_PER_KW = LITRES_PER_M3 = 1000.0
# GWh times EUR/MWh is thousand EUR; TWh times EUR/MWh, or Mt times EUR/t, is million EUR.
THOUSANDS_PER_MILLION = MILLIONS_PER_BILLION = 1000.0
# The steady power that gives 1 TWh a year; also kW per MWh a year.
GW_PER_TWH = GWH_PER_TWH / HOURS_PER_YEAR
# Flows below this are rounding, and start no plant.
NEGLIGIBLE_GW = 1e-3
# Added to the fuel at hand, so that none of it does not stop what needs none.
ROUNDING_GW = 1e-9
