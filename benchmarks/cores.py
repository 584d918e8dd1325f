"""What more cores would gain, computed from the task times of real runs of `germany`.

Tasks go to the first free core in their order, and all else is taken as serial. The computation is
checked against two real cores and a Dask cluster on loopback, which needs the extra [cluster].
"""

import heapq
import time
from collections.abc import Iterable
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
from common import arguments

import remod

CORES = (2, 16, 64)
# About the first cycle of the warm start.
CHECK_EVALUATIONS = 700


def span(tasks: Iterable[float], cores: int) -> float:
    free = [0.0] * cores
    for seconds in tasks:
        heapq.heapreplace(free, free[0] + seconds)
    return max(free)


def seconds(scenario: remod.Scenario, **options: object) -> float:
    started = time.perf_counter()
    remod.optimize(scenario, **options)
    return time.perf_counter() - started


def profile(
    scenario: remod.Scenario, cut_for: int, **options: object
) -> tuple[float, list[list[float]]]:
    """On one core: the serial seconds, and those of each task, as cut for so many cores."""
    calls: list[list[float]] = []

    @contextmanager
    def timing_workers(shared, *_):
        def run(function, tasks):
            results, ends = [], [time.perf_counter()]
            for task in tasks:
                results.append(function(shared, *task))
                ends.append(time.perf_counter())
            calls.append(np.diff(ends).tolist())
            return results

        yield run

    with patch("remod.problem.pathway.workers", timing_workers):
        total = seconds(scenario, jobs=cut_for, **options)
    return total - sum(map(sum, calls)), calls


def computed(serial: float, calls: list[list[float]], cores: int) -> float:
    return serial + sum(span(tasks, cores) for tasks in calls)


def one_search(scenario: remod.Scenario) -> None:
    serial, calls = profile(scenario, max(CORES))
    whole, probes = computed(serial, calls, 1), [len(tasks) for tasks in calls if len(tasks) > 8]
    print(
        f"One core: {whole:.0f} s, {serial:.0f} serial; {min(probes)} to {max(probes)} probe tasks"
    )
    print(
        *(f"{n} cores, computed: {whole / computed(serial, calls, n):.1f} x" for n in CORES),
        sep="\n",
    )


def check(scenario: remod.Scenario) -> None:
    from distributed import LocalCluster

    short = {"max_evaluations": CHECK_EVALUATIONS}
    serial, calls = profile(scenario, 2, **short)
    one, two = (computed(serial, calls, cores) for cores in (1, 2))
    print(f"{one:.1f} s on one core; {two:.1f} s computed for two")
    print(f"Two real cores: {seconds(scenario, jobs=2, **short):.1f} s")
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        seconds(scenario, max_evaluations=1, scheduler=cluster.scheduler_address)
        taken = seconds(scenario, scheduler=cluster.scheduler_address, **short)
    print(f"Two Dask workers: {taken:.1f} s")


def many_starts(scenario: remod.Scenario, out: Path) -> None:
    """Larger numbers of starts are drawn from the times of eight."""
    total = seconds(scenario, starts=8, jobs=2, out=out)
    runs = [remod.load_run(out / f"starts/{n}") for n in range(1, 9)]
    costs, times = np.array([(r.total_cost_bn_eur, r.summary["wall_seconds"]) for r in runs]).T
    print(f"Costs {costs.round(1)}; feasible {sum(r.feasible for r in runs)}; {times.round()} s")
    print(
        f"Spread {costs.max() / costs.min() - 1:.2%}; the default {costs[0] / costs.min() - 1:+.2%}"
    )
    serial, random = total - span(times, 2), np.random.default_rng(0)
    print(f"Two real cores: {total:.0f} s, {times.sum() / total:.2f} x; {serial:.0f} s serial")
    for count in (64, 256):
        draws = random.choice(times, (100, count))
        gain = np.mean([tasks.sum() / (span(tasks, 64) + serial) for tasks in draws])
        print(f"{count} starts on 64 cores, computed: {gain:.0f} x")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--starts", type=Path, metavar="DIR", help="measure eight starts instead")
    given = parser.parse_args()
    scenario = remod.load_scenario("germany-base", weather=given.weather)
    remod.optimize(scenario, max_evaluations=1)
    if given.starts:
        many_starts(scenario, given.starts)
    else:
        one_search(scenario)
        check(scenario)


if __name__ == "__main__":
    main()
