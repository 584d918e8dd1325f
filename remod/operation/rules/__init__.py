"""The built-in rules. They use nothing that a plug-in cannot."""

from remod.operation.rule import Rule
from remod.operation.rules import flexibility, fuels, heat, look_ahead, power, stores, vehicles

# Pieced together from the thesis's sections 3.4, 4.4, 4.6, 6.1.2 and 6.3.3.
DEFAULT_SEQUENCE = (
    fuels.meet_hydrogen_demand,
    vehicles.charge_vehicles_in_long_deficits,
    heat.discharge_heat_stores,
    heat.switch_hybrids_to_gas,
    heat.shift_heat_grids,
    vehicles.charge_vehicles,
    power.charge_storage,
    fuels.run_electrolysers,
    fuels.run_fuel_synthesis,
    fuels.use_electrolyser_battery,
    heat.pump_into_heat_stores,
    power.export_surplus,
    heat.run_heating_rods,
    vehicles.discharge_vehicles,
    power.discharge_storage,
    heat.run_chp_into_heat_stores,
    power.run_biogas,
    power.run_hydrogen_turbines,
    power.import_power,
    power.run_power_plants,
    power.run_backup,
)
# A plug-in that is older than these may have a rule of the same name, which then takes its place.
LATER_RULES = {
    *("release_overflow", "release_spare_water", "follow_load"),
    *("charge_by_duration", "shave_peaks", "put_load_off_for_surplus"),
}
BUILT_IN_RULES = {
    rule.name: rule
    for module in (flexibility, fuels, heat, look_ahead, power, stores, vehicles)
    for rule in vars(module).values()
    if isinstance(rule, Rule)
}
