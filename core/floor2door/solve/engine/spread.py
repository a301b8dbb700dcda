"""Picking points on a front of cost against lateness."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any, Protocol, TypeVar

import numpy as np

from floor2door.solve.engine.run import is_better

STRETCH = 2000
"""Differences in lateness count alike within one part in so many of the front, and by their ratio beyond."""


class HasFigures(Protocol):
    @property
    def cost(self) -> float: ...

    @property
    def lateness(self) -> float: ...


P = TypeVar("P", bound=HasFigures)


def undominated(points: Iterable[P]) -> list[P]:
    """By rising cost. Of points that are equal but for rounding noise, one stays."""
    front: list[P] = []
    for point in sorted(points, key=lambda point: (point.cost, point.lateness)):
        if not front or is_better((point.lateness,), (front[-1].lateness,)):
            if front and not is_better((front[-1].cost,), (point.cost,)):
                front.pop()
            front.append(point)
    return front


def stretched(lateness: Any, front: Sequence[HasFigures]) -> Any:
    """Lateness on a logarithmic scale from the punctual end, where a planner needs the finest choice."""
    least, span = front[-1].lateness, front[0].lateness - front[-1].lateness
    return np.log1p(np.maximum(0.0, lateness - least) * STRETCH / span)


def well_spread(front: Sequence[P], count: int) -> list[P]:
    """Both ends, and the points that dominate the largest area of cost against `stretched` lateness.

    That favours knees, where a little more money buys much punctuality.
    """
    if len(front) <= count or count == 1:
        return list(front[:count])
    costs, lateness = np.array([(point.cost, point.lateness) for point in front], np.float64).T
    gaps = (costs[None, :] - costs[:, None]) * stretched(lateness, front)[:, None]
    gaps[np.tril_indices(len(front))] = inf
    totals, parents = gaps[0], []
    for _ in range(count - 2):
        through = totals[:, None] + gaps
        parents.append(through.argmin(axis=0))
        totals = through.min(axis=0)
    chosen = [len(front) - 1]
    for parent in reversed(parents):
        chosen.append(int(parent[chosen[-1]]))
    return [front[k] for k in [0, *reversed(chosen)]]
