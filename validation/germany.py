"""Whether `germany` lasts beyond 2050, and its price of CO2 is what a tighter path costs."""

from validation.runner import Case

SHIFT_MT = 5


def _shifted(mt: float) -> dict[str, float]:
    return {"co2.start_mt": 732.6 + mt, "co2.reduction": 0.9 - mt / 990}


CASES = [
    Case("germany", "germany"),
    Case("germany-2060", "germany-2060"),
    Case("germany-bau", "germany-bau", is_searched=False),
    Case("germany-tighter", "germany", _shifted(-SHIFT_MT)),
    Case("germany-looser", "germany", _shifted(SHIFT_MT)),
    Case("germany-base", "germany-base"),
    Case("germany-no-tail", "germany", {"economics.tail_years": 0}, "germany"),
    Case("germany-no-mean", "germany", {"co2.mean_over_years": 1}, "germany"),
    Case(
        "germany-in-deficits",
        "germany",
        {"technologies.electrolysis.avoids_deficits": False},
        "germany",
    ),
]
