"""What a report is about: one run, several, or a study."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from remod.errors import InputError
from remod.files.tables import Table, read_table
from remod.files.text import read_text
from remod.results import views
from remod.results.comparison import RunSource, by_name
from remod.results.explanation import Explanation, stored_explanation
from remod.results.national import national
from remod.results.report.palette import Palette
from remod.results.run import MAX_SUMMARY_BYTES, Run

STUDY_VERSION = 1
STUDIES = {"sweep": "Sweep", "robustness": "Robustness", "ranges": "Near-optimal ranges"}
# Each year of hours adds about 2.5 MB to the page.
MAX_HOURLY_YEARS = 3
MAX_COMPARED_CASES = 12


@dataclass(frozen=True)
class Study:
    folder: Path
    details: dict[str, Any]
    table: Table

    def frame(self, text: Sequence[str], numbers: Sequence[str]) -> pd.DataFrame:
        columns: dict[str, Any] = {name: self.table.cells(name) for name in text}
        return pd.DataFrame(columns | {n: self.table.numbers(n, allow_empty=True) for n in numbers})

    def other(self, name: str) -> "Study":
        """With another of its tables."""
        return replace(self, table=read_table(self.folder / f"{name}.csv", ()))


@dataclass(frozen=True)
class Subject:
    given_runs: dict[str, Run] = field(default_factory=dict)
    study: Study | None = None
    only_year: int | None = None
    palette: Palette = field(default_factory=Palette)
    given_explanation: Explanation | None = None

    @cached_property
    def runs(self) -> dict[str, Run]:
        """With their regions summed out."""
        return {name: national(run) for name, run in self.given_runs.items()}

    @property
    def kind(self) -> str:
        """`run`, `runs`, or the kind of study."""
        if self.study:
            return str(self.study.details["kind"])
        return "run" if len(self.runs) == 1 else "runs"

    @property
    def run(self) -> Run:
        """The only run, or the reference."""
        return next(iter(self.runs.values()))

    @property
    def with_regions(self) -> Run:
        """That run as it was given."""
        return next(iter(self.given_runs.values()))

    @property
    def folder(self) -> Path | None:
        if self.study:
            return self.study.folder
        return self.run.folder if self.kind == "run" else None

    @property
    def title(self) -> str:
        if self.study:
            return f"{STUDIES[self.kind]}: {self.study.folder.resolve().name}"
        return next(iter(self.runs)) if self.kind == "run" else f"{len(self.runs)} runs compared"

    @property
    def weather(self) -> list[dict[str, Any]]:
        of_runs = [run.summary["weather"] for run in self.runs.values()]
        return of_runs + ([self.study.details["weather"]] if self.study else [])

    @property
    def years(self) -> list[int]:
        """Those that a selector offers."""
        return views.years(self.run) if self.only_year is None else [self.only_year]

    @cached_property
    def explanation(self) -> Explanation | None:
        return self.given_explanation or stored_explanation(self.run)

    @cached_property
    def hourly(self) -> dict[int, pd.DataFrame]:
        kept = sorted(year for year in self.run.hourly if year in self.years)
        if len(kept) > MAX_HOURLY_YEARS:
            kept = [kept[0], kept[len(kept) // 2], kept[-1]]
        return {year: self.run.hourly[year] for year in kept}


def _read_study(folder: Path) -> Study:
    path = folder / "study.json"
    text = read_text(path, max_bytes=MAX_SUMMARY_BYTES)
    try:
        details = json.loads(text)
        if (version := details["format_version"]) != STUDY_VERSION:
            raise InputError(f"{path}: format_version {version} needs a newer remod")
        if details["kind"] not in STUDIES or not {"origin", "synthetic"} <= set(details["weather"]):
            raise ValueError(f"it needs a weather and a kind, one of {', '.join(STUDIES)}")
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: does not describe a study ({error})") from None
    return Study(folder, details, read_table(folder / f"{details['kind']}.csv", ()))


def varied_keys(sweep: Study) -> list[str]:
    columns = list(sweep.table.frame.columns)
    if not {"case", "status"} <= set(columns[:1] + columns[2:]):
        raise InputError(f"{sweep.table.path}: needs the columns case, the varied ones, and status")
    return columns[columns.index("case") + 1 : columns.index("status")]


def _cases(sweep: Study) -> dict[str, Run]:
    """The finished cases whose folders are there, if they are few enough to tell apart."""
    naming = ["case"] if sweep.details.get("one_at_a_time") else varied_keys(sweep)
    table = sweep.frame(("status", "folder", *naming), ())
    done = table[table["status"] == "done"].to_numpy()
    folders = {" / ".join(values): sweep.folder / folder for _, folder, *values in done}
    found = {case: path for case, path in folders.items() if (path / "summary.json").exists()}
    if len(found) > MAX_COMPARED_CASES:
        return {}
    return dict(zip(found, by_name(list(found.values())).values(), strict=True))


def read_subject(sources: Sequence[RunSource], year: int | None = None) -> Subject:
    if not sources:
        raise InputError("name a run or the folder of a study, or several runs")
    folders = [Path(source) for source in sources if not isinstance(source, Run)]
    if studies := [folder for folder in folders if (folder / "study.json").exists()]:
        if len(sources) > 1:
            raise InputError(f"{studies[0]}: is a study; name it alone, or name only runs")
        study = _read_study(studies[0])
        subject = Subject(_cases(study) if study.details["kind"] == "sweep" else {}, study, year)
    else:
        subject = Subject(by_name(sources), None, year)
    if year is not None and subject.runs and year not in (known := views.years(subject.run)):
        raise InputError(f"year: found {year}; the run has {known[0]} to {known[-1]}")
    return subject
