"""The solved years as a run, and its files."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from remod.components.corridors import CORRIDOR_LOSSES
from remod.components.electricity.adequacy import THERMAL_PEAK
from remod.components.electricity.plants import ThermalPlant
from remod.components.framework.books import Book, Key
from remod.components.framework.constants import CURTAILMENT, ELECTRICITY, GWH_PER_TWH, HYDROGEN
from remod.files.atomic import write_atomically, write_csv
from remod.lp import geography
from remod.lp.accounts import DUST, Accounts, limit_reached
from remod.lp.assembly import Twin
from remod.lp.programme import quiet
from remod.results.collect import CONVERGENCE, collect
from remod.results.run import Run, write_run
from remod.results.scratch import netcdf_content
from remod.results.tables import technology_table

LP_FORMAT_VERSION = 1
LP_TABLES = ("prices", "earnings", "places", "lines", "flows", "simultaneous")
LP_FILES = (*(f"{name}.csv" for name in LP_TABLES), "network_*.nc")


@dataclass(frozen=True, eq=False, repr=False)
class LinearRun(Run):
    """A run with the twin's own tables, and the solved PyPSA network of each year.

    With regions, `flows` is that of any run; without, it has the hourly flow on each of `lines`.
    """

    prices: pd.DataFrame = field(default_factory=pd.DataFrame)
    earnings: pd.DataFrame = field(default_factory=pd.DataFrame)
    places: pd.DataFrame = field(default_factory=pd.DataFrame)
    lines: pd.DataFrame = field(default_factory=pd.DataFrame)
    simultaneous: pd.DataFrame = field(default_factory=pd.DataFrame)
    networks: Mapping[int, Any] = field(default_factory=dict)


def _tidy(by_year: Mapping[int, Mapping[Any, float]], *columns: str) -> pd.DataFrame:
    rows = [
        (year, *key, value)
        for year, values in by_year.items()
        for key, value in values.items()
        if abs(value) > 1e-9
    ]
    return pd.DataFrame(rows, columns=["year", *columns]).astype({"year": int, columns[-1]: float})


def _stacked(tables: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["year"]).reset_index(level=0).reset_index(drop=True)


def collect_years(twins: Sequence[Twin], term: str) -> LinearRun:
    simulation = twins[0].simulation
    model, has_regions = simulation.model, bool(simulation.model.scenario.layout.regions)
    rules = collect(model, replace(simulation.outcome, hourly={}))
    years = {twin.programme.year: Accounts(twin) for twin in twins}
    costs = {year: accounts.costs() for year, accounts in years.items()}
    emissions = {year: accounts.emissions() for year, accounts in years.items()}
    energy = {year: accounts.energy() for year, accounts in years.items()}
    technologies = pd.concat(
        technology_table(sizing.simulation.model) for sizing in twins[0].sizings
    ).drop_duplicates("technology", ignore_index=True)
    units = dict(zip(technologies["technology"], technologies["unit"], strict=True))
    stock = [(y, r, n, x, units[n]) for y, a in years.items() for (r, n), x in a.stock().items()]
    total = float(sum(sum(costs[y].values()) * model.discount[a.now] for y, a in years.items()))
    unserved = {
        year: sum(accounts.supplied(carrier, "unserved") for carrier in (ELECTRICITY, HYDROGEN))
        for year, accounts in years.items()
    }
    shortfalls = [
        f"as under the rules, demand is unserved in {year} by {twh:.4g} TWh"
        for year, twh in unserved.items()
        if twh > 1e-3
    ]
    settings = model.scenario.settings.lp
    simultaneous = pd.concat(map(geography.simultaneous, years.values()), ignore_index=True)
    # The twin solves single years, each under its own limit, and has emissions of its own.
    of_whole_path = ("tail_", "co2_tail_", "co2_path_", "co2_mean_", "carbon_", "co2_by_")
    summary = {key: x for key, x in rules.summary.items() if not key.startswith(of_whole_path)} | {
        "feasible": not shortfalls,
        "shortfalls": shortfalls,
        "total_cost_bn_eur": total,
        "penalty_bn_eur": 0.0,
        "co2_mt": {str(year): float(sum(emissions[year].values())) for year in years},
        "co2_limit_mt": {str(y): rules.summary["co2_limit_mt"][str(y)] for y in years},
        "co2_shadow_price_eur_t": {str(year): _co2_price(a) for year, a in years.items()},
        "unserved_twh": {str(year): twh for year, twh in unserved.items()},
        "versions": rules.summary["versions"] | {n: version(n) for n in ("pypsa", "linopy")},
        "lp": {
            "format_version": LP_FORMAT_VERSION,
            "term": term,
            "method": twins[-1].programme.method,
            "step_hours": settings.step_hours,
            "steps": len(twins[0].programme.timeline),
            "hours": settings.hours,
            "typical_days": settings.typical_days,
            "build_seconds": round(sum(t.programme.seconds["build"] for t in twins), 3),
            "solve_seconds": round(sum(t.programme.seconds["solve"] for t in twins), 3),
            "simultaneous_steps": int(simultaneous["time"].nunique()),
            "gap": {str(y): _gap(a) for y, a in years.items() if simulation.is_compared},
        },
    }
    binding = {
        (year, accounts.region(size.place), size.technology, "total")
        for year, accounts in years.items()
        for size in accounts.programme.sizes.values()
        if size.place and limit_reached(size) == "most" and size.stock > DUST
    }
    prices = [a.programme.timeline.table(year, a.prices()) for year, a in years.items()]
    progress = (1, total, total, 0.0, not shortfalls, "linear programme", 0)
    flows = geography.corridor_flows if has_regions else geography.line_flows

    def located(table: pd.DataFrame) -> pd.DataFrame:
        return table if has_regions else table.drop(columns="region")

    return LinearRun(
        summary=summary,
        plan=rules.plan if term == "short" else located(_additions(years, units)),
        stock=located(
            pd.DataFrame(stock, columns=["year", "region", "technology", "stock", "unit"])
        ),
        energy=located(_tidy(energy, "region", "carrier", "technology", "twh")),
        costs=located(_tidy(costs, "region", "technology", "category", "bn_eur")),
        emissions=_tidy(emissions, "technology", "co2_mt"),
        operation=_tidy(
            {year: {(ELECTRICITY, "thermal_peak_gw"): _peak(a)} for year, a in years.items()},
            *("technology", "quantity", "value"),
        ),
        binding_limits=located(
            pd.DataFrame(sorted(binding), columns=["year", "region", "technology", "limit"])
        ),
        technologies=technologies,
        convergence=pd.DataFrame([progress], columns=CONVERGENCE),
        hourly={year: accounts.hourly() for year, accounts in years.items()},
        prices=pd.concat(prices, ignore_index=True),
        earnings=_stacked({year: accounts.earnings() for year, accounts in years.items()}),
        places=_stacked({year: geography.places(a) for year, a in years.items()}),
        lines=_stacked({year: geography.lines(a) for year, a in years.items()}),
        flows=pd.concat(map(flows, years.values()), ignore_index=True),
        simultaneous=simultaneous,
        networks={year: accounts.programme.network for year, accounts in years.items()},
    )


def _additions(years: Mapping[int, Accounts], units: Any) -> pd.DataFrame:
    """What the twin builds, in the form of a plan."""
    rows = [
        (year, accounts.region(size.place), size.technology, size.added, units[size.technology])
        for year, accounts in years.items()
        for size in accounts.programme.sizes.values()
        if size.place and size.is_free
    ]
    columns = ["year", "region", "technology", "addition", "unit"]
    table = pd.DataFrame(rows, columns=columns)
    return table.groupby([*columns[:3], "unit"], sort=False).sum().reset_index()[columns]


def _co2_price(accounts: Accounts) -> float | None:
    limits = accounts.programme.network.global_constraints
    return abs(float(limits.at["co2_limit", "mu"])) if "co2_limit" in limits.index else None


def _peak(accounts: Accounts) -> float:
    """GW: the highest output of all thermal plants together, and of what is unserved. As in the
    simulator, the regions' peaks add up."""
    worlds = (whole.reference.world for whole in accounts.twin.regions)
    names = {"unserved", *(plant.name for world in worlds for plant in world.all(ThermalPlant))}
    outputs: dict[str, Any] = defaultdict(float)
    for (region, carrier, name), power in accounts.by_step().items():
        if carrier == ELECTRICITY and name in names:
            outputs[region] += power
    return float(sum(output.max() for output in outputs.values()))


def _gap(accounts: Accounts) -> dict[str, dict[str, float]]:
    """The same year and stock under the rules and with perfect foresight."""
    twin, now = accounts.twin, accounts.now
    simulation, fixed = twin.simulation, twin.sizings[0].planned_costs.sum() / 1e6
    cost, running = sum(accounts.costs().values()), simulation.found.running_cost[now]

    def used(name: str, *carriers: str) -> tuple[float, float]:
        gwh = sum(simulation.total(Key(Book.FLOW, carrier, name)) for carrier in carriers)
        return -gwh / GWH_PER_TWH, -sum(accounts.supplied(carrier, name) for carrier in carriers)

    pairs = {
        "cost_bn_eur": (fixed + running, cost),
        "running_cost_bn_eur": (running, cost - fixed),
        "co2_mt": (simulation.found.co2[now], sum(accounts.emissions().values())),
        "curtailment_twh": used(CURTAILMENT, ELECTRICITY),
        "thermal_peak_gw": (simulation.total(THERMAL_PEAK), _peak(accounts)),
    }
    if lossy := sorted({r.link.carrier for r in twin.routes if r.link.efficiency < 1}):
        pairs["corridor_losses_twh"] = used(CORRIDOR_LOSSES, *lossy)
    return {name: {"rules": float(a), "twin": float(b)} for name, (a, b) in pairs.items()}


def write_linear_run(run: LinearRun, folder: Path) -> None:
    for name in LP_TABLES:
        table = getattr(run, name)
        if "time" in table:
            table = table.assign(time=table["time"].dt.strftime("%Y-%m-%dT%H:%M:%SZ"))
        write_csv(table, folder / f"{name}.csv")
    with quiet():
        for year, network in run.networks.items():
            name = f"network_{year}.nc"
            write_atomically(folder / name, netcdf_content(name, network.export_to_netcdf))
    write_run(run, folder)
