"""The search for a whole front: cycles aimed at the plans that would be shown, over one archive.

Short rounds find the shape of the front. Most of the time then goes to about ten long cycles along it, since
a plan is only as good as the slowest cooling that it has had. Cool rounds use up what is left.
"""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, cycle, pairwise
from math import ceil, inf

import numpy as np

from floor2door.solve.engine.run import Run
from floor2door.solve.engine.spread import undominated, well_spread
from floor2door.solve.engine.threads import side_by_side
from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.annealer import Annealer
from floor2door.solve.methods.search.cycles import Cycles
from floor2door.solve.methods.search.decode import to_plan
from floor2door.solve.methods.search.encode import encode
from floor2door.solve.methods.search.fleet_mix import with_another_mix
from floor2door.solve.methods.search.goal import Goal, ranking_of
from floor2door.solve.methods.search.kernels.workspace import COST
from floor2door.solve.methods.search.shared_cycle import SharedCycle
from floor2door.solve.methods.search.solution import Raw

ARCHIVE_SIZE = 120
TARGETS = 10
"""How many plans along the front get a cycle in each round."""
SHORT_SHARE = 0.03
"""The most of the time left that a short round may take."""
LONG_SHARE = 0.9
"""Of the time then left, for the long cycles."""
PUNCTUAL_LENGTH, CHEAP_LENGTH = 1.4, 0.6
"""Of the long cycles at the ends, relative to the others. The cheap end is the easiest to reach."""
POSITIONS = (0.5, 0.75, 0.3, 0.9, 0.6, 0.4, 0.8, 0.15)
"""Along the targets, from the cheap end. The first are far apart, to give the front its true shape soon."""
COOL_HEAT = (0.03, 0.2)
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
    seconds: float | None = None
    """If given, it lasts this long, and `moves` is only a guess."""
    tries_mix: bool = False
    """It may then start from another mix of vehicles."""

    def run(self, annealer: Annealer, go_on: Callable[[], bool]) -> None:
        if self.seconds is None:
            annealer.cycle(self.start, self.goal, self.moves, self.heat, go_on)
            return
        ends, start = time.monotonic() + self.seconds, self.start
        if self.tries_mix:
            start = with_another_mix(annealer, start, self.goal, self.moves, self.heat, go_on)
        annealer.adopt(start, self.goal, go_on)
        SharedCycle(annealer, self.moves, self.heat, ends, go_on).join(annealer, go_on)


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
        """While the front is empty, the best solution of the worker that last ended a cycle."""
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
                turn.run(annealer, go_on)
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
        yield from self._long_cycles()
        moves = int(self._moves_left() / (2 * TARGETS)) + self.lengths.moves(0)
        while True:
            yield from self._round(moves, COOL_HEAT)

    def _long_cycles(self) -> Iterator[_Cycle]:
        """One for each end, and then one for each of the `POSITIONS`, at the front's slope there."""
        workers = len(self.annealers)
        turns = ceil(TARGETS / workers)
        seconds = LONG_SHARE * self.run.remaining() / turns
        moves = int(LONG_SHARE * self._moves_left() / (turns * workers))
        for turn in range(turns * workers):
            length, slopes = 1.0, [slope for slope, _, _ in self._stretches()]
            if turn < 2 or not slopes:
                goal = self._cheap_end() if turn % 2 else self._punctual_end()
                length = (PUNCTUAL_LENGTH, CHEAP_LENGTH)[turn] if turn < 2 and turns > 2 else 1.0
            else:
                position = POSITIONS[(turn - 2) % len(POSITIONS)]
                goal = Goal({COST: 1.0, self.axis: slopes[int(position * len(slopes))]}, self.ranking.limits)
            heat, tries_mix = self.lengths.heat(moves), turn % 2 == 1
            yield _Cycle(self._start_for(goal), goal, moves, heat, length * seconds, tries_mix)

    def _punctual_end(self) -> Goal:
        return Goal({COST: 1.0}, {**self.ranking.limits, self.axis: self.front[-1].lateness})

    def _cheap_end(self) -> Goal:
        return Goal({COST: 1.0}, self.ranking.limits)

    def _stretches(self) -> list[tuple[float, float, float]]:
        """Between each two targets in a row, the front's slope and its least and greatest lateness."""
        return [
            ((dear.cost - cheap.cost) / (cheap.lateness - dear.lateness), dear.lateness, cheap.lateness)
            for cheap, dear in pairwise(well_spread(self.front, TARGETS))
        ]

    def _start_for(self, goal: Goal) -> Raw:
        limit, price = goal.caps.get(self.axis, inf), goal.weights.get(self.axis, 0.0)
        return min(self.front, key=lambda p: (max(p.lateness, limit), p.cost + price * p.lateness)).raw

    def _first_cycles(self) -> Iterator[_Cycle]:
        limits, moves = self.ranking.limits, self.lengths.moves(0)
        cheap, punctual = self._cheap_end(), Goal({self.axis: 1.0}, limits)
        plans = dict.fromkeys((self.run.most_punctual, self.run.hint, self.run.best and self.run.best[0]))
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
        goals = [
            self._cheap_end(),
            *(self._within(*each) for each in self._stretches()),
            self._punctual_end(),
        ]
        for goal in goals[:: 1 if self.rng.random() < 0.5 else -1]:
            heat = float(np.exp(self.rng.uniform(*np.log(heats))))
            yield _Cycle(self._start_for(goal), goal, moves, heat)
        for point in well_spread(self.front, TARGETS)[:-1]:
            goal = Goal({axis: 1.0}, {**limits, COST: point.cost})
            yield _Cycle(point.raw, goal, moves // (2 if point is self.front[0] else 10), heats[0])

    def _within(self, slope: float, least: float, most: float) -> Goal:
        """A price gives the smoother landscape, but only a limit reaches plans above the chord."""
        if self.rng.random() < PRICED_SHARE:
            return Goal({COST: 1.0, self.axis: slope}, self.ranking.limits)
        return Goal({COST: 1.0}, {**self.ranking.limits, self.axis: self.rng.uniform(least, most)})

    def _offer(self) -> None:
        """Offer the plans to show, and whatever now beats a plan offered earlier."""
        chosen = well_spread(self.front, self.run.options.points)
        for old in self.offered:
            if not any(new.cost <= old.cost and new.lateness <= old.lateness for new in chosen):
                chosen.append(
                    next((p for p in self.front if p.cost <= old.cost and p.lateness <= old.lateness), old)
                )
        # A Stop can cut this short in a large problem, so the ends come first, and then the more punctual.
        for point in dict.fromkeys(
            [*self.front[-1:], *self.front[:1], *sorted(chosen, key=lambda p: p.lateness)]
        ):
            if point in chosen and point not in self.offered:
                self.run.offer(to_plan(self.encoded, point.raw))
        self.offered = chosen
