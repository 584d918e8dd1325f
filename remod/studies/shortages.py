"""What a plan lacks in other weather: in the mean of all years, and in its worst spells."""

import numpy as np
import pandas as pd

from remod.components.framework.constants import GWH_PER_TWH, NEGLIGIBLE_GW
from remod.pathway.inventory import Indices
from remod.pathway.vintages import Values
from remod.profiles.weather import hours_of_year

# Short hours that are less than a day apart, such as the evenings of one lull, are one spell.
BREAK_HOURS = 24
RANKED_SPELLS = 100


def short_spells(unserved: Values, years: Indices, weather_year: int) -> pd.DataFrame:
    """Of GW unserved by `[year, hour]`. `end` is the end of the last short hour."""
    year, hour = np.nonzero(unserved > NEGLIGIBLE_GW)
    begins = (np.diff(year, prepend=-1) > 0) | (np.diff(hour, prepend=0) > BREAK_HOURS)
    starts = hours_of_year(weather_year)[hour]
    short = pd.DataFrame({"year": years[year], "start": starts, "gw": unserved[year, hour]})
    spells = short.assign(end=starts + pd.Timedelta(hours=1)).groupby(np.cumsum(begins))
    table = spells.agg(
        year=("year", "first"),
        start=("start", "first"),
        end=("end", "last"),
        hours_short=("gw", "size"),
        unserved_gwh=("gw", "sum"),
        peak_unserved_gw=("gw", "max"),
    )
    table.insert(1, "weather_year", weather_year)
    return table


def worst_spells(spells: pd.DataFrame) -> pd.DataFrame:
    """By the energy lacked. Each stretch of weather stands once, in the year that it hits most."""
    in_order = spells.sort_values("start", kind="stable").reset_index(drop=True)
    stretch = (in_order["start"] > in_order["end"].cummax().shift()).cumsum()
    worst = in_order.loc[in_order.groupby(stretch)["unserved_gwh"].idxmax()]
    ranked = worst.nlargest(RANKED_SPELLS, "unserved_gwh").reset_index(drop=True)
    times = {name: ranked[name].dt.strftime("%Y-%m-%dT%H:%M:%SZ") for name in ("start", "end")}
    ranked.insert(0, "rank", ranked.index + 1)
    return ranked.assign(**times).round(6)


def expected_shortage(table: pd.DataFrame) -> pd.DataFrame:
    """For each year of one run's rows in robustness.csv: over its weather years."""
    gwh = (table["unserved_twh"] - table["fuel_shortage_twh"]) * GWH_PER_TWH
    figures = {"hours_short": table["unserved_hours"], "unserved_gwh": gwh.clip(lower=0)}
    short = (table["unserved_hours"] > 0).groupby(table["year"])
    columns = {"weather_years": short.size(), "weather_years_short": short.sum()}
    for name, values in figures.items():
        by_year = values.groupby(table["year"])
        columns |= {name: by_year.mean(), f"{name}_std": by_year.std()}
        columns |= {f"{name}_p95": by_year.quantile(0.95), f"{name}_max": by_year.max()}
    return pd.DataFrame(columns).round(6).reset_index()
