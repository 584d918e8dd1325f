"""The built-in rules. They use nothing that a plug-in cannot."""

from remod.operation.rule import Rule
from remod.operation.rules import (
    exchange,
    flexibility,
    fuels,
    heat,
    look_ahead,
    power,
    stores,
    vehicles,
)

# Pieced together from the thesis's sections 3.4, 4.4, 4.6, 6.1.2 and 6.3.3.
# Those of `exchange` are left out where there are no corridors.
DEFAULT_SEQUENCE = (
    exchange.exchange,
    exchange.draw_on_hydrogen_stores,
    exchange.draw_on_hydrogen_plants,
    fuels.meet_hydrogen_demand,
    vehicles.charge_vehicles_in_long_deficits,
    exchange.send_surplus_to_heat_grids,
    heat.discharge_heat_stores,
    heat.switch_hybrids_to_gas,
    heat.shift_heat_grids,
    exchange.send_surplus_to_stores,
    vehicles.charge_vehicles,
    power.charge_storage,
    exchange.send_surplus_to_converters,
    fuels.run_electrolysers,
    fuels.run_fuel_synthesis,
    fuels.use_electrolyser_battery,
    exchange.send_surplus_to_heat_and_abroad,
    heat.pump_into_heat_stores,
    power.export_surplus,
    heat.run_heating_rods,
    exchange.draw_on_stores,
    vehicles.discharge_vehicles,
    power.discharge_storage,
    exchange.draw_on_clean_plants,
    heat.run_chp_into_heat_stores,
    power.run_biogas,
    exchange.fetch_hydrogen,
    power.run_hydrogen_turbines,
    power.import_power,
    exchange.draw_on_plants,
    power.run_power_plants,
    exchange.draw_on_imports,
    exchange.draw_on_backups,
    power.run_backup,
    exchange.send_hydrogen_to_stores,
)
EXCHANGE_RULES = {name for name, rule in vars(exchange).items() if isinstance(rule, Rule)}
# A plug-in that is older than these may have a rule of the same name, which then takes its place.
LATER_RULES = {
    *("release_overflow", "release_spare_water", "follow_load"),
    *("charge_by_duration", "shave_peaks", "put_load_off_for_surplus"),
    *EXCHANGE_RULES,
}
BUILT_IN_RULES = {
    rule.name: rule
    for module in (exchange, flexibility, fuels, heat, look_ahead, power, stores, vehicles)
    for rule in vars(module).values()
    if isinstance(rule, Rule)
}
