"""A run's tidy tables as years by technologies, and what follows from them."""

from collections.abc import Callable, Iterable

import pandas as pd

from remod.results.run import FLOWS_NUMBERS, FLOWS_TEXT, Run

ELECTRICITY = "electricity"
END_USES = ("space_heat", "process_heat", "transport")
FIRM_PLANTS = ("thermal_plant", "power_plant", "backup_plant", "biogas_chp", "heat_grid_chp")
# Flows that a component books under a name that is no technology.
_BOOKED_IN = {"heating_rod": "space_heat", "industry": "process_heat"}
_DUST = 1e-9


def years(run: Run) -> list[int]:
    return [int(year) for year in run.summary["co2_mt"]]


def regions(run: Run) -> list[str]:
    """None on one node."""
    return list(run.summary.get("regions", ()))


def yearly(run: Run, key: str) -> "pd.Series[float]":
    """An entry of the summary by year; NaN where it has none."""
    values = run.summary.get(key) or {}
    return pd.Series([values.get(str(year)) for year in years(run)], years(run), dtype=float)


def base_year(run: Run) -> int:
    """To which the total cost is discounted: the scenario's first, which the twin may skip."""
    return min(map(int, run.summary["weather"].get("sequence") or years(run)))


def wide(run: Run, table: pd.DataFrame, value: str, by: str = "technology") -> pd.DataFrame:
    """Sums with a row for each year, and columns in the table's order."""
    sums = table.groupby(["year", by])[value].sum().unstack(fill_value=0)
    return sums.reindex(years(run), columns=table[by].unique(), fill_value=0.0).astype(float)


def merged(table: pd.DataFrame, group: Callable[[str], str]) -> pd.DataFrame:
    """Columns added up by group."""
    return table.T.groupby([group(name) for name in table.columns], sort=False).sum().T


def named(run: Run, **criteria: str | Iterable[str]) -> list[str]:
    """The technologies with a given kind, area, sector or unit, or with one of several."""
    table = run.technologies
    for column, wanted in criteria.items():
        table = table[table[column].isin([wanted] if isinstance(wanted, str) else list(wanted))]
    return list(table["technology"])


def area_of(run: Run) -> Callable[[str], str]:
    """What belongs to no area, such as curtailment, stands for itself."""
    areas = _BOOKED_IN | dict(run.technologies[["technology", "area"]].to_numpy().tolist())
    return lambda name: areas.get(name, name)


def stock(run: Run, names: Iterable[str]) -> pd.DataFrame:
    return wide(run, run.stock[run.stock["technology"].isin(list(names))], "stock")


def power_capacities(run: Run) -> pd.DataFrame:
    no_plants = named(run, kind=("interconnector", "early_retirement"))
    return stock(run, set(named(run, area="power", unit="GW_el")) - set(no_plants))


def flows(run: Run, carrier: str) -> pd.DataFrame:
    return wide(run, run.energy[run.energy["carrier"] == carrier], "twh")


def curtailment(run: Run) -> pd.DataFrame:
    """TWh of electricity, with a column for each region."""
    rows = run.energy.query("carrier == @ELECTRICITY and technology == 'curtailment'")
    return 0.0 - wide(run, rows, "twh", "region").reindex(columns=regions(run), fill_value=0.0)


def corridors(run: Run) -> pd.DataFrame:
    """The flows as a row per year and corridor. It leads `from` and `to` as in its first row, and
    `net_twh` is positive that way."""
    flows = run.flows.reindex(columns=[*FLOWS_TEXT, *FLOWS_NUMBERS])
    ends = flows.groupby("corridor")[["from", "to"]].transform("first")
    flows["net_twh"] = flows["twh"].where(flows["from"] == ends["from"], -flows["twh"])
    flows[["from", "to"]] = ends
    how = dict.fromkeys(("carrier", "from", "to", "length_km", "capacity_gw"), "first")
    how |= dict.fromkeys(("twh", "net_twh", "lost_twh", "congested_hours"), "sum")
    return flows.groupby(["year", "corridor"]).agg(how).reset_index()


def hourly_columns(table: pd.DataFrame, prefix: str) -> pd.DataFrame:
    """Those of an hourly table named `prefix:name`, under their names."""
    found = table.loc[:, table.columns.str.startswith(f"{prefix}:")]
    return found.rename(columns=lambda column: column.removeprefix(f"{prefix}:"))


def generation(run: Run) -> pd.DataFrame:
    """Electricity made and imported, in TWh. Stores only shift it."""
    shifted = [*named(run, area="storage"), "unserved"]
    supply = flows(run, ELECTRICITY).drop(columns=shifted, errors="ignore").clip(lower=0)
    return supply.loc[:, supply.sum() > 0]


def yearly_cost(run: Run) -> "pd.Series[float]":
    """Undiscounted, in bn EUR."""
    return wide(run, run.costs, "bn_eur", by="category").sum(axis=1)


def carbon(run: Run) -> pd.DataFrame:
    """Mt by year: `emitted`, `removed`, `given`, and where known `captured`, `used`, `stored`."""
    if flows := run.summary.get("carbon_mt"):
        return pd.DataFrame(flows).rename(index=int).astype(float)
    co2 = wide(run, run.emissions, "co2_mt")
    given = co2.filter(named(run, kind="given_emissions"))
    own = co2.drop(columns=given.columns)
    parts = {"emitted": own.clip(lower=0), "removed": -own.clip(upper=0), "given": given}
    return pd.DataFrame({name: part.sum(axis=1) for name, part in parts.items()})


def worst_and_last_years(adequacy: pd.DataFrame) -> pd.DataFrame:
    """Of each run in a robustness study."""
    runs = adequacy.groupby("run", sort=False)
    return adequacy.loc[sorted({*runs["hours_short"].idxmax(), *runs["year"].idxmax()})]


def sectors(run: Run) -> dict[str, pd.DataFrame]:
    """The stock of each group of technologies that share a fixed total."""
    names = run.technologies["sector"].dropna().unique()
    found = {name: stock(run, named(run, sector=name)) for name in names if name}
    if levels := named(run, kind="refurbishment"):
        total = stock(run, named(run, sector=named(run, kind="buildings"))).sum(axis=1)
        refurbished = stock(run, levels)
        refurbished.insert(0, "unrefurbished", (total - refurbished.sum(axis=1)).clip(lower=0))
        found["refurbishment"] = refurbished
    return found


def heat_carriers(run: Run) -> list[str]:
    return ["heat", *named(run, kind="process_heat")]


def electrification(run: Run) -> pd.DataFrame:
    """Per end use and year, the shares of its final energy that are electricity (`direct`) and
    fuel made from it at home (`indirect`). Cogeneration counts with the heat's share of its fuel.
    """
    energy, is_heat = run.energy, run.energy["carrier"].isin(heat_carriers(run))
    made, used = energy["twh"].clip(lower=0), (-energy["twh"]).clip(lower=0).mask(is_heat, 0)

    def total(values: "pd.Series[float]", by: str) -> "pd.Series[float]":
        return values.groupby([energy["year"], energy[by]]).transform("sum")

    is_power = energy["carrier"] == ELECTRICITY
    electric = is_power.astype(float)
    for _ in range(3):  # conversions in a row: power, hydrogen, methane, one more
        of_input = total(used * electric, "technology") / (total(used, "technology") + _DUST)
        of_supply = total(made * of_input, "carrier") / (total(made, "carrier") + _DUST)
        electric = of_supply.mask(is_power, 1.0)
    final = used * (1 - total(made * is_power, "technology") / (total(made, "technology") + _DUST))
    parts = pd.DataFrame(
        {"direct": final * is_power, "indirect": final * electric * ~is_power, "final": final}
    )
    area = energy["technology"].map(area_of(run)).rename("area")
    sums = parts.groupby([area, energy["year"]]).sum()
    sums = sums[sums.index.isin(END_USES, level="area") & (sums["final"] > _DUST)]
    return sums[["direct", "indirect"]].div(sums["final"], axis=0).reset_index()
