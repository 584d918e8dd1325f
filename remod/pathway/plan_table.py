"""A plan as the table `year,technology,addition,unit`, with a `region` where there are any."""

import logging
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from remod.components.framework.places import NATIONAL, at
from remod.errors import InputError, suggest
from remod.files.tables import read_table
from remod.pathway.model import Model
from remod.pathway.plans import Plan
from remod.pathway.siting import with_corridors, within_potentials
from remod.pathway.vintages import Values
from remod.scenario.values import same_unit

log = logging.getLogger(__name__)
COLUMNS = ("year", "technology", "addition")
MAX_FAULTS = 20
# A spreadsheet may save rounded numbers; a plan this close to a valid one is taken as that one.
RELATIVE_ROUNDING, ABSOLUTE_ROUNDING = 1e-3, 6e-3


class _Row(NamedTuple):
    place: str
    year: float
    technology: str
    addition: float
    unit: str
    region: str


def located(model: Model, table: pd.DataFrame) -> pd.DataFrame:
    """What has no region is national; on one node there is no such column."""
    if not model.scenario.layout.regions:
        return table.drop(columns="region")
    return table.replace({"region": {"": NATIONAL}})


def plan_table(model: Model, plan: Plan) -> pd.DataFrame:
    """What the plan decides. Given stocks, and those that follow others, have no rows."""
    inventory, layout = model.inventory, model.scenario.layout
    decided = np.flatnonzero(~inventory.given & ~inventory.is_follower)
    rows = [
        (year, *layout.split(inventory.names[k])[::-1], plan.additions[k, y], inventory.units[k])
        for y, year in enumerate(model.years.tolist())
        for k in decided
    ]
    tuned = zip(model.tunables, plan.tuned, strict=True)
    rows += [(int(model.years[0]), "", name, value, "") for name, value in tuned]
    return located(model, pd.DataFrame(rows, columns=["year", "region", *COLUMNS[1:], "unit"]))


def _rows(source: Path | pd.DataFrame) -> Iterator[_Row]:
    if isinstance(source, pd.DataFrame):
        if missing := [column for column in COLUMNS if column not in source]:
            raise InputError(f"the plan has no column {', '.join(missing)}")
        places, frame = [f"the plan, row {label}" for label in source.index], source
        years, additions = (
            pd.to_numeric(frame[c], errors="coerce").to_numpy(float) for c in COLUMNS[::2]
        )
    else:
        table = read_table(source, COLUMNS)
        places, frame = [f"{source}, line {line}" for line in table.frame.index], table.frame
        years, additions = table.numbers("year"), table.numbers("addition")
    units = frame["unit"].fillna("").astype(str) if "unit" in frame else [""] * len(frame)
    regions = frame["region"].fillna("").astype(str) if "region" in frame else [""] * len(frame)
    names = frame["technology"].astype(str)
    yield from map(_Row, places, years, names, additions, units, (r.strip() for r in regions))


def _by_stock(model: Model, rows: Iterable[_Row]) -> Iterator[_Row]:
    """A sited technology with no region is shared out; one that is not sited is summed."""
    layout, sums = model.scenario.layout, dict[tuple[str, float], _Row]()
    apart = {name.lower(): name for name in (*layout.sited, *(x.technology for x in layout.links))}
    known = {region.lower() for region in layout.regions}
    for row in rows:
        name, region = apart.get(row.technology.strip().lower(), ""), row.region.lower()
        if region in ("", NATIONAL) and name in layout.sited:
            for own, share in zip(layout.regions, layout.share_of(name), strict=True):
                yield row._replace(technology=at(name, own), addition=share * row.addition)
        elif region in ("", NATIONAL):
            yield row
        elif name or (known and region not in known):
            yield row._replace(technology=at(row.technology.strip(), row.region))
        else:
            before = sums.get(key := (row.technology, row.year), row._replace(addition=0.0))
            sums[key] = before._replace(addition=before.addition + row.addition)
    yield from sums.values()


def read_start(model: Model, source: Path | pd.DataFrame) -> Values:
    """A plan to search from. It may be another scenario's: what does not fit is left out."""
    wishes, tuned, _, _ = _wishes(model, source, is_strict=False)
    if model.scenario.layout.regions:
        wishes = with_corridors(model, within_potentials(model.inventory, wishes), tuned)
    return np.append(wishes, tuned)


def read_plan(model: Model, source: Path | pd.DataFrame) -> Plan:
    """A plan to run as it is. Raises InputError for one that the scenario's limits rule out.

    What it leaves out is not built; a sector with no rows in a year replaces like for like.
    """
    inventory = model.inventory
    wishes, tuned, places, faults = _wishes(model, source, is_strict=True)
    given = ~np.isnan(wishes)
    wishes[~given & ~inventory.in_sector[:, None]] = 0
    for group in np.flatnonzero(inventory.is_sector):
        members = inventory.groups == group
        wishes[members[:, None] & ~given & given[members].any(0)] = 0
    additions = inventory.fill(wishes[None]).additions[0]
    # Rounding adds up: in one member of a sector for all, and against a limit over the years.
    sharing = (inventory.groups == inventory.groups[:, None]).sum(1) * inventory.in_sector
    roundings = sharing[:, None] + 2 * np.sqrt(np.cumsum(wishes > 0, axis=1))
    slack = np.maximum(_rounding(wishes[given]) * roundings, ABSOLUTE_ROUNDING)
    change = np.where(given, np.abs(wishes - additions), 0)
    is_off = change > slack + RELATIVE_ROUNDING * additions
    if faults:  # a row that is left out upsets the sum of its sector
        is_off[inventory.in_sector] = False
    # Later years build on the first impossible one, so their faults would only mislead.
    for y in np.flatnonzero(is_off.any(0))[:1].tolist():
        faults += dict.fromkeys(
            _why(model, wishes, additions, k, y, places[k, y])
            for k in np.flatnonzero(is_off[:, y]).tolist()
        )
    if faults:
        more = [f"and {len(faults) - MAX_FAULTS} more"] * (len(faults) > MAX_FAULTS)
        raise InputError(*faults[:MAX_FAULTS], *more)
    if change.max(initial=0) > 1e-6:
        log.info(
            "note: the plan is taken as rounded; to keep its limits, additions move by up to %.2g",
            change.max(),
        )
    return Plan(additions, tuned)


def _rounding(values: Values) -> float:
    """The most that rounding to two or more decimals can have changed each of these."""
    places = (n for n in range(2, 6) if np.allclose(values, values.round(n), rtol=0, atol=1e-12))
    return 0.5 * 10.0 ** -next(places, 6)


def _wishes(
    model: Model, source: Path | pd.DataFrame, is_strict: bool
) -> tuple[Values, Values, dict[tuple[int, int], str], list[str]]:
    inventory, first, last = model.inventory, model.years[0], model.years[-1]
    wishes, tuned = np.full(inventory.legacy.shape, np.nan), model.like_for_like().tuned
    names = {name: k for k, name in enumerate((*inventory.names, *model.tunables))}
    any_case = {name.lower(): k for name, k in names.items()}
    places: dict[tuple[int, int], str] = {}
    faults = []
    for place, year, technology, addition, unit, _ in _by_stock(model, _rows(source)):
        k = names.get(technology, any_case.get(technology.strip().lower(), -1))
        is_tunable = k >= len(inventory.names)
        if k < 0:
            faults.append(
                f"{place}: the scenario has no '{technology}'; {suggest(technology, names)}"
            )
        elif not (is_tunable or (first <= year <= last and year % 1 == 0)):
            faults.append(f"{place}: found the year {year:g}; {first} to {last} would do")
        elif (cell := (k, 0 if is_tunable else int(year - first))) in places:
            faults.append(f"{place}: {technology} is given twice; see {places[cell]}")
        elif is_tunable:
            places[cell], position = place, k - len(inventory.names)
            bounds = list(model.tunables.values())[position]
            if bounds.low <= addition <= bounds.high:
                tuned[position] = addition
            else:
                faults.append(
                    f"{place}: found {addition:g}; {bounds.low:g} to {bounds.high:g} would do"
                )
        elif unit and not _fits(unit, inventory.units[k]):
            faults.append(
                f"{place}: {technology} is in '{unit}'; it must be in {inventory.units[k]}"
            )
        elif not 0 <= addition < 1e9:
            faults.append(
                f"{place}: {technology} adds {addition:g}; a number from 0 to 1e9 would do"
            )
        else:
            places[cell], wishes[cell] = place, addition
    decides = (~inventory.given & ~inventory.is_follower).any()
    if not (places or faults) and decides:
        raise InputError(f"{source if isinstance(source, Path) else 'the plan'}: has no rows")
    if not is_strict and faults and not places:
        raise InputError(f"{faults[0]} (nothing in the plan fits this scenario)")
    return wishes, tuned, places, faults


def _fits(found: str, unit: str) -> bool:
    """`GW` will do for `GW_el`."""
    return same_unit(found, unit) or same_unit(found, unit.split("_")[0])


def _why(model: Model, wishes: Values, additions: Values, k: int, y: int, place: str) -> str:
    inventory, year = model.inventory, model.years[y]
    name, unit, wish, valid = inventory.names[k], inventory.units[k], wishes[k, y], additions[k, y]
    if inventory.in_sector[k]:
        members = inventory.groups == inventory.groups[k]
        wished, needed = wishes[members, y].sum(), additions[members, y].sum()
        if not np.isclose(wished, needed, RELATIVE_ROUNDING, ABSOLUTE_ROUNDING):
            sector = inventory.group_names[inventory.groups[k]]
            return (
                f"{place.rsplit(', ', 1)[0]}: in {year} the technologies of {sector} add "
                f"{wished:.6g} {unit}, but {needed:.6g} must be replaced"
            )
    if inventory.given[k] or inventory.is_follower[k]:
        reason = "its stock is given or follows others, which needs"
    elif not inventory.planned[k, y]:
        reason = "that year is not planned, and has"
    else:
        reason = f"its limits {'allow at most' if wish > valid else 'need at least'}"
    return f"{place}: {name} adds {wish:.6g} {unit} in {year}, but {reason} {valid:.6g}"
