"""Gathers a simulated plan's tables and summary."""

import hashlib
import platform
from collections.abc import Collection, Iterator, Mapping, Sequence
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from remod.components.framework.books import Book, Key
from remod.files.documents import dump_yaml
from remod.operation.year import ACTING
from remod.pathway.accounts import UNSERVED, Assessment, Limit
from remod.pathway.emissions import by_sector, carbon_balance
from remod.pathway.inventory import Indices
from remod.pathway.model import Model, Outcome
from remod.pathway.plan_table import plan_table
from remod.pathway.vintages import Values
from remod.results import tables
from remod.results.adequacy import adequacy_summary, missed_standard
from remod.results.cost_basis import cost_basis
from remod.results.regional import flow_table
from remod.results.run import FORMAT_VERSION, Run

CONVERGENCE = (
    "evaluations",
    "best_bn_eur",
    "cost_bn_eur",
    "co2_excess_mt",
    "feasible",
    "stage",
    "window",
)
# Since the first release. At their defaults they are no part of a hash, as that names a sweep's
# cases.
_ADDED_SETTINGS = (
    *(("economics", "price_year"), ("economics", "tail_years"), ("co2", "mean_over_years")),
    *(("economics", "energy_price_change"), ("economics", "replacements_within")),
    *(("search", "tolerance"), ("search", "start"), ("search", "one_node")),
    ("search", "outline_years"),
    *(("co2", "sectors"), ("co2", "storage")),
    *(("operation", "dispatch_co2_price"), ("operation", "cost_spread")),
    ("operation", "cyclic_year"),
    *(("weather", "hours_short"), ("weather", "climate"), ("profiles", "river_peak_day")),
)


def input_hashes(model: Model, without: Collection[tuple[str, str]] = ()) -> dict[str, Any]:
    """Of what decides the result, wherever its files lie."""
    data = model.scenario.to_dict()
    for section, name in _ADDED_SETTINGS:
        given = getattr(model.scenario.settings, section)
        is_default = getattr(given, name) == type(given).model_fields[name].default
        if is_default or (section, name) in without:
            del data[section][name]
    for section in ("regions", "corridors", "siting"):
        if not data[section]:
            del data[section]
    for fuel in data["carriers"].values():
        if not fuel["biogenic_co2"]:
            del fuel["biogenic_co2"]
    del data["weather"]["file"], data["plugins"], data["series"]
    del data["estimates"], data["business_as_usual"]
    series = {name: own.sha256 for name, own in sorted(model.scenario.series.items())}
    sources = {name: code for p in model.scenario.plugins for name, code in p.sources.items()}
    return {
        "scenario": hashlib.sha256(dump_yaml(data).encode()).hexdigest(),
        "weather": model.climate.weather.sha256,
        "plugins": {
            name: hashlib.sha256(code).hexdigest() for name, code in sorted(sources.items())
        },
        **({"series": series} if series else {}),
    }


def by_year(model: Model, values: Values | Indices) -> dict[str, Any]:
    pairs = zip(model.years.tolist(), values.tolist(), strict=True)
    return {str(year): value + 0 if np.isfinite(value) else None for year, value in pairs}


def _shortfalls(model: Model, breaches: Sequence[tuple[Limit, Values]]) -> Iterator[str]:
    labels = [*model.years.tolist(), "the tail"]
    for limit, by_period in breaches:
        of_years, of_tail = np.split(by_period, [len(model.years)])
        excess = np.append(of_years, of_tail.max(initial=0))
        if len(broken := np.flatnonzero(excess > limit.tolerance)):
            amounts = (f"{labels[y]} by {excess[y]:.4g} {limit.unit}" for y in broken)
            yield f"{limit.what} in {', '.join(amounts)}"


def co2_prices(model: Model, prices: Values) -> dict[str, Any]:
    """Entries of the summary, from EUR/t by period.

    The path's price is what a tonne less in every limited year costs, per discounted tonne.
    """
    periods, (of_years, of_tail) = model.periods, np.split(prices, [len(model.years)])
    market = periods.market
    is_limited = np.isfinite(market.co2_limit)
    is_limited |= np.isfinite(market.co2_budget).any() & ~market.in_tail

    def mean(values: Values, weights: Values) -> float | None:
        is_known = np.isfinite(values) & (weights > 0)
        if not is_known.any():
            return None
        return round(float(np.average(values[is_known], weights=weights[is_known])), 2) + 0

    return {
        "co2_shadow_price_eur_t": by_year(model, np.round(of_years, 2)),
        "co2_tail_price_eur_t": mean(of_tail, np.ones(len(of_tail))),
        "co2_path_price_eur_t": mean(prices, periods.discount * is_limited),
    }


def _tail(model: Model, outcome: Outcome) -> dict[str, Any]:
    """Its figures are by weather year."""
    in_tail = model.periods.market.in_tail
    found = Assessment(outcome.with_tail, model.periods.market)
    weather = model.climate.with_tail(outcome.sequence)[in_tail].astype(str).tolist()
    figures = {"tail_co2_mt": found.co2, "tail_unserved_twh": np.round(found.unserved(), 9)}
    return {
        "tail_years": model.scenario.settings.economics.tail_years,
        **{
            key: dict(sorted(zip(weather, values[in_tail].tolist(), strict=True)))
            for key, values in figures.items()
        },
    }


def _idle_rules(model: Model, outcome: Outcome) -> Iterator[str]:
    """Of those that the user chose."""
    for step in model.rules:
        hours = outcome.with_tail.get(Key(Book.INDICATOR, ACTING, step.label))
        if hours is not None and not hours.any():
            yield (
                f"the rule '{step.rule.name}' never acts in this run: it wishes for nothing, or "
                "what it calls has no stock or no room, as vehicles have none without "
                "operation.controlled_charging_share"
            )


def collect(
    model: Model,
    outcome: Outcome,
    held_in: Sequence[Outcome] = (),
    convergence: pd.DataFrame | None = None,
    search: Mapping[str, Any] | None = None,
) -> Run:
    """`held_in` are the same plan under the other weather in which it is to hold."""
    settings, weather, market = model.scenario.settings, model.climate.weather, model.market
    found, (cost, tail_cost) = Assessment(outcome.totals, market), model.cost(outcome)
    cases = [*held_in, *[outcome] * (settings.weather.robustness != "mean" or not held_in)]
    totals = {key: np.array([case.with_tail[key] for case in cases]) for key in outcome.totals}
    judged = Assessment(totals, model.periods.market)
    limits = [limit for limit in judged.accounts.limits if np.isfinite(limit.tolerance)]
    adequacy = {}
    if model.standard:
        limits = [limit for limit in limits if (limit.what, limit.unit) != (UNSERVED, "TWh")]
        adequacy = {"adequacy": adequacy_summary(model.standard, outcome)}
    breaches = [(limit, np.maximum(judged.excess(limit), 0)) for limit in limits]
    shortfalls = list(_shortfalls(model, breaches))
    shortfalls += [line for summary in adequacy.values() for line in missed_standard(summary)]
    penalties = [model.penalty_price * model.violation(*breach) for breach in breaches]
    idle = list(_idle_rules(model, outcome))
    model.scenario.layers.tell(idle)
    regions = {
        name: {"latitude": region.latitude, "longitude": region.longitude}
        for name, region in settings.regions.items()
    }
    overview = {
        "format_version": FORMAT_VERSION,
        "scenario": settings.name,
        "feasible": not shortfalls,
        "shortfalls": shortfalls,
        "warnings": [*model.warnings, *idle],
        "total_cost_bn_eur": cost,
        "tail_cost_bn_eur": tail_cost,
        "penalty_bn_eur": round(float(sum(penalties)), 9),
        "evaluations": 1,
        "wall_seconds": 0.0,
        "seed": settings.search.seed,
        "co2_mt": by_year(model, found.co2),
        "co2_limit_mt": by_year(model, market.co2_limit),
        "co2_budget_mt": settings.co2.budget_mt,
        "co2_mean_over_years": settings.co2.mean_over_years,
        "carbon_mt": {name: by_year(model, mt) for name, mt in carbon_balance(found).items()},
        "co2_by_sector_mt": {name: by_year(model, mt) for name, mt in by_sector(found).items()},
        **co2_prices(model, np.full(len(model.periods.years), np.nan)),
        "unserved_twh": by_year(model, np.round(found.unserved(), 9)),
        **_tail(model, outcome),
        **adequacy,
        **({"regions": regions} if regions else {}),
        "discount_rate": settings.economics.discount_rate,
        "price_year": settings.economics.price_year,
        "cost_basis": cost_basis(model.scenario),
        "weather": {
            "origin": weather.origin,
            "synthetic": weather.synthetic,
            "notes": list(weather.notes),
            "sequence": by_year(model, outcome.sequence),
        },
        "versions": {
            "python": platform.python_version(),
            **{name: version(name) for name in ("remod", "numpy", "numba", "cma", "highspy")},
        },
        "input_hashes": input_hashes(model),
        **(search or {}),
    }
    if convergence is None:
        worst = max((x.max() for limit, x in breaches if limit.is_of_co2), default=0.0)
        cost += tail_cost
        row = (1, cost + sum(penalties), cost, worst, not shortfalls, "simulation", 0)
        convergence = pd.DataFrame([row], columns=CONVERGENCE)
    return Run(
        summary=overview,
        plan=plan_table(model, outcome.plan),
        stock=tables.stock_table(model, outcome),
        energy=tables.energy_table(model, outcome, found),
        costs=tables.cost_table(model, outcome, found),
        emissions=tables.emission_table(model, found),
        operation=tables.operation_table(model, outcome),
        binding_limits=tables.binding_table(model, outcome),
        technologies=tables.technology_table(model),
        convergence=convergence,
        hourly={year: tables.hourly_table(model, outcome, year) for year in outcome.hourly},
        flows=flow_table(model, outcome) if regions else pd.DataFrame(),
    )
