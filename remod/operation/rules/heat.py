"""Rules for heating (thesis section 4.4). Heat-controlled groups act only in the first three."""

import math

from remod.components.heat.circuits import HeatingCircuit
from remod.operation.rule import rule
from remod.operation.rules.sharing import pro_rata
from remod.operation.system import System
from remod.tracing.functions import minimum, ratio, where


def _circuits(system: System, group: str) -> list[HeatingCircuit]:
    return [circuit for circuit in system.all("heating_circuit") if circuit.group == group]


def _heat_for(power: float, power_per_heat: float) -> float:
    return power * ratio(1.0, power_per_heat)


@rule
def discharge_heat_stores(system: System) -> None:
    """Tanks meet the heat demand first. Power-controlled ones wait until that helps the grid."""
    for circuit in _circuits(system, "fuel") + _circuits(system, "hybrid"):
        circuit.discharge(math.inf)
    for circuit in _circuits(system, "heat_pump"):
        helpful = _heat_for(system.deficit, circuit.power_per_heat)
        circuit.discharge(where(circuit.is_controlled > 0, helpful, math.inf))
    for circuit in _circuits(system, "chp"):
        helpful = circuit.peak + _heat_for(system.surplus, -circuit.power_per_heat)
        circuit.discharge(where(circuit.is_controlled > 0, helpful, math.inf))
    for grid in system.all("heat_grid"):
        # A surplus runs the pump in place of the boiler, and a deficit needs the CHP's power.
        for_pump = minimum(grid.pump_heat, _heat_for(system.deficit, grid.pump_power_per_heat))
        is_controlled = grid.chp_is_controlled + grid.pump_is_controlled > 0
        grid.discharge(where(is_controlled, grid.boiler_heat + for_pump, math.inf))


@rule
def switch_hybrids_to_gas(system: System) -> None:
    """In a deficit, hybrid heat pumps burn gas instead."""
    for circuit in _circuits(system, "hybrid"):
        circuit.switch_to_peak(_heat_for(system.deficit, circuit.power_per_heat))


@rule
def shift_heat_grids(system: System) -> None:
    """In a surplus, CHP in heat grids gives way to the heat pump, the store, then the boiler."""
    for grid in system.all("heat_grid"):
        swap = _heat_for(system.surplus, grid.chp_power_per_heat + grid.pump_power_per_heat)
        grid.raise_pump(grid.back_off_chp(minimum(swap, grid.pump_rating - grid.pump_heat)))
        grid.discharge(grid.back_off_chp(_heat_for(system.surplus, grid.chp_power_per_heat)))


@rule
def pump_into_heat_stores(system: System) -> None:
    """Surplus runs power-controlled heat pumps into their stores."""
    for circuit in _circuits(system, "heat_pump"):
        surplus = circuit.is_controlled * system.surplus
        circuit.charge(_heat_for(surplus, circuit.charge_power_per_heat))
    for grid in system.all("heat_grid"):
        surplus = grid.pump_is_controlled * system.surplus
        grid.raise_pump(_heat_for(surplus, grid.pump_power_per_heat))


@rule
def run_heating_rods(system: System) -> None:
    """Surplus heats the stores of power-controlled groups directly."""
    offers = {h: h.rod_is_controlled * h.rod_room for h in system.all("heating")}
    for heating, power in pro_rata(system.surplus, offers):
        heating.run_rod(power)


@rule
def run_chp_into_heat_stores(system: System) -> None:
    """In a deficit, power-controlled CHP runs into its store; in heat grids, then with cooling."""
    for circuit in _circuits(system, "chp"):
        deficit = circuit.is_controlled * system.deficit
        circuit.charge(_heat_for(deficit, -circuit.charge_power_per_heat))
    for grid in system.all("heat_grid"):
        deficit = grid.chp_is_controlled * system.deficit
        grid.raise_chp(_heat_for(deficit, grid.chp_power_per_heat))
