"""Hourly inputs: weather years, and the demand and supply profiles derived from them."""

HOURS_PER_YEAR = 8760
# A derived series. The colon keeps it apart from the names that users give theirs.
HOUR_OF_WEEK = "clock:hour_of_week"


def regional_column(name: str, region: str) -> str:
    """The weather column that holds one region's own series."""
    return f"{name}@{region}"


def split_column(column: str) -> tuple[str, str]:
    """The series and the region of a weather column. A national one has the region ""."""
    name, _, region = column.partition("@")
    return name, region
