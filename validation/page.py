"""Works out from the runs what the page's template asks for."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from validation import (
    audit,
    causes,
    deficits,
    findings,
    germany,
    hindcast,
    ise_2020,
    net_zero,
    outside,
    published,
    regions,
    sensitivity,
)
from validation.cases import SCENARIOS, counted
from validation.markdown import number, table
from validation.runner import Runs


def _range(found: Sequence[pd.Series]) -> str:
    values = pd.Series([value for each in found for value in each], dtype=float)
    if values.empty:
        return "\N{EN DASH}"
    ends = (number(end, 2 if abs(end) < 5 else 0) for end in (values.min(), values.max()))
    return " to ".join(dict.fromkeys(ends))


def _audit(runs: Runs) -> dict[str, str]:
    plans = {name: runs[name] for name in SCENARIOS if name != "bau" and runs[name].feasible}
    rows = []
    for check in audit.OF_ANY_YEAR + audit.OF_A_PATH:
        found = [check.measure(run) for run in plans.values()]
        beyond = sum(not values.between(check.low, check.high).all() for values in found)
        own = [check.measure(runs[name]) for name in ("germany", net_zero.NAME)]
        verdicts = (
            _range([x]) if x.between(check.low, check.high).all() else f"**{_range([x])}**"
            for x in own
        )
        rows.append([check.what, check.bounds, *verdicts, _range(found), str(beyond)])
    return {
        "audited": str(len(plans)),
        "audit": table(
            [
                "Check",
                "Plausible:",
                "`germany`:",
                "`germany-2045`:",
                "Thesis's cases:",
                "Of those, beyond:",
            ],
            rows,
        ),
    }


def placeholders(made: Runs, weather: Path, when2heat: Path) -> dict[str, Any]:
    runs = {**made, **{name: made[best] for name, best in counted(made).items()}}
    by_weather = deficits.by_weather(runs["85"])
    rows = list(published.rows(runs, by_weather))
    return dict(
        count=len(made.keys() - {regions.NAME}),
        random_verdict="; ".join(runs["90-random"].summary["shortfalls"]) or "it holds too",
        highs=runs["germany"].summary["versions"]["highspy"],
        score=published.score(rows),
        **findings.placeholders(runs),
        published=published.section(rows),
        **causes.costs(runs),
        **causes.hydrogen(runs, by_weather),
        **causes.operation(runs),
        **causes.flatness(made),
        **germany.placeholders(runs),
        hindcast=hindcast.section(runs),
        **net_zero.placeholders(runs),
        **regions.placeholders(runs),
        **ise_2020.placeholders(runs),
        screened=len(sensitivity.ESTIMATES),
        ranking_price=sensitivity.RANKING_EUR_PER_T,
        searched=sensitivity.SHOWN,
        sensitivity=sensitivity.section(runs),
        **_audit(runs),
        when2heat=outside.building_heat(weather, when2heat),
        reported=outside.reported_co2(runs),
    )
