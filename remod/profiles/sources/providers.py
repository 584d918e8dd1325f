"""Recognising whose download a table is, and what its columns mean."""

import re
from dataclasses import dataclass, field, replace

from remod.errors import InputError
from remod.files.tables import Table, column_name
from remod.profiles.sources.units import is_power, split_unit
from remod.profiles.weather import RANGES


@dataclass(frozen=True)
class Source:
    """The columns whose sum is one series."""

    columns: tuple[str, ...]
    unit: str | None = None
    capacity: float | str | None = None
    """Installed MW, or the column that holds them."""


@dataclass(frozen=True)
class Layout:
    """What is known of a table."""

    provider: str
    table: Table
    sources: dict[str, Source] = field(default_factory=dict)
    zone: str | None = None
    ending: tuple[str, ...] | None = None
    """The columns whose stamps end their step, if the provider's habit is known."""
    fills_skipped_hour: bool = False
    presumed_zone: str | None = None
    """Unless the user names another."""
    notes: tuple[str, ...] = ()


UNKNOWN = "a plain table"
# Headers without their units, the preferred first.
_LABELS = {
    "pv": "solar|photovoltaik|photovoltaics|solar - actual aggregated",
    "wind_onshore": "wind onshore|onshore wind|onshore|wind onshore - actual aggregated",
    "wind_offshore": "wind offshore|offshore wind|offshore|wind offshore - actual aggregated",
    "load": "netzlast|gesamt (netzlast)|grid load|total (grid load)|actual total load|last"
    "|actual load|consommation",
    "temperature": "temperatur|lufttemperatur|air temperature|temperature_2m",
    "irradiance": "ghi|globalstrahlung|shortwave_radiation",
    "diffuse_irradiance": "diffuse irradiance|dhi|diffusstrahlung|diffuse_radiation",
}
# Open Power System Data's headers after the country code, the preferred first.
OPSD_COLUMNS = {
    "pv": ("solar_generation_actual", "solar_generation", "solar_profile", "pv_national_current"),
    **{
        wind: (
            f"{wind}_generation_actual",
            f"{wind}_generation",
            f"{wind}_profile",
            f"{wind}_current",
        )
        for wind in ("wind_onshore", "wind_offshore")
    },
    "load": (
        "load_actual_entsoe_transparency",
        "gbn_load_actual_entsoe_transparency",  # Great Britain
        "load_entsoe_transparency",
        "load_actual_entsoe_power_statistics",
        "load_entsoe_power_statistics",
    ),
    "temperature": ("temperature",),
    "diffuse_irradiance": ("radiation_diffuse_horizontal",),
}
OPSD_DIRECT, OPSD_ALL_WIND = "radiation_direct_horizontal", "wind_national_current"
_SMARD = re.compile(
    r"\[mwh\] (originalaufl|berechnete aufl|original resol|calculated resol)"
    r"|(netzlast\)?|grid load\)?|sonstige erneuerbare|other renewable) ?\[mwh\]"
)
_DWD_ALWAYS_UTC = "2000"
_ENTSOE_ZONES = {
    "UTC": "UTC",
    "CET": "Europe/Brussels",  # the platform says CET in summer too
    "EET": "Europe/Athens",
    "WET": "Europe/Lisbon",
}


def recognise(table: Table, country: str | None, named: str) -> Layout:
    """The layout of a table, by its content. Unknown tables are read by their headers.

    Of several countries it takes the one given, or that of the headers which the user `named`.
    """
    layout = _dwd(table) or _ninja(table) or _entsoe(table) or _smard(table)
    layout = layout or _open_meteo(table) or _rte(table) or _opsd(table, country, named)
    if layout:
        return layout
    is_energy_charts = any(
        re.match(r"(datum|date) \((mez|mesz|gmt)", c) for c in table.frame.columns
    )
    if is_energy_charts:
        return Layout("Energy-Charts", table, _by_label(table), ending=())
    return Layout(UNKNOWN, table, _by_label(table))


def power_columns(table: Table) -> dict[str, Source]:
    """Every column of power or energy, under its own name."""
    headers = [(column, *split_unit(column)) for column in table.frame.columns]
    return {
        "_".join([*re.findall(r"\w+", text), "mw"]): Source((column,), unit)
        for column, text, unit in headers
        if is_power(unit)
    }


def _by_label(table: Table) -> dict[str, Source]:
    """The columns whose header names a series. Two of one name are left to the user."""
    headers = [(column, *split_unit(column)) for column in table.frame.columns]
    sources = {}
    for name in RANGES:
        for label in (name, *_LABELS.get(name, name).split("|")):
            found = [Source((column,), unit) for column, text, unit in headers if text == label]
            if len(found) == 1:
                sources[name] = found[0]
                break
    return sources


def _dwd(table: Table) -> Layout | None:
    if "mess_datum" not in table.frame:
        return None
    known = {
        "temperature": Source(("tt_tu",), "°c"),
        "irradiance": Source(("fg_lberg",), "j/cm2"),
        "diffuse_irradiance": Source(("fd_lberg",), "j/cm2"),
    }
    sources = {name: source for name, source in known.items() if source.columns[0] in table.frame}
    if not sources:  # other products keep other clocks
        return Layout("DWD", table)
    ending = tuple(column for column in table.frame.columns if "fg_lberg" in table.frame)
    layout = Layout("DWD", table, sources, "UTC", ending)
    if ending or min(table.cells("mess_datum")) >= _DWD_ALWAYS_UTC:
        return layout
    note = (
        f"Warning: before about {_DWD_ALWAYS_UTC}, stations kept MEZ, each until a date that its "
        "metadata give; cut the file there, and import the earlier part with --timezone UTC+1"
    )
    return replace(layout, zone=None, presumed_zone="UTC", notes=(note,))


def _open_meteo(table: Table) -> Layout | None:
    """Its offset holds all year, whatever zone it names."""
    offset = re.search(r"utc_offset_seconds: (-?)(\d{1,5})", table.preamble.lower())
    if not offset:
        return None
    zone = "UTC{}{}:{:02}".format(offset[1] or "+", *divmod(int(offset[2]) // 60, 60))
    means = tuple(c for c in table.frame.columns if re.search("(radiation|irradiance)(?!_inst)", c))
    return Layout("Open-Meteo", table, _by_label(table), zone, means)


def _rte(table: Table) -> Layout | None:
    if not {"périmètre", "nature", "heures"} <= set(table.frame.columns):
        return None
    return Layout("RTE", table, _by_label(table), "Europe/Paris", (), fills_skipped_hour=True)


def _ninja(table: Table) -> Layout | None:
    title = table.preamble.lower()
    kind = re.search(r"renewables\.ninja (?:solar )?(pv|wind|weather)?", title)
    if not kind:
        return None
    sources = _by_label(table)
    notes: tuple[str, ...] = ()
    name = {"pv": "pv", "wind": "wind_onshore"}.get(kind[1])
    fleets = set(re.findall("(on|off)shore", title.split("\n")[0]))
    if name == "wind_onshore" and not fleets:
        fleets = set(re.findall("(on|off)shore", table.path.name.lower()))
    if name == "wind_onshore" and fleets == {"off"}:
        name = "wind_offshore"
    totals = [c for c in table.frame.columns if re.fullmatch(r"national|[a-z]{2}_total", c)]
    if name and name not in sources and totals:
        sources[name] = Source((totals[0],), "fraction")
        if name != "pv" and len(fleets) != 1:
            notes = (f"'{totals[0]}' includes any offshore farms, but is taken as {name}",)
    elif name and (point := next((c for c in ("electricity", "output") if c in table.frame), None)):
        kilowatts = re.search(r'capacity"*\W+(\d+(?:\.\d+)?)', title)
        sources[name] = Source((point,), "kw", float(kilowatts[1]) / 1e3 if kilowatts else None)
        notes = ("one site varies much more than a country's fleet",)
    return Layout("Renewables.ninja", table, sources, "UTC", (), notes=notes)


def _entsoe(table: Table) -> Layout | None:
    column = next((c for c in table.frame.columns if re.match(r"mtu\b|time \(", c)), None)
    if column is None or " - " not in (interval := table.cells(column)[0]):
        return None
    stated = re.search(r"\((UTC|[CEW]ES?T)", f"{column} {interval}".upper())
    zone = _ENTSOE_ZONES[stated[1].replace("ST", "T")] if stated else None
    if "production type" in table.frame:
        table = _widened(table, column)
    # The day comes first, also between slashes.
    starts = [re.split(r" - | \(", cell)[0].replace("/", ".") for cell in table.cells(column)]
    table = replace(table, frame=table.frame.assign(**{column: starts}))
    return Layout("ENTSO-E", table, _by_label(table), zone, ())


def _widened(table: Table, time: str) -> Table:
    """One column per production type, from one row per type."""
    frame = table.frame
    value = next((c for c in frame.columns if c.startswith("generation")), None)
    if value is None:
        return table
    unit = split_unit(value)[1] or "mw"
    keyed = frame.assign(
        kind=[f"{column_name(kind)} [{unit}]" for kind in frame["production type"]],
        turn=frame.groupby([time, "production type"]).cumcount(),
    ).reset_index()
    keyed["line"] = keyed.groupby([time, "turn"])["line"].transform("min")
    wide = keyed.pivot(index=["line", time], columns="kind", values=value)
    return replace(table, frame=wide.where(wide.notna(), "").reset_index(time))


def _smard(table: Table) -> Layout | None:
    if not any(map(_SMARD.search, table.frame.columns)):
        return None
    if table.separator == ";":  # as downloaded, so 1.003 is a thousand in German
        german = any(column.startswith("datum") for column in table.frame.columns)
        table = replace(table, decimal="," if german else ".")
    return Layout("SMARD", table, _by_label(table), "Europe/Berlin", ())


def _opsd(table: Table, country: str | None, named: str) -> Layout | None:
    endings = {OPSD_ALL_WIND, *RANGES, *(end for ends in OPSD_COLUMNS.values() for end in ends)}
    filled = {c for c in table.frame.columns if re.match("[a-z]{2}_", c) and any(table.cells(c))}
    countries = sorted({column[:2] for column in filled if column[3:] in endings})
    if not countries:
        return None
    countries = [code for code in countries if re.search(rf"\b{code}_", named)] or countries
    if country is None and len(countries) > 1:
        listed = ", ".join(countries).upper()
        raise InputError(f"{table.path}: holds several countries ({listed}); give --country")
    prefix = f"{(country or countries[0]).lower()}_"
    sources, notes = {}, []
    for name, ends in OPSD_COLUMNS.items():
        if column := next((prefix + end for end in (*ends, name) if prefix + end in filled), None):
            capacity = re.sub("generation.*", "capacity", column)
            if capacity != column:
                sources[name] = Source((column,), "mw", capacity if capacity in filled else None)
            else:
                sources[name] = Source((column,), "mw" if name == "load" else None)
    if "diffuse_irradiance" in sources and prefix + OPSD_DIRECT in filled:
        sources["irradiance"] = Source(
            (prefix + OPSD_DIRECT, *sources["diffuse_irradiance"].columns)
        )
    if "wind_onshore" not in sources and prefix + OPSD_ALL_WIND in filled:
        sources["wind_onshore"] = Source((prefix + OPSD_ALL_WIND,))
        notes.append("the country's whole wind fleet is taken as wind_onshore")
    is_opsd = any(source.columns[0][3:] not in RANGES for source in sources.values())
    provider, ending = ("Open Power System Data", ()) if is_opsd else (UNKNOWN, None)
    return Layout(provider, table, _by_label(table) | sources, None, ending, notes=tuple(notes))
