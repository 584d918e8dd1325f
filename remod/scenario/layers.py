"""Merges a scenario's files, tables and overrides, remembering where each value came from."""

import copy
import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from remod.errors import InputError, suggest
from remod.files.documents import MAX_DEPTH, Blank, read_yaml
from remod.scenario.parameter_tables import read_entries
from remod.scenario.schema import FORMAT_VERSION

log = logging.getLogger(__name__)
BUNDLED = Path(__file__).with_name("bundled")
COUNTRY_ADDITIONS = Path(__file__).with_name("country") / "additions.yaml"
MAX_EXTENDS, MAX_TABLES = 20, 100
Key = tuple[Any, ...]
# Entries that `null` removes, by section and depth.
_REMOVABLE = {
    *((section, 2) for section in ("technologies", "carriers", "series", "regions", "corridors")),
    *(("siting", 2), ("rules", 3)),
}
_YEAR = re.compile(r"[1-9][0-9]{2,4}")


def bundled_files() -> dict[str, Path]:
    """By name; those that a user starts from come before the folders of published cases."""
    paths = sorted(BUNDLED.rglob("*.yaml"), key=lambda path: (len(path.parts), path.stem))
    return {path.stem: path for path in paths}


def locate(source: str, folder: Path = Path()) -> Path:
    """The file of a scenario that is named by its path, its folder or its bundled name."""
    path, bundled = _beside(folder, source), bundled_files()
    if source.lower() in bundled and not path.is_file():
        if (path / "scenario.yaml").exists():
            log.warning("note: '%s' is the bundled scenario; the folder is ./%s", source, source)
        return bundled[source.lower()]
    if path.is_dir():
        path /= "scenario.yaml"
    if not path.exists():
        hint = suggest(source, bundled)
        raise InputError(f"{path}: there is no such file, and no such bundled scenario; {hint}")
    return path


def _beside(folder: Path, name: str) -> Path:
    """Paths in a file are relative to that file."""
    try:
        path = folder / Path(name).expanduser()
        path.resolve().exists()
    except (OSError, RuntimeError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{name[:200]!r} cannot be used as a path ({reason})") from None
    return path


def _is_by_year(value: Any) -> bool:
    return isinstance(value, Mapping) and bool(value) and all(map(_YEAR.fullmatch, map(str, value)))


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] * bool(value)


def _dotted(key: Key) -> str:
    return ".".join(map(str, key))


class _Told(set[str]):
    """Warnings that were logged. Copies of a scenario share them, so that none is repeated."""

    def __deepcopy__(self, memo: object) -> Self:
        return self


@dataclass
class Layers:
    data: dict[str, Any] = field(default_factory=dict)
    origins: dict[Key, str] = field(default_factory=dict)
    # Units that tables state, with the place, to be checked once the kinds are known.
    units: dict[Key, dict[str, str]] = field(default_factory=dict)
    # Dotted keys of the values that are marked as estimates, until another replaces them.
    estimates: set[str] = field(default_factory=set)
    files: list[Path] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    told: _Told = field(default_factory=_Told)
    # False once a table could not be read: what is missing may well stand in it.
    is_whole: bool = True

    def place(self, key: Key) -> str:
        """The file or option, and the dotted key, for a message."""
        known = (key[:length] for length in range(len(key), -1, -1))
        origin = next((self.origins[k] for k in known if k in self.origins), "scenario")
        return f"{origin}: {_dotted(key)}" if key else origin

    def tell(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            if warning not in self.told:
                self.told.add(warning)
                log.warning("warning: %s", warning)

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += error.faults

    def add_file(self, path: Path, chain: tuple[Path, ...] = (), *, alone: bool = False) -> None:
        """With what it extends, unless `alone`."""
        if path.resolve() in chain or len(chain) >= MAX_EXTENDS:
            raise InputError(
                f"{path}: `extends` goes in a circle, or over {MAX_EXTENDS} files deep"
            )
        content = read_yaml(path)
        self.files.append(path.absolute())
        if not isinstance(content, dict):
            raise InputError(
                f"{path}: holds no settings; lines such as `extends: germany` would do"
            )
        version = content.get("format_version", FORMAT_VERSION)
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(f"{path}: format_version {version} needs a newer remod")
        parent = content.pop("extends", None)
        if not (alone or isinstance(parent, Blank | None)):
            if not isinstance(parent, str):
                raise InputError(f"{path}: extends: found {parent!r}; one name or file would do")
            self.add_file(locate(parent, path.parent), (*chain, path.resolve()))
        label = path.stem if path.is_relative_to(BUNDLED) else str(path)
        if not isinstance(country := content.pop("country", None), Blank | None):
            self._add_country(country, path.parent, label)
        named = content.get("technologies")
        tables = None if isinstance(content.get("tables"), Blank) else content.pop("tables", None)
        self._add_tables(tables, path.parent, label, named if isinstance(named, dict) else ())
        for name in [name for name, value in content.items() if isinstance(value, Blank | None)]:
            if isinstance(self.data.get(name), dict):
                del content[name]
                self.faults.append(
                    f"{label}: {name}: is empty; remove the line to keep what is inherited, or set "
                    "single entries to null"
                )
        content = self._without_blanks(content, (), label)
        self.origins[()] = label
        name = path.resolve().parent.name if path.stem == "scenario" else path.stem
        self.merge((), _anchored({"name": name[:200], **content}, path.parent), label)

    def _without_blanks(self, value: Any, key: Key, origin: str) -> Any:
        """A key with nothing after it changes nothing: only a written `null` does."""
        if isinstance(value, list):
            return [self._without_blanks(item, key, origin) for item in value]
        if not isinstance(value, dict):
            return value
        kept: dict[Any, Any] = {}
        for name, inner in value.items():
            own = (*key, name)
            if not isinstance(inner, Blank):
                kept[name] = self._without_blanks(inner, own, origin)
                if inner and kept[name] == {}:  # an empty section would replace a number or path
                    del kept[name]
                continue
            self.warnings.append(
                f"{origin}, line {inner.line}: {_dotted(own)} has no value, so it "
                "changes nothing; give one, remove the line, or write null to remove what it names"
            )
            if own[0] in ("technologies", "carriers") and len(own) == 3 and self._at(own) is None:
                kept[name] = None  # so that a missing price is refused, and not taken as 0
        return kept

    def _at(self, key: Key) -> Any:
        found: Any = self.data
        for name in key:
            found = found.get(name) if isinstance(found, dict) else None
        return found

    def _add_country(self, table: Any, folder: Path, origin: str) -> None:
        """Amounts are scaled from the bundled `germany`, so one country can follow another."""
        from remod.scenario.country.figures import read_country
        from remod.scenario.country.scaling import country_settings

        if not isinstance(table, str):
            raise InputError(f"{origin}: country: found {table!r}; the name of a table would do")
        path, german, name = _beside(folder, table), Layers(), self.data.get("name")
        german.add_file(bundled_files()["germany"])
        own = {*german.data["technologies"]}
        german.add_file(COUNTRY_ADDITIONS)
        if not own <= {*self._section(("technologies",))} <= {*german.data["technologies"]}:
            raise InputError(
                f"{origin}: country: scales just the technologies of `germany`; `extends: germany` "
                "would do, with yours in this file"
            )
        country = read_country(path)
        try:
            settings = country_settings(country, german.data["technologies"])
        except InputError as error:
            raise InputError(*(f"{path}: {fault}" for fault in error.faults)) from None
        self.add_file(COUNTRY_ADDITIONS)
        self.files.append(path.absolute())
        self.merge((), {"name": name, **settings, "business_as_usual": None}, str(path))
        scaled = settings["technologies"].items()
        self.estimates |= {f"technologies.{n}.{key}" for n, own in scaled for key in own or ()}

    def _add_tables(self, tables: Any, folder: Path, origin: str, named: Iterable[Any]) -> None:
        if len(_listed(tables)) > MAX_TABLES:
            raise InputError(f"{origin}: tables: too many; the limit is {MAX_TABLES}")
        for table in _listed(tables):
            spelling = {str(n).lower(): n for n in (*self._section(("technologies",)), *named)}
            try:
                path = _beside(folder, str(table))
                self.files.append(path.absolute())
                for entry in read_entries(path, self.faults):
                    name = spelling.get(entry.technology, entry.technology)
                    key = ("technologies", name, entry.parameter)
                    self.merge(key, entry.value, entry.place)
                    if entry.is_estimate:
                        self.estimates.add(_dotted(key))
                    if entry.unit is not None:
                        self.units.setdefault(key, {}).setdefault(entry.unit, entry.place)
            except InputError as error:
                self.faults += error.faults
                self.is_whole = False

    def override(self, dotted: str, value: Any, origin: str) -> None:
        parts = [int(p) if _YEAR.fullmatch(p) else p for p in map(str.strip, dotted.split("."))]
        with self._noting_faults():
            if "" in parts or len(parts) > MAX_DEPTH or parts[0] == "extends":
                raise InputError(f"{origin}: found the key '{dotted}'; co2.reduction would do")
            if parts == ["tables"]:
                self._add_tables(value, Path(), origin, ())
                return
            if parts == ["country"]:
                self._add_country(value, Path(), origin)
                return
            if isinstance(year := parts[-1], int) and len(parts) > 1:
                del parts[-1]
                value = self._with_year(tuple(parts), year, value, f"{origin}: {dotted}")
            for part in reversed(parts):
                value = {part: value}
            self.merge((), _anchored(value, Path()), origin)

    def _with_year(self, key: Key, year: int, value: Any, place: str) -> dict[Any, Any]:
        """One year of a path changes that year alone; `null` takes it out."""
        before = self._at(key)
        if not _is_by_year(before):
            if before not in (None, {}) and key != ("weather", "sequence"):
                raise InputError(
                    f"{place} names one year of what is not given by year; give the whole path, "
                    f"such as {{2015: {before}, {year}: ...}}"
                )
            before = {}
        path = {int(other): given for other, given in before.items()}
        path[year] = _scaled(path.get(year), value["times"], place) if _is_factor(value) else value
        if value is None and len(path) > 1:
            del path[year]
        return path

    def merge(self, key: Key, value: Any, origin: str) -> None:
        """Sections merge; values, lists and paths over years replace; `{times: x}` scales."""
        is_section = isinstance(value, Mapping) and not (_is_by_year(value) or _is_factor(value))
        if is_section or not key:
            if key:
                self.origins[key] = origin
            self._section(key)
            for name in sorted(value, key=lambda name: name == "estimates"):
                with self._noting_faults():
                    self.merge((*key, name), value[name], origin)
            return
        if key == ("estimates",):
            self.estimates |= set(map(str, _listed(value)))
            return
        section = self._section(key[:-1])
        if _is_factor(value):
            place = f"{origin}: {_dotted(key)}"
            factor = value["times"]
            value = _scaled(section.get(key[-1]), factor, place)
            if 20 <= factor <= 200:
                self.warnings.append(
                    f"{place}: is scaled {factor:g}-fold; for {factor:g} % write {factor / 100:g}"
                )
        else:
            self.estimates.discard(_dotted(key))
        was_there = key[-1] in section
        section[key[-1]] = copy.deepcopy(value)
        self.origins[key] = origin
        if value is None and (key[0], len(key)) in _REMOVABLE:
            del section[key[-1]]
            self.units = {k: units for k, units in self.units.items() if k[:2] != key}
            if not was_there:
                hint = suggest(str(key[-1]), map(str, section))
                raise InputError(f"{self.place(key)}: is not there to be removed; {hint}")

    def _section(self, key: Key) -> dict[Any, Any]:
        section = self.data
        for position, name in enumerate(key):
            before = section.get(name)
            if key[: position + 1] == ("operation", "heat_strategy") and (
                isinstance(before, str) or _is_by_year(before)
            ):
                section[name] = {"default": before}
            elif not isinstance(before, dict) or _is_by_year(before):
                section[name] = {}
            section = section[name]
        return section


def _is_factor(value: Any) -> bool:
    return isinstance(value, Mapping) and set(value) == {"times"}


def _scaled(before: Any, factor: Any, place: str) -> Any:
    if _is_by_year(before):
        return {year: _scaled(value, factor, place) for year, value in before.items()}
    if before is None:
        raise InputError(f"{place}: the scenario gives no value to scale; give a number instead")
    if not all(type(x) in (int, float) and abs(x) < 1e15 for x in (before, factor)):
        raise InputError(f"{place}: cannot take {before!r} times {factor!r}; both must be numbers")
    return before * factor


def _anchored(content: dict[Any, Any], folder: Path) -> dict[Any, Any]:
    def anchor(path: Any) -> Any:
        return str(_beside(folder, path).absolute()) if isinstance(path, str) else path

    content = dict(content)
    if isinstance(weather := content.get("weather"), dict) and "file" in weather:
        content["weather"] = {**weather, "file": anchor(weather["file"])}
    if isinstance(series := content.get("series"), dict):
        files = {name: {"file": x} if isinstance(x, str) else x for name, x in series.items()}
        content["series"] = {
            name: {**x, "file": anchor(x["file"])} if isinstance(x, dict) and "file" in x else x
            for name, x in files.items()
        }
    if isinstance(usual := content.get("business_as_usual"), str) and usual not in bundled_files():
        content["business_as_usual"] = anchor(usual)
    if plugins := content.get("plugins"):
        content["plugins"] = [*map(anchor, _listed(plugins))]
    return content
