"""Shares power out among like units, so that none is arbitrarily first."""

from collections.abc import Mapping
from typing import TypeVar

from remod.tracing.functions import minimum, ratio

Unit = TypeVar("Unit")


def pro_rata(power: float, offers: Mapping[Unit, float]) -> list[tuple[Unit, float]]:
    """Each unit's part of `power`, in proportion to its offer and at most that."""
    share = minimum(power * ratio(1.0, sum(offers.values())), 1.0)
    return [(unit, offer * share) for unit, offer in offers.items()]
