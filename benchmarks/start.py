"""Time and memory from a new process to the first evaluated population of `germany`."""

import os
import subprocess
import sys
import tempfile
import time

from common import arguments

FIRST_POPULATION = """
import resource, sys, numpy, remod
from remod.pathway.model import Model
from remod.problem.pathway import pathway_problem
model = Model(remod.load_scenario("germany-base", weather=sys.argv[1] or None))
with pathway_problem(model) as problem:
    problem.score(numpy.tile(model.like_for_like().vector(), (16, 1)))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
"""


def main() -> None:
    weather = arguments(__doc__).parse_args().weather
    with tempfile.TemporaryDirectory() as cache:
        for name in ("empty cache", "cached", "cached"):
            started = time.perf_counter()
            megabytes = subprocess.check_output(
                [sys.executable, "-c", FIRST_POPULATION, str(weather or "")],
                env=os.environ | {"REMOD_CACHE_DIR": cache},
                text=True,
            )
            print(f"{name}: {time.perf_counter() - started:.1f} s, {megabytes.strip()} MB")


if __name__ == "__main__":
    main()
