"""Compiles generated modules with numba, keeping the machine code between runs."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from filelock import FileLock
from platformdirs import user_cache_path

from remod.errors import InputError

_loaded: dict[str, Callable[..., Any]] = {}


def compiled(source: str, is_optimised: bool = False) -> Callable[..., Any]:
    """The function `run` of a module whose source compiles it on import with `cache=True`.

    The file is named by the hash of its text, which must therefore hold all that the machine code
    depends on: numba notices no edit in an imported file. Code that `is_optimised` already is
    spared LLVM's passes, which would treble the time to compile it.
    """
    name = "remod_kernel_" + hashlib.sha256(source.encode()).hexdigest()[:24]
    if name not in _loaded:
        with _numba_set_up(is_optimised):
            shared = os.environ.get("REMOD_CACHE_DIR") or user_cache_path("remod")
            try:
                _load(Path(shared).expanduser().absolute() / name, source)
            except Exception:
                # A cache that is read-only or full must not stop a run.
                try:
                    _load(_private_folder() / name, source)
                except OSError as error:
                    raise InputError(
                        f"the kernel can be written neither to {shared} nor to the temporary "
                        f"folder ({error.strerror or error}); make room, or set REMOD_CACHE_DIR"
                    ) from None
    return _loaded[name]


@contextmanager
def _numba_set_up(is_optimised: bool) -> Iterator[None]:
    from numba import config
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.registry import cpu_target

    with global_compiler_lock:
        # It takes the level of its machine code from the settings when it is first used.
        cpu_target.target_context.codegen()
        before = config.CACHE_DIR, config.OPT
        # NUMBA_CACHE_DIR would take the machine code away from its lock and checksum.
        config.CACHE_DIR, config.OPT = "", type(config.OPT)(0) if is_optimised else config.OPT
        try:
            yield
        finally:
            config.CACHE_DIR, config.OPT = before


@cache
def _private_folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="remod-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _load(folder: Path, source: str) -> None:
    if folder.name in _loaded:  # by another thread, while this one waited
        return
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "kernel.py"
    # Workers that start together wait here while the first one compiles.
    with FileLock(folder / "lock", timeout=600):
        text = None
        with suppress(OSError, UnicodeError):
            text = path.read_text(encoding="utf-8")
        if text != source:
            path.write_text(source, encoding="utf-8")
        # numba would run damaged machine code, or fail on it at every start.
        if not _is_whole(folder):
            shutil.rmtree(folder / "__pycache__", ignore_errors=True)
        module = sys.modules[folder.name] = ModuleType(folder.name)
        module.__file__ = str(path)
        try:
            exec(compile(source, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[folder.name]
            raise
        if not _is_whole(folder):
            (folder / "checksum").write_bytes(_checksum(folder))
        _loaded[folder.name] = module.run


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for path in sorted(folder.glob("__pycache__/*.nb?")):
        digest.update(path.read_bytes())
    return digest.hexdigest().encode()


def _is_whole(folder: Path) -> bool:
    try:
        return (folder / "checksum").read_bytes() == _checksum(folder)
    except OSError:
        return False
