"""A whole evaluation of `germany` (stock, 36 hourly years, costs): speed, size and the processor.

Times are on one core. Whatever is compared takes turns, so that a shared machine slows all alike.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import reduce
from pathlib import Path

import numpy as np
from common import arguments

import remod
from remod.pathway.model import Model
from remod.pathway.plan_table import read_start

try:
    from remod.problem.pathway import pathway_problem
except ImportError:  # as the other side of --release
    from remod.pathway.problem import pathway_problem

# Operations are counted for so many lanes; a generation of CMA-ES has so many plans.
LANES, PLANS = 16, 64


def scorer(stack: ExitStack, model: Model, plan: Path | None) -> Callable[[], float]:
    """Milliseconds per evaluation, of random plans or of those that CMA-ES tries near a plan."""
    problem = stack.enter_context(pathway_problem(model, jobs=1))
    encoding, random = problem.encoding(plan and read_start(model, plan)), np.random.default_rng(0)
    shape = (PLANS, len(encoding.start))
    plans = encoding.decode(random.normal(0, 1e-3, shape) if plan else random.random(shape))

    def score() -> float:
        return 1000 * seconds(lambda: problem.score(plans)) / PLANS

    score()
    return score


def in_turns(*jobs: Callable[[], float], rounds: int = 9) -> list[float]:
    return np.median([[job() for job in jobs] for _ in range(rounds)], axis=0).tolist()


def with_copies(scenario: remod.Scenario, copies: int) -> remod.Scenario:
    """Every technology so many times, each copy linked to copies."""
    technologies = scenario.to_dict()["technologies"]
    settings = {}
    for copy in range(1, copies):
        for name, spec in scenario.specs.items():
            values = dict(technologies[name])
            for key, parameter in spec.kind.parameters.items():
                if values.get(key) and parameter.form == "link":
                    values[key] = f"{values[key]}_{copy}"
                elif values.get(key) and parameter.form == "weights":
                    values[key] = {f"{other}_{copy}": x for other, x in values[key].items()}
            if values["kind"] != "backup_plant":
                settings[f"technologies.{name}_{copy}"] = values
    return scenario.replace(settings)


def operations_per_hour(model: Model) -> int:
    """Of the traced hour, a product and the sum that alone uses it counted as one."""
    nodes = model.trace.simulator(LANES, "search").kernel.program.nodes
    uses = np.bincount([arg for node in nodes for arg in node.args], minlength=len(nodes))
    hourly = [n for n in nodes if n.level in (2, 3) and n.op not in ("series", "shift", "state")]
    sums = [n for n in hourly if n.op in ("add", "sub")]
    fused = sum(
        any(nodes[a].op == "mul" and nodes[a].level > 1 and uses[a] == 1 for a in n.args)
        for n in sums
    )
    return len(hourly) - fused + sum(node.op == "total" for node in nodes)


def peak_rate() -> Callable[[], float]:
    """Nanoseconds per operation on all lanes, where nothing waits and nothing is in memory."""
    from llvmlite import ir
    from numba import njit, types
    from numba.core import cgutils
    from numba.extending import intrinsic

    from remod.tracing.kernel import register_lanes

    # As many as the registers hold.
    chains, turns = 6 * (register_lanes() // 8) ** 2, 10**7

    @intrinsic
    def busy(_, x):
        def generate(context, builder, signature, args):
            vector = ir.VectorType(ir.FloatType(), LANES)
            spread = builder.insert_element(vector(None), args[0], ir.IntType(32)(0))
            other = builder.shuffle_vector(
                spread, spread, ir.VectorType(ir.IntType(32), LANES)(None)
            )
            sums = [cgutils.alloca_once_value(builder, vector([n] * LANES)) for n in range(chains)]
            with cgutils.for_range(builder, ir.IntType(64)(turns)):
                for at in sums:
                    value = builder.fadd(builder.load(at), other)
                    builder.store(
                        builder.select(builder.fcmp_ordered("<", value, other), value, other), at
                    )
            total = reduce(builder.fadd, map(builder.load, sums))
            lanes = (builder.extract_element(total, ir.IntType(32)(n)) for n in range(LANES))
            return reduce(builder.fadd, lanes)

        return types.float32(types.float32), generate

    run = njit("f4(f4)")(lambda x: busy(x))
    return lambda: 1e9 * seconds(lambda: run(1.0)) / (2 * chains * turns)


def cycle() -> Callable[[], float]:
    """Nanoseconds, from a chain of integer products and sums: three cycles and one on x86-64."""
    from numba import njit

    @njit("i8(i8)")
    def run(x):
        for _ in range(10**7):
            x = x * x + 1
        return x

    return lambda: 1e9 * seconds(lambda: run(3)) / (4 * 10**7)


def seconds(job: Callable[[], object]) -> float:
    started = time.thread_time()
    job()
    return time.thread_time() - started


def serve(job: Callable[[], float]) -> None:
    """The other side of `of_release`."""
    for _ in sys.stdin:
        print(job(), flush=True)


def of_release(stack: ExitStack, python: str, options: list[str]) -> Callable[[], float]:
    command = [python, *options, "--serve"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    child = stack.enter_context(subprocess.Popen(command, **pipes))

    def ask() -> float:
        print(file=child.stdin, flush=True)
        return float(child.stdout.readline())

    return ask


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--release", help="the Python of an environment with another remod")
    parser.add_argument("--plan", type=Path, help="a plan.csv to stay near; else random plans")
    parser.add_argument("--copies", type=int, default=10)
    parser.add_argument("--serve", action="store_true", help="as the other side of --release")
    given = parser.parse_args()
    # The release has this scenario under the name of today's default.
    scenario = remod.load_scenario(
        "germany" if given.serve else "germany-base", weather=given.weather
    )
    with ExitStack() as stack:
        score = scorer(stack, model := Model(scenario), given.plan)
        if given.serve:
            serve(score)
            return
        if given.release:
            old, new = in_turns(of_release(stack, given.release, sys.argv), score, rounds=9)
            print(f"{new:.1f} ms against the release's {old:.1f} ms: {old / new:.2f} x")

        from remod.tracing.kernel import register_lanes

        ms, limit, tick = in_turns(score, peak_rate(), cycle())
        # The four years of history are simulated only once.
        each, vectors = 1e6 * ms * LANES / (32 * 8760), LANES // register_lanes()
        count = operations_per_hour(model)
        print(
            f"{count} operations an hour: {count * vectors * tick / each:.2f} vector operations a "
            f"cycle, of {vectors * tick / limit:.2f} at most, at {1 / tick:.1f} GHz"
        )
        if given.copies > 1:
            large = Model(with_copies(scenario, given.copies))
            small, big = in_turns(scorer(stack, model, None), scorer(stack, large, None), rounds=5)
            size = len(large.inventory.names) / len(model.inventory.names)
            work = operations_per_hour(large) / count
            print(
                f"{size:.1f} x the technologies, {work:.1f} x the work: {big / small:.1f} x as long"
            )


if __name__ == "__main__":
    main()
