"""Components with a stock that is bought, ages and retires, and sectors with a fixed total."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from remod.components.framework.base import Component, Spec
from remod.components.framework.declarations import OMITTED, constant, link, other, parameter
from remod.tracing.functions import ratio

# A number by year (under the key None), plus so much per unit of some technologies' stock.
Linear = dict[str | None, Any]


class Technology(Component):
    """A stock of something, in `unit`. Its costs and limits act on the plan, not in the hour."""

    unit: ClassVar[str] = "GW_el"
    price_unit: ClassVar[str] = "EUR/kW_el"
    # Million EUR per unit of stock at a price of 1.
    price_scale: ClassVar[float] = 1.0
    # Whether the price is a yearly cost already, with neither annuity nor upkeep to add.
    is_levelised: ClassVar[bool] = False
    stock_parameter: ClassVar[str] = "installed_capacity"
    follow_parameter: ClassVar[str] = ""  # multiplies the weights of `follows`

    stock: float
    purchase_price: float = parameter("{price}", "Price of a new unit.", 0)
    service_life: float = parameter("a", "Service life of a new unit.", 100, low=1, high=1000)
    om_share: float = parameter("%", "Yearly upkeep as a share of the price.", 0)
    interest_rate: float = parameter("%", "Nominal; by default `economics.interest_rate`.", None)
    price_change_purchase: float = parameter(
        "%",
        "Nominal yearly change on top of the given prices; by default inflation.",
        None,
        low=-50,
    )
    price_change_om: float = parameter(
        "%", "Nominal yearly change of upkeep; by default inflation.", None, low=-50
    )
    min_deployment: float = parameter("{deployment}", "Least addition in a planned year.", 0)
    max_deployment: float = parameter(
        "{deployment}", "Most net growth in a planned year, or most market share.", None
    )
    total: float = parameter("{stock}", "Most stock.", None)
    min_stock: float = parameter("{stock}", "Least stock in planned years.", None)
    installed_capacity: float = parameter("{stock}", "A given stock, not optimised.", None)
    allowed: bool = other("flag", "", "Whether planned years may add any.", True)
    initial_stock: float = constant("{stock}", "Stock in `years.stock`.", 0)
    commissioned = other(
        "by_year", "{stock}", "That stock's ages, as weights by year; by default even."
    )
    actual_stock = other("by_year", "{stock}", "Stock reached in years that are not planned.")
    follows = other("weights", "", "Not optimised: stock needed per unit of other technologies.")

    @classmethod
    def size(cls, spec: Spec, specs: Mapping[str, Spec]) -> Linear:
        """Million EUR per unit of stock at a price of 1."""
        return {None: cls.price_scale}


class Sector(Component):
    """A demand that its members, together, always meet in full (thesis section 5.2)."""

    is_source = True

    reference: "Member | None" = link("member", "Members cost their excess over this one.", None)
    upkeep_on_extra_price: bool = other(
        "flag", "", "A member's `om_share` applies to that excess, not to its whole price.", False
    )

    @classmethod
    def required_stock(cls, spec: Spec | Mapping[str, Any]) -> Any:
        """The members' total stock. Takes the spec or the component's attributes."""
        raise NotImplementedError

    def weight(self, member: "Member") -> float:
        """The part of the total that a member serves, in units of stock."""
        members = [m for m in self.world.all(Member) if m.sector is self]
        total = self.required_stock(vars(self))
        return member.stock * ratio(total, sum(m.stock for m in members))


class Member(Technology):
    """A technology that competes for a sector's yearly replacements."""

    kind = "member"
    # Whether it comes on top of the sector's reference technology instead of replacing it.
    keeps_reference: ClassVar[bool] = False

    initial_stock = installed_capacity = min_stock = follows = OMITTED
    sector: Sector
    initial_share: float = parameter("%", "Share of the sector in `years.stock`.", 0)
    max_share: float = parameter("%", "Most share of the sector's stock.", 100)

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        for name in ("min_deployment", "max_deployment"):
            if spec[name] is not None and spec[name].max() > 1:
                yield f"{name} is a market share and reaches {100 * spec[name].max():g} %"


class Successor(Technology):
    """Each of its units takes the place of one of another technology."""

    takes_from: Technology | None

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        yield from super().faults(spec, specs)
        if (host := specs.get(spec.get("takes_from"))) is None:
            return
        if host.get("takes_from") or host.get("follows") or "follows" not in host.values:
            yield f"cannot take from {host.name}, which is sized by other technologies"
        if any(spec.get(name) is not None for name in ("installed_capacity", "follows")):
            yield "takes from another plant, and so has neither installed_capacity nor follows"
        if spec.get("initial_stock"):
            yield f"has an initial_stock; give what is left of {host.name} as that plant's own"


class Infrastructure(Technology):
    """A grid that follows the stock that it connects, and stays for its own life."""

    kind = "grid"
    unit, price_unit, follow_parameter = "GW", "EUR/kW", "grid_capacity_ratio"

    grid_capacity_ratio: float = parameter("-", "GW of grid per GW connected.", 1)
