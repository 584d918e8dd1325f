"""Reads and checks a grid: buses, lines, and the shares by which a stock is spread over them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pypsa
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from remod.errors import InputError, suggest
from remod.files.tables import Table, read_table
from remod.lp.programme import quiet
from remod.scenario.loading import Scenario
from remod.scenario.lp_settings import RESERVED_PLACES
from remod.scenario.values import read_number

MAX_BUSES, MAX_LINES = 2000, 10_000
MAX_NETWORK_BYTES = 2 * 10**9
DEFAULT = "default"
SHARE_TOLERANCE = 0.002
# By name: where it stands, and its values.
Rows = dict[str, tuple[str, dict[str, Any]]]
# The least value of each number, or None for text.
_COLUMNS: dict[str, dict[str, float | None]] = {
    "buses": {"x": -math.inf, "y": -math.inf},
    "lines": {"bus0": None, "bus1": None, "x": 1e-12, "s_nom": 0.0},
}


@dataclass(frozen=True)
class Grid:
    """As plain data, in the form of the scenario's section `lp.grid`."""

    buses: dict[str, dict[str, Any]]
    lines: dict[str, dict[str, Any]]
    shares: dict[str, dict[str, float]]


def read_grid(scenario: Scenario) -> Grid:
    """Raises InputError with all faults."""
    given, faults = scenario.settings.lp.grid, list[str]()
    assert given is not None
    if given.network:
        buses, lines = _from_network(_path(scenario, "network", given.network))
    else:
        buses, lines = (_rows(scenario, key, getattr(given, key) or {}) for key in _COLUMNS)
    place = scenario.layers.place(("lp", "grid"))
    if not (0 < len(buses) <= MAX_BUSES and len(lines) <= MAX_LINES):
        raise InputError(
            f"{place}: has {len(buses)} buses and {len(lines)} lines; 1 to {MAX_BUSES} buses and "
            f"up to {MAX_LINES} lines would do"
        )
    for key, rows in (("buses", buses), ("lines", lines)):
        faults += _row_faults(rows, _COLUMNS[key])
    faults += (
        f"{buses[name][0]}: '{name}' is reserved" for name in RESERVED_PLACES if name in buses
    )
    wiring = list(_wiring_faults(buses, lines))
    faults += wiring or _islands(buses, lines)
    shares = _shares(scenario, given.shares, buses, faults)
    if faults:
        raise InputError(*faults)
    plain = [{name: row for name, (_, row) in rows.items()} for rows in (buses, lines)]
    return Grid(plain[0], plain[1], shares)


def _path(scenario: Scenario, key: str, name: str) -> Path:
    """Relative to the file that names it."""
    origin = Path(scenario.layers.origins.get(("lp", "grid", key), ""))
    return (origin.parent if origin.is_file() else Path()) / Path(name).expanduser()


def _names(table: Table, column: str) -> list[str]:
    names = table.cells(column)
    if len(bad := np.flatnonzero(table.frame[column].duplicated() | (table.frame[column] == ""))):
        raise table.error(column, bad, "each row needs a name of its own")
    return names


def _rows(scenario: Scenario, key: str, given: str | Mapping[Any, Any]) -> Rows:
    columns = _COLUMNS[key]
    if not isinstance(given, str):
        place = scenario.layers.place
        return {
            str(name): (place(("lp", "grid", key, name)), dict(row))
            for name, row in given.items()
            if row is not None
        }
    required = ["name", *columns] if key == "lines" else ["name"]
    table = read_table(_path(scenario, key, given), required)
    values: dict[str, list[Any]] = {
        column: table.cells(column)
        if low is None
        else [
            None if math.isnan(x) else x for x in table.numbers(column, allow_empty=True).tolist()
        ]
        for column, low in columns.items()
        if column in table.frame
    }
    return {
        name: (f"{table.path}, line {line}", {column: v[row] for column, v in values.items()})
        for row, (line, name) in enumerate(
            zip(table.frame.index, _names(table, "name"), strict=True)
        )
    }


def _from_network(path: Path) -> tuple[Rows, Rows]:
    """Its AC buses, with the lines, transformers and links between them."""
    if (
        not path.is_file()
        or path.suffix.lower() != ".nc"
        or path.stat().st_size > MAX_NETWORK_BYTES
    ):
        raise InputError(f"{path}: a PyPSA network in a .nc file of up to 2 GB would do")
    try:
        with quiet():
            network = pypsa.Network(path.absolute())
            network.calculate_dependent_values()
    except (OSError, ValueError, LookupError, AttributeError) as error:
        raise InputError(f"{path}: is not a PyPSA network ({error})") from None
    buses: Rows = {
        str(name): (f"{path}, bus '{name}'", {"x": float(bus.x), "y": float(bus.y)})
        for name, bus in network.buses[network.buses.carrier == "AC"].iterrows()
    }
    others, lines = set(network.buses.index) - buses.keys(), Rows()
    for kind, nominal in (("Line", "s"), ("Transformer", "s"), ("Link", "p")):
        for name, branch in network.components[kind].static.iterrows():
            if branch.active and not {branch.bus0, branch.bus1} & others:
                limit = float(branch[f"{nominal}_nom"] * branch[f"{nominal}_max_pu"])
                row = {"bus0": branch.bus0, "bus1": branch.bus1}
                row["x"] = None if kind == "Link" else float(branch.x_pu_eff)
                row["s_nom"] = limit if math.isfinite(limit) else None
                lines[f"{kind} {name}"] = (f"{path}, {kind.lower()} '{name}'", row)
    return buses, lines


def _row_faults(rows: Rows, columns: Mapping[str, float | None]) -> Iterator[str]:
    for place, row in rows.values():
        for key, value in row.items():
            if key not in columns:
                yield f"{place}: there is no '{key}'; {suggest(str(key), columns)}"
            elif (low := columns[key]) is None:
                row[key] = str(value)
            elif value is not None:
                try:
                    read_number(value, low, math.inf)
                except ValueError as error:
                    yield f"{place}: {key}: {error}"
        if "bus0" in columns and (missing := [key for key in columns if key not in row]):
            yield f"{place}: {' and '.join(missing)} must be given; x and s_nom may be null"


def _wiring_faults(buses: Rows, lines: Rows) -> Iterator[str]:
    for place, line in lines.values():
        ends = [line.get(end, "") for end in ("bus0", "bus1")]
        for bus in ends:
            if bus not in buses:
                yield f"{place}: there is no bus '{bus}'; {suggest(bus, buses)}"
        if ends[0] == ends[1]:
            yield f"{place}: begins and ends at '{ends[0]}'; two buses would do"


def _islands(buses: Rows, lines: Rows) -> list[str]:
    number = {name: i for i, name in enumerate(buses)}
    live = [line for _, line in lines.values() if line.get("s_nom") != 0]
    ends = tuple(np.array([number[line[end]] for line in live], int) for end in ("bus0", "bus1"))
    graph = coo_array((np.ones(len(live)), ends), shape=(len(buses),) * 2)
    _, island = connected_components(graph, directed=False)
    mainland = np.bincount(island).argmax()
    return [
        f"{place}: the bus '{name}' is cut off from the rest of the grid; give it a line with a "
        "capacity, or remove it"
        for name, (place, _) in buses.items()
        if island[number[name]] != mainland
    ]


def _shares(
    scenario: Scenario, given: str | Mapping[str, Any], buses: Rows, faults: list[str]
) -> dict[str, dict[str, float]]:
    if isinstance(given, str):
        table = read_table(_path(scenario, "shares", given), ["bus", DEFAULT])
        names, place = _names(table, "bus"), str(table.path)
        given = {
            str(column): dict(
                zip(
                    names,
                    np.nan_to_num(table.numbers(str(column), allow_empty=True, unit="-")).tolist(),
                    strict=True,
                )
            )
            for column in table.frame.columns.drop("bus")
        }
    else:
        place = scenario.layers.place(("lp", "grid", "shares"))
    if not given.get(DEFAULT):
        faults.append(f"{place}: `{DEFAULT}` is missing, for all that has no shares of its own")
    known = {DEFAULT, *scenario.specs, *(spec["area"] for spec in scenario.specs.values())}
    unknown = {str(bus) for column in given.values() for bus in column or ()} - buses.keys()
    faults += (
        f"{place}: there is no bus '{bus}'; {suggest(bus, buses)}" for bus in sorted(unknown)
    )
    shares = {}
    for name, column in given.items():
        if column is None:
            continue
        if name not in known:
            faults.append(f"{place}: '{name}' is no technology or area; {suggest(name, known)}")
        try:
            values = {str(bus): read_number(share, 0, 1) for bus, share in column.items()}
        except ValueError as error:
            faults.append(f"{place}: {name}: {error}")
            continue
        if abs((total := sum(values.values())) - 1) > SHARE_TOLERANCE:
            faults.append(f"{place}: the shares of '{name}' add up to {total:g}; 1 would do")
        else:
            shares[name] = {bus: share / total for bus, share in values.items()}
    return shares
