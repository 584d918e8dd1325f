"""Which columns of a table give its time, on which clock, and whether they end their step."""

import re
from dataclasses import replace
from datetime import tzinfo
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from remod.errors import InputError, suggest
from remod.files.extent import STAMP, TIME_HEADER
from remod.files.tables import Table
from remod.files.times import read_times

_START_HEADER = re.compile(r"start|begin|\b(von|from)\b")
_END_HEADER = re.compile(
    r"(?<![a-z])((period|interval+|hour|time|date)?end(e|ing|time|date|zeit)?|bis|to|until|fin|he)"
    r"(?![a-z])"
)
_END_REMARK = re.compile(  # not followed by a date, which would be the end of the whole file
    r"(\b(end of (the |each )?(\S+ )?|preceding |ende (de[rs]|jede[rs]) \w*)"
    r"(hour|interval|period|step|stunde)|(hour|interval|period)[- ]end|intervallende)(?!.*\d{4})",
    re.IGNORECASE,
)
_WHOLE, _YEAR = re.compile(r"\d+(\.0)?"), re.compile(r"\d{4}(\.0)?")
_CLOCK = re.compile(r"\d\d?[:h]\d\d(:\d\d)?( ?[AP]M| Uhr)?$", re.IGNORECASE)
_SPAN = re.compile(r" [-\u2013] |(?<=[\dZ])/(?=\d{4}-)")
_CLOCK_SPAN = re.compile(r"(\d\d?(?:[:.]\d\d){0,2})\s*[-\u2013]\s*\d\d?(?:[:.]\d\d){0,2}")
_HHMM = re.compile(r"\d{4}")
_ZONE_LABEL = re.compile(r" \(?([CEW]ES?T|MES?Z|BST|[ECMP][SD]T)\)?$")
_PARTS = {
    "year": "year|yr|yyyy|jahr|ann[ée]e|a[ñn]n?o",
    "month": "month|mo|mon|monat|mois|mese?",
    "day": "day|dy|dd|tag|jour|d[ií]a|giorno",
    "hour": "hour|hr|hh|he|stunde|heure|h?ora|uur|godzina|hhmm|time|(uhr)?zeit",
    "minute": "minute|min|minuto",
    "period": "(settlement|trading)?period[eo]?|intervall?|viertelstunde|quarter|isp|ptu",
}
_PERIODS_PER_DAY = (24, 48, 96, 288)


def time_columns(table: Table) -> tuple[str, ...]:
    """The column of the stamps, or those of the date, or of its parts, and of the time of day."""
    first = {column: table.frame[column].iloc[0] for column in table.frame.columns}
    clocks = [c for c, cell in first.items() if _CLOCK.match(cell) or _CLOCK_SPAN.fullmatch(cell)]
    parts = {_part(c): c for c, cell in reversed(first.items()) if cell[:1].isdigit()}
    counters = next(([parts[part]] for part in ("hour", "period") if part in parts), [])
    counters += [parts["minute"]] if counters and "minute" in parts else []
    time_of_day = sorted(clocks, key=lambda c: bool(_END_HEADER.search(c)))[:1] or counters
    dates = [column for column, cell in first.items() if STAMP.match(cell)]
    if {"year", "month", "day"} <= parts.keys() and not any(_has_clock(table, c) for c in dates):
        return (parts["year"], parts["month"], parts["day"], *time_of_day)
    if not dates:
        raise InputError(
            f"{table.path}: found no column of dates such as 2015-01-31 13:00; name it as in "
            f"--column time=HEADER or time=YEAR+MONTH+DAY+HOUR ({suggest('time', first)})"
        )

    def rank(column: str) -> tuple[int, ...]:
        is_end, is_named = bool(_END_HEADER.search(column)), bool(TIME_HEADER.search(column))
        is_number = first[column].isdigit() and not is_named
        is_local = ("utc" not in column) + ("local" in column)
        return is_number, not _has_clock(table, column), is_end, is_local, not is_named

    date = min(dates, key=rank)
    return (date,) if _has_clock(table, date) else (date, *time_of_day)


def read_clock(
    table: Table, columns: tuple[str, ...], zone: tzinfo | None
) -> tuple[pd.DatetimeIndex, bool | None]:
    """The stamps, and whether they end their step; None if the table does not tell."""
    count = 3 if len(columns) > 2 and _YEAR.fullmatch(table.cells(columns[0])[0]) else 1
    parts = ([cell.removesuffix(".0") for cell in table.cells(part)] for part in columns[:count])
    cells = list(map("-".join, zip(*parts, strict=True)))
    time_of_day = columns[count:]
    clocks = table.cells(time_of_day[0]) if time_of_day else [""]
    first = clocks[0]
    is_span = bool(_SPAN.search(cells[0]) or _CLOCK_SPAN.fullmatch(first))
    if _SPAN.search(cells[0]):
        cells = [_SPAN.split(cell)[0] for cell in cells]
    if _ZONE_LABEL.search(cells[0]) and str(zone) != "UTC":  # some write CET in summer too
        cells = [_ZONE_LABEL.sub("", cell) for cell in cells]
    is_counter = _WHOLE.fullmatch(first) and not any(map(_HHMM.fullmatch, clocks))
    if time_of_day and not is_counter:
        dates = (re.sub("[ T]00:00(:00)?$", "", cell) for cell in cells)  # as in workbooks
        cells = list(map(" ".join, zip(dates, map(_clock_start, clocks), strict=True)))
    times = read_times(replace(table, frame=table.frame.assign(**{columns[0]: cells})), columns[0])
    is_counted = False
    if is_counter:
        times, is_counted = _with_counters(table, time_of_day, times, zone)
    if times.has_duplicates and (times == times.normalize()).all():
        raise InputError(
            f"{table.path}, column '{columns[0]}': the stamps lack a time of day; name the column "
            "of the clock time, hour or period too, as in --column time=DATE+HOUR"
        )
    if is_span or is_counted:
        return times, False
    # Some give the midnight that ends a day the date of that day.
    is_late = np.append(False, (times[1:] == times[:-1].normalize()) & (times[:-1].hour == 23))
    if time_of_day and is_late.any():
        return times + pd.to_timedelta(is_late.astype(int), unit="D"), True
    return times, _says_end(table, " ".join(columns), cells) or None


def zone_in_text(text: str) -> str | None:
    """Only what is certain: 'CET' and 'UTC+1' are written over times with summer time too."""
    named = re.search(r"\b(africa|america|asia|australia|europe)/[a-z_/]+", text)
    if named and named[0] in map(str.lower, available_timezones()):
        return named[0]
    if re.search(r"(?<![a-z])(hour|time)?(utc|gmt|universal time)(?![a-z]| ?[-+/] ?\w)", text):
        return "UTC"
    return "Europe/Brussels" if re.search(r"cet.cest|mez.mesz", text) else None


def zone_in_remarks(table: Table) -> str | None:
    """What a line such as 'Time zone: UTC+1' or 'All times in UTC' says."""
    text = f"{table.preamble}\n{table.footer}".lower()
    stated = re.search(
        r"(?<!local[ _])\b(?:time ?zone|zeitzone|time reference|zeitbezug|utc[ _]offset"
        r"|(?:times?|(?:time ?)?stamps|zeit\w*) (?:are |sind )?(?:given )?in)\b[\s:=,;]+(.*)",
        text,
    )
    if not stated:
        return None
    if offset := re.match(r"(?:utc|gmt)? ?([-+]?)(1[0-4]|0?\d)(:[0-5]\d)?(?:\.0)?\s*$", stated[1]):
        return f"UTC{offset[1] or '+'}{offset[2]}{offset[3] or ''}"
    return zone_in_text(re.split("[,;]", stated[1])[0])


def _says_end(table: Table, header: str, stamps: list[str]) -> bool:
    """By its words, or by days that have a 24:00 but no 00:00."""
    has_day_end = any(" 24:00" in stamp or "T24:00" in stamp for stamp in stamps)
    if has_day_end and not any(re.search("[ T]0?0:00", stamp) for stamp in stamps):
        return True
    says_end = _END_HEADER.search(header) or _END_REMARK.search(f"{table.preamble}\n{table.footer}")
    return bool(says_end) and not _START_HEADER.search(header)


def _part(column: str) -> str | None:
    word = re.split(r"[^\w]|_", re.sub("(settlement|trading)[ _]", "", column))[0]
    return next((part for part, names in _PARTS.items() if re.fullmatch(names, word)), None)


def _clock_start(cell: str) -> str:
    if cell.isdigit():
        return f"{cell[:-2] or 0}:{cell[-2:]:0>2}"
    span = _CLOCK_SPAN.fullmatch(cell)
    return cell if not span else span[1] + ":00" * span[1].isdigit()


def _has_clock(table: Table, column: str) -> bool:
    cells = table.frame[column].iloc[:100]
    clocks = {match[0] for cell in cells if (match := re.search(r"[ T:]\d\d?[:.h]?\d\d.*", cell))}
    return len(clocks) > 1 or cells.is_unique


def _with_counters(
    table: Table, columns: tuple[str, ...], dates: pd.DatetimeIndex, zone: tzinfo | None
) -> tuple[pd.DatetimeIndex, bool]:
    """Dates with their hour and minute or their numbered period, and whether these count from 1."""
    numbers = table.numbers(columns[0])
    minutes = table.numbers(columns[1]) if len(columns) > 1 else np.zeros(len(dates))
    last = pd.Series(numbers).groupby(dates).transform("max").to_numpy()
    per_day = 48 if "settlement" in columns[0] else 24
    if numbers.max() > per_day * 25 / 24:
        per_day = min(_PERIODS_PER_DAY, key=lambda count: abs(count - np.median(last)))
    is_hour = per_day == 24 and _part(columns[0]) != "period"
    is_whole = abs(np.median(last) - per_day) <= per_day / 24
    if not (is_hour or is_whole or "settlement" in columns[0]):
        advice = "expected hours, or whole days of 24, 48, 96 or 288 periods"
        raise table.error(columns[0], [int(numbers.argmax())], advice)
    wrong = (numbers < 0) | (numbers > per_day * 25 / 24) | (minutes < 0) | (minutes > 60)
    wrong |= numbers % 0.25 > 0  # such as 10.15 for a quarter past ten
    if wrong.any():
        raise table.error(columns[0], np.flatnonzero(wrong), f"expected 0 to {per_day} in a day")
    counts_from_one = numbers.min() > 0 and (not is_hour or numbers.max() >= 24)
    if counts_from_one and minutes.max() == 60:  # the minutes too end their step
        minutes = minutes - minutes.min()
    elapsed = pd.to_timedelta((numbers - counts_from_one) * (1440 // per_day) + minutes, unit="min")
    if zone is None or dates.tz or not counts_from_one:
        return dates + elapsed, counts_from_one
    # On the days of 23 and 25 hours, some count the periods through, and others follow the clock.
    start, end = (
        day.tz_localize(zone, ambiguous=np.ones(len(day), bool), nonexistent="shift_forward")
        for day in (dates, dates + pd.Timedelta(days=1))
    )
    runs_through = (last != per_day) | ((end - start) == pd.Timedelta(days=1))
    counted = (start + elapsed).tz_localize(None)
    return pd.DatetimeIndex(counted.where(runs_through, dates + elapsed)), True
