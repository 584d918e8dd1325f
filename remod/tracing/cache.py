"""Compiles generated modules with numba, keeping the machine code between runs."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from filelock import FileLock
from platformdirs import user_cache_path

from remod.errors import InputError

_compiling = threading.Lock()


def compiled(source: str) -> Callable[..., Any]:
    """The function `run` of a module whose source compiles it on import with `cache=True`.

    The file is named by the hash of its text, which must therefore hold all that the machine code
    depends on: numba notices no edit in an imported file.
    """
    name = "remod_kernel_" + hashlib.sha256(source.encode()).hexdigest()[:24]
    with _compiling:
        if name not in sys.modules:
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
    function: Callable[..., Any] = sys.modules[name].run
    return function


@cache
def _private_folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="remod-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _load(folder: Path, source: str) -> None:
    from numba import config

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
        # NUMBA_CACHE_DIR would take the machine code away from its lock and checksum.
        elsewhere, config.CACHE_DIR = config.CACHE_DIR, ""
        try:
            exec(compile(source, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[folder.name]
            raise
        finally:
            config.CACHE_DIR = elsewhere
        if not _is_whole(folder):
            (folder / "checksum").write_bytes(_checksum(folder))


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
