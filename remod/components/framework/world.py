"""What all parts of one simulated year share: the clock, the settings and the books."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Protocol, TypedDict, TypeVar

from remod.components.framework.books import Book, Key
from remod.components.framework.declarations import State, declared
from remod.tracing.functions import minimum

Kind = TypeVar("Kind")


class Clock(Protocol):
    hour: int

    def series(self, name: str, hours_ago: int = 0) -> float:
        """A profile's value. Before a year's first hour comes its last."""

    def ahead(self, foreseen: Callable[[], float], hours: int) -> float:
        """What a function of profiles and yearly numbers will return some hours from now."""

    def pooled(self, of_region: "Callable[[World], float]") -> float:
        """The sum over all regions of a function of profiles and yearly numbers."""

    def call(self, function: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
        """Call code that a user may have written."""


class YearSettings(TypedDict):
    """This year's values of the scenario's `operation`. A switch is 0 or 1."""

    year: float
    keeps_hydrogen: float
    is_power_led: dict[str, float]  # by heat group
    ramping: float
    controlled_charging_share: float
    v2g_depth: float
    v2g_on_whole_fleet: bool
    forecast_hours: int
    safety_factor: float
    long_period_hours: int
    grid_efficiency: float
    spare_margin: float
    storage_carry_over: float
    hydrogen_carry_over: float
    hydrogen_blend_share: float
    co2_content: Callable[[str | None], float]  # t per MWh of a carrier, fossil or not


class World:
    """`hourly` holds this hour's bookings and `yearly` those made once. After the last hour,
    `totals` holds the sums."""

    def __init__(self, clock: Clock, settings: YearSettings) -> None:
        self.clock, self.settings = clock, settings
        self.parts: list[Part] = []
        self.components: dict[str, Part] = {}
        self.balances: dict[str, Part] = {}  # by carrier
        self.corridors: dict[str, Part] = {}  # likewise
        self.hourly: dict[Key, float] = {}
        self.yearly: dict[Key, float] = {}
        self.totals: Mapping[Key, float] = {}
        # All that a user's branch may change.
        self.namespaces: list[dict[Any, Any]] = [self.hourly]
        self.rule_is_running = False

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [c for c in self.components.values() if isinstance(c, kind)]

    def add(self, book: Book, item: str, owner: str, amount: float) -> None:
        if self.rule_is_running:
            raise AttributeError("a rule cannot book energy itself; call an action of a component")
        key = Key(book, item, owner)
        self.hourly[key] = self.hourly.get(key, 0.0) + amount

    def record(self, carrier: str, owner: str, supply: float) -> None:
        """Enter a flow in the results, leaving the carrier's open demand as it is."""
        self.add(Book.FLOW, carrier, owner, supply)

    def summed(self, book: Book, item: str | None = None) -> float:
        """After the last hour: the total of a book, or of one of its items."""
        return sum(x for k, x in self.totals.items() if k.book == book and item in (k.item, None))


class Part:
    """Something with state, which rules can read but change only through its actions."""

    states: ClassVar[dict[str, State]] = {}
    world: World
    name: str

    def __init_subclass__(cls) -> None:
        cls.states = declared(cls, State)

    def __init__(self, world: World, name: str) -> None:
        vars(self).update(world=world, name=name)
        world.parts.append(self)
        world.namespaces.append(vars(self))

    def __setattr__(self, attribute: str, value: Any) -> None:
        if self.world.rule_is_running:
            raise AttributeError(
                f"a rule cannot set {self.name}.{attribute}; call one of its actions, and keep "
                "numbers of your own in remod.memory()"
            )
        vars(self)[attribute] = value

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    def fit_level(self, technology: str, level: float, capacity: float) -> float:
        """What is left of a store's level at New Year; the rest is booked as lost."""
        kept = minimum(level, capacity)
        key = Key(Book.INDICATOR, "lost_at_new_year_gwh", technology)
        self.world.yearly[key] = self.world.yearly.get(key, 0.0) + (level - kept)
        return kept
