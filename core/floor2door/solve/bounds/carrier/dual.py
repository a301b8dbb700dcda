"""The Lagrangian dual of the grid: the last machine takes orders one at a time and groups them into trips.

Two rules are priced instead of kept: that each order is made once, and that the machines before the last
do one step at a time. A state is the slot at which the last machine is free, and the slots from then until
the orders at the dock leave, which are 0 if there are none.
"""

from math import inf

import numpy as np

from floor2door.solve.bounds.carrier.grid import Grid
from floor2door.solve.engine.jit import inner, kernel
from floor2door.solve.instance import Floats, Ints

IDLE = -1


class Dual:
    """The multipliers are a price for each order, and then one for each machine and slot."""

    def __init__(self, grid: Grid) -> None:
        count, waits, n = grid.leaving.shape
        self.grid, self.shape = grid, (int(grid.machines.max()) + 1, count - 1)
        self.ready = np.empty((len(grid.slots), count))
        """By (step, slot): the least cost of the order's earlier steps, if this one begins then."""
        self.to_go = np.empty((count, waits))
        """By state: the least that the rest of a path adds."""
        self.sums = np.zeros((self.shape[0], count))
        """By (machine, slot): the price of all its earlier slots."""
        self.order_prices = np.zeros(n)

    def __call__(self, multipliers: Floats) -> tuple[float, Floats]:
        n = len(self.order_prices)
        self.order_prices = np.minimum(multipliers[:n], self.grid.beyond)
        np.cumsum(multipliers[n:].reshape(self.shape), axis=1, out=self.sums[:, 1:])
        made, used = np.zeros(n), np.zeros(self.shape)
        _cheapest_path(self.grid, self.order_prices, self.sums, self.ready, self.to_go, made, used)
        value = self.to_go[0, 0] + self.order_prices.sum() - self.sums[:, -1].sum() + self.grid.constant
        return float(value), np.append((multipliers[:n] < self.grid.beyond) - made, used - 1)


@inner
def _fill_ready(grid: Grid, order: int, sums: Floats, ready: Floats, starts: Ints) -> None:
    """`starts` is by (step, slot), like `ready`, and says when the step before began."""
    first = grid.first_step[order]
    for slot in range(ready.shape[1]):
        ready[first, slot] = 0.0 if slot >= grid.release[order] else inf
    for step in range(first, grid.first_step[order + 1] - 1):
        machine, best, best_start = grid.machines[step], inf, -1
        for slot in range(ready.shape[1]):
            start, best = slot - grid.slots[step], best + grid.wip[order]
            cost = ready[step, start] + sums[machine, slot] - sums[machine, start] if start >= 0 else inf
            if cost < best:
                best, best_start = cost, start
            ready[step + 1, slot], starts[step + 1, slot] = best, best_start


@inner
def waits_after(grid: Grid, slot: int, wait: int, length: int) -> tuple[int, int]:
    """The range of waits that can follow a last step of this length. With an empty dock, any can."""
    count, waits, _ = grid.leaving.shape
    if slot + length >= count or 0 < wait < length:
        return 0, 0
    return (wait - length, wait - length + 1) if wait else (0, waits)


@inner
def _fill_to_go(grid: Grid, prices: Floats, ready: Floats, to_go: Floats, moves: Ints) -> None:
    """`moves` is by state, and holds the next order or `IDLE`, and the wait after it."""
    count, waits, n = grid.leaving.shape
    for wait in range(waits):
        to_go[count - 1, wait] = inf if wait else 0.0
    for slot in range(count - 2, -1, -1):
        for wait in range(waits):
            # A trip leaves with the order that is completed at that moment, and so never after idling.
            pick, next_wait = IDLE, max(0, wait - 1)
            best = inf if wait == 1 else to_go[slot + 1, next_wait]
            for order in range(n):
                last = grid.first_step[order + 1] - 1
                end, before = slot + grid.slots[last], ready[last, slot] - prices[order]
                for after in range(*waits_after(grid, slot, wait, grid.slots[last])):
                    cost = before + grid.leaving[end, after, order] + to_go[end, after]
                    if cost < best:
                        best, pick, next_wait = cost, order, after
            to_go[slot, wait], moves[slot, wait, 0], moves[slot, wait, 1] = best, pick, next_wait


@kernel
def _cheapest_path(
    grid: Grid, prices: Floats, sums: Floats, ready: Floats, to_go: Floats, made: Floats, used: Floats
) -> None:
    """Fill both tables. Count how often the path makes each order, and uses each earlier machine's slots."""
    starts, moves = np.empty(ready.shape, np.int64), np.empty((*to_go.shape, 2), np.int64)
    for order in range(len(prices)):
        _fill_ready(grid, order, sums, ready, starts)
    _fill_to_go(grid, prices, ready, to_go, moves)
    slot = wait = 0
    while slot < len(to_go) - 1:
        order, wait = moves[slot, wait, 0], moves[slot, wait, 1]
        if order == IDLE:
            slot += 1
            continue
        made[order] += 1
        start, last = slot, grid.first_step[order + 1] - 1
        for step in range(last - 1, grid.first_step[order] - 1, -1):
            start = starts[step + 1, start]
            for busy in range(start, start + grid.slots[step]):
                used[grid.machines[step], busy] += 1
        slot += grid.slots[last]
