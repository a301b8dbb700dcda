"""The last pass over a plan: among those as good on the objectives, one that `preference` ranks higher."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from typing import NamedTuple

from floor2door.evaluate.figures import preference
from floor2door.model import Plan, Problem
from floor2door.solve.engine.compiled import await_kernels
from floor2door.solve.engine.registry import supports
from floor2door.solve.engine.run import Run, is_better
from floor2door.solve.methods import search
from floor2door.solve.pipeline import fixed_work
from floor2door.solve.schedule.best_times import best_times


class Shares(NamedTuple):
    """Of the time limit."""

    kept_back: float
    """What the pass is sure of."""
    most: float
    """What it may use if the method ends early."""


USUAL, FREE_DRIVING = Shares(0.02, 0.1), Shares(0.15, 1 / 3)
"""A fleet that drives for free gets more, since the objectives leave its routes open."""
SECONDS_PER_ORDER = 0.1
"""However long the time limit, no more than this is kept back, and the pass takes at most a second more."""
MOST_TO_RETIME = 2000
"""Orders and steps, beyond which the linear programme for the best times takes too long."""
RETIMED_IN_A_SECOND = 5000
"""Orders and steps."""


def _shares(run: Run) -> Shares:
    return FREE_DRIVING if run.instance.drives_free else USUAL


def retiming_seconds(problem: Problem) -> float:
    return fixed_work.size(problem) / RETIMED_IN_A_SECOND


def _retimes(run: Run) -> bool:
    """The search's own timing is not exact where earliness has no price, or with stock costs."""
    waits = run.instance.has_carrier or any(order.earliest > 0 for order in run.problem.orders)
    return waits and fixed_work.size(run.problem) <= MOST_TO_RETIME


def tie_seconds(run: Run, passes: float = 1) -> float:
    """The time to keep back. There is none if setting the pass up would take most of it."""
    share = min(passes * _shares(run).kept_back, FREE_DRIVING.kept_back)
    seconds = min(share * run.options.time_limit, SECONDS_PER_ORDER * len(run.problem.orders))
    return seconds if seconds >= 2 * passes * fixed_work.search_seconds(run.problem) else 0.0


def load_kernels_meanwhile(run: Run) -> None:
    """The exact methods work in a subprocess, so this one is free to get ready for breaking ties."""
    if run.options.method in ("milp", "benders") and await_kernels(run):
        threading.Thread(target=search.warm_up).start()


@contextmanager
def time_kept_back(run: Run, passes: float) -> Iterator[None]:
    """Bring a front's deadline forward for a while, to leave time for handing its plans in and for ties."""
    seconds = tie_seconds(run, passes) + run.options.points * fixed_work.handing_in_seconds(run.problem)
    seconds = min(seconds, FREE_DRIVING.kept_back * run.options.time_limit)
    load_kernels_meanwhile(run)
    run.deadline -= seconds
    yield
    run.deadline += seconds


def break_ties(run: Run, share: float = 1.0) -> None:
    """Replace `run.best`, within `share` of the time that one pass may take."""
    problem = run.problem
    if run.best is None or run.instance.has_one_plan or (run.keep_close and run.best[0] is run.hint):
        return
    if (
        run.interrupted()
        or not supports("search", run.instance)
        or run.remaining() < fixed_work.search_seconds(problem)
        or not await_kernels(run)
    ):
        return
    from floor2door.solve.methods.search.tie_search import better_ties

    run.say("Breaking ties between equally good plans")
    first = found = run.best[0]
    search.warm_up()  # Loading the kernels could use up the whole of a short pass.
    most = min(_shares(run).most * run.options.time_limit, 1 + SECONDS_PER_ORDER * len(problem.orders))
    left = run.remaining() - fixed_work.handing_in_seconds(problem)
    if retimes := _retimes(run):
        left -= min(left / 2, 2 * retiming_seconds(problem) / share)
    seconds = share * min(left, most)
    until = inf if run.options.iterations else time.monotonic() + seconds
    for found in better_ties(run, first, lambda: time.monotonic() < until and not run.interrupted()):
        _offer(run, found)
    for plan in dict.fromkeys([found, run.best[0]]) if retimes else ():
        if not run.interrupted():
            _offer(run, best_times(run.instance, plan, run.remaining()))


def _offer(run: Run, plan: Plan) -> None:
    evaluation = run.offer(plan)
    if run.best and evaluation.valid and is_better(preference(evaluation), preference(run.best[1])):
        run.best = (plan, evaluation)
