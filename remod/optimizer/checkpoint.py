"""Checkpoints: numbered zip files of JSON and numpy arrays, which hold no code."""

import io
import json
import logging
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from remod.errors import InputError
from remod.files.atomic import write_atomically

log = logging.getLogger(__name__)
FORMAT_VERSION = 3
KEPT = 2
MAX_UNPACKED_BYTES = 4 * 2**30


def _checkpoints(folder: Path) -> list[Path]:
    """The newest first."""
    found = (path for path in folder.glob("*.npz") if path.stem.isdecimal())
    return sorted(found, key=lambda path: -int(path.stem))


def save_checkpoint(folder: Path, state: dict[str, Any]) -> None:
    """Older checkpoints go only once the new one is whole on disk."""
    arrays: dict[str, Any] = {}

    def set_aside(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if not isinstance(value, np.ndarray):
            raise TypeError(f"{type(value).__name__} is not plain data")
        arrays[name := f"array_{len(arrays)}"] = value
        return {"__array__": name}

    text = json.dumps({"format_version": FORMAT_VERSION, "state": state}, default=set_aside)
    buffer, older = io.BytesIO(), _checkpoints(folder)
    np.savez(buffer, json=np.frombuffer(text.encode(), np.uint8), **arrays)
    number = int(older[0].stem) + 1 if older else 1
    write_atomically(folder / f"{number:06}.npz", buffer.getvalue())
    for path in older[KEPT - 1 :]:
        path.unlink()


def load_checkpoint(folder: Path) -> dict[str, Any]:
    """The newest that is whole."""
    damaged = []
    for path in _checkpoints(folder):
        try:
            content = _read(path)
            version = content["format_version"]
            state = dict(content["state"]) if version in (1, 2, FORMAT_VERSION) else None
            if state is not None and version < FORMAT_VERSION:
                _upgrade(state["search"])
        except Exception as error:  # damage can surface anywhere in zipfile, numpy or json
            log.warning("The checkpoint %s is damaged (%s); trying the one before", path, error)
            damaged.append(path)
            continue
        if state is None:
            raise InputError(f"{path}: format_version {version} needs a newer remod")
        # Out of the way, so that they do not push out the good one at the next save.
        for other in damaged:
            other.replace(other.with_suffix(".damaged"))
        return state
    raise InputError(
        f"{folder}: holds no whole checkpoint; `remod optimize --start-from` goes on from the "
        "run's plan.csv, in a new folder"
    )


def _upgrade(search: dict[str, Any]) -> None:
    """From version 1 or 2."""
    search["progress"]["penalty"] = search["progress"].pop("price")
    if "cycle_steps" in (warm_start := search["stage_state"]):
        # In version 1 all cycles were of one length.
        warm_start.setdefault("position", warm_start["taken"] % max(warm_start["cycle_steps"], 1))
        # The tangents of version 2 are of other totals; the next steps find new ones.
        warm_start.pop("memory", None)


def _read(path: Path) -> Any:
    if path.stat().st_size > MAX_UNPACKED_BYTES:
        raise ValueError("it is larger than 4 GB")
    data = io.BytesIO(path.read_bytes())
    with zipfile.ZipFile(data) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ValueError("it unpacks to more than 4 GB")
        if member := archive.testzip():
            raise ValueError(f"{member} fails its checksum")
    data.seek(0)
    with np.load(data, allow_pickle=False) as arrays:
        return json.loads(
            arrays["json"].tobytes(),
            object_hook=lambda entry: arrays[entry["__array__"]] if "__array__" in entry else entry,
        )
