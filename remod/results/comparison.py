"""How runs differ from a reference run."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import nan
from typing import Any

import pandas as pd

from remod.errors import InputError
from remod.results import views
from remod.results.national import national
from remod.results.run import Run, load_run

RunSource = Run | str | os.PathLike[str]
# Runs under one CO2 limit differ by a little, and a cost per tonne of that means nothing.
LEAST_AVOIDED_SHARE = 1e-3


@dataclass(frozen=True, eq=False)
class Comparison:
    """Tidy tables with a column `run`. A `difference` is the run's value less the reference's."""

    reference: str
    overview: pd.DataFrame
    stock: pd.DataFrame
    energy: pd.DataFrame
    costs: pd.DataFrame
    indicators: pd.DataFrame
    abatement: pd.DataFrame

    def __repr__(self) -> str:
        return self.overview.to_string(index=False)


def as_run(source: RunSource) -> Run:
    return source if isinstance(source, Run) else load_run(source)


def by_name(sources: Sequence[RunSource]) -> dict[str, Run]:
    """Under the first of scenario, folder name and path that tells all of them apart."""
    runs, faults = [], list[str]()
    for source in sources:
        try:
            runs.append(as_run(source))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    scenarios = [str(run.summary["scenario"]) for run in runs]
    folders = [run.folder for run in runs if run.folder]
    for names in (scenarios, [f.resolve().name for f in folders], [str(f) for f in folders]):
        if len(set(names)) == len(runs):
            return dict(zip(names, runs, strict=True))
    return {f"{scenarios[i]} ({i + 1})": run for i, run in enumerate(runs)}


def _per_tonne(extra_bn_eur: float, co2_mt: float, reference_mt: float) -> float:
    avoided = reference_mt - co2_mt
    is_clear = avoided > LEAST_AVOIDED_SHARE * abs(reference_mt)
    return float(1000 * extra_bn_eur / avoided) if is_clear else nan


def abatement_cost(summary: Mapping[str, Any], reference: Mapping[str, Any]) -> float:
    """Extra total cost over all CO2 avoided, in EUR/t (eq. 6.12, which is printed upside down).

    NaN if the run avoids none, or covers other years than the reference.
    """
    if summary["co2_mt"].keys() != reference["co2_mt"].keys():
        return nan
    co2, reference_co2 = (sum(of["co2_mt"].values()) for of in (summary, reference))
    extra = summary["total_cost_bn_eur"] - reference["total_cost_bn_eur"]
    return _per_tonne(extra, co2, reference_co2)


def _shared_years(run: Run, reference: Run) -> list[int]:
    return sorted(set(views.years(run)) & set(views.years(reference)))


def _overview(runs: Mapping[str, Run], reference: Run) -> pd.DataFrame:
    rows = []
    for name, run in runs.items():
        co2, is_alike = views.yearly(run, "co2_mt"), views.years(run) == views.years(reference)
        extra = run.total_cost_bn_eur - reference.total_cost_bn_eur
        rows.append(
            {
                "run": name,
                "feasible": run.feasible,
                "total_cost_bn_eur": run.total_cost_bn_eur,
                "extra_cost_bn_eur": extra if is_alike else nan,
                "co2_total_mt": co2.sum(),
                "co2_last_year_mt": co2.iloc[-1],
                "abatement_eur_per_t": abatement_cost(run.summary, reference.summary),
            }
        )
    return pd.DataFrame(rows)


def _differences(others: Mapping[str, Run], reference: Run, table: str, value: str) -> pd.DataFrame:
    """What only one of two runs has counts as zero in the other."""
    base = getattr(reference, table).rename(columns={value: "reference"})
    parts: list[pd.DataFrame] = []
    for name, run in others.items():
        keys = list(base.columns.drop("reference"))
        both = getattr(run, table).merge(base, how="outer", on=keys)[[*keys, value, "reference"]]
        both = both[both["year"].isin(_shared_years(run, reference))].fillna(0.0)
        both.insert(0, "run", name)
        parts.append(both.assign(difference=both[value] - both["reference"]))
    return pd.concat(parts, ignore_index=True)


def _indicators(others: Mapping[str, Run], reference: Run) -> pd.DataFrame:
    """Eq. 6.1 and 6.2, in %, with the reference's number of units in the last shared year."""
    rows, base = [], views.sectors(reference)
    for name, run in others.items():
        shared = _shared_years(run, reference)
        for sector, stock in views.sectors(run).items():
            if shared and sector in base and (units := base[sector].loc[shared].iloc[-1].sum()):
                gaps = stock.sub(base[sector], fill_value=0).loc[shared].abs().sum(axis=1)
                path = gaps.sum() / max(len(shared) - 1, 1)
                rows.append((name, sector, 100 * gaps.iloc[-1] / units, 100 * path / units))
    return pd.DataFrame(rows, columns=["run", "sector", "last_year_percent", "path_percent"])


def _abatement(others: Mapping[str, Run], reference: Run) -> pd.DataFrame:
    """Eq. 6.12 year by year, undiscounted."""
    base_cost, base_co2 = views.yearly_cost(reference), views.yearly(reference, "co2_mt")
    rows = []
    for name, run in others.items():
        extra, co2 = views.yearly_cost(run) - base_cost, views.yearly(run, "co2_mt")
        rows += [
            (name, y, extra[y], base_co2[y] - co2[y], _per_tonne(extra[y], co2[y], base_co2[y]))
            for y in _shared_years(run, reference)
        ]
    columns = ["run", "year", "extra_cost_bn_eur", "avoided_co2_mt", "abatement_eur_per_t"]
    return pd.DataFrame(rows, columns=columns)


def compare_named(runs: Mapping[str, Run]) -> Comparison:
    runs = {name: national(run) for name, run in runs.items()}
    (name, reference), *rest = runs.items()
    others = dict(rest)
    return Comparison(
        reference=name,
        overview=_overview(runs, reference),
        stock=_differences(others, reference, "stock", "stock"),
        energy=_differences(others, reference, "energy", "twh"),
        costs=_differences(others, reference, "costs", "bn_eur"),
        indicators=_indicators(others, reference),
        abatement=_abatement(others, reference),
    )


def compare(*runs: RunSource) -> Comparison:
    """Compare runs or run folders with the first of them, over the years that they share.

    Regions are summed, and corridors count in GW km.
    """
    if len(runs) < 2:
        raise InputError(f"compare: found {len(runs)} of the two or more runs that it needs")
    return compare_named(by_name(runs))
