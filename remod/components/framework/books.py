"""The name of every number that goes into a simulated year, or comes out of it."""

from enum import StrEnum
from typing import NamedTuple


class Book(StrEnum):
    # What differs between plans, and what one year leaves to the next.
    STOCK = "stock"
    MEAN = "mean"  # of a parameter, over a stock's vintages
    TUNABLE = "tunable"
    SETTING = "setting"  # by its dotted key
    STATE = "state"
    # Booked in each hour. All but the last are summed over the year.
    FLOW = "flow"  # of a carrier; supply is positive
    COST = "cost"
    CO2 = "co2"  # besides that of bought fuels
    INDICATOR = "indicator"
    UNSERVED = "unserved"  # by unit and balance
    HOURLY = "hourly"
    # Reported after the last hour, for the yearly accounts.
    SUM = "sum"  # of a whole book, or of a part of that of CO2
    NET_USE = "net use"  # of a fuel
    USE = "use"  # of a fuel, by a sector of the CO2 limit or, with no owner, by all
    BACKUP_NEED = "back-up need"  # GW; also booked in each hour
    LIMIT = "limit"  # GWh beyond it
    STEERING = "steering"  # penalised as those are, but no plan is infeasible for it
    PIPED = "piped"  # what a corridor can make up for of a region's TIGHT
    DRAWN_DOWN = "drawn down"  # GWh by which a seasonal store ends the year lower
    # Worked out by those accounts.
    PURCHASE = "purchase"


class Key(NamedTuple):
    """`item` is a carrier, quantity or attribute, and `owner` a technology or other part."""

    book: Book
    item: str = ""
    owner: str = ""


SUMMED = (Book.FLOW, Book.COST, Book.CO2, Book.INDICATOR, Book.UNSERVED)
REPORTED = (
    *(Book.SUM, Book.NET_USE, Book.USE, Book.UNSERVED, Book.BACKUP_NEED),
    *(Book.LIMIT, Book.STEERING, Book.PIPED, Book.DRAWN_DOWN),
)
OPERATING_COST, DIRECT_CO2 = Key(Book.SUM, Book.COST), Key(Book.SUM, Book.CO2)
# Items in the book of CO2. What is captured is negative, and stored unless it is used.
EMITTED, CAPTURED, USED, GIVEN = "emitted", "captured", "used", "given"
LEFT_TO_STORE = Key(Book.SUM, CAPTURED)
TIGHT = "supply is tight"  # an item of steering
LEVEL = "level"  # a store's item in the hourly book
