"""What stands where, and what flows between the regions."""

from collections.abc import Iterator

import pandas as pd

from remod.components.corridors import EXCHANGE, Corridor
from remod.results import headline, views
from remod.results.headline import number
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item, Table, Tiles
from remod.results.report.palette import OTHER, SERIES, family, in_order, label
from remod.results.report.region_map import FEW_REGIONS, RegionMap
from remod.results.report.subject import Subject
from remod.results.run import Run

_MOST_WEDGES, _MOST_ROWS, _ROW_PX = 7, 40, 18


def _north_to_south(run: Run) -> list[str]:
    regions = run.summary["regions"]
    return sorted(regions, key=lambda name: -(regions[name].get("latitude") or 0))


def _by_region(run: Run, rows: pd.DataFrame, value: str) -> pd.DataFrame:
    """A row for each year and region, and a column for each technology."""
    sums = rows.groupby(["year", "region", "technology"])[value].sum().unstack(fill_value=0)
    index = pd.MultiIndex.from_product(
        [views.years(run), _north_to_south(run)], names=["year", "region"]
    )
    return sums.reindex(index, fill_value=0).astype(float).clip(lower=0)


def _stock(run: Run, names: list[str]) -> pd.DataFrame:
    return _by_region(run, run.stock[run.stock["technology"].isin(names)], "stock")


def _main(table: pd.DataFrame, most: int) -> pd.DataFrame:
    """Grouped by their sums over the regions, or a small region's only plant would count most."""
    kept = charts.grouped(table.groupby(level="year").sum(), most).columns
    table = views.merged(table, lambda name: family(name) if family(name) in kept else OTHER)
    return table.reindex(columns=in_order(table.columns[table.max() > 1e-4]))


def _firm(run: Run) -> list[str]:
    return views.named(run, kind=views.FIRM_PLANTS, unit="GW_el")


def _maps(subject: Subject, corridors: pd.DataFrame) -> Iterator[Chart]:
    run = subject.with_regions
    built = corridors.loc[corridors["capacity_gw"] > 0, "carrier"]
    neighbours = list(dict.fromkeys(zip(corridors["from"], corridors["to"], strict=True)))
    firm = _firm(run)
    for carrier in dict.fromkeys([views.ELECTRICITY, *built]):
        if carrier == views.ELECTRICITY:
            plants = _stock(run, [*{*views.power_capacities(run), *firm}])
            pies = views.merged(plants, lambda name: "firm_plants" if name in firm else name)
            what, unit = "power plants", "GW"
        else:
            rows = run.energy.query("carrier == @carrier and technology != @EXCHANGE")
            pies, what, unit = _by_region(run, rows, "twh"), "supply", "TWh"
        own = corridors[corridors["carrier"] == carrier]
        drawn = RegionMap(run.summary["regions"], _main(pies, _MOST_WEDGES), unit, own, neighbours)
        note = f"Schematic. A circle's area is a region's {what} in {unit}."
        note += (carrier in set(built)) * (
            " A band's width is a corridor's capacity, its colour the hours in which it is full, "
            "and its arrow the net flow in TWh. All years share their scales."
        )
        yield Chart(
            f"map_{carrier}",
            f"{label(carrier)}: {what}" + " and corridors" * (carrier in set(built)),
            {year: drawn.draw(year, subject.palette) for year in subject.years},
            note,
            wide=len(views.regions(run)) > FEW_REGIONS,
        )


def _over_years(table: pd.DataFrame, unit: str) -> Drawing:
    """A row for each column, from the top."""
    table = table.iloc[:, ::-1]
    if table.empty or not table.max().max() > 5e-4:
        return charts.NOTHING
    if len(table) == 1:
        return charts.bars(table.iloc[0], f"{unit} per year", [SERIES[0]] * table.size)
    return charts.heat_map(table, unit, ",.3~r")


def _left_out(count: int) -> str:
    return f" Not shown: {headline.counted(count, 'corridor')} with less or none." * bool(count)


def _congestion(run: Run, corridors: pd.DataFrame) -> Chart:
    corridors = corridors[corridors["capacity_gw"] > 0]
    hours = corridors.pivot(index="year", columns="corridor", values="congested_hours")
    order = hours.sum().astype(float).nlargest(_MOST_ROWS)
    note = "Hours in which a corridor is full, in either direction."
    note += _left_out(hours.shape[1] - int((order > 0).sum()))
    drawing = _over_years(hours.reindex(views.years(run))[order.index[order > 0]], "h")
    return Chart("congestion", "Congestion by corridor", drawing, note)


def _capacities(subject: Subject, corridors: pd.DataFrame) -> Chart:
    run, gw = subject.with_regions, corridors.set_index(["year", "corridor"])["capacity_gw"]
    lines = run.stock[run.stock["technology"].isin(views.named(run, kind=Corridor.kind))]
    added = lines.groupby(["year", "region"])["stock"].sum().reindex(gw.index, fill_value=0)
    table = pd.DataFrame({"existing_corridor": gw - added, "added_corridor": added}).astype(float)
    most = table.sum(axis=1).groupby("corridor").max().nlargest(_MOST_ROWS)
    rows = pd.MultiIndex.from_product([views.years(run), most.index[most > 1e-3]])
    note = "Added is what the run pays for, planned lines included."
    note += _left_out(corridors["corridor"].nunique() - int((most > 1e-3).sum()))
    drawings = _bars(subject, table.reindex(rows, fill_value=0), "GW")
    return Chart("corridor_capacity", "Capacity by corridor", drawings, note)


def _bars(subject: Subject, table: pd.DataFrame, unit: str) -> dict[int, Drawing]:
    """Of a table by year and place, on one scale for all years."""
    if table.empty:
        return {}
    layout = charts.across(unit, len(table.index.unique(1)), _ROW_PX)
    layout["xaxis"]["range"] = [0, 1.03 * table.sum(axis=1).max()]
    layout |= {"barmode": "stack", "showlegend": True, "legend": {"traceorder": "normal"}}
    drawings = {}
    for year in subject.years:
        rows = pd.DataFrame(table.loc[year]).iloc[::-1]
        traces = [
            {
                "type": "bar",
                "orientation": "h",
                "name": charts.text(label(name)),
                "x": rows[name].to_numpy(),
                "y": [charts.text(place) for place in rows.index],
                "marker": {"color": subject.palette[name]},
            }
            for name in rows.columns[rows.max() > 1e-4]
        ]
        drawings[year] = Drawing(traces, layout)
    return drawings


def _balances(run: Run, year: int) -> Table:
    rows = run.energy.query("year == @year and carrier == @views.ELECTRICITY")
    flows = rows.groupby(["region", "technology"])["twh"].sum().unstack(fill_value=0)
    flows = flows.reindex(_north_to_south(run), fill_value=0)
    apart = flows.reindex(columns=[EXCHANGE, "unserved", "curtailment"], fill_value=0)
    rest = flows.drop(columns=apart.columns, errors="ignore")
    columns = {
        "Supply": rest.clip(lower=0).sum(axis=1),
        "Net receipts": apart[EXCHANGE],
        "Unserved": apart["unserved"],
        "Use": -rest.clip(upper=0).sum(axis=1),
        "Curtailed": -apart["curtailment"],
    }
    cells = [(name, *map(number, twh)) for name, *twh in pd.DataFrame(columns).itertuples()]
    note = (
        "The first three add up to the last two. Supply and use include trade abroad; use "
        "includes the losses of stores and grids, and half of those of a region's corridors."
    )
    return Table(f"Electricity in {year}, TWh", ("Region", *columns), cells, note)


def regions(subject: Subject) -> Iterator[Item]:
    run = subject.with_regions
    if not views.regions(run):
        return
    corridors = views.corridors(run)
    yield Tiles(f"In {views.years(run)[-1]}", list(headline.across_regions(run)))
    yield from _maps(subject, corridors)
    yield _capacities(subject, corridors)
    yield _congestion(run, corridors)
    curtailed = _over_years(views.curtailment(run)[_north_to_south(run)], "TWh")
    yield Chart("curtailment", "Curtailment by region", curtailed)
    for key, title, names, unit in (
        ("wind_and_solar", "Wind and solar", views.named(run, kind="variable_renewable"), "GW"),
        ("firm_plants", "Firm plants", _firm(run), "GW"),
        ("electrolysis", "Electrolysis", views.named(run, kind="electrolysis"), "GW"),
        ("batteries", "Batteries", views.named(run, area="storage", unit="GWh_el"), "GWh"),
        ("hydrogen_stores", "Hydrogen stores", views.named(run, unit="TWh_h2"), "TWh"),
    ):
        drawings = _bars(subject, _main(_stock(run, names), charts.MAX_SERIES), unit)
        yield Chart(f"{key}_by_region", f"{title} by region", drawings)
    yield _balances(run, subject.years[-1])
