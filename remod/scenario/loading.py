"""Reads and checks a scenario."""

import copy
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.balance import Carrier
from remod.components.framework.base import Component, Spec
from remod.components.framework.carbon import CARBON_CARRIERS
from remod.components.framework.constants import ELECTRICITY, HEAT, HYDROGEN
from remod.components.fuels.biomass import BIOGAS
from remod.components.fuels.converters import WASTE_HEAT
from remod.components.kinds import BUILT_IN_CARRIERS, BUILT_IN_KINDS, FUEL, LATER_KINDS, kinds_in
from remod.errors import InputError
from remod.scenario.doubts import doubts
from remod.scenario.layers import Layers, locate
from remod.scenario.plugins import Plugin, declared_carriers, installed, load_plugin
from remod.scenario.regions.layout import Layout
from remod.scenario.regions.reading import read_layout
from remod.scenario.schema import Settings
from remod.scenario.sectors import sector_faults
from remod.scenario.technologies import read_technologies
from remod.scenario.validation import validate

if TYPE_CHECKING:
    from remod.profiles.sources.own_series import OwnSeries

StrPath = str | os.PathLike[str]
MAX_FAULTS = 50


@dataclass(frozen=True, eq=False)
class Scenario:
    """A checked scenario, from `load_scenario`."""

    settings: Settings = field(repr=False)
    # The remaining fields are internal.
    specs: Mapping[str, Spec] = field(repr=False)
    carriers: Mapping[str, Carrier] = field(repr=False)
    plugins: tuple[Plugin, ...] = field(repr=False)
    layers: Layers = field(repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    series: Mapping[str, "OwnSeries"] = field(default_factory=dict, repr=False)
    # Settings that a kernel is to take as inputs, lane by lane, with their values by year.
    varied: Mapping[str, NDArray[np.float64]] = field(default_factory=dict, repr=False)
    layout: Layout = field(default_factory=Layout, repr=False)

    def __repr__(self) -> str:
        years = self.settings.years
        return f"<Scenario {self.settings.name!r}, {years.first} to {years.last}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process checks it anew, and runs the plug-ins that this one was allowed to."""
        return _rebuilt, (self.layers, [plugin.sources for plugin in self.plugins])

    @property
    def years(self) -> NDArray[np.int64]:
        """The years that are simulated."""
        return np.arange(self.settings.years.first, self.settings.years.last + 1)

    @property
    def stock_years(self) -> NDArray[np.int64]:
        """The years of the arrays in `specs`: from the initial stock on."""
        return _stock_years(self.settings)

    @cached_property
    def placed(self) -> Mapping[str, Spec]:
        """The `specs` as a plan has them: by region where they are sited, and by corridor."""
        return self.layout.place(self.specs)

    def place_of(self, stock: str, *parameter: str) -> str:
        """Of a technology, or of one of those `placed`, for a message."""
        technology, place = self.layout.split(stock)
        return self.layers.place(("technologies", technology, *parameter)) + f" in {place}" * bool(
            place
        )

    @property
    def is_cyclic(self) -> bool:
        """Whether it is a lone year that begins as it ends."""
        is_lone = len(self.years) == 1 and not self.settings.economics.tail_years
        return self.settings.operation.cyclic_year and is_lone

    @property
    def files(self) -> list[Path]:
        """Every file that it is read from."""
        weather = [Path(self.settings.weather.file)] if self.settings.weather.file else []
        code = [plugin.path.parent / name for plugin in self.plugins for name in plugin.sources]
        series = [Path(source.file) for source in self.settings.series.values()]
        return [*self.layers.files, *weather, *series, *code]

    def replace(
        self, overrides: Mapping[str, Any] | None = None, *, weather: StrPath | None = None
    ) -> "Scenario":
        """A copy with other settings, by dotted key, or another weather file."""
        return from_layers(copy.deepcopy(self.layers), overrides, weather, self.plugins, False)

    def to_dict(self) -> dict[str, Any]:
        """All settings as plain data, with defaults and tables filled in."""
        data: dict[str, Any] = _plain(self.settings.model_dump(warnings=False))
        return data


def load_scenario(
    source: StrPath = "germany",
    overrides: Mapping[str, Any] | None = None,
    *,
    weather: StrPath | None = None,
    allow_plugins: bool = False,
) -> Scenario:
    """Read a scenario file or a bundled scenario.

    `overrides` maps dotted keys to values, such as `{"co2.reduction": 0.85}`. `weather` names a
    weather file. The scenario's plug-in files are Python code, and run only with `allow_plugins`.
    Raises InputError with every fault found.
    """
    layers = Layers()
    layers.add_file(locate(os.fspath(source)))
    return from_layers(layers, overrides, weather, (), allow_plugins)


def _rebuilt(layers: Layers, sources: list[Any]) -> Scenario:
    scenario = from_layers(layers, None, None, (), allow_plugins=bool(sources))
    if [plugin.sources for plugin in scenario.plugins] != sources:
        raise InputError("a plug-in was edited after the scenario was loaded; start again")
    return scenario


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, np.generic):
        return _plain(value.item())
    # 15.0 is written as 15, so that equal scenarios have equal text and hashes.
    return (
        int(value) if isinstance(value, float) and value % 1 == 0 and abs(value) < 1e15 else value
    )


def _stock_years(settings: Settings) -> NDArray[np.int64]:
    return np.arange(settings.years.stock or settings.years.first, settings.years.last + 1)


def from_layers(
    layers: Layers,
    overrides: Mapping[str, Any] | None,
    weather: StrPath | None,
    loaded: tuple[Plugin, ...],
    allow_plugins: bool,
) -> Scenario:
    for key, value in (overrides or {}).items():
        layers.override(str(key), _plain(value), "--set")
    if weather is not None:
        layers.override("weather.file", os.fspath(weather), "--weather")
    layers.tell(layers.warnings)
    faults = list(layers.faults)
    settings = validate(layers, faults)
    faults += _carrier_faults(settings, layers)
    series = _own_series(settings, layers, faults)
    try:
        plugins = _plugins(settings, layers, loaded, allow_plugins)
        kinds = _kinds(settings, plugins)
        carriers = _carriers(settings, plugins, kinds)
        specs = read_technologies(settings, kinds, carriers, _stock_years(settings), layers)
        faults += sector_faults(settings, specs, layers)
        layout = read_layout(settings, specs, carriers, _stock_years(settings), layers)
    except InputError as error:
        faults += error.faults
    if faults:
        more = [f"and {len(faults) - MAX_FAULTS} more"] * (len(faults) > MAX_FAULTS)
        raise InputError(*faults[:MAX_FAULTS], *more, *_weather_faults(settings))
    notes = (note for each in series.values() for note in each.notes)
    warnings = (*layers.warnings, *notes, *doubts(settings, specs, layers))
    layers.tell(warnings)
    return Scenario(settings, specs, carriers, plugins, layers, warnings, series, layout=layout)


def _own_series(settings: Settings, layers: Layers, faults: list[str]) -> dict[str, "OwnSeries"]:
    if not settings.series:
        return {}
    from remod.profiles.series import DERIVED_SERIES
    from remod.profiles.sources.own_series import read_own_series

    found = {}
    for name, source in settings.series.items():
        try:
            if name in (*DERIVED_SERIES, "hour_of_year"):
                raise InputError("is a built-in profile; choose another name")
            found[name] = read_own_series(name, Path(source.file), source.column, source.timezone)
        except InputError as error:
            faults += (f"{layers.place(('series', name))}: {fault}" for fault in error.faults)
    return found


def _plugins(
    settings: Settings, layers: Layers, loaded: tuple[Plugin, ...], is_allowed: bool
) -> tuple[Plugin, ...]:
    known = {plugin.path: plugin for plugin in loaded}
    paths = [Path(path) for path in settings.plugins]
    if (new := [str(path) for path in paths if path not in known]) and not is_allowed:
        raise InputError(
            f"{layers.place(('plugins',))}: would run the Python code in {', '.join(new)}; if you "
            "trust it, pass --allow-plugins (in Python, allow_plugins=True)"
        )
    return tuple(known.get(path) or load_plugin(path) for path in paths)


def _weather_faults(settings: Settings) -> tuple[str, ...]:
    """A sound scenario reads its weather later; a faulty one reports on it along with the rest."""
    from remod.profiles.weather import read_weather

    try:
        if settings.weather.file is not None:
            read_weather(settings.weather.file)
    except InputError as error:
        return error.faults
    return ()


def _carrier_faults(settings: Settings, layers: Layers) -> Iterator[str]:
    for name, carrier in settings.carriers.items():
        if name in (ELECTRICITY, HYDROGEN):
            yield f"{layers.place(('carriers', name))}: closes every hour, and cannot be bought"
        final = [other for other, c in settings.carriers.items() if c.substitute is None]
        if carrier.substitute not in (None, *final):
            place = layers.place(("carriers", name, "substitute"))
            yield f"{place}: name a carrier with no substitute of its own: {', '.join(final)}"


def _carriers(
    settings: Settings, plugins: tuple[Plugin, ...], kinds: Mapping[str, type[Component]]
) -> dict[str, Carrier]:
    carriers = {name: FUEL._replace(name=name) for name in settings.carriers}
    carriers |= {
        carrier.name: carrier for carrier in CARBON_CARRIERS if carrier.name not in carriers
    }
    carriers |= {carrier.name: carrier for carrier in BUILT_IN_CARRIERS}
    for carrier in declared_carriers(plugins, kinds.values()):
        is_reserved = carrier.name in (HEAT, BIOGAS, WASTE_HEAT)
        if is_reserved or carriers.setdefault(carrier.name, carrier) != carrier:
            raise InputError(f"a plug-in declares the carrier '{carrier}', which exists already")
    return carriers


def _kinds(settings: Settings, plugins: tuple[Plugin, ...]) -> dict[str, type[Component]]:
    kinds = {name: kind for name, kind in BUILT_IN_KINDS.items() if name not in LATER_KINDS}
    for plugin in plugins:
        for kind in kinds_in(plugin.module):
            is_new = not kind.__module__.startswith("remod.")
            if is_new and kinds.setdefault(str(kind.kind), kind) is not kind:
                raise InputError(f"{plugin.path}: the kind '{kind.kind}' exists already")
    for name in {str(given["kind"]) for given in settings.technologies.values() if "kind" in given}:
        if name not in kinds and (found := installed("remod.kinds", name)) is not None:
            kinds[name] = found
    return BUILT_IN_KINDS | kinds
