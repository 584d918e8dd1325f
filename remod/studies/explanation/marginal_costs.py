"""What one more MWh of demand costs in each year."""

from dataclasses import replace

import numpy as np
import pandas as pd

from remod.components.electricity.power import Demand
from remod.components.framework.base import Component, Spec
from remod.components.framework.books import TIGHT, Book, Key
from remod.components.framework.constants import (
    ELECTRICITY,
    GWH_PER_TWH,
    HEAT,
    HYDROGEN,
    MILLIONS_PER_BILLION,
)
from remod.components.heat.buildings import Buildings
from remod.pathway.accounts import UNSERVED_WEIGHT
from remod.pathway.model import Model
from remod.pathway.vintages import Values
from remod.problem.lagrangian import Lagrangian
from remod.scenario.loading import Scenario
from remod.tracing.functions import maximum
from remod.tracing.kernel import Array

# Shares of the given demand for electricity, by which each carrier's rises and falls.
_ADDED = {ELECTRICITY: 0.005, HYDROGEN: 0.002}
_SPACE_HEAT_ADDED = 0.005
# Of the added demand, the share that may go unserved.
_SHORT = 0.05
_HEAT_DEMAND, _HYDROGEN_USE = Key(Book.SUM, HEAT), Key(Book.SUM, HYDROGEN)
_UNSERVED_HYDROGEN = Key(Book.UNSERVED, "GWh", f"{HYDROGEN}:balance")


class _Meter(Component):
    def end_year(self) -> None:
        world = self.world
        heated = (Key(Book.FLOW, HEAT, each.name) for each in world.all(Buildings))
        world.yearly[_HEAT_DEMAND] = -sum(world.totals[key] for key in heated)
        flows = (gwh for key, gwh in world.totals.items() if key[:2] == (Book.FLOW, HYDROGEN))
        world.yearly[_HYDROGEN_USE] = sum(maximum(-gwh, 0.0) for gwh in flows)


def _given(scenario: Scenario, carrier: str) -> list[Spec]:
    demands = (spec for spec in scenario.specs.values() if issubclass(spec.kind, Demand))
    return [spec for spec in demands if spec["carrier"] == carrier and spec["demand"].any()]


def _extra(carrier: str) -> str:
    return f"more:{carrier}"  # no technology's name has a colon


def with_extra_demands(scenario: Scenario) -> Scenario:
    """Each is zero, and has the shape of the largest given demand for its carrier, or is flat."""
    specs, varied = dict(scenario.specs), dict(scenario.varied)
    for carrier in _ADDED:
        largest = max(_given(scenario, carrier), key=lambda s: s["demand"].sum(), default=None)
        profile, nothing = largest and largest["profile"], np.zeros(len(scenario.stock_years))
        values = {"area": "other", "carrier": carrier, "demand": nothing, "profile": profile}
        specs[_extra(carrier)] = Spec(_extra(carrier), Demand, values)
        varied[f"technologies.{_extra(carrier)}.demand"] = np.zeros(len(scenario.years))
    specs[_extra(HEAT)] = Spec(_extra(HEAT), _Meter, {"area": "other"})
    return replace(scenario, specs=specs, varied=varied)


def _hydrogen_twh(at: Lagrangian) -> Values:
    return np.asarray(at.accounts.figures[_HYDROGEN_USE].mean(0) / GWH_PER_TWH)


def _per_mwh(at: Lagrangian, changes: Array, twh: Values | None = None) -> Values:
    """By year, for `changes[period, row]` that add these TWh, or else heat.

    It is the mean of more and less demand. Where more hydrogen would go unserved, it is what less
    saves, and NaN in a year that does not use as much.
    """
    (up, down), figures = at.rises(np.stack([changes, -changes], axis=-1))
    added = figures[_HEAT_DEMAND][0] / GWH_PER_TWH if twh is None else twh
    is_served = at.by_year(figures[_UNSERVED_HYDROGEN][0] / GWH_PER_TWH - _SHORT * added) < 0
    saved = at.by_year(np.where(_hydrogen_twh(at) > added, -down, np.nan))
    billions = np.where(is_served, at.by_year(up - down) / 2, saved)
    discounted = at.by_year(added * at.model.periods.discount)
    eur_mwh = MILLIONS_PER_BILLION * billions / np.where(discounted > 0, discounted, np.nan)
    return _pooled_with_tail(at, eur_mwh)


def _pooled_with_tail(at: Lagrangian, eur_mwh: Values) -> Values:
    """The years that a store ties to the tail share their discounted mean with the last.

    A store must end the tail as full as it began it, so what the years before leave in it can be a
    burden. Alone, they would seem to gain from more demand what the tail pays for it.
    """
    periods, first = at.model.periods, len(eur_mwh) - 1
    burdens = [at.is_priced_as_burden(level) for level in at.evaluator.simulator.seasonal]
    while first and periods.market.in_tail.any() and any(each[first - 1] for each in burdens):
        first -= 1
    is_pooled = (np.arange(len(eur_mwh)) >= first) & np.isfinite(eur_mwh)
    if not is_pooled.any():
        return eur_mwh
    mean = np.average(eur_mwh[is_pooled], weights=periods.yearly_discount[is_pooled])
    return np.where(is_pooled, mean, eur_mwh)


def marginal_costs(at: Lagrangian) -> pd.DataFrame:
    """Undiscounted EUR/MWh. From then on, `at` counts hydrogen that is short at its mean cost.

    Its duals would be the search's penalty, which no plan that needs hydrogen would have to pay.
    So would those that steer its supply, in years that have next to none.
    """
    model, scenario, found = at.model, at.model.scenario, {}
    periods, unchanged = model.periods, np.zeros_like(at.inputs)
    given = max(sum(spec["demand"].max() for spec in _given(scenario, ELECTRICITY)), 1)
    at.set_price(_UNSERVED_HYDROGEN, 0.0)
    for key in at.accounts.figures:
        if (key.book, key.owner) == (Book.STEERING, _UNSERVED_HYDROGEN.owner) or key.item == TIGHT:
            at.set_price(key, 0.0, where=_hydrogen_twh(at) < _ADDED[HYDROGEN] * given)
    for carrier, share in _ADDED.items():
        changes, twh = unchanged.copy(), np.full(len(periods.years), share * given)
        changes[:, at.row_of(f"technologies.{_extra(carrier)}.demand")] = twh
        found[carrier] = _per_mwh(at, changes, twh)
    buildings = (name for name, spec in scenario.specs.items() if issubclass(spec.kind, Buildings))
    heated = (at.row_of(f"technologies.{name}.space_heat") for name in buildings)
    if rows := [row for row in heated if row is not None]:
        changes = unchanged.copy()
        changes[:, rows] = _SPACE_HEAT_ADDED * at.inputs[:, rows]
        found[HEAT] = _per_mwh(at, changes)
    table = pd.DataFrame(found, pd.Index(model.years, name="year")).dropna(axis=1, how="all")
    table = (
        (table.round(2) + 0).reset_index().melt("year", var_name="carrier", value_name="eur_mwh")
    )
    penalty = MILLIONS_PER_BILLION * model.penalty_price * UNSERVED_WEIGHT
    eur_mwh = over_the_path(table, model).get(HYDROGEN, penalty)
    at.set_price(
        _UNSERVED_HYDROGEN, eur_mwh / MILLIONS_PER_BILLION / GWH_PER_TWH * periods.discount
    )
    return table


def over_the_path(table: pd.DataFrame, model: Model) -> dict[str, float]:
    """For one MWh more in every planned year and through the tail, per discounted MWh."""
    is_planned = model.years >= min(
        model.scenario.settings.years.planned_from or 0, model.years[-1]
    )
    weights = pd.Series(model.periods.yearly_discount * is_planned, model.years)
    known = table.dropna().assign(weight=lambda rows: rows["year"].map(weights)).query("weight > 0")
    return {
        str(carrier): round(float(np.average(rows["eur_mwh"], weights=rows["weight"])), 2)
        for carrier, rows in known.groupby("carrier", sort=False)
    }
