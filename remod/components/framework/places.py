"""How something that is in one region or corridor is named."""

MARK = "@"
# In tables, the region of what belongs to none.
NATIONAL = "national"


def at(name: str, place: str) -> str:
    return f"{name}{MARK}{place}" if place else name
