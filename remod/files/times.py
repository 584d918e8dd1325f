"""Time stamps in a table's column, in ISO or a spreadsheet's national spelling."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import takewhile

import numpy as np
import pandas as pd

from remod.files.tables import Table

_CANONICAL = re.compile(r"(?:[12]\d{3}-\d\d-\d\dT\d\d:\d\d:\d\dZ\n)+")
_CLOCK = (
    r"(?:(?:[T_]|,?\s+(?:AT )?)(?P<hour>\d\d?)"
    r"(?:[:.H](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:\.\d+)?))?)?\s*(?:(?P<half>[AP]M)|UHR)?)?"
    r"\s*(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?|(?:UTC|GMT)[-+]\d)?"
)
_SPELLED = re.compile(
    r"(?:[^\W\d]{2,10}\.?,? )?(?P<a>\d{4}|\d\d?)(?P<mark>[-./ ]) ?(?P<b>\d\d?|[^\W\d]{3,10})"
    r"\.?[-./ ] ?(?P<c>\d{4}|\d\d?)" + _CLOCK
)
_MONTH_FIRST = re.compile(r"(?P<b>[A-Z]{3,9})(?P<mark>\.?) (?P<a>\d\d?),? (?P<c>\d{4})" + _CLOCK)
_COMPACT = re.compile(
    r"(?P<a>\d{4})(?P<mark>)(?P<b>\d\d)(?P<c>\d\d)(?:[T:_ ]?(?P<hour>\d\d|\d(?=:)):?"
    r"(?P<minute>\d\d)?:?(?P<second>\d\d)?)?(?P<half>)(?P<zone>Z)?"
)
_UNIX = re.compile(r"(\d{9,10})(?:000|\.0)?")
# How the names begin in English, German, French, Spanish, Italian and Dutch.
_MONTH = re.compile(
    "(JAN|JÄN|ENE|GEN)|(F[EÉ][BV])|(M[AÄ]R|MRZ|MRT|MAA)|(A[PVB]R)|(MA[YIG]|MEI)|(JUI?N|GIU)"
    "|(JUI?L|LUG)|(AUG|AO[UÛ]|AGO)|(SE[PT])|(O[CKT]T)|(NOV)|(D[EÉI][CZ])"
)
_ADVICE = "expected a date and time such as 2015-01-31T13:00:00Z or 31.01.2015 13:00"
FIRST_YEAR, LAST_YEAR = 1700, 2250  # what every pandas version can hold


def hour_label(hour: pd.Timestamp) -> str:
    """An hour in UTC as messages name it."""
    return f"{hour:%Y-%m-%dT%H:%M}Z"


def read_times(table: Table, column: str) -> pd.DatetimeIndex:
    """The stamps of a column: in UTC if they state their offset, and otherwise without a zone."""
    cells = table.cells(column)
    if _CANONICAL.fullmatch("\n".join(cells) + "\n"):
        with suppress(ValueError):  # an impossible date, named below
            index = pd.DatetimeIndex(np.array([cell[:-1] for cell in cells], "datetime64[s]"))
            if index.min().year >= FIRST_YEAR and index.max().year <= LAST_YEAR:
                return index.tz_localize("UTC")
    if (seconds := _unix_seconds(cells)) is not None:
        return pd.DatetimeIndex(np.array(seconds, "datetime64[s]"), tz="UTC")
    matches = [
        _SPELLED.fullmatch(c) or _COMPACT.fullmatch(c) or _MONTH_FIRST.fullmatch(c)
        for c in map(str.upper, cells)
    ]
    stamps = [match for match in matches if match]
    if len(stamps) < len(cells):
        raise table.error(column, [i for i, match in enumerate(matches) if not match], _ADVICE)
    zoned = [bool(stamp["zone"]) for stamp in stamps]
    if any(zoned) and not all(zoned):
        advice = "other lines state their offset from UTC: give it in all or in none"
        raise table.error(column, [zoned.index(False)], advice)
    day_first = _day_comes_first(table, column, stamps)
    moments = [_moment(stamp, day_first) for stamp in stamps]
    if bad := [i for i, moment in enumerate(moments) if moment is None]:
        advice = f"expected a date and time that exist, in the years {FIRST_YEAR} to {LAST_YEAR}"
        raise table.error(column, bad, advice)
    index = pd.DatetimeIndex(moments).as_unit("s")
    return index.tz_localize("UTC") if any(zoned) else index


def _unix_seconds(cells: list[str]) -> list[int] | None:
    """Seconds or milliseconds since 1970. Whole minutes apart, they cannot be YYYYMMDDHH."""
    seconds = [int(match[1]) for match in takewhile(bool, map(_UNIX.fullmatch, cells)) if match]
    are_minutes_apart = len(set(seconds)) > 1 and len({second % 60 for second in seconds}) == 1
    return seconds if are_minutes_apart and len(seconds) == len(cells) else None


def _day_comes_first(table: Table, column: str, stamps: list[re.Match[str]]) -> bool:
    """Whether 01/02/2015 is in February. Dates with points always begin with the day."""
    open_rows = [
        i for i, s in enumerate(stamps) if len(s["a"]) < 4 and s["mark"] != "." and s["b"].isdigit()
    ]
    if not open_rows or any(int(stamps[i]["a"]) > 12 for i in open_rows):
        return True
    if any(int(stamps[i]["b"]) > 12 for i in open_rows):
        return False
    advice = "it is ambiguous whether the day or the month comes first: write dates as 2015-01-31"
    raise table.error(column, open_rows[:1], advice)


def _moment(stamp: re.Match[str], day_first: bool) -> datetime | None:
    a, b, c = stamp["a"], stamp["b"], stamp["c"]
    if len(a) == 4:
        year, month, day = a, b, c
    elif day_first or stamp["mark"] == "." or not b.isdigit():
        day, month, year = a, b, c
    else:
        month, day, year = a, b, c
    hour, minute = int(stamp["hour"] or 0), int(stamp["minute"] or 0)
    second = round(float(stamp["second"] or 0))  # workbooks hold 00:59:59.997 for 01:00
    if minute > 59 or second > 60 or hour * 60 + minute > (12 * 60 + 59 if stamp["half"] else 1440):
        return None
    if stamp["half"]:
        hour = hour % 12 + 12 * (stamp["half"] == "PM")
    if offset := (stamp["zone"] or "").lstrip("ZUTCGM").replace(":", ""):
        minute -= int(offset[0] + "1") * (60 * int(offset[1:3]) + int(offset[3:] or 0))
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    named = _MONTH.match(month)
    try:
        month_number = named.lastindex or 0 if named else int(month)
        date = datetime(century + int(year), month_number, int(day))
    except ValueError:
        return None
    if not FIRST_YEAR <= date.year <= LAST_YEAR:
        return None
    return date + timedelta(seconds=3600 * hour + 60 * minute + second)
