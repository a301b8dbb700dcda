"""One thread's search for the best plan: annealing cycles of growing length.

The cycles don't depend on the time limit, so a longer run passes through the same plans as a shorter one
and then goes on. That is why more time never gives a worse plan.
"""

import time
from collections.abc import Callable
from math import inf

from numpy.random import Generator

from floor2door.model import Plan
from floor2door.solve.run import Run, reaches
from floor2door.solve.search import solution
from floor2door.solve.search.annealer import Annealer, P
from floor2door.solve.search.encode import Encoded
from floor2door.solve.search.goal import Goal, ranking_of

GROWTH = P("GROWTH", 1.7)
OFFER_SECONDS = 0.05


def cycle_length(encoded: Encoded, number: int) -> int:
    """The moves of the nth cycle. Past some length, a small problem gains more from starting again."""
    size = _size(encoded)
    return int(min((500 + 5 * size) * GROWTH ** min(number, 50), 2000 + 100 * size**2.5))


def heat_for(encoded: Encoded, moves: int, random: Generator) -> float:
    """A short cycle is kept cool, as it could not rebuild what a hot start melts. The longest vary."""
    if moves >= cycle_length(encoded, 50):
        return 10 ** random.uniform(-0.5, 1)
    return min(1.0, moves / (P("HEATN", 500) * _size(encoded))) ** 0.5


def _size(encoded: Encoded) -> float:
    return len(encoded.arrays["orders"]) + len(encoded.arrays["steps"]) / 2


class Worker:
    def __init__(self, run: Run, encoded: Encoded, number: int) -> None:
        self.run, self.encoded = run, encoded
        self.ranking = ranking_of(encoded)
        self.annealer = Annealer(encoded, self.ranking, (run.options.seed, number))
        self.annealer.move_limit = run.options.iterations or inf
        self.objectives: tuple[float, ...] | None = None
        """Those of the last valid plan offered."""
        self._floor = run.bound
        self._cycles = 0
        self._offered = self.annealer.rank
        self._next_offer = 0.0
        self._stop: Callable[[], bool] = lambda: False
        self._starts = [plan for plan in (run.hint, run.best and run.best[0]) if plan]

    def search(self, stop: Callable[[], bool]) -> None:
        """Search until told to stop, or until the count of iterations is reached."""
        self._stop = stop
        if self._cycles == 0:
            self._begin()
        while self._go_on():
            self._round()
            self._cycles += 1

    def offer(self) -> None:
        """Hand the best solution to the run, unless it has seen it."""
        if self.annealer.rank != self._offered and self.annealer.keeps_rules:
            began, self._offered = time.monotonic(), self.annealer.rank
            evaluation = self.run.offer(self.plan())
            self.objectives = evaluation.objectives if evaluation.valid else self.objectives
            self._next_offer = time.monotonic() + max(OFFER_SECONDS, 20 * (time.monotonic() - began))

    def plan(self) -> Plan:
        return solution.to_plan(self.encoded, self.annealer.best)

    def take(self, plan: Plan) -> None:
        self.annealer.adopt(solution.from_plan(self.encoded, plan), self.ranking.improve_first)

    def _begin(self) -> None:
        for plan in self._starts:
            self.take(plan)
        if not (self._starts and self.encoded.arrays["rules"]["anchored"]):
            self.annealer.adopt(solution.empty(self.encoded), self.ranking.improve_first)

    def _round(self) -> None:
        annealer, ranking = self.annealer, self.ranking
        moves = cycle_length(self.encoded, self._cycles)
        small = moves == cycle_length(self.encoded, self._cycles + 1)
        if annealer.rank[0] > 0 and ranking.limits:
            self._cycle(ranking.reach_limits, moves, small)
        before = annealer.rank
        if not self._first_is_proven():
            self._cycle(ranking.improve_first, moves, small)
        excess, first, second = annealer.rank
        if excess == 0 and self._has_ties(second):
            # Ties get a full share of the moves only once the first objective has stopped falling.
            stalled = (excess, first) == before[:2]
            self._cycle(ranking.improve_second(first), moves if stalled else moves // 4, False)
        elif self._first_is_proven():
            annealer.move_limit = 0

    def _cycle(self, goal: Goal, moves: int, small: bool) -> None:
        annealer = self.annealer
        start = solution.empty(self.encoded) if small and annealer.random.random() < 0.3 else annealer.best
        annealer.cycle(start, goal, moves, heat_for(self.encoded, moves, annealer.random), self._go_on)

    def _has_ties(self, second: float) -> bool:
        scenario = self.encoded.scenario
        if scenario.has_carrier:
            return scenario.name != "joint"
        return scenario.name in ("tradeoff", "on-time") and not reaches(second, 0.0)

    def _first_is_proven(self) -> bool:
        excess, first, _ = self.annealer.rank
        # A count of iterations asks for a repeatable run, which must not depend on when bounds arrive.
        bound = self._floor if self.run.options.iterations else self.run.bound
        return excess == 0 and not self.encoded.scenario.has_carrier and reaches(first, bound)

    def _go_on(self) -> bool:
        if not self.run.options.iterations and time.monotonic() >= self._next_offer:
            self.offer()
        return self.annealer.moves_made < self.annealer.move_limit and not self._stop()
