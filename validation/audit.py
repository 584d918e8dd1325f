"""What a sceptical engineer would look for in an optimised plan."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from remod import Run
from validation import figures

FIRST_PLANNED = 2019
# Below these, a technology is too small for its ratios to mean anything.
SMALL_GW, SMALL_GWH, SMALL_TWH, SMALL_BN_EUR = 1.0, 5.0, 1.0, 10.0
STORES = ("storage", "pumped_storage", "hydrogen_storage", "building_store", "heat_grid_store")
PUMPED_STORAGE_HOURS = 66.4 / 8.5  # table A.4, 2050


def _last(run: Run) -> int:
    return max(map(int, run.summary["co2_mt"]))


def _of_kind(run: Run, *kinds: str) -> list[str]:
    return list(run.technologies.loc[run.technologies["kind"].isin(kinds), "technology"])


def _summed(run: Run, quantity: str) -> pd.Series:
    table = run.operation[run.operation["quantity"] == quantity]
    return table.groupby("technology")["value"].sum()


def _additions(run: Run) -> pd.DataFrame:
    table = run.plan.pivot(index="year", columns="technology", values="addition")
    return table.loc[FIRST_PLANNED:]


def imbalance(run: Run) -> pd.Series:
    return run.energy.groupby(["year", "carrier"])["twh"].sum().abs()


def store_yield(run: Run) -> pd.Series:
    """Over the whole path."""
    taken, given = (_summed(run, f"{way}_gwh") for way in ("charged", "discharged"))
    return (given / taken[taken > SMALL_GWH]).filter(_of_kind(run, *STORES)).dropna()


def hydrogen_drawn_down(run: Run) -> pd.Series:
    taken, given = (
        figures.operation(run, f"{way}_gwh", _last(run)) for way in ("charged", "discharged")
    )
    return ((given - 0.95 * taken) / 1000).filter(_of_kind(run, "hydrogen_storage"))


def unpaid_additions(run: Run) -> pd.Series:
    """Members of a sector count only their cost above its reference, so may have none."""
    capital = run.costs[run.costs["category"] == "capital"].groupby("technology")["bn_eur"].sum()
    alone = run.technologies.query("sector != sector or sector == ''")
    added = (
        _additions(run)
        .sum()
        .filter(alone.query("kind not in ('fuel_import', 'early_retirement')")["technology"])
    )
    return added * (capital.reindex(added.index).fillna(0) <= 0)


def bought_fuel(run: Run) -> pd.Series:
    table = run.energy[~run.energy["technology"].isin(run.technologies["technology"])]
    sellers = run.costs.loc[run.costs["category"] == "fuel", "technology"]
    return table[table["technology"].isin(sellers)].set_index("technology")["twh"]


def hours_of_new_plant(run: Run) -> pd.Series:
    """In its busiest year, for what the plan has built. Turbines are the reserve."""
    table = run.operation[run.operation["quantity"] == "full_load_hours"]
    added = _additions(run).sum().drop(list(figures.TURBINES))
    busiest = table.groupby("technology")["value"].max()
    return busiest.filter(added.index[added > SMALL_GW])


def full_load_hours(*names: str) -> Callable[[Run], pd.Series]:
    def hours(run: Run) -> pd.Series:
        power = figures.flows(run, "electricity", _last(run)).abs()
        sizes = pd.Series({name: figures.stock(run, name, year=_last(run)) for name in names})
        return (1000 * power / sizes[sizes > SMALL_GW]).dropna()

    return hours


def onshore_hours(is_modern: bool) -> Callable[[Run], pd.Series]:
    def hours(run: Run) -> pd.Series:
        applies = run.summary["scenario"].startswith("germany-2045") == is_modern
        return full_load_hours("wind_onshore")(run) if applies else pd.Series(dtype=float)

    return hours


def seasonal_cop(run: Run) -> pd.Series:
    names = [*figures.HEAT_PUMPS, "heat_grid_heat_pump"]
    heat, power = (
        figures.flows(run, carrier, _last(run)).filter(names) for carrier in ("heat", "electricity")
    )
    return (heat[heat > SMALL_TWH] / -power).dropna()


def store_cycles(run: Run) -> pd.Series:
    """In its busiest year, as a tank may outlive the boiler that it was bought for."""
    gwh_per_unit = dict.fromkeys(figures.TANKS, figures.TANK_GWH_PER_BILLION_LITRES)
    gwh_per_unit |= {"hydrogen_storage_energy": 1000, "pumped_storage": PUMPED_STORAGE_HOURS}
    stock = run.stock.pivot(index="year", columns="technology", values="stock")
    sizes = stock.filter(_of_kind(run, *STORES)).apply(lambda s: s * gwh_per_unit.get(s.name, 1))
    given = run.operation[run.operation["quantity"] == "discharged_gwh"]
    cycles = given.pivot(index="year", columns="technology", values="value") / sizes
    most: pd.Series = cycles[sizes > SMALL_GWH].max()
    return most.dropna()


def saw_teeth(run: Run) -> pd.Series:
    """Years whose additions lie above or below both neighbours' by half the highest of any year."""
    costs = run.costs.groupby("technology")["bn_eur"].sum()
    additions = _additions(run).filter(costs.index[costs.abs() > SMALL_BN_EUR])
    additions = additions.drop(
        columns=["backup_turbine", *_of_kind(run, "fuel_import")], errors="ignore"
    )
    before, after = additions.diff(), additions.diff(-1)
    tooth = before.abs().clip(upper=after.abs()).where(before * after > 0, 0)
    return pd.Series({"all": float((tooth > additions.max() / 2).to_numpy().sum())})


def late_spending(run: Run) -> pd.Series:
    """The rise of yearly capital cost in the last three years, over that in the three before."""
    capital = run.costs[run.costs["category"] == "capital"].groupby("year")["bn_eur"].sum()
    early, middle, late = (capital[_last(run) - back] for back in (6, 3, 0))
    return pd.Series({"all": (late - middle) / (middle - early)})


def electrolysis_at_the_peak(run: Run) -> pd.Series:
    hours = run.hourly[_last(run)]
    thermal = hours.filter([f"electricity:{name}" for name in (*figures.TURBINES, "ccgt")])
    drawn = hours.filter(["electricity:electrolysis"])
    return -drawn.iloc[int(thermal.sum(axis=1).argmax())]


class Check(NamedTuple):
    what: str
    measure: Callable[[Run], pd.Series]
    low: float
    high: float

    @property
    def bounds(self) -> str:
        if np.isinf(self.low) or np.isinf(self.high):
            return f"from {self.low:,g}" if np.isinf(self.high) else f"up to {self.high:,g}"
        return f"{self.low:,g} to {self.high:,g}"


OF_ANY_YEAR = (
    Check("Free energy: a carrier's yearly imbalance, TWh", imbalance, 0, 1e-3),
    Check("Free energy: what a store gives per unit taken", store_yield, 0, 1),
    Check("Free capacity: additions with no capital cost", unpaid_additions, 0, 1e-3),
    Check("Negative fuel: a fuel bought in a year, TWh", bought_fuel, 0, np.inf),
    Check("Unused plant: full-load hours in its busiest year", hours_of_new_plant, 200, 8760),
    Check("Full-load hours of PV in the last year", full_load_hours("pv"), 900, 1150),
    Check("Of onshore wind like that of 2015", onshore_hours(is_modern=False), 1500, 2200),
    Check("Of offshore wind", full_load_hours("wind_offshore"), 3400, 4400),
    Check("Of electrolysis", full_load_hours("electrolysis"), 1000, 8000),
    Check("Seasonal COP of electric heat pumps", seasonal_cop, 2, 4.5),
    Check("Full cycles of a store in its busiest year", store_cycles, 1, 730),
)
OF_A_PATH = (
    Check("Full-load hours of modern onshore wind", onshore_hours(is_modern=True), 2200, 3000),
    Check("Electrolysis in the thermal plants' last peak hour, GW", electrolysis_at_the_peak, 0, 5),
    Check("Hydrogen store run down in the last year, TWh", hydrogen_drawn_down, -np.inf, 0.5),
    Check("Saw teeth: one-year peaks and gaps in additions", saw_teeth, 0, 10),
    Check(
        "Rush: new capital cost of the last three years over that of the three before",
        late_spending,
        0,
        1.5,
    ),
)
