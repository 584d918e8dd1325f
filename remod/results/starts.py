"""How far searches from different plans end from each other."""

from collections.abc import Mapping

import pandas as pd

from remod.results import views
from remod.results.national import national
from remod.results.run import Run

MAIN_TECHNOLOGIES = 12


def starts_table(runs: Mapping[int, Run]) -> pd.DataFrame:
    """A row for each start, with the last year's stock of every technology in which they differ."""
    facts = ("total_cost_bn_eur", "feasible", "penalty_bn_eur", "evaluations", "stopped_by")
    table = pd.DataFrame(
        [{"start": n, **{f: r.summary[f] for f in facts}} for n, r in runs.items()]
    )
    table["tail_cost_bn_eur"] = [run.tail_cost_bn_eur for run in runs.values()]
    merit = table["total_cost_bn_eur"] + table["tail_cost_bn_eur"]
    merit += table["penalty_bn_eur"].where(~table["feasible"], 0)
    contenders = merit[table["feasible"]] if table["feasible"].any() else merit
    table.insert(3, "kept", table.index == contenders.idxmin())
    nations = map(national, runs.values())
    stocks = pd.DataFrame([views.wide(r, r.stock, "stock").iloc[-1] for r in nations])
    stocks = stocks.reset_index(drop=True).fillna(0.0)
    differing = stocks.loc[:, stocks.max() - stocks.min() > 1e-6]
    return table.join(differing.add_prefix("stock:"))


def spread(run: Run) -> pd.DataFrame:
    """Cost, then the technologies that the kept plan spends most on, over the feasible starts."""
    table = run.starts[run.starts["feasible"]] if run.starts["feasible"].any() else run.starts
    spent = run.costs.groupby("technology")["bn_eur"].sum().sort_values(ascending=False)
    kinds = run.technologies.set_index("technology")
    decided = [
        name
        for name in spent.index
        if f"stock:{name}" in table and kinds["area"][name] != "infrastructure"
    ]
    columns = [("Total cost", "bn EUR", "total_cost_bn_eur")]
    columns += [("Cost of the tail", "bn EUR", "tail_cost_bn_eur")] * bool(run.tail_cost_bn_eur)
    columns += [(n, kinds["unit"][n], f"stock:{n}") for n in decided[:MAIN_TECHNOLOGIES]]
    rows = [
        (name, unit, table[column].min(), table[column][table["kept"]].max(), table[column].max())
        for name, unit, column in columns
    ]
    return pd.DataFrame(rows, columns=["what", "unit", "lowest", "kept", "highest"])
