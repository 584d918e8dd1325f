"""CMA-ES from pycma, in an ask/tell loop whose state is plain data."""

import logging
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from remod.optimizer.problem import Encoding, Vector

log = logging.getLogger(__name__)
# Logs, archives and the last population: nothing that the next generation depends on.
_NOT_STATE = frozenset(
    {"archive", "ary", "best", "fit", "logger", "opts", "pop", "pop_sorted", "sent_solutions"}
    | {"timer", "more_to_write", "es", "inopts", "inputargs", "_stopdict", "_isotropic_mean_shift"}
)


def _numbers(owner: Any, path: str = "", depth: int = 3) -> Iterator[tuple[str, Any, str]]:
    """Every number and numeric array that pycma's objects hold, as (path, owner, attribute)."""
    for name, value in vars(owner).items():
        if name in _NOT_STATE:
            continue
        is_array = isinstance(value, np.ndarray) and value.dtype.kind in "fib"
        if is_array or isinstance(value, int | float | np.number):
            yield path + name, owner, name
        elif depth and type(value).__module__.startswith("cma.") and hasattr(value, "__dict__"):
            yield from _numbers(value, f"{path}{name}.", depth - 1)


class Evolution:
    name = "CMA-ES"

    def __init__(
        self, encoding: Encoding, step_size: float, population: int, is_full: bool, seed: list[int]
    ) -> None:
        self.encoding, self.population, self.is_full, self.seed = (
            encoding,
            population,
            is_full,
            seed,
        )
        self.generation, self._random = 0, np.random.default_rng(seed)
        self._begin(encoding.start, step_size)

    def _begin(self, mean: Vector, step_size: float) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # it would mention a missing matplotlib
            import cma
        options = {
            "popsize": self.population,
            "CMA_diagonal": not self.is_full,
            "AdaptSigma": cma.sigma_adaptation.CMAAdaptSigmaCSA,
            "CMA_mirrors": 0,
            # It would put a transform between the mean and the candidates, and into no checkpoint.
            "conditioncov_alleviate": False,
            "seed": np.nan,
            "randn": lambda *shape: self._random.standard_normal(shape),
            "verbose": -9,
            "signals_filename": "",
        }
        self._version: str = cma.__version__
        # pycma needs two variables; a spare one does no harm.
        self._strategy = cma.CMAEvolutionStrategy(
            np.resize(mean, max(len(mean), 2)), step_size, options
        )

    @property
    def centre(self) -> Vector:
        mean: Vector = self._strategy.mean[: len(self.encoding.start)]
        return np.clip(mean, self.encoding.low, self.encoding.high)

    @property
    def spread(self) -> float:
        return float(np.max(self._strategy.stds))

    def ask(self) -> Vector:
        # Each generation has its own stream, so there is no generator to save.
        self._random = np.random.default_rng([*self.seed, self.generation])
        self._asked = self._strategy.ask()
        variables = np.array(self._asked)[:, : len(self.encoding.start)]
        inside: Vector = np.clip(variables, self.encoding.low, self.encoding.high)
        self._outside = np.square(variables - inside).sum(1)
        return inside

    def tell(self, merit: Vector) -> None:
        # A pull back into the box, too slight to outweigh a real difference in merit. pycma's own
        # bounds would take longer than the simulations at this size.
        pull = 0.1 * np.subtract(*np.percentile(merit, [75, 25])) / (self._outside.mean() + 1e-30)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self._strategy.tell(self._asked, (merit + pull * self._outside).tolist())
        self._strategy.more_to_write.clear()
        self.generation += 1

    def state(self) -> dict[str, Any]:
        numbers = {path: getattr(owner, name) for path, owner, name in _numbers(self._strategy)}
        return {
            "generation": self.generation,
            "mean": self._strategy.mean,
            "step_size": float(np.median(self._strategy.stds)),
            "pycma": self._version,
            "numbers": numbers,
        }

    def restore(self, state: dict[str, Any]) -> None:
        if state["pycma"] != self._version:
            log.warning(
                "The checkpoint is from pycma %s; CMA-ES goes on from its mean and step size only",
                state["pycma"],
            )
            self._begin(state["mean"], state["step_size"])
        elif state["generation"]:
            # Some of pycma's objects come to exist only in the first generation.
            self.tell(np.arange(len(self.ask()), dtype=float))
            for path, value in state["numbers"].items():
                *owners, name = path.split(".")
                owner = self._strategy
                for attribute in owners:
                    owner = vars(owner)[attribute]
                vars(owner)[name] = value
        self.generation = state["generation"]
