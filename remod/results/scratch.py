"""For libraries that write by way of the temporary folder, which may be full."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from remod.errors import InputError


@contextmanager
def needing_scratch(name: str, *errors: type[Exception]) -> Iterator[None]:
    """`errors` are those that the library raises in place of OSError."""
    errors += (OSError,)
    try:
        yield
    except errors as error:
        folder = tempfile.tempdir or "none is usable"
        raise InputError(
            f"{name}: cannot be made in the temporary folder ({folder}): "
            f"{getattr(error, 'strerror', None) or error}; make room, or name another in TMPDIR"
        ) from None


def netcdf_content(name: str, write: Callable[[Path], object]) -> bytes:
    with needing_scratch(name, RuntimeError), tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, name))
        return path.read_bytes()
