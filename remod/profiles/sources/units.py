"""Units in headers, and their conversion to those of a weather file."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remod.errors import InputError
from remod.profiles.weather import CAPACITY_FACTORS

Values = NDArray[np.float64]
Capacity = float | Mapping[int, float]
"""Installed MW: one figure, or the figure at the end of each of some years."""
Conversion = tuple[float, float, bool]
"""The factor, the offset, and whether a value is a sum over its time step."""

POWER = {"w": 1e-6, "kw": 1e-3, "mw": 1.0, "gw": 1e3, "tw": 1e6}
_POWER = (
    {unit: (factor, 0.0, False) for unit, factor in POWER.items()}
    | {unit + "h": (factor, 0.0, True) for unit, factor in POWER.items()}
    | {unit[0] + "j": (POWER[unit] / 3600, 0.0, True) for unit in ("mw", "gw", "tw")}
)
_SHARE = {"fraction": (1.0, 0.0, False), "%": (0.01, 0.0, False)}
_TEMPERATURE = {
    "°c": (1.0, 0.0, False),
    "k": (1.0, -273.15, False),
    "°f": (5 / 9, -160 / 9, False),
}
_IRRADIANCE = {
    "w/m2": (1.0, 0.0, False),
    "kw/m2": (1e3, 0.0, False),
    "wh/m2": (1.0, 0.0, True),
    "kwh/m2": (1e3, 0.0, True),
    "j/m2": (1 / 3600, 0.0, True),
    "kj/m2": (1e3 / 3600, 0.0, True),
    "mj/m2": (1e6 / 3600, 0.0, True),
    "j/cm2": (1e4 / 3600, 0.0, True),
}
_ALL = _POWER | _SHARE | _TEMPERATURE | _IRRADIANCE
_ACCEPTED = {
    **dict.fromkeys(CAPACITY_FACTORS, _SHARE | _POWER),
    "load": _POWER,
    "temperature": _TEMPERATURE,
    "irradiance": _IRRADIANCE,
    "diffuse_irradiance": _IRRADIANCE,
}
# Replaced one after the other.
_SPELLINGS = {
    r"^(in|average|avg\.?|mean) |(?<=w)_?(el?|ac)\b|(?<=wh)_?el?\b|[\^*]": "",
    r"[ _](per|pro|je)[ _]": "/",
    r"[\s_]": "",
    "º|˚|deg(rees?|\\.)?|grad": "°",
    "°?celsius|^c$|℃": "°c",
    "°?fahrenheit|^f$": "°f",
    "°?kelvin|°k": "k",
    "percent|prozent|pct": "%",
    r"^(-|0-1|p\.?u\.?|(.?w)/\2p)$": "fraction",
    "²": "2",
    r"/?(c?m)-?2|/(?:qm|sqm)": r"/\g<1>2",
    "/2": "/m2",
    "kilo": "k",
    "mega": "m",
    "giga": "g",
    "watts?": "w",
    "hours?$": "h",
    "/(1/4|quarter|viertel)(h|stunde)$": "/15min",
    "/(1/2|half-?)h$": "/30min",
    "/1?hr?$": "/60min",
    "^actualaggregated$": "mw",  # entsoe-py's second header
}
# A unit may have a factor before it, and an energy the length of its step after it.
_COMPOUND = re.compile(r"(1000|0\.0?1)?(\D.*?)(?:/([1-9]\d?)min)?")
_BRACKETED = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_UNIT_LIKE = re.compile(
    r"(?<![^\W_])((10+|0[.,]0?1|1/10|mio\.?|million|thousands?( of)?|tsd\.?|tausend) ?)?"
    r"([km]?(wh?|j)[ _/]?(per[ _])?c?m[-^*]*[2²]|[kmgt](wh?|j)(_?el?)?|wh|[km]va|[km]?toe"
    r"|(mm|k)?btu|[kmg]?cal|(kilo|mega|giga)?watts?( ?hours?)?|kelvin|celsius|fahrenheit"
    r"|([°º]|deg(rees?)?|grad)[ _]?(c|f|k|celsius|fahrenheit)|%|percent|pct)"
    r"((/|[ _]per[ _])\w+( ?min| hour)?)*(?![^\W_])"
)
_AMOUNT = re.compile(r"\b(?!1000 )\d[\d.,]* ?([kmgt]wh?|%)")  # such as the size of a plant
_SHORT_SUFFIX = re.compile(r"(?:(?<=[ _]in)|(?<=temp)|(?<=temperature))[ _]([wkcf])$")


def known_unit(text: str) -> str | None:
    """The spelling used here of a unit, or None if the text is none."""
    unit = re.sub("^(1/10|0,1)", "0.1", text.lower().strip())
    for spelling, usual in _SPELLINGS.items():
        unit = re.sub(spelling, usual, unit)
    return unit if _conversion(unit, _ALL) else None


def split_unit(header: str) -> tuple[str, str | None]:
    """'Solar [MWh] Original resolutions' as ('solar', 'mwh'). An unknown unit stays as written."""
    header = header.lower()
    brackets = list(_BRACKETED.finditer(header))
    found = [(m.start(), unit) for m in brackets if (unit := known_unit(m[1]))]
    found += [(m.start(), m[1]) for m in brackets if _UNIT_LIKE.search(m[1])]
    if found:
        text, unit = header[: found[0][0]], found[0][1]
    elif bare := _UNIT_LIKE.search(header) or _SHORT_SUFFIX.search(header):
        text, unit = header[: bare.start()] + header[bare.end() :], known_unit(bare[0]) or bare[0]
    else:
        return header, None
    return re.sub(r"( \[[^\]]*|[ _]in)?[ _,/]*$", "", text).strip() or header, unit


def unit_in_remarks(remarks: str, column: str, others: Iterable[str], name: str) -> str | None:
    """What the text around a table says of a column's unit, or else of the unit of all values."""
    text = remarks.lower().replace("\\u00b2", "²").replace("\\u00ba", "°")
    text = _AMOUNT.sub("", text)
    own = rf"(?<!\w){re.escape(column)}\"?(?: units?)? ?(?:[:=.]| in | - |  |(?=[\[(]))([^,;\n]*)"
    for said in re.findall(own, text):
        if unit := known_unit(said.strip(' "}')) or split_unit(said)[1]:
            return unit
    elsewhere = "|".join((r"(capacit|install|nominal|loss|peak)\w*", *map(re.escape, others)))
    units = set()
    for phrase in re.split(r"[,;] |\n", text) if name in _ACCEPTED else ():
        stated = re.search(r"\b(?:units?|einheit|unité|unidad)\b[\s:=,;]+(.+)", phrase)
        said = stated or re.search(r"(?:\bin |(?=[\[(]))(.+)", phrase)
        if said and not re.search(rf"(?<!\w)({elsewhere})(?!\w)", phrase):
            unit = (stated and known_unit(said[1])) or split_unit(said[1])[1]
            unit = unit or (said[1] if stated and " " not in said[1] else None)
            if unit and (_conversion(unit, _ACCEPTED[name]) or (stated and not known_unit(unit))):
                units.add(unit)
    return " or ".join(sorted(units)) or None


def printed(unit: str) -> str:
    """A unit as it is usually written."""
    if unit == "fraction":
        return "parts of 1"
    capitals = re.sub("[mgt]?[wj]|^k$|°.", lambda match: match[0].upper(), unit)
    return capitals.replace("m2", "m²")


def is_power(unit: str | None) -> bool:
    """Whether values in this unit become MW."""
    return bool(unit and _conversion(unit, _POWER))


def convert(values: Values, unit: str | None, step_hours: Values, name: str, where: str) -> Values:
    """Values as MW, a fraction, °C or W/m². Without a unit they stay as they are."""
    if unit is None:
        return values
    accepted = _ACCEPTED.get(name, _ALL)
    if not (conversion := _conversion(unit, accepted)):
        expected = ", ".join(map(printed, accepted))
        if known_unit(unit):
            raise InputError(f"{where}: {name} cannot be in {printed(unit)}; expected {expected}")
        raise InputError(
            f"{where}: the unit of {name}, '{unit}', is not known; say what it means with "
            f"--unit {name}=UNIT, from {expected}"
        )
    factor, offset, is_sum = conversion
    converted = values * factor + offset
    return converted / step_hours if is_sum else converted


def _conversion(unit: str, units: Mapping[str, Conversion]) -> Conversion | None:
    parts = _COMPOUND.fullmatch(unit)
    if not parts or parts[2] not in units:
        return None
    factor, offset, is_sum = units[parts[2]]
    factor *= float(parts[1] or 1)
    if parts[3] and is_sum:
        return factor * 60 / int(parts[3]), offset, False
    return factor, offset, is_sum


def parse_capacity(text: str) -> Capacity:
    """'41300', '41.3GW' or '2014:37.6GW,2015:41.3GW' as MW."""

    def megawatts(figure: str) -> float:
        number, unit = re.findall(r"(?s)^(.*?)([kmg]?w)?$", figure.strip().lower())[0]
        return float(number) * POWER[unit or "mw"]

    with suppress(ValueError):
        if ":" not in text:
            return megawatts(text)
        pairs = (part.split(":") for part in text.split(","))
        return {int(year): megawatts(figure) for year, figure in pairs}
    raise InputError(
        f"--capacity: found '{text}'; expected MW as in 41300, a unit as in 41.3GW, "
        "or year ends as in 2014:37.6GW,2015:41.3GW"
    )


def installed(capacity: Capacity, times: pd.DatetimeIndex) -> Values:
    """MW at each time: linear between the ends of years, level before and after them."""
    if not isinstance(capacity, Mapping):
        return np.full(len(times), float(capacity))
    years = sorted(capacity)
    ends = np.array([f"{year + 1}-01-01" for year in years], "datetime64[s]").astype(np.int64)
    seconds = times.tz_convert(None).to_numpy("datetime64[s]").astype(np.int64)
    return np.interp(seconds, ends, [capacity[year] for year in years])
