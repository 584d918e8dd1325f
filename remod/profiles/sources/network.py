"""Downloading into a cache, with retries, patience and progress."""

import hashlib
import logging
import os
import time
import urllib.request
import uuid
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import quote

from platformdirs import user_cache_path

from remod.errors import InputError
from remod.files.text import too_large

log = logging.getLogger(__name__)
Progress = Callable[[str, int, int | None], None]
"""Takes a file's name, the bytes received, and the bytes expected if known."""

MAX_DOWNLOAD_BYTES = 1_000_000_000
RETRY_PAUSES = (1.0, 2.0, 4.0, 8.0, 15.0)
QUOTA_PAUSES = (1, 2, 4, 8, 15, 30, 60, 120, 300, *[900] * 100)  # together, just over a day
TIMEOUT_SECONDS = 120.0
_PASSING = (408, 425, 500, 502, 503, 504)
_CHUNK = 1 << 20


class BrokenReplyError(Exception):
    """A reply that came as a success, and cannot be used."""


class RefusedError(InputError):
    """The server will not give what was asked for, however often."""


def cache_folder(cache: str | os.PathLike[str] | None, mirror: str | None) -> Path:
    """A mirror has a folder of its own, so that its replies never pass for the original's."""
    folder = Path(cache) if cache else user_cache_path("remod") / "downloads"
    return folder / hashlib.sha256(mirror.encode()).hexdigest()[:12] if mirror else folder


def mirror_faults(mirror: str | None) -> list[str]:
    """What is wrong with the address of a mirror."""
    if mirror is None or mirror.startswith(("https://", "http://")):
        return []
    return [f"--mirror: found '{mirror}'; expected an address that begins with https://"]


def download(
    url: str,
    path: Path,
    progress: Progress | None = None,
    check: Callable[[Path], object] | None = None,
    key: str = "",
) -> None:
    """Save an address as `path`, which appears only when it is complete.

    Args:
        check: Raises `BrokenReplyError` for a file that is to be asked for again.
        key: Is sent as the parameter `apikey`, and kept out of every message.
    """
    temporary = path.with_name(f".{uuid.uuid4().hex}.part")
    retries, waits = iter(RETRY_PAUSES), iter(QUOTA_PAUSES)
    try:
        while True:
            pause: float | None
            try:
                _receive(url, key, temporary, path.name, progress)
                if check:
                    check(temporary)
            except HTTPError as error:
                reason = _answer(error, key)
                if error.code == HTTPStatus.TOO_MANY_REQUESTS:
                    pause = _as_told(error, next(waits, None))
                elif error.code in _PASSING:
                    pause = next(retries, None)
                else:
                    raise RefusedError(f"{url}: cannot be fetched ({reason})") from None
            except IncompleteRead:
                reason, pause = "the connection broke off", next(retries, None)
            except (OSError, HTTPException, BrokenReplyError) as error:
                reason = _without(key, str(getattr(error, "reason", error)))
                pause = next(retries, None)
            else:
                temporary.replace(path)
                return
            if pause is None:
                raise InputError(
                    f"{url}: cannot be fetched ({reason}); try later, or save it as {path}"
                )
            log.info("Asking again in %g s: %s", pause, reason)
            time.sleep(pause)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _answer(error: HTTPError, key: str) -> str:
    """With the start of the reply if that is JSON, in which services give their reasons."""
    text = ""
    with error, suppress(OSError, HTTPException):
        text = " ".join(error.read(10_000).decode(errors="replace").split())
    why = f": {text}" if text.startswith("{") and text.isprintable() else ""
    return _without(key, f"the server answered {error.code} {error.reason}{why}")[:300]


def _without(key: str, text: str) -> str:
    return text.replace(key, "***").replace(quote(key, safe=""), "***") if key else text


def _as_told(error: HTTPError, pause: float | None) -> float | None:
    seconds = error.headers.get("Retry-After", "")
    if pause is None or not seconds.isdecimal():
        return pause
    return min(max(pause, int(seconds)), 3600)


def _receive(url: str, key: str, temporary: Path, name: str, progress: Progress | None) -> None:
    address = f"{url}&apikey={quote(key, safe='')}" if key else url
    request = urllib.request.Request(address, headers={"User-Agent": "remod"})
    with urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as response:
        expected: int | None = response.length
        received = 0
        while chunk := response.read(_CHUNK):
            if not received and chunk.lstrip().startswith(b"<"):
                raise BrokenReplyError("the server sent a web page in place of the data")
            _store(chunk, temporary, append=received > 0)
            received += len(chunk)
            if max(received, expected or 0) > MAX_DOWNLOAD_BYTES:
                raise too_large(url, MAX_DOWNLOAD_BYTES)
            if progress:
                progress(name, received, expected)
    if received < (expected or 1):
        raise IncompleteRead(b"")


def _store(chunk: bytes, path: Path, *, append: bool) -> None:
    """A full disk is no reason to try again, so it is told apart from the network's errors."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab" if append else "wb") as file:
            file.write(chunk)
    except OSError as error:
        raise InputError(f"{path.parent}: cannot be written ({error.strerror})") from None
