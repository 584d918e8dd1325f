"""A closed pipe or a full log must not end the work that it only tells of."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO, cast


class _Forgiving:
    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.failure: OSError | None = None
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def _try(self, action: Callable[..., object], *args: str) -> None:
        try:
            action(*args)
        except OSError as error:
            self.failure = error

    def write(self, text: str) -> int:
        self._try(self.stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._try(self.stream.flush)

    def release(self) -> TextIO:
        """Python would fail again on what is left in the buffer, and exit with 120."""
        self.flush()
        if self.failure:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), self.stream.fileno())
        return self.stream


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """Lost output counts only at the end, and not where its reader chose to leave."""
    if sys.stdout is None or sys.stderr is None:
        yield
        return
    out, err = _Forgiving(sys.stdout), _Forgiving(sys.stderr)
    sys.stdout, sys.stderr = cast(TextIO, out), cast(TextIO, err)
    try:
        yield
    except SystemExit as ending:
        out.flush()
        if ending.code or out.failure is None or isinstance(out.failure, BrokenPipeError):
            raise
        print(
            f"error: standard output: cannot be written ({out.failure.strerror})", file=sys.stderr
        )
        sys.exit(2)
    finally:
        sys.stdout, sys.stderr = out.release(), err.release()
