"""The steps of a table in UTC, from what its provider, its own text and the user say."""

import re
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
import pandas as pd

from remod.errors import InputError
from remod.profiles.sources.choices import Choices
from remod.profiles.sources.clock import localise, parse_zone, skipped_hour_advice, step_hours
from remod.profiles.sources.providers import Layout
from remod.profiles.sources.stamps import read_clock, zone_in_remarks, zone_in_text
from remod.profiles.sources.units import Values


@dataclass(frozen=True)
class Timeline:
    """The distinct stamps in order, each with its row and its length in hours."""

    stamps: pd.DatetimeIndex
    rows: list[int]
    lengths: Values
    ending: tuple[str, ...]
    """The columns for which a stamp ends its step."""
    notes: list[str]
    applied: set[str]

    def starts(self, column: str) -> pd.DatetimeIndex:
        """When the steps of a column begin."""
        seconds = np.round(self.lengths * 3600) * (column in self.ending)
        return self.stamps - pd.to_timedelta(seconds, unit="s")


def read_timeline(
    layout: Layout, columns: tuple[str, ...], choices: Choices, values: pd.DataFrame
) -> Timeline:
    """Place the rows of `values` by the columns that give the time."""
    table, column = layout.table, columns[0]
    zone, notes = _zone(layout, columns, choices)
    clock, mark_end = read_clock(table, columns, zone)
    applied, ending = set[str](), layout.ending
    if ending is None:
        ends = choices.stamps_mark_end if mark_end is None else mark_end
        ending = tuple(table.frame.columns) if ends else ()
        if mark_end is None and not ends and not clock.tz:
            notes += _doubt_about_ends(clock, in_parts=len(columns) > 1)
    all_end = len(ending) == len(table.frame.columns)
    if mark_end is False and len(columns) > 1:
        applied.add("--stamps-mark-end")
        notes.append(f"'{columns[-1]}' names whole steps, so the first of a day begins at 00:00")
    elif all_end:
        applied.add("--stamps-mark-end")
        notes.append("each stamp marks the end of its step")
    elif ending:
        notes.append(f"each stamp marks the end of its step for {', '.join(ending)}")
    if clock.tz:
        times, notes = clock, [f"times in '{column}' state their offset from UTC", *notes]
        if str(choices.zone) == "UTC" and not re.search(r"[-+]\d\d:?\d\d$", table.cells(column)[0]):
            applied.add("--timezone")
    elif zone is None:
        raise InputError(
            f"{table.path}, column '{column}': the time zone of '{table.cells(column)[0]}' is not "
            "certain; give --timezone Europe/Berlin (with summer time), UTC+1 (without) or UTC"
        )
    else:
        times, skipped, changes = localise(clock, zone, all_end)
        notes = [f"times in '{' + '.join(columns)}' are in {zone}", *notes, *changes]
        if str(zone) == str(choices.zone):
            applied.add("--timezone")
        if len(filled := np.flatnonzero(skipped & values.notna().any(axis="columns").to_numpy())):
            first = clock[filled[0]]
            if not (choices.drop_skipped_hour or layout.fills_skipped_hour):
                raise table.error(column, filled[:1], skipped_hour_advice(zone, first.year))
            applied.add("--drop-skipped-hour")
            notes.append(
                f"{len(filled)} rows in the skipped hour ({first:%Y-%m-%d %H:%M}) are dropped"
            )
    distinct = values.assign(time=times).dropna(subset="time").drop_duplicates()
    if len(clashes := distinct.index[distinct["time"].duplicated()]):
        advice = (
            "a duplicate time with other values; keep one place per file, and check the time zone"
        )
        raise table.error(column, clashes.tolist(), advice)
    if len(distinct) < 2:
        raise InputError(f"{table.path}: fewer than two distinct times; expected a time series")
    if repeats := len(times.dropna()) - len(distinct):
        notes.append(f"{repeats} repeated rows are left out")
    distinct = distinct.sort_values("time")
    stamps = pd.DatetimeIndex(distinct["time"])
    lengths = step_hours(stamps, str(table.path))
    if lengths.min() < 1:
        minutes = " and ".join(f"{60 * length:g}" for length in np.unique(lengths[lengths < 1]))
        notes.append(f"steps of {minutes} minutes are averaged to hours")
    return Timeline(stamps, distinct.index.tolist(), lengths, ending, notes, applied)


def _zone(
    layout: Layout, columns: tuple[str, ...], choices: Choices
) -> tuple[tzinfo | None, list[str]]:
    """The zone that is certain, or else the user's, or else that of the text around the table."""
    table = layout.table
    own = re.search(rf"\b{re.escape(columns[0])} in (\S+)", table.preamble.lower())
    if certain := (own and zone_in_text(own[1])) or layout.zone or zone_in_text(" ".join(columns)):
        return parse_zone(certain), []
    remarked = zone_in_remarks(table)
    if not choices.zone:
        likely = remarked or layout.presumed_zone
        return parse_zone(likely) if likely else None, []
    differs = remarked and str(parse_zone(remarked)) != str(choices.zone)
    return choices.zone, [f"Warning: the file itself names the zone {remarked}"] if differs else []


def _doubt_about_ends(clock: pd.DatetimeIndex, in_parts: bool) -> list[str]:
    ordered = clock.sort_values()
    first, last = ordered[0], ordered[-1]
    fills_days = last == last.normalize() or (in_parts and last.date() == first.date())
    if not fills_days or first - first.normalize() != ordered[1] - first:
        return []
    return [
        f"Warning: the stamps run from {first:%H:%M} to {last:%H:%M}, as if each ends its step; "
        "if so, give --stamps-mark-end"
    ]
