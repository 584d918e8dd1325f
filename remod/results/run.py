"""A run's results, and their files."""

import io
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from remod.components.framework.places import NATIONAL
from remod.errors import InputError, suggest
from remod.files.atomic import write_atomically, write_csv
from remod.files.tables import MAX_TABLE_BYTES, read_table
from remod.files.text import read_bytes, read_text
from remod.profiles import HOURS_PER_YEAR

FORMAT_VERSION = 1
SUMMARY, MAX_SUMMARY_BYTES = "summary.json", 10**7
FLOWS, STARTS, STARTS_TASK = "flows.csv", "starts.csv", "starts/starts.json"
# A year of 2,000 technologies takes about as much.
MAX_HOURLY_BYTES, MAX_HOURLY_COLUMNS = 200_000_000, 10_000
# What every summary holds, of the entries that its readers rely on.
_SUMMARY_TYPES: dict[str, Any] = {
    "scenario": str,
    "feasible": bool,
    "total_cost_bn_eur": int | float,
    **dict.fromkeys(("co2_mt", "co2_limit_mt", "unserved_twh", "weather"), dict),
}
# Every table that a run may have, with its columns of text.
TABLES = {
    "plan": ("technology", "unit"),
    "stock": ("technology", "unit"),
    "energy": ("carrier", "technology"),
    "costs": ("technology", "category"),
    "emissions": ("technology",),
    "operation": ("technology", "quantity"),
    "binding_limits": ("technology", "limit"),
    "technologies": ("technology", "kind", "area", "sector", "unit"),
    "convergence": ("stage",),
}
FLOWS_COLUMNS = (
    *("year", "carrier", "from", "to", "twh", "peak_gw", "capacity_gw"),
    *("corridor", "lost_twh", "congested_hours", "length_km"),
)
FLOWS_TEXT = ("corridor", "carrier", "from", "to")
FLOWS_NUMBERS = tuple(column for column in FLOWS_COLUMNS if column not in FLOWS_TEXT)


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The results of `optimize` or `simulate`. Each table is the CSV file of the same name."""

    summary: dict[str, Any]
    plan: pd.DataFrame
    stock: pd.DataFrame
    energy: pd.DataFrame
    costs: pd.DataFrame
    emissions: pd.DataFrame
    operation: pd.DataFrame
    binding_limits: pd.DataFrame
    technologies: pd.DataFrame
    convergence: pd.DataFrame
    hourly: Mapping[int, pd.DataFrame] = field(default_factory=dict)
    folder: Path | None = None
    starts: pd.DataFrame = field(default_factory=pd.DataFrame)
    flows: pd.DataFrame = field(default_factory=pd.DataFrame)  # between regions, or on lines

    @property
    def feasible(self) -> bool:
        return bool(self.summary["feasible"])

    @property
    def total_cost_bn_eur(self) -> float:
        """From the first year to the last; discounted, without penalties."""
        return float(self.summary["total_cost_bn_eur"])

    @property
    def tail_cost_bn_eur(self) -> float:
        """Of the `economics.tail_years` after the last year, discounted likewise."""
        return float(self.summary.get("tail_cost_bn_eur", 0.0))

    def __repr__(self) -> str:
        weather = " on synthetic weather" if self.summary["weather"]["synthetic"] else ""
        verdict = "feasible" if self.feasible else "NOT feasible"
        cost = f"{self.total_cost_bn_eur:,.3f} bn EUR"
        return f"<Run {self.summary['scenario']!r}{weather}: {verdict}, {cost}>"


def write_run(run: Run, folder: Path) -> None:
    for name in TABLES:
        write_csv(getattr(run, name), folder / f"{name}.csv")
    if "regions" in run.summary:
        write_csv(run.flows, folder / FLOWS)
    for year, table in run.hourly.items():
        times = table["time"].dt.strftime("%Y-%m-%dT%H:%M:%SZ")
        write_csv(table.assign(time=times), folder / f"hourly_{year}.csv.gz")
    text = json.dumps(run.summary, indent=2, ensure_ascii=False, allow_nan=False)
    write_atomically(folder / SUMMARY, (text + "\n").encode())


def is_resumable(folder: Path) -> bool:
    return (folder / "checkpoint").is_dir() or (folder / STARTS_TASK).exists()


def load_run(folder: str | os.PathLike[str]) -> Run:
    """Read a run folder. No code in it is run."""
    folder = Path(folder)
    path = folder / SUMMARY
    if not path.exists():
        hint = (
            "it is unfinished; `remod resume` goes on"
            if is_resumable(folder)
            else "name a run folder"
        )
        raise InputError(f"{folder}: has no summary.json; {hint}")
    try:
        summary = json.loads(read_text(path, max_bytes=MAX_SUMMARY_BYTES))
        version = summary["format_version"]
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: is not a run's summary ({error})") from None
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: format_version {version} needs a newer remod")
    if odd := [key for key, of in _SUMMARY_TYPES.items() if not isinstance(summary.get(key), of)]:
        raise InputError(f"{path}: is not a run's summary; it has no sound {', '.join(odd)}")
    tables = {name: read_result(folder / f"{name}.csv", text) for name, text in TABLES.items()}
    if (folder / STARTS).exists():
        tables["starts"] = read_result(folder / STARTS, ("stopped_by",))
    if "regions" in summary:
        tables["flows"] = _read_flows(folder / FLOWS)
        _check_places(folder, tables, summary["regions"])
    elif (folder / FLOWS).exists():
        tables["flows"] = _read_line_flows(folder / FLOWS)
    return Run(summary, **tables, hourly=_HourlyFiles(folder), folder=folder)


def _read_flows(path: Path) -> pd.DataFrame:
    known = (*FLOWS_TEXT, *FLOWS_NUMBERS)
    table = read_table(path, known, keep=known.__contains__)
    numbers = {name: table.numbers(name) for name in FLOWS_NUMBERS}
    return table.frame.assign(**numbers).astype({"year": int}).reset_index(drop=True)


def _check_places(folder: Path, tables: Mapping[str, pd.DataFrame], regions: Any) -> None:
    """A spreadsheet turns names such as 01 and 1-2 into numbers and dates."""
    if not (isinstance(regions, dict) and all(isinstance(r, dict) for r in regions.values())):
        raise InputError(f"{folder / SUMMARY}: is not a run's summary; it has no sound regions")
    places = [*regions, NATIONAL, *tables["flows"]["corridor"].unique()]
    checks = [("flows", end, list(regions)) for end in ("from", "to")]
    checks += [(name, "region", places) for name in ("plan", "stock", "energy", "costs")]
    faults = []
    for name, column, known in checks:
        path, table = folder / f"{name}.csv", tables[name]
        if column not in table:
            faults.append(f"{path}: no column '{column}', which a run with regions needs")
        elif odd := sorted(set(table[column]) - set(known)):
            faults.append(f"{path}, column '{column}': found {odd[0]!r}; {suggest(odd[0], known)}")
    if faults:
        raise InputError(*faults)


def _read_line_flows(path: Path) -> pd.DataFrame:
    """The linear twin's, by hour. A large grid's must not keep its run from opening."""
    is_small = path.stat().st_size <= MAX_TABLE_BYTES
    return read_result(path, ("time",)) if is_small else pd.DataFrame(columns=["time"])


def read_result(path: Path, text_columns: tuple[str, ...]) -> pd.DataFrame:
    """A result table, also after a trip through a spreadsheet."""
    table = read_table(path, text_columns)
    frame = table.frame.reset_index(drop=True)
    for column in map(str, table.frame):
        if column in (*text_columns, "region"):
            continue
        if column in ("feasible", "kept", "estimate"):
            frame[column] = frame[column].str.lower().isin(("true", "wahr", "1"))
        else:
            is_count = column in ("year", "weather_year", "evaluations", "window", "start")
            numbers = table.numbers(column, allow_empty=not is_count)
            frame[column] = numbers.astype(int) if is_count else numbers
    return frame


class _HourlyFiles(Mapping[int, pd.DataFrame]):
    """Read when asked for, as they are large."""

    def __init__(self, folder: Path) -> None:
        found = folder.absolute().glob("hourly_[0-9][0-9][0-9][0-9].csv.gz")
        self._paths = {int(path.name[7:11]): path for path in sorted(found)}

    def __getitem__(self, year: int) -> pd.DataFrame:
        path = self._paths[year]
        data = read_bytes(path, max_bytes=MAX_HOURLY_BYTES)
        # Within that size, a table of tiny cells would still take many times the memory.
        header = io.BytesIO(data).readline()
        if header.count(b",") >= MAX_HOURLY_COLUMNS or len(header) > 100 * MAX_HOURLY_COLUMNS:
            raise InputError(f"{path}: too wide; the limit is {MAX_HOURLY_COLUMNS:,} columns")
        if max(data.count(b"\n"), data.count(b"\r")) > 2 * HOURS_PER_YEAR:
            raise InputError(
                f"{path}: too long; it should hold the {HOURS_PER_YEAR} hours of a year"
            )
        try:
            return pd.read_csv(io.BytesIO(data), parse_dates=["time"])
        except (ValueError, MemoryError) as error:
            raise InputError(f"{path}: cannot be read ({error})") from None

    def __iter__(self) -> Iterator[int]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)
