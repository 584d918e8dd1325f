"""What the terminal shows at the end of a run."""

import logging
import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

import remod

if TYPE_CHECKING:
    from remod.results.explanation import Explanation
    from remod.results.headline import Headline
    from remod.results.run import Run

log = logging.getLogger(__name__)


@contextmanager
def exiting_when_stopped() -> Iterator[None]:
    """Within the command, as typer would take `Stopped` for a plain Ctrl-C."""
    try:
        yield
    except remod.Stopped as stopped:
        print(stopped, file=sys.stderr)
        raise typer.Exit(128 + stopped.signal_number) from None


@contextmanager
def reporting(
    source: "Run | Path", out: Path | None = None, explanation: "Explanation | None" = None
) -> Iterator[Path | None]:
    """Writes the report of a run or study. A failure ends the command, after its other output."""
    report, reason = None, ""
    try:
        report = remod.report(source, out=out, explanation=explanation)
    except Exception as error:
        reason = str(error) if isinstance(error, remod.InputError) else repr(error)
    try:
        yield report
    finally:
        if report is None:
            log.error(
                "error: no report (%s). The results are saved; `remod report` retries.", reason
            )
    if report is None:
        raise typer.Exit(4)


def _row(figure: "Headline", indent: str = "") -> tuple[str, str]:
    unit = f"{figure.unit} ({figure.detail})" if figure.detail else figure.unit
    return indent + figure.label, f"{figure.value} {unit}"


def print_rows(*parts: Iterable["Headline | tuple[str, str]"]) -> None:
    rows = [row if len(row) == 2 else _row(row) for part in parts for row in part]
    width = max(len(label) for label, _ in rows) + 2
    for label, text in rows:
        print(f"{label:<{width}}{text}".rstrip())


@contextmanager
def showing_result(run: "Run") -> Iterator[None]:
    """Writes the report and prints the headline figures, for the caller to add to."""
    with reporting(run) as report:
        _show(run, report)
        yield


def _show(run: "Run", report: Path | None) -> None:
    from remod.results import headline, views
    from remod.results.explanation import stored_explanation
    from remod.results.national import national
    from remod.results.starts import spread

    of_regions, run = list(headline.across_regions(run)), national(run)
    weather = run.summary["weather"]
    rows = [
        ("Scenario", run.summary["scenario"]),
        ("Feasible", "yes" if run.feasible else "NO"),
        ("Weather", ("SYNTHETIC: " if weather["synthetic"] else "") + weather["origin"]),
        *map(_row, (*headline.totals(run), *headline.beyond_totals(run))),
        *map(_row, headline.explained(run, stored_explanation(run))),
        (f"The system in {views.years(run)[-1]}", ""),
        *(_row(figure, "  ") for figure in (*headline.final_system(run), *of_regions)),
        *([("Search", headline.search_text(run.summary))] if "stopped_by" in run.summary else []),
        ("Results", str(run.folder)),
        *([("Report", str(report))] if report else []),
    ]
    print_rows(rows)
    print(textwrap.fill(headline.cost_basis(run), 100))
    if len(run.starts):
        print(f"\nOf {len(run.starts)} starts, {run.starts['feasible'].sum()} are feasible:")
        shown = spread(run).rename(columns={"what": ""})
        print(shown.to_string(index=False, float_format=lambda x: headline.number(x, 5)))
    for note in weather["notes"]:
        print(f"note: {note}")
    for shortfall in run.summary["shortfalls"]:
        print(f"not feasible: {shortfall}", file=sys.stderr)
