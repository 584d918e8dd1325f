"""Uses the remod command beside this interpreter as a new user would, in the given folder."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

SECTIONS = [
    *("Supply", "Heat and transport", "Cost and CO₂", "Energy flows", "Hours"),
    *("Plants", "Search", "About this run"),
]
folder = Path(sys.argv[1])


def remod(line: str, *exit_codes: int) -> None:
    done = subprocess.run(
        [Path(sys.executable).with_name("remod"), *line.split()],
        cwd=folder,
        env=os.environ | {"REMOD_CACHE_DIR": str(folder / "kernels")},
        capture_output=True,
        text=True,
    )
    if done.returncode not in exit_codes or re.search(
        r"Traceback|\wWarning|error: no", done.stderr
    ):
        sys.exit(f"remod {line}: exit code {done.returncode}\n{done.stdout}{done.stderr}")


remod("optimize -h", 0)
remod("optimize power-only", 2)
remod("optimize power-only --set co2.reduction=0.9 --out small", 0)
remod("explain small --out why", 0)
remod("export small --format xlsx", 0)
# So short a search need not be feasible.
remod("optimize germany --out run --max-evaluations 600", 0, 3)
assert "failed_linear_programmes" not in json.loads((folder / "run/summary.json").read_bytes())
page = (folder / "run/report.html").read_text(encoding="utf-8")
found = re.findall(r"<h2[^>]*>(.+?)</h2>", page)
assert [title for title in found if title != "Explanation"] == SECTIONS, found
assert "Total cost 2015-2050" in page  # the overview, which has no heading
print("A German search ended with all sections of its report.")
