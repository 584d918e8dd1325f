"""Numbers as they are written in different countries."""

import math
import re
from collections.abc import Iterable

_GROUPING = " '\u2019\u00a0\u2009\u202f"
_PLAIN = {
    mark: str.maketrans({**dict.fromkeys(_GROUPING + other), mark: ".", "\u2212": "-"})
    for mark, other in (".,", ",.")
}
_NUMBER = {
    mark: re.compile(
        rf"[-+\u2212]?(?=[{mark}]?\d)([1-9]\d{{0,2}}([{other}{_GROUPING}]\d{{3}})+|\d*)"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
AMBIGUOUS = re.compile(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}")
"""Numbers such as 1.234, whose mark may stand before decimals or between thousands."""


def parse_number(cell: str, decimal: str) -> float:
    """The value of a cell under a decimal mark; NaN if it is no finite number."""
    if not _NUMBER[decimal].fullmatch(cell):
        return math.nan
    value = float(cell.translate(_PLAIN[decimal]))
    return value if math.isfinite(value) else math.nan


def parse_percentage(cell: str, *, as_fraction: bool) -> float:
    """'2,5 %' as 2.5 or as 0.025; NaN if it is no number."""
    digits = cell.removesuffix("%").strip().replace(",", ".")
    return parse_number(digits + "e-2" * as_fraction, ".")


def decimal_marks(cells: Iterable[str]) -> dict[str, str]:
    """Each decimal mark that some cell proves, with the first such cell."""
    proofs: dict[str, str] = {}
    for cell in cells:
        if "." in cell or "," in cell:
            fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
            if len(fits) == 1:
                proofs.setdefault(fits[0], cell)
    return proofs
