"""A run year by year."""

from collections.abc import Iterator

import pandas as pd

from remod.results import headline, views
from remod.results.report import charts
from remod.results.report.content import Chart, Drawing, Item
from remod.results.report.palette import INK, SERIES, label, unit_label, words
from remod.results.report.subject import Subject
from remod.results.run import Run

TWH = "TWh per year"


def _fuel_supply(run: Run) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Fuels bought or imported, and those made at home."""
    fuels = run.energy[~run.energy["carrier"].isin([views.ELECTRICITY, *views.heat_carriers(run)])]
    supplied = views.wide(run, fuels[fuels["twh"] > 0], "twh")
    # What also draws fuel only passes it on; one fuel in place of another has that one's name.
    is_stand_in = fuels["technology"].isin(fuels["carrier"]) & (
        fuels["technology"] != fuels["carrier"]
    )
    passing = {*fuels.loc[is_stand_in | (fuels["twh"] < 0), "technology"], "hydrogen_blending"}
    bought = list(supplied.columns.difference([*passing, *run.technologies["technology"]]))
    made = set(views.named(run, area=("synthetic_fuels", "biomass")))
    made -= set(views.named(run, kind="digester"))  # its gas is counted once it is upgraded
    return supplied.filter(bought + views.named(run, kind="fuel_import")), supplied.filter(
        sorted(made)
    )


def supply(subject: Subject) -> Iterator[Item]:
    run = subject.run

    def chart(key: str, title: str, table: pd.DataFrame, unit: str, note: str = "") -> Chart:
        return Chart(key, title, charts.stacked(table, unit, subject.palette), note)

    def capacity(**criteria: str | tuple[str, ...]) -> pd.DataFrame:
        return views.stock(run, views.named(run, **criteria))

    note = "Without cogeneration in buildings and industry, which is sized by its heat."
    has_chp = bool(views.named(run, kind=("building_chp", "process_chp", "heat_grid_chp")))
    yield chart("capacity", "Power plants", views.power_capacities(run), "GW", note * has_chp)
    use = views.merged((-views.flows(run, views.ELECTRICITY)).clip(lower=0), views.area_of(run))
    yield chart("electricity_use", "Electricity use", use, TWH, "Storage counts with its losses.")
    bought, made = _fuel_supply(run)
    yield chart("fuels", "Fuels bought and imported", bought, TWH)
    yield chart("fuels_made", "Hydrogen, synthetic fuels and biofuels made", made, TWH)
    converters = capacity(area="synthetic_fuels", unit="GW_el")
    yield chart("converters", "Electrolysis and fuel synthesis", converters, "GW of power drawn")
    batteries = capacity(area="storage", unit="GWh_el")
    yield chart("batteries", "Stationary batteries", batteries, "GWh")
    hydrogen = capacity(area="storage", unit="TWh_h2")
    yield chart("hydrogen_stores", "Hydrogen stores", hydrogen, "TWh")
    discharged = run.operation[run.operation["quantity"] == "discharged_gwh"]
    given = views.wide(run, discharged, "value") / 1000
    yield chart("stores", "Energy given back by stores and vehicles", given, TWH)


def _electrification(subject: Subject) -> Drawing:
    shares, traces = views.electrification(subject.run), []
    for area, table in shares.set_index("year").groupby("area"):
        name, colour = label(str(area)), subject.palette[str(area)]
        traces.append(charts.line(100 * table["direct"], f"{name}, direct", colour))
        if table["indirect"].max() > 0.005:
            both = 100 * (table["direct"] + table["indirect"])
            traces.append(charts.line(both, f"{name}, with indirect", colour, "dot"))
    return charts.over_years(traces, pd.Index(views.years(subject.run)), "% of final energy")


def end_uses(subject: Subject) -> Iterator[Item]:
    run, palette = subject.run, subject.palette
    units = dict(run.stock[["technology", "unit"]].drop_duplicates().to_numpy().tolist())
    heat_carriers, sectors = views.heat_carriers(run), views.sectors(run)
    heat = charts.stacked(views.flows(run, "heat").clip(lower=0), TWH, palette)
    yield Chart("heat", "Space heat and hot water", heat)
    first = {"buildings": 0, "refurbishment": 1}
    for name in sorted(sectors, key=lambda name: first.get(name, 2 + (name in heat_carriers))):
        if name in heat_carriers:
            table, unit = views.flows(run, name).clip(lower=0), TWH
        else:
            table = sectors[name]
            unit = unit_label(units.get(table.columns[-1], "")) if table.size else ""
        key = "heating_systems" if name == "buildings" else name
        yield Chart(key, words(name), charts.stacked(table, unit, palette))
    note = "Indirect: hydrogen, methane and liquid fuel made from electricity within the country."
    yield Chart("electrification", "Electrification", _electrification(subject), note)


def cost_by_area(run: Run) -> pd.DataFrame:
    area, known = views.area_of(run), {*run.technologies["technology"], "co2", "co2_storage"}
    costs = views.wide(run, run.costs, "bn_eur")
    return views.merged(costs, lambda name: area(name) if name in known else "fuels")


def _captured(subject: Subject) -> Chart:
    run = subject.run
    carbon = views.carbon(run).reindex(columns=["captured", "used", "stored"], fill_value=0.0)
    plants = (
        views.wide(run, run.operation[run.operation["quantity"] == "captured_kt"], "value") / 1000
    )
    table = plants.assign(
        other_capture=(carbon["captured"] - plants.sum(axis=1)).round(6),
        co2_used=-carbon["used"],
        co2_storage=-carbon["stored"],
    )
    drawing = charts.stacked(
        table * bool(carbon["captured"].any()), "Mt CO₂ per year", subject.palette
    )
    return Chart("co2_captured", "CO₂ captured, used and stored", drawing)


def cost_and_co2(subject: Subject) -> Iterator[Item]:
    run, palette, unit = subject.run, subject.palette, "bn EUR per year"
    tables = views.wide(run, run.costs, "bn_eur", "category"), cost_by_area(run)
    by_category, by_area = (charts.stacked(table, unit, palette) for table in tables)
    low = min(table.clip(upper=0).sum(axis=1).min() for table in tables)
    high = max(table.clip(lower=0).sum(axis=1).max() for table in tables)
    is_negative = bool(low < -charts.UNSEEN_SHARE * high)
    for drawing in (by_category, by_area) if len(tables[0]) > 1 and high > 0 else ():
        drawing.layout["yaxis"]["range"] = [1.05 * low * is_negative, 1.05 * high]
    basis = f"Undiscounted, {headline.euros(run)}."
    note = f"{basis} Capital is the annuity of all that is built within the run's years."
    yield Chart("cost_by_category", "Cost by category", by_category, note)
    basis += is_negative * (
        " Below zero is what is earned, or saved against a sector's reference technology."
    )
    yield Chart("cost_by_area", "Cost by area", by_area, basis)
    co2 = views.wide(run, run.emissions, "co2_mt")
    removed = co2.drop(columns=views.named(run, kind="given_emissions"), errors="ignore").clip(
        upper=0
    )
    of_areas = views.merged(co2.sub(removed, fill_value=0)[co2.columns], views.area_of(run))
    of_areas = of_areas.assign(co2_removed=removed.sum(axis=1))
    emissions = charts.stacked(of_areas, "Mt CO₂ per year", palette)
    limit = views.yearly(run, "co2_limit_mt")
    if emissions.traces and limit.count() > 1:
        emissions.traces.append(charts.line(limit, "Limit", INK, "dot"))
    note = "Counted where the fuel is burnt; cogeneration counts with the sector that it heats."
    yield Chart("co2_by_sector", "CO₂ by sector", emissions, note)
    yield _captured(subject)
    prices, unit = views.yearly(run, "co2_shadow_price_eur_t").dropna(), "EUR per t CO₂"
    if len(prices) > 1:
        trace = {"type": "bar", "name": "Price", "x": prices.index.to_numpy()}
        drawing = charts.over_years([trace | {"y": prices.to_numpy()}], prices.index, unit)
        drawing.layout["showlegend"] = False
    else:
        drawing = charts.bars(prices, unit, [SERIES[0]])
    note = "What one tonne less in that year would cost, by a linear approximation of the model."
    if len(prices) > 1 and (of_path := run.summary.get("co2_path_price_eur_t")):
        note += (
            " Limits on deployment make few years bind, so these are uneven and no forecast. Quote "
            f"the price of tightening the whole path: {headline.number(of_path)} EUR per t."
        )
    if of_tail := run.summary.get("co2_tail_price_eur_t"):
        note += f" That includes the years after the last, at {headline.number(of_tail)}."
    note += " In a year over its limit, this is the penalty." * (not run.feasible)
    yield Chart("co2_shadow_price", "CO₂ shadow price", drawing, note)
