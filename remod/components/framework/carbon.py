"""The two carriers of CO2, both in kt an hour: that of the air, and what has been captured.

    net CO2 = fossil fuels bought + emitted - captured + used + given
    stored  = captured - used

Captured CO2 that is used counts as emitted again, as a fuel made of it displaces a fossil one. The
yearly accounts charge for what is stored, and limit it.
"""

from remod.components.framework.balance import Balance, Carrier, Remedy
from remod.components.framework.books import CAPTURED, EMITTED, USED, Book
from remod.components.framework.constants import CAPTURED_CO2, CO2
from remod.tracing.functions import maximum


class Air(Balance):
    """To supply it is to emit, and to use it is to capture."""

    def supply(self, owner: str, amount: float) -> None:
        self.world.add(Book.CO2, EMITTED, owner, maximum(amount, 0.0))
        self.world.add(Book.CO2, CAPTURED, owner, -maximum(-amount, 0.0))


class Captured(Balance):
    """What is supplied to it is a source's own CO2, captured before it reaches the air."""

    def supply(self, owner: str, amount: float) -> None:
        self.world.add(Book.CO2, EMITTED, owner, maximum(amount, 0.0))
        self.world.add(Book.CO2, CAPTURED, owner, -maximum(amount, 0.0))
        self.world.add(Book.CO2, USED, owner, maximum(-amount, 0.0))


CARBON_CARRIERS = (
    Carrier(CO2, "kt", "year", Remedy, Remedy, Air),
    Carrier(CAPTURED_CO2, "kt", "year", Remedy, Remedy, Captured),
)
