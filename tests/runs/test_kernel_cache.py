import os
import subprocess
import sys

import pytest

SOURCE = """
from numba import njit

@njit("i8(i8)", cache=True)
def run(x):
    return 3 * x
"""
SCRIPT = f"""
from remod.tracing.cache import compiled
run = compiled({SOURCE!r})
print(run(14), "cached" if run.stats.cache_hits else "compiled")
"""


def start_together(count, **variables):
    environment = {k: v for k, v in os.environ.items() if "CACHE" not in k}
    environment |= {name: str(value) for name, value in variables.items()}
    command = [sys.executable, "-c", SCRIPT]
    started = [
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)
        for _ in range(count)
    ]
    return sorted(process.communicate()[0].strip() for process in started)


def test_one_of_several_compiles_also_after_damage(tmp_path):
    assert start_together(3, REMOD_CACHE_DIR=tmp_path) == ["42 cached", "42 cached", "42 compiled"]
    [code] = tmp_path.glob("*/__pycache__/*.nbc")
    data = bytearray(code.read_bytes())
    data[len(data) // 4] ^= 0xFF
    code.write_bytes(data)
    assert start_together(2, REMOD_CACHE_DIR=tmp_path) == ["42 cached", "42 compiled"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not find its cache by HOME")
@pytest.mark.parametrize("variable", ["HOME", "REMOD_CACHE_DIR"])
def test_a_place_that_cannot_be_written(variable, tmp_path):
    (tmp_path / "file").touch()  # nothing can be made below a file, not even by root
    assert start_together(1, TMPDIR=tmp_path, **{variable: tmp_path / "file"}) == ["42 compiled"]
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_the_code_stays_with_its_checksum_whatever_numba_is_told(tmp_path):
    places = {"REMOD_CACHE_DIR": tmp_path / "ours", "NUMBA_CACHE_DIR": tmp_path / "numba"}
    assert start_together(2, **places) == ["42 cached", "42 compiled"]
    assert [path.parts[-4] for path in tmp_path.rglob("*.nbc")] == ["ours"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ulimit")
def test_no_room_anywhere_is_named(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))"
    done = subprocess.run(
        [sys.executable, "-B", "-c", limit + SCRIPT],
        env=os.environ | {"REMOD_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert "InputError: the kernel can be written neither to" in done.stderr
