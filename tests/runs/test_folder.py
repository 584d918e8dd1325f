"""A run folder stands alone, and nothing in it is lost by accident."""

import errno
import gzip
import json
import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import remod
from remod.results.run import TABLES
from tests.runs.cases import assert_same, contents, small

JOBS = {
    "simulate": lambda scenario, plan=None, **options: remod.simulate(
        scenario, plan, hourly=[], **options
    ),
    "optimize": lambda scenario, plan=None, **options: remod.optimize(
        scenario, start_from=plan, hourly=[], max_evaluations=20, **options
    ),
}
each_job = pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return remod.optimize(small(), out=tmp_path_factory.mktemp("run"), max_evaluations=150)


@pytest.fixture
def folder(run, tmp_path):
    return shutil.copytree(run.folder, tmp_path / "moved")


def test_a_moved_folder_reproduces_its_run(run, folder, tmp_path):
    assert_same(remod.load_run(folder), run)
    pd.testing.assert_frame_equal(
        remod.load_run(folder).hourly[2050], run.hourly[2050], check_dtype=False, rtol=1e-14
    )
    again = remod.simulate(folder, folder / "plan.csv", out=tmp_path / "again")
    assert again.summary["input_hashes"] == run.summary["input_hashes"]
    assert again.summary["weather"]["synthetic"]
    files, originals = contents(again.folder), contents(folder)
    for name in files.keys() - {"summary.json", "convergence.csv", "SYNTHETIC_WEATHER.txt"}:
        assert files[name] == originals[name], name
    assert_same(remod.optimize(folder / "scenario.yaml"), run, TABLES)


@each_job
def test_only_force_overwrites_and_only_results(job, folder):
    (folder / "notes.txt").write_text("mine")
    (folder / "hourly_mine.csv.gz").write_text("mine")
    before = contents(folder)
    with pytest.raises(remod.InputError, match=r"remod resume.*--force"):
        job(small(), out=folder)
    assert contents(folder) == before
    job(small({"name": "second"}), out=folder, force=True)
    assert remod.load_run(folder).summary["scenario"] == "second"
    assert [path.name for path in folder.glob("hourly*")] == ["hourly_mine.csv.gz"]
    assert (folder / "notes.txt").read_text() == "mine"
    assert (folder / "checkpoint").exists() == (job is JOBS["optimize"])


@each_job
def test_force_spares_what_the_run_reads(job, folder, tmp_path):
    (tmp_path / "child.yaml").write_text("extends: moved/scenario.yaml\nweather: {file: null}")
    before = contents(folder)
    for scenario, plan, name in [
        (small(), folder, "plan.csv"),
        (tmp_path / "child.yaml", None, "scenario.yaml"),
        (small().replace(weather=folder / "weather.csv.gz"), None, "weather.csv.gz"),
    ]:
        with pytest.raises(remod.InputError, match=f"replace {name}, which this run reads"):
            job(scenario, plan, out=folder, force=True)
    assert contents(folder) == before


@each_job
@pytest.mark.parametrize("force", [False, True])
def test_the_users_own_folder_is_left_as_it_is(job, force, tmp_path):
    remod.init(tmp_path, "power-only")
    before = contents(tmp_path)
    with pytest.raises(remod.InputError, match="is no run folder" if force else "not empty"):
        job(small(), out=tmp_path, force=force)
    assert contents(tmp_path) == before


@each_job
def test_force_destroys_nothing_while_the_input_may_be_bad(job, folder, tmp_path, monkeypatch):
    before = contents(folder)
    with pytest.raises(remod.InputError, match="no such file"):
        job(small(), tmp_path / "absent.csv", out=folder, force=True)

    def fail(*_):
        raise MemoryError

    monkeypatch.setattr("remod.tracing.kernel.Kernel.run", fail)
    with pytest.raises(MemoryError):
        job(small(), out=folder, force=True)
    assert contents(folder) == before


def fill_disk(monkeypatch, after):
    written = []

    def fsync(descriptor):
        written.append(descriptor)
        if len(written) > after:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)


@each_job
def test_a_full_disk_spares_the_earlier_run(job, folder, monkeypatch):
    before = contents(folder)
    fill_disk(monkeypatch, after=3)
    with pytest.raises(remod.InputError, match="No space left"):
        job(small(), out=folder, force=True)
    assert contents(folder) == before


@pytest.mark.parametrize("after", [0, 1, 6])
def test_a_full_disk_spares_a_run_that_is_extended(after, run, folder, monkeypatch):
    with monkeypatch.context() as patch:
        fill_disk(patch, after)
        with pytest.raises(remod.InputError, match="No space left"):
            remod.resume(folder, max_evaluations=200)
    assert_same(remod.load_run(folder), run)
    assert remod.resume(folder, max_evaluations=200).summary["evaluations"] >= 200
    assert not [name for name in contents(folder) if "tmp" in name or ".new" in name]


def test_a_second_process_is_kept_out(folder):
    hold = (
        "import sys, filelock\n"
        "with filelock.FileLock(sys.argv[1]): print('held', flush=True); sys.stdin.read()"
    )
    before = contents(folder)
    command = [sys.executable, "-c", hold, folder / ".remod.lock"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        assert other.stdout.readline().strip() == b"held"
        with pytest.raises(remod.InputError, match="another remod process"):
            remod.resume(folder)
        with pytest.raises(remod.InputError, match="another remod process"):
            remod.simulate(small(), out=folder, force=True)
    assert contents(folder).keys() == before.keys()
    assert contents(folder)["summary.json"] == before["summary.json"]


def test_a_search_holds_its_folder(tmp_path):
    def intrude(_):
        with pytest.raises(remod.InputError, match="another remod process"):
            remod.simulate(small(), out=tmp_path, force=True)

    remod.optimize(small(), out=tmp_path, max_evaluations=1, hourly=[], progress=intrude)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"format_version": 2}, "needs a newer remod"), ({"co2_mt": None}, "no sound co2_mt")],
)
def test_a_summary_that_cannot_be_used(change, message, folder):
    path = folder / "summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(remod.InputError, match=message):
        remod.load_run(folder)


def test_force_knows_an_unfinished_run_without_its_lock_file(run, tmp_path):
    folder = shutil.copytree(run.folder, tmp_path / "run")
    for name in (".remod.lock", "summary.json"):
        (folder / name).unlink(missing_ok=True)
    remod.simulate(small(), out=folder, force=True, hourly=[])
    assert remod.load_run(folder).summary["evaluations"] == 1


@pytest.mark.parametrize(
    ("cell", "count", "message"),
    [(b"0" * 100, 2_100_000, "too large"), (b"a,", 20_000, "too wide"), (b"0\n", 20_000, "long")],
    ids=["size", "columns", "rows"],
)
def test_hours_are_read_within_limits(run, tmp_path, cell, count, message):
    folder = shutil.copytree(run.folder, tmp_path / "run")
    (folder / "hourly_2050.csv.gz").write_bytes(gzip.compress(cell * count, compresslevel=1))
    with pytest.raises(remod.InputError, match=message):
        remod.load_run(folder).hourly[2050]
