"""Searches for an early delivery by putting the new orders first, and then mending what that hurts.

Only easing a new order forward with a light weight stalls days too late, since its steps and its trip must
all jump at once. So that comes afterwards, for the last hours.
"""

import time
from collections.abc import Callable, Mapping
from math import inf
from typing import NamedTuple

import numpy as np

from floor2door.model import Options, Plan
from floor2door.solve.engine.run import Run
from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.annealer import Annealer
from floor2door.solve.methods.search.decode import to_plan
from floor2door.solve.methods.search.encode import Encoded, encode
from floor2door.solve.methods.search.goal import Goal, Ranking, Weights, typical_changes
from floor2door.solve.methods.search.kernels.workspace import COST, MOVED, WEIGHTED_ET
from floor2door.solve.methods.search.solution import Raw
from floor2door.solve.quote.enquiry import NEW, PLANNED, Enquiry
from floor2door.solve.quote.found import Candidate, Found


class Cycle(NamedTuple):
    weight: float
    """Of a new order's minute, where a planned order's counts for about 1."""
    price: float
    """Of lateness, as a multiple of `Prices.minute`."""
    heat: float
    """The temperature, as a multiple of `Prices.move`."""


RUSH, COOL = 30.0, 0.12
PLACING = (Cycle(RUSH, 0.7, COOL), Cycle(RUSH, 3, COOL), Cycle(RUSH, 20, COOL))
"""A price that rises slowly lets the search find the few moves that do most."""
MENDING = (
    Cycle(3, 100, 0.5),
    Cycle(3, 1e3, 1),
    Cycle(1, 1e3, 100),
    Cycle(0.03, 1e4, 300),
    Cycle(0.001, 1e5, 30),
)
"""Each may move more than the one before to be rid of the last harm. In the end the new orders give way."""
AT_ONCE = MENDING[1:]
"""The first attempt of every second thread. It often has a good date in half the time, but moves more."""
EASING = Cycle(0.03, 1e3, 1.5)
"""Brings the new orders forward in a plan that hurts nobody, by steps that hurt nobody."""
HURRIED_HEAT = 1
"""Once time is short, cooler cycles are left out. The date then matters more than what is moved for it."""
FIRST_MOVES, MOVES_FOR_EACH_ORDER, GROWTH = 300, 12, 1.2
"""The length of a cycle in the first attempt, and how it grows with each further one."""
SETTLING_MOVES = 400
"""For each order."""
NOISE = 1e-6


class Prices(NamedTuple):
    """In units of cost."""

    move: float
    """Of a step or stop that is not where the old plan has it. It is as much as moving an order typically
    changes the cost, or savings that have nothing to do with the new orders would hide what they add."""
    minute: float
    """Of lateness."""

    @classmethod
    def of(cls, enquiry: Enquiry) -> "Prices":
        changes = typical_changes(encode(enquiry.aiming_at(enquiry.opens, 1.0)))
        return cls(changes[COST], changes[COST] / changes[WEIGHTED_ET])


class Searcher:
    """One thread's attempts. Each aims between the soonest delivery and the earliest that hurts nobody."""

    def __init__(self, enquiry: Enquiry, found: Found, prices: Prices, run: Run, number: int) -> None:
        self._enquiry, self._found, self._prices, self._run = enquiry, found, prices, run
        self._rng = np.random.default_rng([abs(run.options.seed), number])
        self._moves_left = run.options.iterations or inf
        self._share = 0.15 * (number % 2)
        """Where the next attempt aims, from 0 for the soonest delivery to 1 for the earliest."""
        self.attempts = 0
        """Ended so far, not counting the one `AT_ONCE`."""
        self._hurries = number % 2 == 1

    def search(self, go_on: Callable[[], bool]) -> None:
        found, enquiry = self._found, self._enquiry
        if self._hurries:
            self._attempt(enquiry.opens, enquiry.start, list(AT_ONCE), go_on)
            self._hurries = False
        while self._moves_left > 0 and go_on():
            before = self._least_wait()
            self._attempt(self._targets(), enquiry.start, [*PLACING, *MENDING], go_on)
            self.attempts += 1
            gained = self._least_wait() < before
            self._share = 0.5 if gained else (1 + self._share) / 2 if self._share < 0.8 else 0.0
            eases = gained or self.attempts % 3 == 2
            while eases and found.earliest and self._moves_left > 0 and go_on():
                before = self._least_wait()
                self._attempt(enquiry.opens, found.earliest.plan, [EASING, EASING], go_on)
                eases = self._least_wait() < before

    def _least_wait(self) -> float:
        return inf if self._found.earliest is None else self._found.earliest.wait

    def _attempt(
        self, targets: Mapping[str, float], plan: Plan, cycles: list[Cycle], go_on: Callable[[], bool]
    ) -> None:
        weight, candidate = None, None
        while cycles and not (cycles[0] in MENDING and candidate and not candidate.harm):
            cycle = cycles.pop(0)
            if cycle.weight != weight:
                if candidate is not None:
                    targets = {name: max(time, candidate.times[name]) for name, time in targets.items()}
                weight = cycle.weight
                encoded = encode(self._enquiry.aiming_at(targets, weight), self._enquiry.start)
                annealer = Annealer(encoded, Ranking({}, {}, {}), (int(self._rng.integers(2**31)),))
                start = solution.from_plan(encoded, plan)
            # A plan that still hurts is no quote, so each cycle leaves time for those that mend it.
            seconds = self._run.remaining() / (1.5 if self._hurries else min(4, len(cycles) + 1))
            if not self._cycle(annealer, start, cycle, seconds, go_on):
                cycles = [each for each in cycles if each.heat >= HURRIED_HEAT]
            if annealer.keeps_rules:
                start = annealer.best.copy()
                candidate = self._found.add(plan := to_plan(encoded, start))
            if self._moves_left <= 0 or not go_on() or (candidate and _meets(candidate, targets)):
                return

    def _targets(self) -> Mapping[str, float]:
        soonest, earliest, share = self._found.soonest(), self._found.earliest, self._share
        opens = self._enquiry.opens
        if not share or soonest is None or earliest is None:
            return opens
        first = (
            soonest.times if soonest.wait < earliest.wait else dict.fromkeys(opens, self._enquiry.now or 0)
        )
        return {
            name: max(time, round((1 - share) * first[name] + share * earliest.times[name]))
            for name, time in opens.items()
        }

    def _cycle(
        self, annealer: Annealer, start: Raw, cycle: Cycle, seconds: float, go_on: Callable[[], bool]
    ) -> bool:
        """False if its time ran out."""
        lateness = _lateness(annealer.encoded, cycle.weight, cycle.price * self._prices.minute)
        upheaval = {COST: 1.0, MOVED: self._prices.move}
        goal, mends = Goal({**upheaval, **lateness}), cycle in MENDING
        annealer.rank_by(Ranking(lateness, upheaval, {}) if mends else Ranking(goal.weights, {}, {}))
        moves = FIRST_MOVES + MOVES_FOR_EACH_ORDER * len(annealer.encoded.arrays["orders"])
        moves = int(min(moves * GROWTH ** min(self.attempts, 15), self._moves_left))
        self._moves_left -= moves
        until = inf if self._run.options.iterations else time.monotonic() + seconds

        def is_needed() -> bool:
            return not (mends and annealer.rank[:2] <= (0, NOISE)) and time.monotonic() < until and go_on()

        if self.attempts % 3 == 2:
            # Every third attempt is hot enough to rearrange the plan, for a date that few moves can't reach.
            annealer.cycle(start, goal, moves, 10 ** self._rng.uniform(-1, 0.3), is_needed)
        else:
            _anneal(annealer, start, goal, moves, cycle.heat * self._prices.move, is_needed)
        return time.monotonic() < until


def settled(
    enquiry: Enquiry, candidate: Candidate, prices: Prices, options: Options, go_on: Callable[[], bool]
) -> Plan:
    """The plan with less moved and at less cost, where that makes no lateness worse."""
    encoded = encode(enquiry.aiming_at(candidate.times, RUSH), enquiry.start)
    weights = {COST: 1.0, MOVED: prices.move}
    annealer = Annealer(encoded, Ranking(weights, {}, {}), (options.seed,))
    start = solution.from_plan(encoded, candidate.plan)
    annealer.adopt(start, Goal(weights))
    figures = annealer.context.figures["current"]
    limits = {figure: float(figures[figure]) for figure in _lateness(encoded, 1.0, 1.0)}
    annealer.rank_by(Ranking(weights, {}, limits))
    moves = min(SETTLING_MOVES * len(encoded.arrays["orders"]), options.iterations or inf)
    _anneal(annealer, start, Goal(weights, limits), int(moves), COOL * prices.move, go_on)
    return to_plan(encoded, annealer.best) if annealer.keeps_rules else candidate.plan


def _anneal(
    annealer: Annealer, start: Raw, goal: Goal, moves: int, heat: float, go_on: Callable[[], bool]
) -> None:
    annealer.adopt(start, goal)
    annealer.make_moves(moves - moves // 8, heat, go_on)
    annealer.make_moves(moves // 8, 0.0, go_on)


def _meets(candidate: Candidate, targets: Mapping[str, float]) -> bool:
    return not candidate.harm and all(candidate.times[name] <= time + NOISE for name, time in targets.items())


def _lateness(encoded: Encoded, weight: float, price: float) -> Weights:
    """The figures that hold lateness, with their prices."""
    if encoded.instance.bookings is None:
        return {WEIGHTED_ET: price}
    return {encoded.figure_of(PLANNED): price, encoded.figure_of(NEW): price * weight}
