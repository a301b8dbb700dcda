"""Subgradient ascent for Lagrangian duals. Any multipliers give a valid bound, so it may stop at any time."""

from collections.abc import Callable
from math import inf

import numpy as np

from floor2door.solve.instance import Floats

Dual = Callable[[Floats], tuple[float, Floats]]
"""From multipliers to the dual's value and a subgradient."""
MOMENTUM, MEMORY = 0.8, 0.97
STEPS_PER_CHECK = 20
LARGEST = 1e5
"""A multiplier's most, over its scale. Where no plan exists, it would grow without end."""


class Ascent:
    """Adam's rule (Kingma and Ba), with steps in proportion to each multiplier's size plus its `scale`.

    A step does not depend on the size of the subgradient, so the units of the data don't matter.
    """

    def __init__(self, start: Floats, scale: Floats, lower: Floats, upper: Floats | float = inf) -> None:
        self.multipliers, self.scale, self.lower = start, scale, lower
        self.upper = np.minimum(upper, LARGEST * scale)
        self._mean, self._square, self._weight = np.zeros(len(start)), np.zeros(len(start)), 0.0

    def climb(
        self, dual: Dual, rates: Floats, stop: Callable[[], bool] = lambda: False
    ) -> tuple[float, Floats]:
        """Take a step at each rate. Returns the best value on the way, and its multipliers."""
        best, best_multipliers = -inf, self.multipliers
        for number, rate in enumerate(rates.tolist(), 1):
            value, gradient = dual(self.multipliers)
            if value > best:
                best, best_multipliers = value, self.multipliers
            if number % STEPS_PER_CHECK == 0 and stop():
                break
            self._step(gradient, rate)
        return best, best_multipliers

    def _step(self, gradient: Floats, rate: float) -> None:
        self._mean += (1 - MOMENTUM) * (gradient - self._mean)
        self._square += (1 - MEMORY) * (gradient * gradient - self._square)
        self._weight += (1 - MEMORY) * (1 - self._weight)
        direction = self._mean / np.sqrt(self._square / self._weight + 1e-30)
        step = rate * direction * (np.abs(self.multipliers) + self.scale)
        self.multipliers = np.clip(self.multipliers + step, self.lower, self.upper)
