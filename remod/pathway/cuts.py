"""Groups of regions, with the corridors that lead into them.

Corridors can meet all regions' needs just if, for every connected group, the sum of its needs is at
most the capacity into it (by max-flow min-cut).
"""

from typing import NamedTuple

from remod.scenario.regions.layout import Layout

# Beyond so many, larger groups are left out, but for those that no corridor leads into.
MOST_CUTS = 150


class Cut(NamedTuple):
    regions: tuple[str, ...]
    corridors: tuple[str, ...]


def cuts(layout: Layout, carrier: str) -> list[Cut]:
    ends = {link.name: {link.start, link.end} for link in layout.links if link.carrier == carrier}

    def cut(group: set[str]) -> Cut:
        crossing = (name for name, pair in ends.items() if len(pair & group) == 1)
        return Cut(tuple(sorted(group)), tuple(crossing))

    found, of_a_size = list[Cut](), [cut({region}) for region in layout.regions]
    while of_a_size:
        is_kept = len(found) + len(of_a_size) <= MOST_CUTS
        found += (each for each in of_a_size if is_kept or not each.corridors)
        reach = None if is_kept else 1
        larger = ({*x.regions} | ends[name] for x in of_a_size for name in x.corridors[:reach])
        of_a_size = sorted({*map(cut, larger)})
    return found
