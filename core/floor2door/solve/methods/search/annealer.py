"""One thread's annealer: the kernels' working space, and the temperatures of a cycle."""

import time
from collections.abc import Callable
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from floor2door.solve.instance import Floats
from floor2door.solve.methods.search.cycles import Cycles, Temperatures
from floor2door.solve.methods.search.encode import Encoded
from floor2door.solve.methods.search.goal import NUDGE, Goal, Ranking, machine_regret, typical_changes
from floor2door.solve.methods.search.kernels.anneal import ADOPT, COMPLETE, advance
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.workspace import COST, FIRST_AGENT, MOVED, ROAD_WAIT
from floor2door.solve.methods.search.solution import Raw
from floor2door.solve.methods.search.working_space import SAMPLES, new_context

BATCH_SECONDS = 0.04
"""A compiled loop can't be interrupted, so it is called in batches of about this length."""
LEAST_SAMPLES = 100
MOST_STEPS, MOVES_IN_A_STEP = 50, 200
"""A cycle cools in steps."""
TIE = 1e-5
"""The weight of a figure that is not in the goal, enough only to settle equal choices."""
TIE_BREAK = 0.01
"""A figure that only breaks ties gets this share of that, so it gives way even to an objective's."""
PENALTY_RANGE = 1e4
HOT, HOT_ON_ONE_MACHINE = 0.4, 0.14
"""The first temperature, as a share of a move's median change. On one machine, moves are coarser."""
HOT_FOR_MACHINES = 0.5
"""Or as a share of what a second-best machine adds."""
HOT_PER_LATE_ORDER, LEAST_HEAT = 0.25, 0.1
"""In a large problem it is at most a share of the goal's value for each late order, but falls only so far."""
DRAIN = 3
"""The price of `fleet_spread` at the full first temperature, relative to that of cost."""
COLD, COLDEST = 0.15, 0.002
"""The last is a share of the smallest changes, but at least a share of the median."""
HARD = 1000
"""The fixed factor on the penalty of some caps: a cap of zero, since tours that keep every window are far
quicker to search, and a cost or tie already reached, since so many sequences in the shop cost the same."""
_ENTRY_POINTS: dict[object, Callable[[Context, int], None]] = {}


class Snapshot(NamedTuple):
    raw: Raw
    figures: Floats
    violation: float


class Annealer:
    def __init__(self, encoded: Encoded, ranking: Ranking, seed: tuple[int, ...], axis: int = -1) -> None:
        """With an `axis`, every solution that is undominated in cost and that figure is archived."""
        self.encoded = encoded
        self.rng = np.random.default_rng([abs(part) for part in seed])
        self.context: Any = new_context(encoded, int(self.rng.integers(1, 2**63)), axis)
        self.moves_made = 0
        self.move_limit = inf
        self._changes = typical_changes(encoded)
        self._regret = machine_regret(encoded)
        self._penalties: dict[tuple[int, ...], float] = {}
        self.goal = Goal({})
        self._batch = 8
        self._advance = _entry_point(self.context)
        self.rank_by(ranking)

    def rank_by(self, ranking: Ranking) -> None:
        """Forget the best solution, and judge the best by this ranking from now on."""
        figures, control = self.context.figures, self.context.control
        for f in range(len(figures)):
            figures["first_weight"][f], figures["second_weight"][f] = (
                ranking.first.get(f, 0),
                ranking.second.get(f, 0),
            )
            figures["limit"][f] = ranking.limits.get(f, inf)
        control["best_excess"] = control["best_first"] = control["best_second"] = 1e300

    @property
    def best(self) -> Raw:
        raw: Raw = self.context.best
        return raw

    @property
    def rank(self) -> tuple[float, float, float]:
        """The best solution's excess over the limits and its two objectives."""
        control = self.context.control
        return float(control["best_excess"]), float(control["best_first"]), float(control["best_second"])

    @property
    def keeps_rules(self) -> bool:
        """Whether the best solution breaks no rule, its limits aside."""
        return bool(self.context.control["best_violation"] == 0)

    def take_archive(self) -> list[tuple[float, float, Raw]]:
        """The (cost, axis, solution) archived since the last call."""
        points = self.context.points
        new = np.flatnonzero(points["new"] & (points["cost"] < inf))
        points["new"] = False
        return [
            (float(points["cost"][k]), float(points["axis"][k]), self.context.archive[k].copy()) for k in new
        ]

    def snapshot(self) -> Snapshot:
        """The current solution."""
        context = self.context
        violation = float(context.control["current_violation"])
        return Snapshot(context.current.copy(), context.figures["current"].copy(), violation)

    def value(self, snapshot: Snapshot) -> tuple[float, float]:
        """How badly a solution breaks the rules, and then its value for the present goal."""
        figures = self.context.figures
        excess = np.maximum(0.0, snapshot.figures - figures["cap"])
        weights = figures["weight"] + figures["tie_weight"]
        return snapshot.violation, float(weights @ snapshot.figures + figures["penalty"] @ excess)

    def adopt(self, start: Raw, goal: Goal, go_on: Callable[[], bool] = lambda: True) -> None:
        """Aim at a goal, and `switch_to` a solution."""
        self._aim_at(goal)
        self.switch_to(start, go_on)

    def switch_to(self, start: Raw, go_on: Callable[[], bool] = lambda: True) -> None:
        """Make a solution the current one, after inserting what it lacks for as long as `go_on` allows."""
        control = self.context.control
        self.context.raw[:], control["moves_made"] = start, 0
        self._advance(self.context, ADOPT)
        while control["inserted"] < control["removed"]:
            if not go_on():
                control["removed"] = control["inserted"]
            self._advance(self.context, COMPLETE)

    def _aim_at(self, goal: Goal) -> None:
        """A cap's penalty starts where it was when the same figures were last aimed at."""
        for f in self.goal.caps:
            self._penalties[f, *self.goal.weights] = self.context.figures["penalty"][f]
        self.goal = goal
        unit = sum(weight * self._changes[f] for f, weight in goal.weights.items())
        for f, figure in enumerate(self.context.figures):
            rate, breaks_ties = unit / self._changes[f], MOVED < f < FIRST_AGENT
            figure["weight"], figure["cap"] = goal.weights.get(f, 0.0), goal.caps.get(f, inf)
            figure["tie_weight"] = 0.0 if figure["weight"] else rate * (NUDGE if f == MOVED else TIE)
            if breaks_ties:
                figure["tie_weight"] *= TIE_BREAK * self.context.settings["breaks_ties"] * (f < ROAD_WAIT)
            figure["penalty"] = self._penalties.get((f, *goal.weights), rate)
            figure["min_penalty"], figure["max_penalty"] = rate / PENALTY_RANGE, rate * PENALTY_RANGE
            if f in goal.caps and (goal.caps[f] == 0 or f == COST or breaks_ties):
                figure["penalty"] = figure["min_penalty"] = figure["max_penalty"] = rate * HARD

    def cycle(self, start: Raw, goal: Goal, moves: int, heat: float, go_on: Callable[[], bool]) -> None:
        """Anneal from `start`. `heat` scales the first temperature; `go_on` is asked between batches."""
        self.adopt(start, goal, go_on)
        before = self.moves_made
        temperatures = self.probe(moves // 4, heat, go_on)
        moves -= self.moves_made - before
        steps = min(MOST_STEPS, 4 + moves // MOVES_IN_A_STEP)
        for step in range(steps):
            self.make_moves(
                ceil(moves / steps), temperatures.at(step / (steps - 1)), go_on, temperatures.drain
            )

    def probe(self, most_moves: int, heat: float, go_on: Callable[[], bool]) -> Temperatures:
        """Choose temperatures from the changes that some moves make to the goal."""
        control, figures = self.context.control, self.context.figures
        control["samples"], wanted = 0, min(SAMPLES, max(LEAST_SAMPLES, most_moves // 50))
        for made in range(0, most_moves, MOVES_IN_A_STEP):
            if control["samples"] < wanted:
                self.make_moves(min(MOVES_IN_A_STEP, most_moves - made), 0.0, go_on)
        if control["samples"] == 0:
            return Temperatures(0.0, 0.0)
        small, median = np.quantile(self.context.samples[: control["samples"]], [0.03, 0.5])
        # Machines often cost far more than routes, and their choice must melt too if lateness bears on it.
        several = np.count_nonzero(figures["weight"]) + np.count_nonzero(figures["cap"] < inf) > 1
        one_machine = len(self.context.machines) == 1
        machines = HOT_FOR_MACHINES * self._regret * figures["weight"][COST] * several
        full = max((HOT_ON_ONE_MACHINE if one_machine else HOT) * median, machines)
        if Cycles.of(self.encoded).is_large:
            full = min(full, max(LEAST_HEAT * full, self._most_heat()))
        cold = min(max(COLD * small, COLDEST * median), heat * full / 3)
        # Where no order may be late, a vehicle can seldom be drained, and trying only spoils the routes.
        drain = 0.0 if (figures["cap"] == 0).any() else DRAIN * figures["weight"][COST]
        return Temperatures(heat * full, cold, drain / (full * max(1.0, heat)))

    def _most_heat(self) -> float:
        """A limit on the first temperature: a share of the goal's value for each late order.

        Where many orders are late, one move delays dozens of them. The median change in lateness is then far
        larger than the steps that lead to a better plan, and a start that hot melts a sequence which the
        search has no time to find again. The limit holds for every goal, cost included.
        """
        context = self.context
        orders, figures = context.orders, context.figures
        late = np.count_nonzero((context.stops["time"] > orders["due"]) & (orders["late_weight"] > 0))
        return float(HOT_PER_LATE_ORDER * figures["weight"] @ figures["current"] / late) if late > 1 else inf

    def make_moves(
        self, moves: int, temperature: float, go_on: Callable[[], bool], drain: float = 0.0
    ) -> None:
        end = min(self.moves_made + moves, self.move_limit)
        while self.moves_made < end and go_on():
            self.make_batch(temperature, end - self.moves_made, drain)

    def make_batch(self, temperature: float, most: float = inf, drain: float = 0.0) -> None:
        moves, began = ceil(min(most, self._batch)), time.perf_counter()
        self.context.control["temperature"], self.context.control["drain"] = temperature, drain
        self._advance(self.context, moves)
        pace = moves / max(time.perf_counter() - began, 1e-6)
        self._batch = max(1, min(4 * self._batch, int(pace * BATCH_SECONDS)))
        self.moves_made += moves


def _entry_point(context: Context) -> Callable[[Context, int], None]:
    """Dispatching would work out the type of every array again on each call, holding the GIL."""
    dispatcher: Any = advance
    arrays: tuple[Any, ...] = context
    key = tuple((array.dtype, array.flags.c_contiguous, array.flags.writeable) for array in arrays)
    if key not in _ENTRY_POINTS:
        _ENTRY_POINTS[key] = dispatcher.compile(
            (dispatcher.typeof_pyval(context), dispatcher.typeof_pyval(0))
        )
    return _ENTRY_POINTS[key]
