"""Lets a search finish its step and save itself when it is told to stop."""

import shlex
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

from remod.optimizer.parallel import STOPPING_SIGNALS


class Stopped(KeyboardInterrupt):
    """A signal stopped the search. `remod.resume(folder)` goes on with it."""

    def __init__(self, signal_number: int, folder: Path) -> None:
        super().__init__(
            f"Stopped by {signal.Signals(signal_number).name}. The best plan so far is in "
            f"{folder}; `remod resume {shlex.quote(str(folder))}` goes on."
        )
        self.signal_number, self.folder = signal_number, folder


@contextmanager
def noting_signals() -> Iterator[list[int]]:
    """The signals received so far. A second Ctrl-C stops at once."""
    received: list[int] = []

    def note(number: int, _: FrameType | None) -> None:
        if number == signal.SIGINT and number in received:
            raise KeyboardInterrupt
        received.append(number)

    can_handle = threading.current_thread() is threading.main_thread()
    # Under nohup, a closed terminal is no reason to stop.
    heeded = [
        n for n in STOPPING_SIGNALS if n.name != "SIGHUP" or signal.getsignal(n) != signal.SIG_IGN
    ]
    before = {number: signal.signal(number, note) for number in heeded if can_handle}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
