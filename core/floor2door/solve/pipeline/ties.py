"""The last pass over a plan: among those as good on the objectives, one that `preference` ranks higher."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from typing import NamedTuple

from floor2door.evaluate.figures import preference
from floor2door.model import Plan
from floor2door.solve.engine.compiled import await_kernels
from floor2door.solve.engine.registry import supports
from floor2door.solve.engine.run import Run, is_better
from floor2door.solve.methods import search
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
ORDERS_IN_A_SECOND = 2000
"""So many take about a second to encode, and the time grows with their square."""
MOST_TO_RETIME = 2000
"""Orders and steps, beyond which the linear programme for the best times takes too long."""


def _shares(run: Run) -> Shares:
    return FREE_DRIVING if run.instance.drives_free else USUAL


@contextmanager
def time_kept_back(run: Run, passes: float = 1) -> Iterator[None]:
    """Bring the run's deadline forward for a while, so that time is left for breaking ties."""
    share = min(passes * _shares(run).kept_back, FREE_DRIVING.kept_back)
    seconds = min(share * run.options.time_limit, SECONDS_PER_ORDER * len(run.problem.orders))
    # These methods work in a subprocess, so this one can load the kernels meanwhile.
    if run.options.method in ("milp", "benders") and await_kernels(run):
        threading.Thread(target=search.warm_up).start()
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
        or run.remaining() < (len(problem.orders) / ORDERS_IN_A_SECOND) ** 2
        or not await_kernels(run)
    ):
        return
    from floor2door.solve.methods.search.tie_search import better_ties

    run.say("Breaking ties between equally good plans")
    first = found = run.best[0]
    search.warm_up()  # Loading the kernels could use up the whole of a short pass.
    most = min(_shares(run).most * run.options.time_limit, 1 + SECONDS_PER_ORDER * len(problem.orders))
    seconds = share * min(run.remaining(), most)
    until = inf if run.options.iterations else time.monotonic() + seconds
    for found in better_ties(run, first, lambda: time.monotonic() < until and not run.interrupted()):
        _offer(run, found)
    # The search's own timing is not exact where earliness has no price, or with stock costs.
    waits = run.instance.has_carrier or any(order.earliest > 0 for order in problem.orders)
    if waits and len(first.operations) + len(problem.orders) <= MOST_TO_RETIME:
        for plan in dict.fromkeys([found, run.best[0]]):
            _offer(run, best_times(run.instance, plan))


def _offer(run: Run, plan: Plan) -> None:
    evaluation = run.offer(plan)
    if run.best and evaluation.valid and is_better(preference(evaluation), preference(run.best[1])):
        run.best = (plan, evaluation)
