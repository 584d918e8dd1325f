"""A run in a few figures, for the report's first screen and the terminal."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

import numpy as np

from remod.components.corridors import Corridor
from remod.pathway.accounts import CO2_TOLERANCE_MT
from remod.results import views
from remod.results.cost_basis import euros_of
from remod.results.explanation import Explanation
from remod.results.national import GW_KM, national
from remod.results.run import Run

# A stock that more than doubles in the last so many years is shown with what it was before.
_LATE_YEARS = 3


class Headline(NamedTuple):
    label: str
    value: str
    unit: str
    detail: str = ""


def number(value: float, digits: int = 3) -> str:
    """At least so many significant digits, but no more than three decimals."""
    if not np.isfinite(value):
        return "\N{EN DASH}"
    if abs(value) < 5e-4:
        return "0"
    return f"{value:,.{np.clip(digits - 1 - int(np.floor(np.log10(abs(value)))), 0, 3)}f}"


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def weather_text(weather: Mapping[str, Any]) -> str:
    if weather["synthetic"]:
        return "Synthetic weather"
    return f"Real weather: {PureWindowsPath(weather['origin']).name}"  # splits at / and \


def search_text(summary: Mapping[str, Any]) -> str:
    text = f"ended by {summary['stopped_by']}".replace("_", " ")
    if (gain := summary.get("population_gain_bn_eur")) is None:
        return text
    return f"{text}; CMA-ES or the swarm gained {number(gain, 2)} bn EUR on the warm start"


def span(run: Run) -> str:
    years = views.years(run)
    if len(years) > 1 and years[-1] - years[0] == len(years) - 1:
        return f"{years[0]}-{years[-1]}"
    return " + ".join(map(str, years))


def discounting(run: Run) -> str:
    """What `total_cost_bn_eur` has to be read with, if anything."""
    rate, base = run.summary["discount_rate"], views.base_year(run)
    return (
        f"discounted to {base} at {100 * rate:g} %" if rate and views.years(run) != [base] else ""
    )


def euros(run: Run) -> str:
    return euros_of(run.summary.get("price_year"))


def cost_basis(run: Run) -> str:
    """A run of an earlier release has stored no scope."""
    known = f"Costs are real, {euros(run)}; sums are {discounting(run) or 'not discounted'}."
    return str(run.summary.get("cost_basis", known))


def _cost(run: Run) -> Headline:
    """A single year shows its own cost, whichever year the total is discounted to."""
    cost, detail, years = run.total_cost_bn_eur, discounting(run), views.years(run)
    if len(years) == 1:
        cost *= (1 + run.summary["discount_rate"]) ** (years[0] - views.base_year(run))
        detail = ""
    detail = ", ".join(filter(None, (euros(run) * bool(run.summary.get("price_year")), detail)))
    return Headline(f"Total cost {span(run)}", f"{cost:z,.1f}", "bn EUR", detail)


def beyond_totals(run: Run) -> Iterator[Headline]:
    """The price of the whole CO2 path, the hours short, and the tail."""
    summary, last = run.summary, views.years(run)[-1]
    if (price := summary.get("co2_path_price_eur_t")) and len(views.years(run)) > 1:
        yield Headline("CO2 price of the path", number(price), "EUR/t", "a tonne less in each year")
    if adequacy := summary.get("adequacy"):
        detail = (
            f"in the worst year of the path, as a mean of {adequacy['weather_years']} weather "
            f"years; standard {adequacy['standard_hours']:g}"
        )
        yield Headline("Hours short", number(max(adequacy["hours_short"].values())), "h", detail)
    if not (years := summary.get("tail_years")):
        return
    tail, co2 = f"{last + 1}-{last + years}", list(summary["tail_co2_mt"].values())
    detail = f"the system of {last} runs on; not in the total"
    yield Headline(f"Cost {tail}", f"{run.tail_cost_bn_eur:z,.1f}", "bn EUR", detail)
    detail = f"mean of {len(co2)} weather years, {min(co2):z,.0f} to {max(co2):z,.0f}"
    yield Headline(f"Yearly CO2 {tail}", f"{np.mean(co2):z,.1f}", "Mt", detail)


def above_usual(run: Run, explanation: Explanation | None) -> float | None:
    """Billion EUR beyond business as usual, from the first year to the last."""
    usual = explanation and explanation.summary.get("business_as_usual")
    return run.total_cost_bn_eur - usual["total_cost_bn_eur"] if usual else None


def explained(run: Run, explanation: Explanation | None) -> Iterator[Headline]:
    if explanation is None:
        return
    if (extra := above_usual(run, explanation)) is not None:
        yield Headline("Above business as usual", f"{extra:z,.1f}", "bn EUR", span(run))
    detail = "a MWh more in each planned year" * (len(views.years(run)) > 1)
    for carrier, price in explanation.summary["marginal_cost_of_path_eur_mwh"].items():
        yield Headline(f"Marginal cost of {carrier}", number(price), "EUR/MWh", detail)


def totals(run: Run) -> Iterator[Headline]:
    co2, limit = views.yearly(run, "co2_mt"), views.yearly(run, "co2_limit_mt").iloc[-1]
    yield _cost(run)
    against = "no limit" if np.isnan(limit) else f"limit {limit:z,.1f} Mt"
    if (mean_over := run.summary.get("co2_mean_over_years", 1)) > 1 and not np.isnan(limit):
        against += f", kept as a mean of {mean_over} years" if run.feasible else ""
    elif run.feasible and round(co2.iloc[-1], 1) > round(limit, 1):
        against += f", kept within {CO2_TOLERANCE_MT:g} Mt"
    carbon = views.carbon(run).iloc[-1]
    if carbon["removed"] >= 0.05:
        against += f"; {carbon['emitted']:,.1f} emitted, {carbon['removed']:,.1f} removed"
    if views.named(run, kind="given_emissions"):
        against += f"; with {carbon['given']:z,.1f} from given paths"
    yield Headline(f"CO2 in {co2.index[-1]}", f"{co2.iloc[-1]:z,.1f}", "Mt", against)
    if len(co2) > 1:
        budget = run.summary.get("co2_budget_mt")
        against = "" if budget is None else f"budget {budget:z,.0f} Mt"
        yield Headline(f"CO2 {span(run)}", f"{co2.sum():z,.0f}", "Mt", against)
    if (unserved := views.yearly(run, "unserved_twh").sum()) >= 5e-4:
        yield Headline(f"Unserved energy {span(run)}", number(unserved), "TWh")


def final_system(run: Run) -> Iterator[Headline]:
    """Of the last year; what the scenario does not have is left out."""
    stocks = views.wide(run, run.stock, "stock")
    power = views.generation(run).iloc[-1]
    if power.sum() > 0:
        variable = power.filter(views.named(run, kind="variable_renewable")).sum() / power.sum()
        detail = f"{100 * variable:.0f} % from wind and sun"
        yield Headline("Electricity supply", number(power.sum()), "TWh", detail)
    for label, unit, names in (
        ("Wind and solar", "GW", views.named(run, kind="variable_renewable")),
        ("Thermal plants", "GW", views.named(run, kind=views.FIRM_PLANTS)),
        ("Batteries", "GWh", views.named(run, kind="storage", unit="GWh_el")),
        ("Electrolysis", "GW", views.named(run, kind="electrolysis")),
    ):
        if names:
            path = stocks.filter(names).sum(axis=1).iloc[-1 - _LATE_YEARS :]
            is_late = len(path) > 1 and path.iloc[-1] > max(2 * path.iloc[0], 1)
            detail = f"up from {number(path.iloc[0], 2)} in {path.index[0]}" * bool(is_late)
            yield Headline(label, number(path.iloc[-1]), unit, detail)
    sectors = views.sectors(run)
    for label, sector, kind, whole in (
        ("Heat pumps", "buildings", "heat_pump", "of buildings"),
        ("Plug-in cars", "cars", "electric_vehicle", "of cars"),
    ):
        if sector in sectors and (units := sectors[sector].iloc[-1]).sum() > 0:
            share = units.filter(views.named(run, kind=kind)).sum() / units.sum()
            yield Headline(label, f"{100 * share:.0f}", f"% {whole}")


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"


def across_regions(run: Run) -> Iterator[Headline]:
    """Of the last year; nothing on one node."""
    if not (regions := views.regions(run)):
        return
    count = views.corridors(run)["corridor"].nunique()
    added = views.stock(national(run), views.named(run, kind=Corridor.kind)).iloc[-1].sum()
    detail = f"{number(added)} {GW_KM} added" * bool(count)
    yield Headline("Regions", str(len(regions)), f"with {counted(count, 'corridor')}", detail)
    curtailed = views.curtailment(run).iloc[-1]
    detail = f"{number(curtailed.max())} of them in {curtailed.idxmax()}"
    yield Headline(
        "Curtailment", number(curtailed.sum()), "TWh", detail * bool(curtailed.max() > 5e-4)
    )
