"""One thread's search for the best plan: annealing cycles of growing length.

In a small problem the cycles don't depend on the time limit, so a longer run passes through the same plans as
a shorter one and then goes on. A large problem can't spare the time for that. After a few short cycles, it
gets one that takes all the time left.
"""

import threading
import time
from collections.abc import Callable
from math import inf

from floor2door.model import Plan
from floor2door.solve.engine.run import Run, is_better, reaches
from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.annealer import Annealer
from floor2door.solve.methods.search.cycles import Cycles
from floor2door.solve.methods.search.decode import to_plan
from floor2door.solve.methods.search.encode import Encoded
from floor2door.solve.methods.search.fleet_mix import with_another_mix
from floor2door.solve.methods.search.goal import Goal, ranking_of
from floor2door.solve.methods.search.shared_cycle import SharedCycle
from floor2door.solve.methods.search.solution import Raw

MOST_FAILURES = 4
HEAT_WHEN_CLOSE = 0.3
"""More would melt the plan to stay close to, and the search would not find its way back."""
OFFER_SECONDS = 0.05
MOST_TO_REBUILD = 2000
"""Tasks. In a larger shop, building a solution from nothing takes long and can't beat the first plan."""
LAST_ROUND = 1 / 25
"""In a large problem, a round that would take this share of the time left becomes the last."""
SECOND_SHARE = 0.1
"""Of the last round, for the second objective while the first is not proven."""


class Board:
    """What the workers of one run share."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.best: tuple[tuple[float, ...], Raw] | None = None
        """The best solution at the end of any worker's round, with its rank."""
        self.cycles: dict[int, SharedCycle] = {}
        """Those of the last round, by the level of the rank that they improve."""


class Worker:
    def __init__(self, run: Run, encoded: Encoded, number: int, board: Board) -> None:
        self.run, self.encoded, self.board = run, encoded, board
        self.ranking = ranking_of(encoded)
        self.annealer = Annealer(encoded, self.ranking, (run.options.seed, number))
        self.annealer.move_limit = run.options.iterations or inf
        self.objectives: tuple[float, ...] | None = None
        """Those of the last valid plan offered."""
        self._first_bound = run.bound
        self.cycles = Cycles.of(encoded)
        self._number, self._rounds = number, 0
        self._pace = 1e5
        """Moves a second, in the last round."""
        self._failures = [0, 0, 0]
        """Long cycles in a row that have not improved each level of the rank."""
        self._offered = self.annealer.rank
        self._next_offer = 0.0
        self._stop: Callable[[], bool] = lambda: False
        self._starts = [plan for plan in (run.hint, run.best[0] if run.best else run.most_punctual) if plan]

    def search(self, stop: Callable[[], bool]) -> None:
        """Search until told to stop, or until the count of iterations is reached."""
        self._stop = stop
        if self._rounds == 0 and not self.run.interrupted():
            self._begin()
        while self._go_on():
            began, before = time.monotonic(), self.annealer.moves_made
            self._share()
            if self._is_last_round():
                self._last_round()
            self._round()
            self._rounds += 1
            self._pace = max(1, self.annealer.moves_made - before) / max(time.monotonic() - began, 1e-6)

    def offer(self) -> None:
        """Hand the best solution to the run, unless it has seen it."""
        if self.annealer.rank != self._offered and self.annealer.keeps_rules:
            began, self._offered = time.monotonic(), self.annealer.rank
            evaluation = self.run.offer(to_plan(self.encoded, self.annealer.best))
            self.objectives = evaluation.objectives if evaluation.valid else self.objectives
            self._next_offer = time.monotonic() + max(OFFER_SECONDS, 20 * (time.monotonic() - began))

    def take(self, plan: Plan) -> None:
        self._adopt(solution.from_plan(self.encoded, plan))

    def _begin(self) -> None:
        for plan in self._starts:
            self.take(plan)
        if not self._starts or not (self.run.keep_close or len(self.encoded.task_index) > MOST_TO_REBUILD):
            self._adopt(solution.empty(self.encoded))

    def _adopt(self, start: Raw) -> None:
        # A pause for a proof must not cut this short, or what follows would depend on the clock.
        self.annealer.adopt(start, self.ranking.improve_first, lambda: not self.run.interrupted())

    def _share(self) -> None:
        """Post the best solution, or go on from another worker's. A repeatable run can't."""
        annealer, board = self.annealer, self.board
        if self.run.options.iterations:
            return
        with board.lock:
            if board.best is None or is_better(annealer.rank, board.best[0]):
                board.best = annealer.rank, annealer.best.copy()
            rank, raw = board.best
        if is_better(rank, annealer.rank):
            self._adopt(raw)

    def _is_last_round(self) -> bool:
        if self.run.options.iterations or not self.cycles.is_large or self.annealer.rank[0] > 0:
            return False
        seconds = self.cycles.moves(self._rounds) / self._pace
        return bool(self.board.cycles) or seconds > LAST_ROUND * self.run.remaining()

    def _last_round(self) -> None:
        annealer, ranking = self.annealer, self.ranking
        if not self._first_is_proven():
            share = 1 - SECOND_SHARE * (self._second_can_fall(annealer.rank[2]) and not ranking.limits)
            self._join(1, ranking.improve_first, share, lambda: self._go_on() and not self._first_is_proven())
            self._share()
        if self._second_can_fall(annealer.rank[2]):
            self._join(2, ranking.improve_second(annealer.rank[1]), 1.0, self._go_on)

    def _join(self, level: int, goal: Goal, share: float, go_on: Callable[[], bool]) -> None:
        """Join the shared cycle for a level. The first to come sets it up, for a share of the time left."""
        annealer, board = self.annealer, self.board
        with board.lock:
            if level not in board.cycles and self.run.remaining() > 0:
                seconds = share * self.run.remaining()
                ends, moves = time.monotonic() + seconds, int(seconds * self._pace)
                heat = min(self.cycles.heat(moves), HEAT_WHEN_CLOSE if self.run.keep_close else 1.0)
                annealer.adopt(annealer.best, goal)
                board.cycles[level] = SharedCycle(annealer, moves, heat, ends, self._go_on)
        if level in board.cycles:
            board.cycles[level].join(annealer, go_on)

    def _round(self) -> None:
        annealer, ranking, moves = self.annealer, self.ranking, self.cycles.moves(self._rounds)
        if annealer.rank[0] > 0 and ranking.limits:
            self._pursue(lambda: ranking.reach_limits, moves, 0)
        before = annealer.rank
        if not self._first_is_proven():
            self._pursue(lambda: ranking.improve_first, moves, 1)
        excess, _, second = annealer.rank
        if excess == 0 and self._second_can_fall(second):
            # Ties get a full share of the moves once the first objective has stopped falling. Under a
            # limit on the second objective they never do, as there is little left to gain.
            stalled = annealer.rank[:2] == before[:2] and (self._first_is_proven() or not ranking.limits)
            self._pursue(
                lambda: ranking.improve_second(annealer.rank[1]), moves if stalled else moves // 5, 2
            )
        elif self._first_is_proven():
            annealer.move_limit = 0

    def _pursue(self, goal: Callable[[], Goal], moves: int, level: int) -> None:
        """One long cycle to improve `rank[level]` and, if that fails, many short ones of varied heat.

        Where long cycles keep failing, they freeze into the same poor valleys, and many tries do better.
        """
        annealer, rng = self.annealer, self.annealer.rng
        before, heat = annealer.rank[: level + 1], self.cycles.heat(moves)
        start = annealer.best
        if level == 1 and (self._rounds + self._number) % 2 and not self.run.keep_close:
            start = with_another_mix(annealer, start, goal(), moves, heat, self._go_on)
        self._cycle(start, goal(), moves, heat)
        self._failures[level] = (
            0 if is_better(annealer.rank[: level + 1], before) else self._failures[level] + 1
        )
        if heat < 1 and moves < self.cycles.longest:
            return
        end = annealer.moves_made + min(self._failures[level], MOST_FAILURES) * moves
        while annealer.moves_made < end and self._go_on():
            short = max(self.cycles.moves(0), int(moves * 2 ** -rng.uniform(1, 4)))
            afresh = moves == self.cycles.longest and rng.random() < 0.3
            start = solution.empty(self.encoded) if afresh else annealer.best
            self._cycle(start, goal(), short, 10 ** rng.uniform(-1, 0.8))

    def _cycle(self, start: Raw, goal: Goal, moves: int, heat: float) -> None:
        if self.run.keep_close and self.cycles.moves(self._rounds) < self.cycles.longest:
            heat = min(heat, HEAT_WHEN_CLOSE)
        self.annealer.cycle(start, goal, moves, heat, self._go_on)

    def _second_can_fall(self, second: float) -> bool:
        instance = self.run.instance
        if len(instance.objectives) == 1 or len(self.ranking.first) > 1:
            return False
        return instance.has_carrier or not reaches(second, 0.0)

    def _first_is_proven(self) -> bool:
        excess, first, _ = self.annealer.rank
        # A count of iterations asks for a repeatable run, which must not depend on when bounds arrive.
        bound = self._first_bound if self.run.options.iterations else self.run.bound
        return excess == 0 and not self.run.instance.has_carrier and reaches(first, bound)

    def _go_on(self) -> bool:
        if not self.run.options.iterations and time.monotonic() >= self._next_offer:
            self.offer()
        return self.annealer.moves_made < self.annealer.move_limit and not self._stop()
