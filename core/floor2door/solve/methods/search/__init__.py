"""Ruin and recreate with annealing, over the shop and the road together. Numba is imported on use."""

import threading
from collections.abc import Callable
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from floor2door.model import Options, Scenario
from floor2door.solve.engine.registry import require_support, supports
from floor2door.solve.engine.run import Run
from floor2door.solve.engine.threads import side_by_side, worker_count
from floor2door.solve.instance.example import example

if TYPE_CHECKING:
    from floor2door.solve.methods.search.pool import WorkerPool

SEARCHING = "Searching for a better plan"


def worker_pool(run: Run) -> "WorkerPool":
    from floor2door.solve.methods.search.pool import WorkerPool

    require_support("search", run.instance)
    return WorkerPool(run)


def run(run: Run) -> None:
    run.say(SEARCHING)
    pool, halt = worker_pool(run), threading.Event()
    # A repeatable run must not end because of what another thread has found.
    ended = run.interrupted if run.options.iterations else run.done
    searches = [
        partial(pool.search, k, lambda: halt.is_set() or ended()) for k in range(worker_count(run.options))
    ]
    side_by_side(searches, halt)
    pool.offer()


def front(run: Run, agent: str | None, workers: int, stop: Callable[[], bool]) -> None:
    """Offer `run` plans along the front of cost against an agent's tardiness, or against weighted E/T."""
    from floor2door.solve.methods.search.front_search import FrontSearch

    require_support("search", run.instance)
    FrontSearch(run, agent, workers).search(stop)


def reduce_changes(run: Run, go_on: Callable[[], bool]) -> None:
    """Undo those changes from `run.hint` that gain nothing."""
    from floor2door.solve.methods.search.fewest_changes import move_closer

    if supports("search", run.instance):
        move_closer(run, go_on)


def warm_up() -> None:
    """Compile the kernels."""
    run(Run(example(), Scenario(), Options("search", time_limit=inf, workers=1, iterations=1)))
