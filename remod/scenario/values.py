"""Numbers that are one value or `{year: value}`."""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Yearly = float | dict[int, float]
FIRST_YEAR, LAST_YEAR = 1850, 2300
_NUMBER = r"[-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?"
_WITH_UNIT = re.compile(rf"\s*({_NUMBER})\s*([^\d,.\s].*?|1e\d+ .*?|(?<=\s)1/.*?)\s*")
# Other spellings, in lower case, and the one that they are compared in; applied in this order.
_SPELLINGS = {
    r"per ?cent|pct": "%",
    r"^(p\.?u\.?|per unit|1|ratio|factor|fraction|[\u2013\u2014]|)$": "-",
    r"\bp\. ?a\.?$": "/a",
    r"\bper\b": "/",
    r"€|euros?\b": "eur",
    r"\b(years?|yrs?|y|annum|jahre?)\b": "a",
    r"\b(hours?|hrs?)\b": "h",
    r"\b(minutes?|mins)\b": "min",
    r"\b(million|mio)\b\.?": "1e6",
    r"° ?c": "degc",
    r"[\s_()\[\]^*·]": "",
    r"(?<=w)(e|elec|p|peak)\b|(?<=wh)(e|elec)\b": "el",
    r"^tco2": "t",
    r"m2/k$": "m2k",
}


def _plain(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit).strip().lower()
    for spelling, usual in _SPELLINGS.items():
        unit = re.sub(spelling, usual, unit)
    return unit


def same_unit(found: str, *expected: str) -> bool:
    """Whether it is one of them, however it is spelt. Nothing is ever converted."""
    return found in expected or _plain(found) in map(_plain, expected)


def percent_hint(given: Any, low: float, high: float) -> str:
    """The end of a message about what is no fraction within its range, but is as a percentage."""
    match = re.fullmatch(rf"\s*({_NUMBER})\s*%?\s*", str(given)[:100])
    if match and high <= 5 and low <= (share := float(match[1]) / 100) <= high:
        return f"; for {match[1]} % write {share:g}"
    return ""


def read_number(given: Any, low: float, high: float, unit: str | None = None, *alike: str) -> float:
    """Raises ValueError. Where `unit` is named, the number may be followed by it or one `alike`."""
    if isinstance(given, str) and len(given) < 100:
        if re.fullmatch(r"\s*[-+]?[\d.]*\d,\d+\s*", given):
            raise ValueError(f"found '{given}'; write a decimal point and no thousands separator")
        if re.fullmatch(rf"\s*{_NUMBER}\s*", given):
            given = float(given)
        elif unit is not None and (match := _WITH_UNIT.fullmatch(given)):
            if not same_unit(match[2], unit, *alike):
                raise ValueError(f"found the unit '{match[2]}'; it must be in {unit}")
            given = float(match[1])
    if high == math.inf:
        wanted = "a number" if low == -math.inf else f"a number of at least {low:g}"
    else:
        wanted = f"a number from {low:g} to {high:g}"
    wanted += f" ({unit})" if unit not in (None, "", "-") else ""
    is_number = isinstance(given, int | float | np.number) and not isinstance(given, bool)
    if not (is_number and abs(given) < 1e15 and low <= given <= high):
        hint = percent_hint(given, low, high) if unit in (None, "-") else ""
        if unit == "%" and is_number and 0 < given <= 1:
            hint = f"; for {100 * given:g} % write {100 * given:g}"
        raise ValueError(f"found {given!r:.60}; {wanted} would do{hint}")
    return float(given)


def read_years(given: Mapping[Any, Any]) -> dict[int, Any]:
    years = {}
    for key, value in given.items():
        if not (re.fullmatch("[0-9]{4}", str(key)) and FIRST_YEAR <= int(key) <= LAST_YEAR):
            raise ValueError(f"found the key {key!r}; years such as {{2030: ...}} would do")
        years[int(key)] = value
    if not years:
        raise ValueError("found {}; a value for at least one year would do")
    return dict(sorted(years.items()))


def read_yearly(given: Any, low: float, high: float, *units: str) -> Yearly:
    if not isinstance(given, Mapping):
        return read_number(given, low, high, *units)
    values = {}
    for year, value in read_years(given).items():
        try:
            values[year] = read_number(value, low, high, *units)
        except ValueError as error:
            raise ValueError(f"in {year}, {error}") from None
    return values


def interpolate(value: Yearly, years: NDArray[np.int64]) -> NDArray[np.float64]:
    """Straight lines between the given years, and level beyond them."""
    if isinstance(value, dict):
        return np.interp(years, list(value), list(value.values()))
    return np.full(len(years), float(value))


def stepwise(value: Any, years: NDArray[np.int64]) -> list[Any]:
    """Each given value holds until the next; the first also before its year."""
    if not isinstance(value, dict):
        return [value] * len(years)
    values = list(value.values())
    return [values[max(i - 1, 0)] for i in np.searchsorted(list(value), years, side="right")]
