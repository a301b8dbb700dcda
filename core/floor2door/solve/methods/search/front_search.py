"""The search for a whole front: cycles aimed at the plans that would be shown, over one archive.

Short rounds find the shape of the front. Most of the time then goes to a few long, hot cycles, since one good
plan gives good neighbours. Cooler rounds carry those plans along the front.
"""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, cycle
from math import inf

import numpy as np

from floor2door.solve.engine.run import Run
from floor2door.solve.engine.spread import undominated, well_spread
from floor2door.solve.engine.threads import side_by_side
from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.annealer import Annealer
from floor2door.solve.methods.search.cycles import Cycles
from floor2door.solve.methods.search.decode import to_plan
from floor2door.solve.methods.search.encode import encode
from floor2door.solve.methods.search.goal import Goal, ranking_of
from floor2door.solve.methods.search.kernels.workspace import COST
from floor2door.solve.methods.search.solution import Raw

ARCHIVE_SIZE = 120
TARGETS, ANCHORS = 10, 5
"""How many plans along the front get a cycle in each round, and how many get a long one."""
SHORT_SHARE, LONG_SHARE = 0.03, 0.55
"""Of the time left: the most for a short round, and all that the long cycles get."""
COOL_ROUNDS, COOL_HEAT = 3, (0.1, 0.5)
PRICED_SHARE = 0.8
OFFER_SECONDS = 0.5


@dataclass(frozen=True, eq=False)
class _Point:
    cost: float
    lateness: float
    raw: Raw


@dataclass(frozen=True)
class _Cycle:
    start: Raw
    goal: Goal
    moves: int
    heat: float


class FrontSearch:
    def __init__(self, run: Run, agent: str | None, workers: int) -> None:
        instance = run.instance
        if agent is not None:
            instance = replace(
                instance, scenario=replace(run.scenario, delta={**run.scenario.delta, agent: inf})
            )
        self.run, self.encoded = run, encode(instance, ties=run.instance.drives_free)
        self.axis, self.ranking = self.encoded.figure_of(agent), ranking_of(self.encoded)
        self.annealers = [
            Annealer(self.encoded, self.ranking, (run.options.seed, k), self.axis) for k in range(workers)
        ]
        for annealer in self.annealers:
            annealer.move_limit = run.options.iterations or inf
        self.lengths = Cycles.of(self.encoded)
        self.rng = np.random.default_rng(abs(run.options.seed))
        self.front: list[_Point] = []
        self.offered: list[_Point] = []
        self._nearest = solution.empty(self.encoded)
        """While the front is empty, the solution that comes nearest to the limits."""
        self._began, self._next_offer = time.monotonic(), 0.0

    def search(self, stop: Callable[[], bool]) -> None:
        """In a repeatable run the workers take turns, so that it does not matter which is quicker."""
        self.run.say("Searching along the front of cost against lateness")
        halt, lock, cycles = threading.Event(), threading.Lock(), self._cycles()

        def go_on() -> bool:
            return not (halt.is_set() or stop())

        def work(annealers: list[Annealer]) -> None:
            for annealer in cycle(annealers):
                if not go_on() or all(each.moves_made >= each.move_limit for each in annealers):
                    return
                with lock:
                    turn = next(cycles)
                annealer.cycle(turn.start, turn.goal, turn.moves, turn.heat, go_on)
                with lock:
                    self._collect(annealer)

        teams = [self.annealers] if self.run.options.iterations else [[each] for each in self.annealers]
        side_by_side([partial(work, team) for team in teams], halt)
        self._offer()

    def _collect(self, annealer: Annealer) -> None:
        found = (_Point(*point) for point in annealer.take_archive())
        self.front = well_spread(
            undominated([*self.front, *found]), max(ARCHIVE_SIZE, self.run.options.points)
        )
        if not self.front:
            self._nearest = annealer.best.copy()
        if (began := time.monotonic()) >= self._next_offer and not self.run.options.iterations:
            self._offer()
            self._next_offer = time.monotonic() + max(OFFER_SECONDS, 20 * (time.monotonic() - began))

    def _cycles(self) -> Iterator[_Cycle]:
        """Each cycle is drawn up when its turn comes, from the front as it then stands."""
        yield from self._first_cycles()
        for number in count(0, 2):
            moves = self.lengths.moves(number)
            if TARGETS * moves > SHORT_SHARE * self._moves_left():
                break
            heat = self.lengths.heat(moves)
            yield from self._round(moves, (0.3 * heat, 2 * heat))
        moves = int(LONG_SHARE * self._moves_left() / ANCHORS)
        for k in range(ANCHORS):
            yield self._aimed(k, ANCHORS, moves, self.lengths.heat(moves), priced=True)
        moves = int(self._moves_left() / (COOL_ROUNDS * TARGETS)) + self.lengths.moves(0)
        while True:
            yield from self._round(moves, COOL_HEAT)

    def _first_cycles(self) -> Iterator[_Cycle]:
        limits, moves = self.ranking.limits, self.lengths.moves(0)
        cheap, punctual = Goal({COST: 1.0}, limits), Goal({self.axis: 1.0}, limits)
        plans = (self.run.hint, self.run.best_or_nearest())
        for start in [*(solution.from_plan(self.encoded, plan) for plan in plans if plan), self._nearest]:
            yield from (
                _Cycle(start, goal, moves // 4, self.lengths.heat(moves)) for goal in (punctual, cheap)
            )
        while not self.front:
            heat = self.lengths.heat(moves) * 10 ** self.rng.uniform(-0.5, 0.3)
            yield _Cycle(self._nearest, self.ranking.reach_limits if limits else cheap, moves, heat)

    def _moves_left(self) -> float:
        """How many the workers will make together, at their pace so far. A repeatable run has no end."""
        if self.run.options.iterations:
            return inf
        made = sum(annealer.moves_made for annealer in self.annealers)
        return self.run.remaining() * max(1, made) / max(1e-6, time.monotonic() - self._began)

    def _round(self, moves: int, heats: tuple[float, float]) -> Iterator[_Cycle]:
        """A cycle for each target, and short ones that make each plan as punctual as its cost allows."""
        limits, axis = self.ranking.limits, self.axis
        if self.front[-1].lateness > 0:
            yield _Cycle(self.front[-1].raw, Goal({axis: 1.0}, limits), moves, heats[1])
        for k in range(TARGETS)[:: 1 if self.rng.random() < 0.5 else -1]:
            heat = float(np.exp(self.rng.uniform(*np.log(heats))))
            yield self._aimed(k, TARGETS, moves, heat, self.rng.random() < PRICED_SHARE)
        for point in well_spread(self.front, TARGETS)[:-1]:
            goal = Goal({axis: 1.0}, {**limits, COST: point.cost})
            yield _Cycle(point.raw, goal, moves // (2 if point is self.front[0] else 10), heats[0])

    def _aimed(self, k: int, targets: int, moves: int, heat: float, priced: bool) -> _Cycle:
        """A cycle for the kth of so many plans along the front, counting from the punctual end.

        Pricing lateness at the front's slope gives the smoother landscape, but only a limit on lateness
        reaches plans that lie above the chord.
        """
        limits, axis, points = self.ranking.limits, self.axis, well_spread(self.front, targets)[::-1]
        at = round(k * (len(points) - 1) / (targets - 1))
        if k == targets - 1 or (k and len(points) == 1):
            return _Cycle(points[-1].raw, Goal({COST: 1.0}, limits), moves, heat)
        if k == 0:
            return _Cycle(points[0].raw, Goal({COST: 1.0}, {**limits, axis: points[0].lateness}), moves, heat)
        dearer, cheaper = points[max(0, at - 1)], points[min(len(points) - 1, at + 1)]
        if priced:
            price = (dearer.cost - cheaper.cost) / (cheaper.lateness - dearer.lateness)
            start = min(self.front, key=lambda point: point.cost + price * point.lateness)
            return _Cycle(start.raw, Goal({COST: 1.0, axis: price}, limits), moves, heat)
        limit = self.rng.uniform(dearer.lateness, cheaper.lateness)
        start = next((point for point in self.front if point.lateness <= limit), self.front[-1])
        return _Cycle(start.raw, Goal({COST: 1.0}, {**limits, axis: limit}), moves, heat)

    def _offer(self) -> None:
        """Offer the plans to show, and whatever now beats a plan offered earlier."""
        chosen = well_spread(self.front, self.run.options.points)
        for old in self.offered:
            if not any(new.cost <= old.cost and new.lateness <= old.lateness for new in chosen):
                chosen.append(
                    next((p for p in self.front if p.cost <= old.cost and p.lateness <= old.lateness), old)
                )
        for point in chosen:
            if point not in self.offered:
                self.run.offer(to_plan(self.encoded, point.raw))
        self.offered = chosen
