import gc
import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_configure(config):
    """Kernels are kept among pytest's own files, never in the user's cache."""
    cache = config.rootpath / ".pytest_cache" / "kernels"
    os.environ["REMOD_CACHE_DIR"] = str(cache)
    os.environ.pop("REMOD_ALLOW_PLUGINS", None)
    gc.set_threshold(50_000)  # tracing makes so many objects that collecting them shows


@pytest.fixture(scope="session")
def shared_data():
    """Real series, whose licences keep them out of the repository."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the real data in ../shared/data")
    return SHARED / "data"


@pytest.fixture(scope="session")
def real_weather(shared_data):
    return shared_data / "weather" / "germany_2011_2015.csv.gz"
