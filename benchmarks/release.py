"""The whole command, report included, beside another remod: time, memory and cost.

Each of the two begins with an empty kernel cache, and has the machine to itself. The other one's
`germany` is today's `germany-base`, so the case `germany` sets the two default runs side by side.
It explains nothing, so this one is timed without its explanation, and again with it.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from common import arguments

AS_IN_THE_THESIS = (
    "--set operation.controlled_charging_share=0 --set operation.v2g_depth=0 "
    "--set operation.heat_strategy=heat --set technologies.hydrogen_storage_energy.reserve=0"
)
IMPORTS = " ".join(
    f"--set technologies.{fuel}_import.allowed=true"
    for fuel in ("hydrogen", "methane", "liquid_fuel")
)
CASES = {
    "germany": "germany {weather}",
    "base": "germany-base {weather}",
    "base-75": f"germany-base {AS_IN_THE_THESIS} --set co2.reduction=0.75",
    "base-95-imports": f"germany-base {{weather}} {AS_IN_THE_THESIS} {IMPORTS} "
    "--set co2.reduction=0.95",
    "robust-power": "power-only {weather} --set years.first=2021 --set co2.start_year=2021 "
    "--set co2.start_mt=250 --set weather.robustness=worst",
}


def timed(python: str, options: list[str], folder: Path) -> tuple[float, float, dict]:
    folder.mkdir(parents=True)
    command = [python, "-m", "remod", "optimize", *options, "--out", "run"]
    environment = os.environ | {"REMOD_CACHE_DIR": str(folder.absolute() / "kernels")}
    started = time.perf_counter()
    with (folder / "log.txt").open("w") as log:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        *_, usage = os.wait4(process.pid, 0)
    seconds, summary = time.perf_counter() - started, (folder / "run/summary.json").read_bytes()
    return seconds, usage.ru_maxrss / 2**20, json.loads(summary)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("release", help="the Python of an environment with the other remod")
    parser.add_argument("out", type=Path, help="a new folder")
    parser.add_argument("cases", nargs="*", default=CASES)
    given = parser.parse_intermixed_args()
    weather = ["--weather", str(given.weather.absolute())] if given.weather else []
    print("| Case | Seconds | Ratio | Explained | Ratio | bn EUR | Change | Feasible | GB |")
    for name in given.cases:
        options = [x for word in CASES[name].split() for x in (weather if "{" in word else [word])]
        folder = given.out / name
        (slow, _, old), (fast, _, new), (whole, memory, _) = (
            timed(
                given.release, [options[0].removesuffix("-base"), *options[1:]], folder / "release"
            ),
            timed(sys.executable, [*options, "--no-explain"], folder / "now"),
            timed(sys.executable, options, folder / "explained"),
        )
        before, now = old["total_cost_bn_eur"], new["total_cost_bn_eur"]
        print(
            f"| {name} | {slow:.0f} → {fast:.0f} | {slow / fast:.1f} "
            f"| {whole:.0f} | {slow / whole:.1f} | {before:,.1f} → {now:,.1f} "
            f"| {now / before - 1:+.2%} | {old['feasible']} → {new['feasible']} | {memory:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
