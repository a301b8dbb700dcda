"""Raises a run's bound: first by the dual, and then by searching below a rising limit."""

from math import inf

import numpy as np

from floor2door.solve.bounds.ascent import Ascent
from floor2door.solve.bounds.carrier import search
from floor2door.solve.bounds.carrier.dual import Dual
from floor2door.solve.bounds.carrier.grid import Grid
from floor2door.solve.engine.run import Run, reaches

FIRST_RATE, LAST_RATE = 0.05, 0.0002
STEPS_PER_ORDER, MOST_STEPS, DUAL_WORK = 250, 5000, 3e8
"""The dual's work is its steps times the entries of `Grid.leaving`."""
SEARCH_WORK = 120_000_000
RISE, MOST_ROUNDS = 0.04, 40
GROWTH = 2
"""A round takes at least about so many times the work of the one before."""
LEFT_OUT_SHARE = 0.01
"""Of the bound, the most that may be lost by leaving orders out of the first search."""


def raise_bound(run: Run, grid: Grid, production: float) -> None:
    """`production` bounds the production cost, which the grid leaves out."""
    dual = Dual(grid._replace(constant=grid.constant + production))
    bound, work = _climb(dual, run), SEARCH_WORK
    run.raise_bound(bound)
    if not run.problem.same_sequence or len(grid.wip) > search.MOST_ORDERS:
        return
    # Orders that are in nobody's way add little to the bound, and multiply the sets that can be made.
    loss = np.maximum(0.0, dual.order_prices - grid.floor)
    idle = np.argsort(loss)[np.cumsum(np.sort(loss)) < LEFT_OUT_SHARE * bound]
    for left_out in (idle, idle[:0]) if len(idle) else (idle,):
        for _ in range(MOST_ROUNDS):
            if run.done() or run.proven():
                return
            limit = bound + max(RISE * bound, grid.slot_cost / 10)
            limit = min(limit, run.best[1].objectives[0] if run.best else inf)
            least, taken = search.search(dual, left_out, limit, work)
            bound, work = max(bound, least), work - taken
            run.raise_bound(bound)
            if least == -inf or work < GROWTH * taken:
                return
            if not reaches(limit, least):
                break


def _climb(dual: Dual, run: Run) -> float:
    """Returns the dual's best value, and leaves its tables filled for that."""
    grid, n = dual.grid, len(dual.order_prices)
    scale = np.full(n + dual.sums[:, 1:].size, grid.slot_cost)
    scale[:n] *= 3 * grid.slots.mean()
    ascent = Ascent(0 * scale, scale, np.where(np.arange(len(scale)) < n, -inf, 0.0))
    steps = int(min(STEPS_PER_ORDER * n, MOST_STEPS, DUAL_WORK / grid.leaving.size))
    return dual(ascent.climb(dual, np.geomspace(FIRST_RATE, LAST_RATE, steps), run.done)[1])[0]
