"""From the regions' rows of a kernel to the nation's, and back.

All regions run one traced year. To the rest of the model they look like one node, whose sited
stocks, states and needs are named `owner@region`, and whose other results are sums.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from remod.components.framework.books import TIGHT, Book, Key
from remod.components.framework.places import at
from remod.scenario.regions.layout import Layout
from remod.tracing.kernel import Array, Kernel

_BY_REGION = (Book.STATE, Book.BACKUP_NEED, Book.DRAWN_DOWN)


def outside(key: Key, region: str, sited: Collection[str] = ()) -> Key:
    """The nation's name for a region's number."""
    is_own = key.book in _BY_REGION or (key.book in (Book.STOCK, Book.MEAN) and key.owner in sited)
    is_own |= key[:2] == (Book.STEERING, TIGHT)
    return key._replace(owner=at(key.owner, region)) if is_own else key


def national(by_region: Mapping[str, Mapping[Key, Any]]) -> dict[Key, Any]:
    found: dict[Key, Any] = {}
    for region, figures in by_region.items():
        for key, value in figures.items():
            key = outside(key, region)
            found[key] = found[key] + value if key in found else value
    return found


def outer_rows(keys: Sequence[Key], layout: Layout) -> tuple[tuple[Key, ...], Array]:
    """The nation's keys, and the position among them by `[row, region]`."""
    rows: dict[Key, int] = {}
    outer = ([outside(key, r, layout.sited) for r in layout.regions] for key in keys)
    positions = [[rows.setdefault(key, len(rows)) for key in each] for each in outer]
    return tuple(rows), np.array(positions, np.int64).reshape(-1, len(layout.regions))


class RegionalKernel:
    """Runs like a `Kernel`, on the nation's rows. `rows` are those of `outer_rows`, for inputs,
    outputs and hourly results. Of the `kernels`, the narrowest that has enough lanes is used."""

    def __init__(self, kernels: Sequence[Kernel], rows: Sequence[Array], carried: Array) -> None:
        self._kernels, self._rows, self._carried = kernels, rows, carried
        self._kernel = kernel = kernels[-1]
        self.program, self.dtype = kernel.program, kernel.dtype
        self.width = kernel.width // kernel.program.places

    @property
    def function(self) -> Any:
        return self._kernel.function

    def prepare_series(self, series: Array) -> Array:
        return self._kernel.prepare_series(series)

    def run_apart(self, inputs: Array, *conditions: Array) -> list[Array]:
        """For at most `width` lanes. Outputs and hourly results end in `[row, region, lane]`."""
        used, places = inputs.shape[2], self.program.places
        kernel = next(each for each in self._kernels if each.width >= used * places)
        spread = inputs[:, :, np.arange(kernel.width // places).clip(max=used - 1)][
            :, self._rows[0]
        ]
        parameters, series, weather = conditions
        lanes = spread.reshape(*spread.shape[:2], -1)
        results = kernel.run(lanes, parameters, series, weather, self._carried)
        apart = (places, kernel.width // places)
        return [each.reshape(*each.shape[:-1], *apart)[..., :used] for each in results]

    def run(
        self, inputs: Array, parameters: Array, series: Array, weather: Array, carried: Array
    ) -> tuple[Array, Array]:
        """It knows what is `carried`. Sums are in float64."""
        cuts = range(0, inputs.shape[2], self.width)
        parts = [
            self.run_apart(inputs[:, :, i : i + self.width], parameters, series, weather)
            for i in cuts
        ]
        outputs, hourly = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
        return _summed(outputs, self._rows[1]), _summed(hourly, self._rows[2])


def _summed(apart: Array, rows: Array) -> Array:
    sums = np.zeros((*apart.shape[:-3], rows.max(initial=-1) + 1, apart.shape[-1]))
    for region, own in enumerate(rows.T):
        sums[..., own, :] += apart[..., region, :]
    return sums
