"""How a kind of component declares its parameters and its state."""

import math
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

REQUIRED: Any = object()
# In place of an inherited parameter that a kind does not have.
OMITTED: Any = None
Sort = TypeVar("Sort")
Form = Literal["number", "constant", "text", "flag", "link", "weights", "by_year"]


@dataclass(frozen=True)
class Parameter:
    """One table entry. From these come the input checks and the reference page."""

    unit: str
    meaning: str
    default: Any
    form: Form = "number"
    low: float = 0.0
    high: float = math.inf
    by_vintage: bool = False
    choices: tuple[str, ...] = ()
    # The mean over vintages is that of the units alive. Eq. 5.1 lets mean ones retire instead.
    retires_oldest: bool = False


@dataclass(frozen=True)
class State:
    """A number that lasts from hour to hour."""

    start: float
    carried: bool
    seasonal: bool = False


def declared(cls: type, sort: type[Sort]) -> dict[str, Sort]:
    """A class's declarations of one sort, those of its bases first."""
    names = dict.fromkeys(name for base in reversed(cls.__mro__) for name in vars(base))
    return {name: value for name in names if isinstance(value := getattr(cls, name, None), sort)}


def parameter(
    unit: str,
    meaning: str,
    default: float | None = REQUIRED,
    *,
    low: float = 0.0,
    high: float | None = None,
    by_vintage: bool = False,
) -> Any:
    """A number that may change by year. The component sees percentages as fractions.

    With `by_vintage` the table gives the value of new units, and the component sees the mean of
    its stock (thesis eq. 5.1).
    """
    if high is None:
        high = 100.0 if unit == "%" else math.inf
    return Parameter(unit, meaning, default, low=low, high=high, by_vintage=by_vintage)


def efficiency(meaning: str, default: float | None = REQUIRED) -> Any:
    """A percentage by vintage. Values below 1.5 are refused: they are fractions typed in error."""
    return parameter("%", meaning, default, low=1.5, by_vintage=True)


def constant(
    unit: str, meaning: str, default: float = REQUIRED, *, low: float = 0, high: float = math.inf
) -> Any:
    """A number that is the same in all years."""
    return Parameter(unit, meaning, default, "constant", low, high)


def text(meaning: str, default: str | None = REQUIRED, *, choices: tuple[str, ...] = ()) -> Any:
    return Parameter("", meaning, default, "text", choices=choices)


def other(form: Form, unit: str, meaning: str, default: Any = None) -> Any:
    """A flag, or a mapping by year or by technology."""
    return Parameter(unit, meaning, default, form)


def link(kind: str, meaning: str, default: None = REQUIRED) -> Any:
    """The name of another technology, of the given kind. The component sees that component."""
    return Parameter("", meaning, default, "link", choices=(kind,))


def state(start: float = 0.0, *, carried: bool = True, seasonal: bool = False) -> Any:
    """A number that lasts from hour to hour and, if `carried`, from year to year.

    A `seasonal` one is the level of a store that holds enough for one year's plan to matter to the
    next, so that the warm start links the years through it.
    """
    if seasonal and not carried:
        raise ValueError("a seasonal state must be carried")
    return State(start, carried, seasonal)
