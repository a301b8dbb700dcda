"""The ε-constraint method: minimise cost under a limit on lateness (ε, or an agent's δ), for many limits.

This module chooses the limits and learns from the results. A `Backend` only decides where the solves run.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Protocol

from floor2door.model import Evaluation, Plan
from floor2door.solve.engine.registry import BASELINES
from floor2door.solve.engine.run import Run
from floor2door.solve.engine.spread import stretched, well_spread
from floor2door.solve.pareto.archive import Archive, just_above, with_limit
from floor2door.solve.pipeline import stages
from floor2door.solve.pipeline.no_plan import only_lateness

LEAST_SHARES = 3
"""In the first pass, a batch of solves gets at most a third of the time that is left."""
LEAST_LATENESS = -inf
"""Stands in for a limit, and asks for the most punctual plan whatever it costs."""


class Backend(Protocol):
    def slots(self) -> int:
        """How many solves the next batch may hold. Zero ends the method."""

    def solve(self, batch: Sequence[Run]) -> None:
        """Give each run the plans and bounds that can be found within its time limit."""


@dataclass(frozen=True)
class InProcess:
    """The backend that solves one problem at a time, in this process."""

    method: Callable[[Run], None]

    def slots(self) -> int:
        return 1

    def solve(self, batch: Sequence[Run]) -> None:
        for run in batch:
            stages.begin(run)
            if not run.done():
                self.method(run)


def epsilon_constraint(backend: Backend, agent: str | None, run: Run) -> None:
    """Build the front of a `FrontRun`, or of its copy in a subprocess."""
    _EpsilonConstraint(backend, agent, run).build()


class _EpsilonConstraint:
    def __init__(self, backend: Backend, agent: str | None, run: Run) -> None:
        self.backend, self.agent, self.run = backend, agent, run
        self.archive = Archive(run.problem, run.scenario, agent)
        self.tried: list[float] = []
        self.all_proven = self.first_pass = True

    def build(self) -> None:
        run, archive = self.run, self.archive
        bisect = run.options.method == "benders"  # It can bound lateness, but not minimise it.
        ends = [archive.max_limit] if bisect else [archive.max_limit, LEAST_LATENESS]
        self._solve_all(lambda _: [end for end in ends if end not in self.tried])
        if archive.is_infeasible():
            run.prove_infeasible()
            return
        if bisect:
            self._solve_all(self._limit_towards_least_lateness)
        self._solve_all(self._limits_in_gaps)
        self.first_pass = False
        if not self.all_proven and run.options.method not in BASELINES:
            # Solves that ran out of their share get another try, with all the time that is left.
            self.tried, self.all_proven = [], True
            self._solve_all(self._limits_in_gaps)
        shown = well_spread(list(filter(archive.is_proven, archive.points)), run.options.points)
        self._solve_all(lambda _: self._limits_below([point.cost for point in shown]))
        if self.all_proven and archive.points:
            run.report("show_only_proven")

    def _limits_in_gaps(self, slots: int) -> list[float]:
        """The widest gaps come first. Once there are plans enough, the unproven ones get their turn."""
        archive, points, wanted = self.archive, self.archive.points, self.run.options.points
        gaps = [(low, high) for low, high in archive.open_gaps() if high not in self.tried]
        if gaps and len(points) > wanted:
            narrow = stretched(points[0].lateness, points) / wanted
            # The gap beyond the most punctual plan counts however narrow it is, since it may hide an end.
            gaps = [gap for gap in gaps if self._width(gap) > narrow or gap[1] < points[-1].lateness]
            if not gaps:
                return [p.lateness for p in points if not (archive.is_proven(p) or p.lateness in self.tried)]
        limits = []
        for low, high in sorted(gaps, key=self._width, reverse=True):
            divided = not self.first_pass or any(low <= limit <= high for limit in self.tried)
            limits += self._divide(low, high, max(1, slots // len(gaps)), divided)
        return limits

    def _width(self, gap: tuple[float, float]) -> float:
        """On the scale by which the plans to show are chosen."""
        (low, high), points = gap, self.archive.points
        return float(stretched(high, points) - stretched(low, points)) if len(points) > 1 else high - low

    def _limit_towards_least_lateness(self, _slots: int) -> list[float]:
        """Bisect between the highest limit that has no plan and the most punctual plan."""
        archive, last = self.archive, self.tried[-1]
        high = archive.just_below(archive.points[-1].lateness) if archive.points else inf
        no_plan = archive.bound(last) == inf
        if archive.bound(high) == inf or (high >= last and not no_plan):
            return []
        return self._divide(max(limit for limit, bound in archive.bounds if bound == inf), high, 1, no_plan)

    def _limits_below(self, costs: Sequence[float]) -> list[float]:
        """The cheapest plan within a limit need not be the least late at its cost, so look just below it."""
        archive = self.archive
        points = [min(archive.points, key=lambda point: abs(point.cost - cost)) for cost in costs]
        limits = [archive.just_below(p.lateness) for p in points if not archive.is_undominated(p)]
        return [limit for limit in limits if self.all_proven and limit not in self.tried]

    def _divide(self, low: float, high: float, count: int, with_high: bool) -> list[float]:
        """Evenly spaced limits in a gap. Only a solve at `high` can prove that the gap is empty."""
        margin = self.archive.margin
        if high == self.archive.max_limit or high - low < 4 * margin:
            return [high]
        width = (high - low) / (count if with_high else count + 1)
        # Each lies midway between two possible values of lateness, so that no two ask the same question.
        inner = [(low + k * width) // (2 * margin) * 2 * margin + margin for k in range(1, count + 1)]
        return [high, *inner[:-1]] if with_high else inner

    def _solve_all(self, next_limits: Callable[[int], list[float]]) -> None:
        """Solve batch after batch, until no limit is left or time is up."""
        run = self.run
        while not self.archive.is_infeasible() and (limits := next_limits(slots := self.backend.slots())):
            if not slots or run.interrupted():
                self.all_proven = False
                return
            run.say(f"Working out the front: {len(self.archive.points)} plans so far")
            limits = list(dict.fromkeys(limits))[:slots]
            shares = max(LEAST_SHARES, (run.options.points - len(self.tried)) / slots)
            seconds = run.remaining() / (shares if self.first_pass else 1)
            batch = [self._subproblem(limit, seconds) for limit in limits]
            self.backend.solve(batch)
            for limit, solved in zip(limits, batch, strict=True):
                self._learn(limit, solved)

    def _subproblem(self, limit: float, seconds: float) -> Run:
        run, archive = self.run, self.archive
        if limit == LEAST_LATENESS:
            problem, scenario = only_lateness(run.problem, self.agent), replace(run.scenario, name="on-time")
        else:
            problem, scenario = run.problem, with_limit(run.scenario, self.agent, limit)
        part = Run(problem, scenario, replace(run.options, time_limit=seconds), run.interrupted)
        part.on_plan = self._keep
        if run.best and run.options.method not in BASELINES:
            archive.add(*run.best)
            part.hint = (archive.cheapest_within(limit) or archive.points[-1]).plan
        return part

    def _keep(self, plan: Plan, _evaluation: Evaluation) -> None:
        known = any(plan is point.plan for point in self.archive.points)
        if not known and (evaluation := self.run.offer(plan)).valid:
            self.archive.add(plan, evaluation)

    def _learn(self, limit: float, solved: Run) -> None:
        """Turn what a solve has proven into bounds on the front."""
        self.tried.append(limit)
        self.all_proven &= solved.proven() or solved.finished()
        bound, just_below = solved.valid_bound(), self.archive.just_below
        both_proven = solved.best[1].objectives if solved.best and solved.finished() else None
        if limit == LEAST_LATENESS:
            if solved.best and bound is not None:
                self._raise_bound(just_below(bound), inf)
            if both_proven:
                self._raise_bound(*both_proven)
        elif solved.best is None and solved.impossible is not None:
            self._raise_bound(limit, inf)
        elif bound is not None:
            self._raise_bound(limit, bound)
            if both_proven and self.agent is None:
                cost, lateness = both_proven
                self._raise_bound(just_below(lateness), just_above(just_above(cost)))

    def _raise_bound(self, limit: float, bound: float) -> None:
        self.archive.bounds.append((limit, bound))
        self.run.report("raise_bound_within", limit, bound)
