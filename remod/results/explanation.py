"""Why a plan is as it is, and the files that say so."""

import json
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd

from remod.errors import InputError
from remod.files.atomic import write_atomically, write_csv
from remod.files.text import read_text
from remod.results.run import MAX_SUMMARY_BYTES, Run, read_result

FORMAT_VERSION = 1
FOLDER, DETAILS = "explanation", "explanation.json"
BUILT, HELD_BACK, FORCED, NOT_BUILT, GIVEN = "built", "held back", "forced", "not built", "given"
# Each with its columns of text.
TABLES = {
    "marginal_costs": ("carrier",),
    "break_even": ("technology", "unit", "status", "limit", "addition_unit"),
    "sensitivity": ("setting", "type"),
}


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """The results of `explain`. Each table is the CSV file of the same name."""

    summary: dict[str, Any]
    marginal_costs: pd.DataFrame
    break_even: pd.DataFrame
    sensitivity: pd.DataFrame


def in_best_place(break_even: pd.DataFrame) -> pd.DataFrame:
    """A row per year and technology: that of the region or corridor where it pays best.

    Places in which it is built come first, as one with no room for it would always hold it back.
    """
    if "region" not in break_even:
        return break_even
    table, is_built = break_even, break_even["addition"] > 0
    merits = {
        "is_decided": table["status"] != GIVEN,
        "is_built": is_built,
        "is_ever_built": is_built.groupby([table["technology"], table["region"]]).transform("any"),
        "is_held": is_built & (table["status"] == HELD_BACK),
        "gain": table["break_even_price"] - table["purchase_price"],
    }
    order = pd.DataFrame(merits).sort_values(list(merits), ascending=False).index
    return table.loc[order].drop_duplicates(["year", "technology"]).sort_index()


def nearest_to_paying(break_even: pd.DataFrame) -> pd.DataFrame:
    """Technologies that are never built, each in the year and place in which its break-even price
    is the largest `share` of its price; the highest first."""
    rows = break_even[break_even["status"] != GIVEN]
    rows = rows[rows.groupby("technology")["addition"].transform("max") <= 0]
    rows = rows[(rows["status"] == NOT_BUILT) & (rows["purchase_price"] > 0)]
    rows = rows.assign(share=rows["break_even_price"] / rows["purchase_price"])
    rows = rows.dropna(subset="share").sort_values("share", ascending=False, kind="stable")
    return rows.drop_duplicates("technology")


def costliest_limits(break_even: pd.DataFrame) -> pd.DataFrame:
    """By technology and limit: its `years`, and what a hundredth more room would have `saved`."""
    held = break_even[break_even["status"].isin([HELD_BACK, FORCED]) & (break_even["addition"] > 0)]
    held = held.assign(saved=held["limit_cost_bn_eur"] * held["addition"] / 100)
    found = held.groupby(["technology", "limit"]).agg(
        years=("year", "nunique"), saved=("saved", "sum")
    )
    return found.sort_values("saved", ascending=False).reset_index()


def fingerprint(run: Run) -> str:
    """By which an explanation knows its run, so that none outlives a search that went on."""
    known = run.summary.get("input_hashes"), run.total_cost_bn_eur, run.tail_cost_bn_eur
    return sha256(json.dumps(known, sort_keys=True).encode()).hexdigest()


def write_explanation(explanation: Explanation, folder: Path) -> None:
    (folder / DETAILS).unlink(missing_ok=True)
    for name in TABLES:
        write_csv(getattr(explanation, name), folder / f"{name}.csv")
    text = json.dumps(explanation.summary, indent=2, ensure_ascii=False, allow_nan=False)
    write_atomically(folder / DETAILS, (text + "\n").encode())


def stored_explanation(run: Run) -> Explanation | None:
    """The one in a run's folder, if it is of this very result."""
    if run.folder is None or not (path := run.folder / FOLDER / DETAILS).exists():
        return None
    try:
        summary = json.loads(read_text(path, max_bytes=MAX_SUMMARY_BYTES))
        version, explained = summary["format_version"], summary["run"]
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: is damaged ({error}); `remod explain` writes it anew") from None
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: format_version {version} needs a newer remod")
    if explained != fingerprint(run):
        return None
    tables = {name: read_result(path.with_name(f"{name}.csv"), x) for name, x in TABLES.items()}
    return Explanation(summary, **tables)
