"""The figures of Fraunhofer ISE's study of 2020 beside ours."""

from validation.cases import setting
from validation.runner import Case

BLIND = ("persistence", "non-acceptance", "sufficiency")
# The stocks that the study reports for 2030 and 2050, on straight paths, as far as the yearly
# limits allow; for vehicles and heating, sales shares that lead to them.
PUBLISHED_PLAN = {
    **setting("min_stock", {2020: 53, 2025: 85, 2030: 143, 2050: 413}, "pv"),
    **setting("min_stock", {2020: 55, 2030: 87, 2050: 189}, "wind_onshore"),
    **setting("min_stock", {2020: 8, 2025: 10, 2030: 19, 2050: 74}, "wind_offshore"),
    **setting("min_stock", {2020: 9.6, 2030: 12.4, 2050: 21.3}, "fully_refurbished"),
    **setting("min_stock", {2020: 0, 2030: 24, 2050: 153}, "battery"),
    **setting("min_stock", {2029: 0, 2030: 5, 2050: 118}, "hydrogen_import"),
    **setting("min_stock", {2029: 0, 2030: 2, 2050: 30}, "liquid_fuel_import"),
    **setting("min_stock", {2021: 0, 2030: 1.1, 2050: 46}, "electrolysis"),
    **setting("min_stock", {2021: 0, 2030: 0.3, 2050: 15}, "methanation"),
    **setting("min_stock", {2021: 0, 2030: 1.6, 2050: 15}, "power_to_liquid"),
    **setting("min_deployment", {2020: 0, 2030: 5, 2036: 45}, "truck_fcev"),
    **setting("min_deployment", {2020: 0, 2030: 2, 2036: 24}, "truck_bev"),
    **setting("min_deployment", {2020: 0, 2030: 2, 2036: 20}, "car_fcev"),
    **setting("min_deployment", {2030: 0, 2031: 5}, "hydrogen_fuel_cell_panel"),
}
IMPORTS_FIRST = setting("after_plants", False, "interconnector")
SMALLER_GRID_PUMPS = {
    f"technologies.heat_grid_heat_pump.{name}": {"times": 1 / 1.5}
    for name in ("max_deployment", "total")
}
CASES = [
    Case("ise", "ise-2020-reference"),
    Case("ise-bau", "ise-2020-bau", is_searched=False),
    *(Case(f"ise-{name}", f"ise-2020-{name}") for name in BLIND),
    Case("ise-their-plan", "ise-2020-reference", PUBLISHED_PLAN, "ise"),
    Case("ise-imports-first", "ise-2020-reference", IMPORTS_FIRST, "ise"),
    Case("ise-bau-imports-first", "ise-2020-bau", IMPORTS_FIRST, is_searched=False),
    Case("ise-grid-pumps", "ise-2020-reference", SMALLER_GRID_PUMPS, "ise"),
]
