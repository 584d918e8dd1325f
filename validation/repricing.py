"""What each reading of the cost equations does: the same cases without it."""

from validation import figures
from validation.cases import Settings, setting
from validation.markdown import number, table
from validation.runner import Case, Runs

_WITHOUT: dict[str, tuple[str, Settings]] = {
    "real": ("The 2 % are real, not nominal", {"economics.discount_rate": 0.02}),
    "once": ("No replacements in the annuity", {"economics.replacements_within": 0}),
    "fuel": ("Fuel prices constant in real terms", {"economics.energy_price_change": None}),
    "upkeep": (
        "Upkeep on the whole price",
        setting("upkeep_on_extra_price", False, "buildings", "cars", "trucks"),
    ),
    "grids": (
        "Medium voltage follows PV too, high voltage onshore wind",
        setting("follows.pv", 1, "medium_voltage_grid")
        | setting("follows.wind_onshore", 1, "high_voltage_grid"),
    ),
}
PLANS = {
    "bau": "thesis-bau",
    "90-dsm": "thesis-90-dsm",
    "ise-bau": "ise-2020-bau",
    "ise": "ise-2020-reference",
    "ise-their-plan": "ise-2020-reference",
}

# These change what is built or burnt, so the plan is searched anew.
_SEARCHED: dict[str, tuple[str, Settings]] = {
    "trucks": (
        "1.2 million heavy trucks, not 5.6 million",
        {"technologies.trucks": {"count": {2015: 1.2, 2050: 1.95}, "traction_energy": 67167}},
    ),
    "cells": (
        "Fuel cells priced per kW of heat",
        setting("priced_by_power", False, *figures.BUILDING_CHP),
    ),
    "imports": ("Imports after the plants", setting("after_plants", True, "interconnector")),
}


def cases() -> list[Case]:
    searched = [
        Case(f"{plan}-{name}", PLANS[plan], settings, is_searched=plan != "bau")
        for name, (_, settings) in _SEARCHED.items()
        for plan in ("90-dsm", "bau")
    ]
    return searched + [
        Case(f"{plan}-{name}", scenario, settings, plan, is_searched=False)
        for name, (_, settings) in _WITHOUT.items()
        for plan, scenario in PLANS.items()
    ]


def section(runs: Runs) -> str:
    def row(label: str, suffix: str) -> list[str]:
        pairs = (("90-dsm", "bau"), ("ise", "ise-bau"), ("ise-their-plan", "ise-bau"))
        extra = [
            number(figures.above(runs[plan + suffix], runs[usual + suffix]))
            if plan + suffix in runs
            else ""
            for plan, usual in pairs
        ]
        return [label, number(runs["bau" + suffix].total_cost_bn_eur), *extra]

    header = ["Thesis, business as usual:", "Extra, −90 % DSM:", "2020, extra:", "Its own plan:"]
    rows = [["**Published**", *map(number, (2900, 1333, 1580, 1580))], row("**remod**", "")]
    rows += [row(label, f"-{name}") for name, (label, _) in (_WITHOUT | _SEARCHED).items()]
    return table(["bn EUR", *header], rows)
