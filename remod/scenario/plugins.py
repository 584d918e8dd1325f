"""Loads users' Python files, and finds what installed packages offer."""

import hashlib
import importlib
import logging
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.metadata import entry_points
from inspect import isfunction, unwrap
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from remod.components.framework.balance import Carrier
from remod.components.framework.base import Component
from remod.errors import InputError

log = logging.getLogger(__name__)
_PACKAGE = Path(__file__).parents[1]


@dataclass(frozen=True)
class Plugin:
    path: Path
    module: ModuleType
    # The file itself and the helpers that it imports from its folder, by path relative to that.
    sources: dict[str, bytes]


def declared_carriers(plugins: Iterable[Plugin], kinds: Iterable[type]) -> list[Carrier]:
    """Those at the top of the plug-ins, and of the other files that hold users' kinds."""
    files = [vars(plugin.module) for plugin in plugins]
    # By their methods, as a file that was run by its path is no module.
    members = (member for kind in kinds for base in kind.__mro__ for member in vars(base).values())
    scopes = (unwrap(member).__globals__ for member in dict.fromkeys(filter(isfunction, members)))
    files += {id(names): names for names in scopes}.values()
    values = (value for names in files for value in names.values())
    return [value for value in values if isinstance(value, Carrier)]


def installed(group: str, name: str, sort: type = Component) -> Any:
    """What a package registers under an entry point group, imported only once it is named."""
    for entry in entry_points(group=group, name=name):
        log.info("Loading '%s' from the installed %s", name, entry.value)
        with users_code(f"the entry point {entry.value}"):
            found = entry.load()
        is_kind = isinstance(found, type) and issubclass(found, Component)
        if not (is_kind if sort is Component else isinstance(found, sort)):
            wanted = (
                "a subclass of Component" if sort is Component else f"a {sort.__name__.lower()}"
            )
            raise InputError(f"the entry point {entry.value} of {group} must be {wanted}")
        return found
    return None


@contextmanager
def users_code(what: str) -> Iterator[None]:
    """Turns an exception into an InputError that points at the last line of the user's own."""
    try:
        yield
    except InputError:
        raise
    except SyntaxError as error:
        text = (error.text or "").strip()
        raise InputError(
            f"{error.filename}, line {error.lineno}: {error.msg}\n    {text}"
        ) from error
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if _is_users(f.filename)]
        # A library that the user's line called is less telling than that line.
        frames = [f for f in frames if "-packages" not in f.filename] or frames
        cause = " ".join([f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ())])
        cause = cause.removeprefix("TraceError: ")
        if not frames:
            raise InputError(f"{what}: {cause}") from error
        last = frames[-1]
        place = f"{last.filename}, line {last.lineno}"
        raise InputError(f"{place}, in {what}: {cause}\n    {last.line}") from error


def _is_users(filename: str) -> bool:
    is_standard = filename.startswith(str(Path(traceback.__file__).parent))
    return not (
        filename.startswith(("<frozen", str(_PACKAGE) + "/", str(_PACKAGE) + "\\"))
        or (is_standard and "-packages" not in filename)
    )


def load_plugin(path: Path) -> Plugin:
    """Run a file afresh, and with it the helpers in its folder, so that edits take effect."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such plug-in file")
    log.info("Loading the plug-in %s", path)
    source, folder = path.read_bytes(), path.parent
    module = ModuleType("remod_plugin_" + hashlib.sha256(bytes(path)).hexdigest()[:12])
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    with _importing_from(folder) as helpers, users_code("the plug-in"):
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    sources = {file.relative_to(folder).as_posix(): file.read_bytes() for file in helpers}
    return Plugin(path, module, {path.name: source, **sources})


class _SourceLoader(SourceFileLoader):
    """Bytecode is dated in whole seconds, so with it a quick edit could go unnoticed."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


@dataclass(frozen=True)
class _Neighbours:
    """Finds the modules and packages that lie beside a plug-in."""

    folder: Path

    def holds(self, name: str, spec: ModuleSpec | None) -> bool:
        if spec is None or name.partition(".")[0] in ("__main__", "remod"):
            return False
        top = self.folder / name.partition(".")[0]
        places = [spec.origin] if spec.has_location else spec.submodule_search_locations or []
        paths = (Path(str(place)) for place in places)
        return any(path == top.with_suffix(".py") or path.is_relative_to(top) for path in paths)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        if spec is None or not self.holds(name, spec):
            return None
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = _SourceLoader(name, spec.loader.path)
        return spec

    def unload(self) -> dict[str, ModuleType]:
        loaded = list(sys.modules.items())
        names = [name for name, m in loaded if self.holds(name, getattr(m, "__spec__", None))]
        return {name: sys.modules.pop(name) for name in names}


@contextmanager
def _importing_from(folder: Path) -> Iterator[list[Path]]:
    """Helpers that the process has imported already are set aside meanwhile: they may be stale."""
    finder, helpers = _Neighbours(folder), list[Path]()
    earlier = finder.unload()
    sys.path.insert(0, str(folder))
    sys.meta_path.insert(0, finder)
    importlib.invalidate_caches()
    try:
        yield helpers
    finally:
        files = (getattr(module, "__file__", None) for module in finder.unload().values())
        helpers += (Path(file) for file in files if file)
        sys.meta_path.remove(finder)
        sys.path.remove(str(folder))
        sys.modules.update(earlier)
