"""ε and δ in one form, and bounds that hold for a whole range of them."""

from math import inf
from typing import NamedTuple

import numpy as np

from floor2door.solve.instance import Floats, Instance

SLACK = 1e-5
"""More than the evaluator allows over a limit, and more than the noise in a time."""


class Limit(NamedTuple):
    """The orders' earliness and tardiness, with these weights, add up to at most `amount`."""

    early: Floats
    late: Floats
    amount: float


class Line(NamedTuple):
    """A bound under a limit of `amount`, and what it gains for each unit by which the limit is lower."""

    amount: float
    bound: float
    slope: float = 0.0

    def at(self, amount: float) -> float:
        if amount > self.amount:
            return -inf
        return self.bound + self.slope * (self.amount - amount) if self.slope else self.bound


def limit_on(instance: Instance, agent: str | None, amount: float) -> Limit:
    """ε, or an agent's δ."""
    if agent is None:
        return Limit(instance.column("early_weight"), instance.column("late_weight"), amount)
    own = np.array([order.agent == agent for order in instance.problem.orders], dtype=float)
    return Limit(0 * own, own, amount)


def limits_of(instance: Instance) -> list[Limit]:
    """The scenario's limits, with ε first."""
    amounts = [(None, instance.scenario.epsilon), *instance.scenario.delta.items()]
    return [limit_on(instance, k, v) for k, v in amounts if v is not None and v < inf]


def padded(amount: float) -> float:
    """The most that any plan within this limit can reach."""
    return amount * (1 + 1e-8) + SLACK
