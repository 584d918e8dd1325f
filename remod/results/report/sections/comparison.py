"""Several runs side by side."""

from collections.abc import Callable, Iterator

import pandas as pd

from remod.results import views
from remod.results.comparison import Comparison, compare_named
from remod.results.headline import cost_basis, discounting, euros, listed, number, span
from remod.results.report import charts
from remod.results.report.content import Chart, Item, Notice, Table
from remod.results.report.palette import full_label, unit_label, words
from remod.results.report.sections.path import TWH, cost_by_area
from remod.results.report.subject import Subject, varied_keys
from remod.results.run import Run

_MOST_ROWS = 25


def signed(value: float) -> str:
    return "+" * bool(value >= 5e-4) + number(value)


def _cautions(subject: Subject) -> Iterator[Notice]:
    traits: dict[str, Callable[[Run], object]] = {
        "years": span,
        "discounting": discounting,
        "price year": euros,
        "weather": lambda run: (
            run.summary.get("input_hashes", {}).get("weather"),
            *run.summary["weather"].get("sequence", {}).items(),
        ),
    }
    runs = subject.runs.values()
    if unlike := [name for name, trait in traits.items() if len(set(map(trait, runs))) > 1]:
        yield Notice(f"These runs differ in their {listed(unlike)}.")


def totals(subject: Subject) -> Iterator[Item]:
    runs = subject.runs
    if len(runs) < 2:
        return
    found = compare_named(runs)
    if subject.study:  # a sweep has its own table
        if not subject.study.details.get("one_at_a_time"):
            yield Notice(f"Cases are named by {' / '.join(varied_keys(subject.study))}.")
    else:
        yield from _cautions(subject)
        header = ("Run", "Feasible", "Total cost, bn EUR", "Extra cost, bn EUR", "CO₂ in all, Mt")
        rows = [
            (name, "yes" if ok else "NO", f"{cost:,.1f}", signed(extra), *map(number, rest))
            for name, ok, cost, extra, *rest in found.overview.itertuples(index=False)
        ]
        header_end = ("CO₂ in the last year, Mt", "Abatement cost, EUR/t")
        note = f"Against {found.reference}. Abatement cost: extra total cost over all CO₂ avoided."
        note += "".join(f" {basis}" for basis in sorted({*map(cost_basis, runs.values())}))
        yield Table("Totals", header + header_end, rows, note, text_columns=2)
    if any(len(views.years(run)) > 1 for run in runs.values()):
        co2 = {name: views.yearly(run, "co2_mt") for name, run in runs.items()}
        yield Chart("co2", "CO₂ emissions", charts.lines(co2, "Mt CO₂ per year"))
        cost = {name: views.yearly_cost(run) for name, run in runs.items()}
        basis = f"Undiscounted, {' or '.join(sorted({*map(euros, runs.values())}))}."
        yield Chart("cost", "Yearly cost", charts.lines(cost, "bn EUR per year"), basis)
    years = sorted(set(subject.years).intersection(*map(views.years, runs.values())))
    years = [year for year in years if year % 5 == 0 or year in (years[0], years[-1])]

    def side_by_side(key: str, title: str, view: Callable[[Run], pd.DataFrame], unit: str) -> Chart:
        table = pd.concat({name: view(run) for name, run in runs.items()}).fillna(0.0)
        drawings = {
            year: charts.stacked(pd.DataFrame(table.xs(year, level=1)), unit, subject.palette)
            for year in years
        }
        return Chart(key, title, drawings)

    yield side_by_side("capacity", "Power plants", views.power_capacities, "GW")
    yield side_by_side("generation", "Electricity supply", views.generation, TWH)
    yield side_by_side("cost_by_area", "Cost by area", cost_by_area, "bn EUR per year")
    yield _abatement(found, list(runs))


def _abatement(found: Comparison, names: list[str]) -> Chart:
    abatement, unit = found.abatement.set_index("year"), "EUR per t CO₂"
    note = f"A year's extra cost over the CO₂ that it avoids against {found.reference} (eq. 6.12)."
    if abatement.index.nunique() == 1:
        values = abatement.set_index("run")["abatement_eur_per_t"].dropna().iloc[::-1]
        colours = [charts.series_colour(names.index(name)) for name in values.index]
        return Chart("abatement", "Abatement cost", charts.bars(values, unit, colours), note)
    most = abatement.groupby("run")["avoided_co2_mt"].transform("max")
    abatement = abatement[abatement["avoided_co2_mt"] >= 0.1 * most]
    per_tonne = {n: abatement.loc[abatement["run"] == n, "abatement_eur_per_t"] for n in names}
    note += " Years that avoid under a tenth of the most are left out."
    return Chart("abatement", "Abatement cost", charts.lines(per_tonne, unit), note)


def _stock_table(stock: pd.DataFrame, reference: str) -> Table:
    """Ranked by the difference as a share of the largest stock in the same unit."""
    year = stock["year"].max()
    last = stock[stock["year"] == year]
    scale = last[["stock", "reference"]].max(axis=1).groupby(last["unit"]).transform("max")
    weight = (last["difference"].abs() / scale).groupby([last["technology"], last["unit"]]).max()
    others, rows = list(last["run"].unique()), []
    for name, unit in weight[weight > 1e-3].nlargest(_MOST_ROWS).index:
        own = last[(last["technology"] == name) & (last["unit"] == unit)].set_index("run")
        changes = map(signed, own["difference"].reindex(others, fill_value=0.0))
        rows.append(
            (full_label(name), unit_label(unit), number(own["reference"].iloc[0]), *changes)
        )
    note = f"The stock of {reference}, and how much more or less each other run has."
    header = ("Technology", "Unit", reference, *others)
    return Table(f"Largest differences in {year}", header, rows, note, text_columns=2)


def differences(subject: Subject) -> Iterator[Item]:
    if len(subject.runs) < 2:
        return
    found = compare_named(subject.runs)
    rows = [
        (words(sector), name, f"{last:.1f}", f"{path:.1f}")
        for name, sector, last, path in found.indicators.itertuples(index=False)
    ]
    note = (
        f"Against {found.reference}: the differences in each technology's units, summed, over the "
        "sector's units (eq. 6.1 and 6.2). 0 % is the same mix; 200 % has nothing in common."
    )
    header = ("Sector", "Run", "In the last year, %", "Over the path, %")
    yield Table("Difference in composition", header, sorted(rows, key=lambda r: r[0]), note, 2)
    yield _stock_table(found.stock, found.reference)
