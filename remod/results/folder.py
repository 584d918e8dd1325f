"""Claims an output folder, and keeps a run's inputs in it so that it stands alone."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from remod.errors import InputError
from remod.files.atomic import write_atomically
from remod.files.documents import dump_yaml
from remod.profiles.weather import Weather, write_weather
from remod.results import explanation
from remod.results.run import FLOWS, STARTS, STARTS_TASK, SUMMARY, TABLES, is_resumable
from remod.scenario.loading import Scenario

LOCK, WEATHER, SYNTHETIC_NOTE = ".remod.lock", "weather.csv.gz", "SYNTHETIC_WEATHER.txt"
STAGING = ".remod.new"
# What `force` replaces. Whatever else the folder holds is the user's.
RUN_FILES = (
    *(SUMMARY, "scenario.yaml", WEATHER, SYNTHETIC_NOTE, "checkpoint"),
    *("plugins/[0-9]*", "series/[0-9]*.csv.gz"),
    *(f"{name}.csv" for name in TABLES),
    *("hourly_[0-9][0-9][0-9][0-9].csv.gz", "report.html"),
    *(f"{explanation.FOLDER}/{name}.csv" for name in explanation.TABLES),
    f"{explanation.FOLDER}/{explanation.DETAILS}",
    *(FLOWS, STARTS, STARTS_TASK, "starts/[0-9]*"),
)
# The lock file alone would not do: on Windows it goes with the lock.
_MARKS_OF_A_RUN = (LOCK, SUMMARY, f"checkpoint/{'[0-9]' * 6}.*")


@contextmanager
def locked(folder: Path) -> Iterator[Path]:
    """Keeps other processes out. The lock ends with the process, however that ends."""
    with _usable(folder):
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / LOCK, timeout=0)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(f"{folder}: another remod process is working in this folder") from None
    try:
        yield folder
    finally:
        lock.release()


@contextmanager
def claimed(folder: Path, force: bool, results: Iterable[str] = ()) -> Iterator[Path]:
    """A locked folder for new results. One that is in use needs `force`, which clears `results`."""
    with _usable(folder):
        if not (force or (folder / LOCK).exists()):
            _require_empty(folder)  # before the lock, which would leave its file behind
    with locked(folder):
        with _usable(folder):
            if not force:
                _require_empty(folder)
            _remove(_matching(folder, results))
        yield folder


@contextmanager
def claimed_for_run(folder: Path, force: bool, inputs: Iterable[Path]) -> Iterator[Path]:
    """Clears nothing yet; see `staged`. Even `force` spares `inputs` and the user's own files."""
    with _usable(folder):
        replaced = _matching(folder, RUN_FILES) if force else []
        read = [path.resolve() for path in inputs]
        if clash := [p for p in replaced if any(r.is_relative_to(p.resolve()) for r in read)]:
            raise InputError(
                f"{folder}: the results would replace {_names(clash)}, which this run reads; "
                "name another folder with --out"
            )
        if replaced and not _matching(folder, _MARKS_OF_A_RUN):
            raise InputError(
                f"{folder}: is no run folder, and the results would replace its "
                f"{_names(replaced)}; name another folder with --out"
            )
    with claimed(folder, force):
        yield folder


@contextmanager
def staged(folder: Path, *, is_new_run: bool = False, also: Iterable[str] = ()) -> Iterator[Path]:
    """What is written to the yielded place moves into a locked folder only once all is whole.

    So a full disk destroys nothing. A new run then takes the place of all the old one's files,
    and of those that match `also`. The summary goes first and comes last: with one, a run is whole.
    """
    staging = folder / STAGING
    shutil.rmtree(staging, ignore_errors=True)
    try:
        yield staging
        with _usable(folder):
            _remove(_matching(folder, [*(RUN_FILES if is_new_run else [SUMMARY]), *also]))
            files = [path for path in staging.rglob("*") if path.is_file()]
            for path in sorted(
                files, key=lambda path: (path.name == SUMMARY, path.suffix == ".npz")
            ):
                target = folder / path.relative_to(staging)
                target.parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def _usable(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as a folder ({error.strerror})") from None


def _require_empty(folder: Path) -> None:
    if folder.exists() and any(path.name not in (LOCK, STAGING) for path in folder.iterdir()):
        hint = "`remod resume` goes on with it, and " * is_resumable(folder)
        raise InputError(f"{folder}: is not empty; {hint}--force overwrites its results")


def _matching(folder: Path, patterns: Iterable[str]) -> list[Path]:
    return [path for pattern in patterns for path in folder.glob(pattern)]


def _names(paths: list[Path]) -> str:
    return ", ".join(path.name for path in paths)


def _remove(paths: list[Path]) -> None:
    for path in paths:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def write_inputs(scenario: Scenario, weather: Weather, folder: Path) -> None:
    data = scenario.to_dict()
    data["weather"]["file"] = WEATHER
    data["plugins"] = []
    for number, plugin in enumerate(scenario.plugins, 1):
        for name, code in plugin.sources.items():
            write_atomically(folder / "plugins" / str(number) / name, code)
        data["plugins"].append(f"plugins/{number}/{plugin.path.name}")
    for number, (name, series) in enumerate(scenario.series.items(), 1):
        data["series"][name] = {"file": (file := f"series/{number}.csv.gz")}
        series.write(folder / file)
    write_weather(weather, folder / WEATHER)
    write_atomically(folder / "scenario.yaml", dump_yaml(data).encode())
    if weather.synthetic:
        note = f"All results in this folder rest on synthetic weather: {weather.origin}.\n"
        write_atomically(folder / SYNTHETIC_NOTE, note.encode())
