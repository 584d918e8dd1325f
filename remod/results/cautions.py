"""What a reader must know of how a search went, for the log and the report."""

from collections.abc import Iterator, Mapping
from typing import Any

_REMEDIES = {
    "max_evaluations": ("its budget of evaluations", " with a higher --max-evaluations"),
    "time_limit": ("its time limit", ""),
}


def search_cautions(summary: Mapping[str, Any]) -> Iterator[str]:
    if (reason := str(summary.get("stopped_by"))) in _REMEDIES:
        limit, how = _REMEDIES[reason]
        yield (
            f"The search reached {limit} before it had settled, so a cheaper plan may exist. "
            f"`remod resume`{how} goes on."
        )
    if failed := summary.get("failed_linear_programmes"):
        yield (
            f"{failed} of the warm start's linear programmes failed, so the plan may be far from "
            "the cheapest. Look for extreme values in the scenario."
        )
