"""The undominated plans found so far, and the lower bounds that prove them and the gaps between them."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from math import gcd, inf
from numbers import Real

import numpy as np

from floor2door.model import Evaluation, Options, Plan, Problem, Scenario
from floor2door.solve.engine.run import TIE_TOLERANCE, Run, reaches
from floor2door.solve.engine.spread import undominated, well_spread
from floor2door.solve.instance import Floats
from floor2door.solve.instance.multiples import common_unit
from floor2door.solve.pipeline.no_plan import lateness

NOISE = 1e-7
LEAST_MARGIN, RELATIVE_MARGIN = 5e-6, 5e-9
"""Plans that are closer than either in lateness count as equally late. Each is five times what the evaluator
allows over a limit, so that a limit can safely tell all other plans apart."""
NO_TIME = re.compile(r".*(cost|price|penalty|weight|size|capacity).*|quantity|lat|lon|x|y|travel|options")
"""Fields that `_times` passes over. Any other counts, so a new rule's times can't be forgotten."""


def with_limit(scenario: Scenario, agent: str | None, limit: float) -> Scenario:
    """The scenario with ε, or an agent's δ, set to `limit`."""
    if limit == inf:
        return scenario
    if agent is None:
        return replace(scenario, epsilon=limit)
    return replace(scenario, delta={agent: limit, **scenario.delta})


def just_above(cost: float) -> float:
    """The least cost that is not a tie with this one."""
    return cost + TIE_TOLERANCE * max(1.0, abs(cost))


@dataclass(frozen=True)
class Point:
    cost: float
    lateness: float
    plan: Plan
    evaluation: Evaluation


class Archive:
    def __init__(self, problem: Problem, scenario: Scenario, agent: str | None) -> None:
        self.agent = agent
        self.max_limit = inf if scenario.epsilon is None else scenario.epsilon
        self.margin = max(_granularity(problem, agent) / 2, LEAST_MARGIN)
        """Half the least possible difference between two plans' lateness."""
        self.points: list[Point] = []
        """By rising cost."""
        self.bounds: list[tuple[float, float]] = [(-self.margin, inf)]
        """(limit, bound): no plan within that lateness costs less than the bound."""

    def add(self, plan: Plan, evaluation: Evaluation, instead_of: Point | None = None) -> None:
        point = Point(evaluation.kpis.total_cost, lateness(evaluation, self.agent), plan, evaluation)
        self.points = undominated([*(other for other in self.points if other is not instead_of), point])

    def just_below(self, lateness: float) -> float:
        """The limit that shuts out a plan of this lateness, and no plan that is less late."""
        return lateness - max(self.margin, RELATIVE_MARGIN * lateness)

    def cheapest_within(self, limit: float) -> Point | None:
        return next((point for point in self.points if point.lateness - NOISE <= limit), None)

    def bound(self, limit: float) -> float:
        """The least that a plan within this lateness can cost."""
        return max((bound for within, bound in self.bounds if within >= limit - NOISE), default=-inf)

    def open_gaps(self) -> list[tuple[float, float]]:
        """The ranges of lateness, as (low, high), that may still hide an undominated plan."""
        points = self.points  # Another thread may replace the list meanwhile.
        highest = [self.max_limit] + [self.just_below(point.lateness) for point in points]
        below = [(point.cost, point.lateness) for point in points] + [(inf, 0.0)]
        return [
            (low, high)
            for high, (cost, low) in zip(highest, below, strict=True)
            if self.bound(high) < inf and not reaches(cost, self.bound(high))
        ]

    def is_proven(self, point: Point) -> bool:
        """Whether no plan within its lateness is cheaper."""
        return reaches(point.cost, self.bound(point.lateness))

    def is_undominated(self, point: Point) -> bool:
        """Whether it is also proven that every less late plan costs more."""
        below = self.just_below(point.lateness)
        return self.is_proven(point) and (
            self.bound(below) >= just_above(point.cost) or all(high != below for _, high in self.open_gaps())
        )

    def is_complete(self) -> bool:
        return not self.open_gaps()

    def is_infeasible(self) -> bool:
        return not self.points and self.bound(self.max_limit) == inf


class FrontRun(Run):
    """A run that keeps every undominated plan, and is finished when the front is."""

    def __init__(
        self,
        problem: Problem,
        scenario: Scenario,
        options: Options,
        stop: Callable[[], bool],
        agent: str | None,
    ) -> None:
        super().__init__(problem, scenario, options, stop)
        self.agent, self.stop_requested = agent, stop
        self.archive = Archive(problem, scenario, agent)
        self.limited_instance = replace(self.instance, scenario=with_limit(scenario, agent, 0.0))
        """Stands for the solves of the front, when asking whether a method can take them."""
        self._only_proven = False

    def offer(self, plan: Plan) -> Evaluation:
        evaluation = super().offer(plan)
        if evaluation.valid:
            with self._lock:
                self.archive.add(plan, evaluation)
                self._drop_false_bounds()
        return evaluation

    def raise_bound(self, bound: float) -> None:
        self.raise_bound_within(self.archive.max_limit, bound)

    def raise_bound_within(self, limit: float, bound: float) -> None:
        """Record that no plan within this lateness costs less than `bound`."""
        with self._lock:
            self.archive.bounds.append((limit, bound))
            self._drop_false_bounds()

    def _drop_false_bounds(self) -> None:
        for limit, bound in list(self.archive.bounds):
            if (point := self.archive.cheapest_within(limit)) and not reaches(bound, point.cost):
                self.archive.bounds.remove((limit, bound))
                self.refute("front", f"A plan of {point.cost} lies below its bound of {bound} on the front.")

    def show_only_proven(self) -> None:
        """End the run, because enough proven plans are spread along the front, and show only those."""
        self._only_proven = True

    def finished(self) -> bool:
        if not self.archive.points:
            return self.impossible is not None
        return self._only_proven or self.archive.is_complete()

    def shown(self) -> list[Point]:
        points = [p for p in self.archive.points if not self._only_proven or self.archive.is_undominated(p)]
        return well_spread(points, self.options.points)

    def run_for(self, point: Point) -> Run:
        """A run whose limit is the point's lateness, and which holds the point's plan and bound."""
        scenario = with_limit(self.scenario, self.agent, point.lateness)
        run = Run(self.problem, scenario, self.options, self.interrupted)
        run.started, run.deadline = self.started, self.deadline
        run.best, run.bound = (point.plan, point.evaluation), self.archive.bound(point.lateness)
        return run


def _granularity(problem: Problem, agent: str | None) -> float:
    """A number of which every well-timed plan's lateness is a whole multiple, or 0 if there is none."""
    scaled = any(vehicle.time_factor != 1 for vehicle in problem.vehicles)
    seconds = 1 if scaled else 60
    for minutes in _all_minutes(problem):
        if seconds == 1:
            break  # No grid is finer, and a large problem would take seconds to look through.
        seconds = gcd(seconds, *np.rint(minutes[np.isfinite(minutes)] * 60).astype(np.int64).tolist())
    weights = {1.0} if agent else {w for o in problem.orders for w in (o.early_weight, o.late_weight)}
    return seconds / 60 * common_unit(weights)


def _all_minutes(problem: Problem) -> Iterator[Floats]:
    yield from problem.travel.minutes
    yield np.array([*_times(problem, set())])


def _times(value: object, seen: set[int]) -> Iterator[float]:
    """Every number in a part of the model that may be a time. One too many only makes the grid finer."""
    if isinstance(value, Real):
        yield float(value)
    elif is_dataclass(value) and id(value) not in seen:  # Many orders share one long calendar.
        seen.add(id(value))
        parts = [getattr(value, f.name) for f in fields(value) if not NO_TIME.fullmatch(f.name)]
        yield from _times(parts, seen)
    elif isinstance(value, Collection) and not isinstance(value, str):
        for member in value.values() if isinstance(value, Mapping) else value:
            yield from _times(member, seen)
