"""A question to a service that answers in JSON, and its answer in the cache."""

import hashlib
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar
from urllib.parse import urlencode

from remod.profiles.sources.network import BrokenReplyError, download

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Request(Generic[Answer]):
    """`parse` takes the reply's JSON; any failure of it marks the reply as broken."""

    label: str
    site: str
    path: str
    query: Mapping[str, object]
    parse: Callable[[Any], Answer]
    calls: float = 0
    """What it takes of a quota."""
    key: str = field(default="", repr=False)

    def file(self, cache: Path) -> Path:
        digest = hashlib.sha256(urlencode(self.query).encode()).hexdigest()[:16]
        return cache / self.path / f"{digest}.json"

    def answer(self, cache: Path) -> Answer:
        """From the cache; or else from the service, and then kept."""
        file = self.file(cache)
        with suppress(OSError, BrokenReplyError):
            return self._read(file)
        url = f"{self.site}/{self.path}?{urlencode(self.query, safe=',:')}"
        download(url, file, check=self._read, key=self.key)
        return self._read(file)

    def _read(self, file: Path) -> Answer:
        try:
            return self.parse(json.loads(file.read_bytes()))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise BrokenReplyError(
                f"the reply is broken: {type(error).__name__}: {error}"
            ) from None
