"""With one sequence on all machines: a search of every plan on the grid that costs less than a limit.

It goes forward slot by slot. A label is a set of orders made, with the time at which each machine is free.
The dual bounds what the other orders add, and a label is dropped once that takes it to the limit.
"""

from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floor2door.solve.bounds.carrier.dual import Dual, waits_after
from floor2door.solve.bounds.carrier.grid import Grid
from floor2door.solve.engine.jit import inner, kernel
from floor2door.solve.instance import Floats, Ints

MOST_ORDERS, MOST_LABELS = 62, 2**21
PRIME = MOST_LABELS - 9
USED, WORK = 0, 1
LABEL = np.dtype(
    [("made", "i8"), ("cost", "f8"), ("slot", "i2"), ("wait", "i2"), ("in_slot", "i4"), ("alike", "i4")]
)
"""`made` has a bit for each order. The last two are the previous label with its slot, and its hash."""


class Labels(NamedTuple):
    """Label 0 ends every list, and its machines are room to work in."""

    records: NDArray[Any]
    free: NDArray[np.int16]
    """By (label, machine)."""
    last_in_slot: Ints
    last_alike: NDArray[np.int32]
    totals: Ints
    """How many labels there are, and how much work has been done."""


def search(dual: Dual, left_out: Ints, limit: float, most_work: int) -> tuple[float, int]:
    """The least cost of a plan on the grid, or `limit` if that is less, and the work that it took.

    Orders that are left out count at their floor. The cost is minus infinity if work or labels ran out.
    """
    grid = dual.grid
    labels = Labels(
        np.zeros(MOST_LABELS, LABEL),
        np.zeros((MOST_LABELS, len(dual.sums)), np.int16),
        np.zeros(len(dual.to_go), np.int64),
        np.zeros(MOST_LABELS, np.int32),
        np.array([1, 0]),
    )
    made, constant = int((1 << left_out).sum()), grid.constant + float(grid.floor[left_out].sum())
    least = _search(grid, dual.order_prices, dual.sums, dual.to_go, made, limit - constant, most_work, labels)
    return least + constant, int(labels.totals[WORK])


@inner
def _add(labels: Labels, made: int, cost: float, slot: int, wait: int) -> None:
    """Add a label with the machines of label 0, unless one is as good. Those that it beats cost infinity."""
    key = (made * 2654435761 + slot * 7919 + wait * 104729) % PRIME
    index = labels.last_alike[key]
    while index:
        old = labels.records[index]
        labels.totals[WORK] += 1
        if old.made == made and old.slot == slot and old.wait == wait:
            wins, loses = cost <= old.cost, old.cost <= cost
            for machine in range(labels.free.shape[1]):
                wins &= labels.free[0, machine] <= labels.free[index, machine]
                loses &= labels.free[index, machine] <= labels.free[0, machine]
            if loses:
                return
            if wins:
                old.cost = inf
        index = old.alike
    index = labels.totals[USED]
    if index < len(labels.records):
        new = labels.records[index]
        new.made, new.cost, new.slot, new.wait = made, cost, slot, wait
        new.in_slot, new.alike = labels.last_in_slot[slot], labels.last_alike[key]
        labels.last_in_slot[slot], labels.last_alike[key], labels.totals[USED] = index, index, index + 1
        _copy_machines(labels, index, 0)


@inner
def _copy_machines(labels: Labels, to: int, source: int) -> None:
    for machine in range(labels.free.shape[1]):
        labels.free[to, machine] = labels.free[source, machine]


@inner
def _time_left(labels: Labels, index: int, sums: Floats) -> float:
    """The price of the slots that the machines have left."""
    total = 0.0
    for machine in range(len(sums)):
        total += sums[machine, -1] - sums[machine, labels.free[index, machine]]
    return total


@inner
def _make(
    grid: Grid, labels: Labels, index: int, order: int, sums: Floats, to_go: Floats, room: float
) -> None:
    """Make an order next, for every start of its first step. Its middle steps lose nothing by being early.

    `room` is the limit less the prices of the orders that are then left.
    """
    label, first, last = labels.records[index], grid.first_step[order], grid.first_step[order + 1] - 1
    slot, end = label.slot, label.slot + grid.slots[last]
    soonest = max(grid.release[order], labels.free[index, grid.machines[first]] if first < last else slot)
    for wait in range(*waits_after(grid, slot, label.wait, grid.slots[last])):
        cost = label.cost + grid.leaving[end, wait, order]
        if cost + to_go[end, wait] - _time_left(labels, index, sums) >= room:
            continue
        for start in range(soonest, slot + 1):
            labels.totals[WORK] += 1
            _copy_machines(labels, 0, index)
            time, idle = start, slot - start
            for step in range(first, last):
                time = max(time, labels.free[0, grid.machines[step]]) + grid.slots[step]
                labels.free[0, grid.machines[step]], idle = time, idle - grid.slots[step]
            if time > slot:
                break
            total = cost + grid.wip[order] * idle
            if total + to_go[end, wait] - _time_left(labels, 0, sums) < room:
                _add(labels, label.made | 1 << order, total, end, wait)


@kernel
def _search(
    grid: Grid,
    prices: Floats,
    sums: Floats,
    to_go: Floats,
    made: int,
    limit: float,
    most_work: int,
    labels: Labels,
) -> float:
    _add(labels, made, 0.0, 0, 0)
    for slot in range(len(to_go)):
        index = labels.last_in_slot[slot]
        while index:
            label, unmade, beyond = labels.records[index], 0.0, 0.0
            made, cost, wait = label.made, label.cost, label.wait
            labels.totals[WORK] += len(prices)
            for order in range(len(prices)):
                if not made >> order & 1:
                    unmade, beyond = unmade + prices[order], beyond + grid.beyond[order]
            if wait == 0:
                limit = min(limit, cost + beyond)
            for order in range(len(prices) if cost < inf else 0):
                if not made >> order & 1:
                    _make(grid, labels, index, order, sums, to_go, limit - unmade + prices[order])
            if wait != 1 and slot + 1 < len(to_go):
                wait = max(0, wait - 1)
                if cost + to_go[slot + 1, wait] + unmade - _time_left(labels, index, sums) < limit:
                    _copy_machines(labels, 0, index)
                    _add(labels, made, cost, slot + 1, wait)
            if labels.totals[USED] == len(labels.records) or labels.totals[WORK] > most_work:
                return -inf
            index = label.in_slot
    return limit
