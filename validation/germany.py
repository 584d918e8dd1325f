"""Whether `germany` lasts beyond 2050, and its price of CO2 is what a tighter path costs."""

from statistics import fmean

import pandas as pd

import remod
from remod import Run
from validation import audit
from validation import figures as f
from validation.markdown import number, series, signed, step, table
from validation.runner import Case, Runs

SHIFT_MT = 5


def _shifted(mt: float) -> dict[str, float]:
    return {"co2.start_mt": 732.6 + mt, "co2.reduction": 0.9 - mt / f.REFERENCE_MT}


CASES = [
    Case("germany", "germany"),
    Case("germany-2060", "germany-2060"),
    Case("germany-bau", "germany-bau", is_searched=False),
    Case("germany-tighter", "germany", _shifted(-SHIFT_MT)),
    Case("germany-looser", "germany", _shifted(SHIFT_MT)),
    Case("germany-tighter-again", "germany", _shifted(-SHIFT_MT), "germany"),
    Case("germany-looser-again", "germany", _shifted(SHIFT_MT), "germany"),
    Case("germany-base", "germany-base"),
    Case("germany-no-tail", "germany", {"economics.tail_years": 0}, "germany"),
    Case("germany-no-mean", "germany", {"co2.mean_over_years": 1}, "germany"),
    Case("germany-in-deficits", "germany", {"technologies.electrolysis.avoids_deficits": False}),
]
REMEDIES = {
    "germany": "`germany`",
    "germany-no-tail": "With no tail",
    "germany-no-mean": "With a limit for each single year",
    "germany-in-deficits": "With electrolysis free to run in deficits",
    "germany-base": "`germany-base`: none of these, nor the other readings",
}
LASTING = {
    "Onshore wind, GW": ["wind_onshore"],
    "Offshore wind, GW": ["wind_offshore"],
    "PV, GW": ["pv"],
    "Electrolysis, GW": ["electrolysis"],
    "Batteries, GWh": f.BATTERIES,
    "Stores in heat grids, GWh": ["heat_grid_storage"],
    "Hydrogen stores, TWh": ["hydrogen_storage_energy"],
    "Their compressors and wells, GW": ["hydrogen_storage_power"],
    "Thermal plants, GW": f.THERMAL,
}
FUELLED = [f"electricity:{name}" for name in ("electricity_import", "ccgt", *f.TURBINES)]


def _on_fuelled_power(hours: pd.DataFrame) -> float:
    """% of electrolysis that falls in hours with imports or condensing gas plants."""
    drawn, is_fuelled = hours["electricity:electrolysis"], hours.filter(FUELLED).sum(axis=1) > 1e-3
    return float(100 * drawn[is_fuelled].sum() / drawn.sum())


def _highest_price(run: Run) -> float:
    prices = [*run.summary["co2_shadow_price_eur_t"].values(), run.summary["co2_tail_price_eur_t"]]
    return float(max(price or 0 for price in prices))


def _remedies(runs: Runs) -> str:
    rows = []
    for name, label in REMEDIES.items():
        run = runs[name]
        with_tail = remod.load_scenario(str(run.folder), {"economics.tail_years": 5})
        again = remod.simulate(with_tail, run, hourly=[2040])
        co2 = again.summary["tail_co2_mt"].values()
        unserved = sum(again.summary["tail_unserved_twh"].values())
        batteries = (f.stock(run, *f.BATTERIES, year=year) for year in (2047, 2050))
        rows.append(
            [
                *(label, number(run.total_cost_bn_eur), step(batteries)),
                *(number(_highest_price(run)), number(fmean(co2)), number(1000 * unserved)),
                number(_on_fuelled_power(again.hourly[2040])),
            ]
        )
    header = ["Cost to 2050, bn EUR:", "Batteries 2047 to 2050, GWh:", "Highest CO2 price, EUR/t:"]
    header += ["Mean CO2 after 2050, Mt:", "Unserved then, GWh:", "Fuelled electrolysis, %:"]
    return table(["Plan", *header], rows)


def _lasting(runs: Runs) -> str:
    rows = []
    for label, names in LASTING.items():
        ours, longer = (f.stock(runs[name], *names) for name in ("germany", "germany-2060"))
        is_near = abs(ours - longer) <= max(longer / 4, 0 if "TWh" in label else 10)
        later = f.stock(runs["germany-2060"], *names, year=2055)
        rows.append([label, *map(number, (ours, longer, later)), "yes" if is_near else "**no**"])
    return table(["Stock", "`germany`, 2050:", "`germany-2060`, 2050:", "2055:", "Near"], rows)


def _price(runs: Runs) -> dict[str, str]:
    summary = runs["germany"].summary
    cost = {name: run.total_cost_bn_eur + run.tail_cost_bn_eur for name, run in runs.items()}
    pairs = [
        (cost[f"germany-{way}"], cost[f"germany-{way}-again"]) for way in ("tighter", "looser")
    ]
    own, (tighter, looser) = cost["germany"], map(min, pairs)
    limited = range(audit.FIRST_PLANNED, f.LAST_YEAR + summary["tail_years"] + 1)
    mt = SHIFT_MT * sum((1 + summary["discount_rate"]) ** (2015 - year) for year in limited)
    price, found = summary["co2_path_price_eur_t"], 1000 * (tighter - own) / mt
    yearly = [summary["co2_shadow_price_eur_t"][str(year)] for year in limited if year <= 2050]
    return {
        "path_price": number(price),
        "two_searches": series((100 * (max(pair) / min(pair) - 1) for pair in pairs), 2, " and "),
        "shift": str(SHIFT_MT),
        "tighter_price": number(found),
        "looser_price": number(1000 * (own - looser) / mt),
        "price_difference": signed(100 * (price / found - 1)),
        "highest_yearly_price": number(max(yearly)),
        "free_years": f"{sum(price < 1 for price in yearly)} of {len(yearly)}",
        "tail_price": number(summary["co2_tail_price_eur_t"]),
        "highest_price_2060": number(_highest_price(runs["germany-2060"])),
    }


def placeholders(runs: Runs) -> dict[str, str]:
    run, usual = runs["germany"], runs["germany-bau"]
    return {
        "total": number(run.total_cost_bn_eur),
        "extra": number(f.above(run, usual)),
        "tail_extra": number(run.tail_cost_bn_eur - usual.tail_cost_bn_eur),
        "avoided": number(f.avoided(run, usual) / 1000, 1),
        "tail_co2": series(run.summary["tail_co2_mt"].values()),
        "lasting": _lasting(runs),
        "remedies": _remedies(runs),
        **_price(runs),
    }
