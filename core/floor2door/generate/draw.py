"""The random parts that the recipes share."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from floor2door.model import Machine, Mode, Site, Step


class Draw:
    def __init__(self, seed: int) -> None:
        # Unlike NumPy's newer generators, this one's stream is the same in every release.
        self._random = np.random.RandomState(seed)

    def whole(self, low: float, high: float) -> float:
        """A whole number from `low` to `high`, both included."""
        return float(self._random.randint(int(low), int(high) + 1))

    def index(self, count: int) -> int:
        return int(self._random.randint(count))

    def chance(self, probability: float) -> bool:
        return bool(self._random.random_sample() < probability)

    def symmetric_minutes(self, sites: int, low: int, high: int) -> NDArray[np.float64]:
        """Independent travel times, which may break the triangle inequality."""
        upper = np.triu(self._random.randint(low, high + 1, (sites, sites)), 1).astype(np.float64)
        return upper + upper.T

    def plane_minutes(self, sites: int, side: float) -> NDArray[np.float64]:
        """Rounded distances between random points of a square."""
        x, y = self._random.uniform(0, side, (2, sites))
        minutes: NDArray[np.float64] = np.rint(np.hypot(x[:, None] - x, y[:, None] - y))
        return minutes


def names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def plant_and_customers(customers: Iterable[str], loading_minutes: float = 0.0) -> tuple[Site, ...]:
    return (Site("plant", "plant", loading_minutes), *(Site(name) for name in customers))


def one_step(machines: Iterable[Machine], minutes: float) -> tuple[Step, ...]:
    """A single step that takes equally long on every machine."""
    return (Step(1, tuple(Mode(machine.id, minutes) for machine in machines)),)
