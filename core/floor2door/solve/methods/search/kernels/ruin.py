"""Choosing orders to take off their trips, by string removal (Christiaens and Vanden Berghe, 2020)."""

from math import inf

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.journal import touch
from floor2door.solve.methods.search.kernels.optional import take_up
from floor2door.solve.methods.search.kernels.rng import below, chance, uniform
from floor2door.solve.methods.search.kernels.state import COLLECTED, MISSING
from floor2door.solve.methods.search.kernels.tours import mark_stale, next_on_trip, unlink

LONGEST_STRING = 10
MOST_TURNS = 6


@inner
def remove(c: Context, j: int) -> None:
    """Take an order off its tour, together with the rest of its block."""
    if c.stops[j].tour == MISSING:
        return
    j = c.removed[c.control.removed] = c.orders[j].block_first
    c.control.removed += 1
    while j >= 0:
        if c.stops[j].tour == COLLECTED:
            touch(c, c.stops[j])
            c.stops[j].tour = MISSING
            c.summary.missing += 1
        else:
            mark_stale(c, c.stops[j].tour)
            unlink(c, j)
        if c.stops[j].not_before > -inf and chance(c, 0.5):
            c.stops[j].not_before = -inf
        j = c.orders[j].block_next


@inner
def ruin(c: Context, mean: float, remake: bool) -> None:
    """Remove about `mean` blocks that are close in space or time; collected orders only to `remake` them."""
    stops, n, trips = c.stops, len(c.orders), len(c.collected)
    for t in range(c.summary.tours_end):
        trips += c.tours[t].trips
    longest = min(LONGEST_STRING, max(1.0, c.settings.blocks / max(1, trips)))
    strings = int(1 + uniform(c) * max(1.0, 4 * mean / (1 + longest) - 1))
    seed = below(c, n)
    while c.orders[seed].collect and not remake:
        seed = below(c, n)
    by_time = c.orders[seed].collect or (len(c.tasks) > 0 and c.settings.times_matter and chance(c, 0.4))
    skip = 0.3 if chance(c, 0.2) else 0.0
    if chance(c, 0.03) and stops[seed].tour >= 0:
        _remove_string(c, seed, n)
    for k in range(c.neighbours.shape[1]):
        j = _made_near(c, seed) if by_time and k > 0 else c.neighbours[seed, k]
        if stops[j].skipped and (remake or not c.orders[j].collect) and chance(c, 0.5):
            take_up(c, j)
            strings -= c.control.removed >= 2 * mean
        elif stops[j].tour == MISSING or (k > 0 and chance(c, skip)):
            continue
        elif stops[j].tour == COLLECTED and remake:
            remove(c, j)
            strings -= 1
        elif stops[j].tour >= 0 and c.trips[stops[j].trip].last >= 0:
            _remove_string(c, j, int(1 + uniform(c) * longest))
            strings -= 1
        if strings == 0:
            return


@inner
def _made_near(c: Context, seed: int) -> int:
    """A random order that is a few turns from the seed on one of its machines."""
    order = c.orders[seed]
    if order.first_task == order.end_task:
        return below(c, len(c.orders))
    task, forward = order.first_task + below(c, order.end_task - order.first_task), chance(c, 0.5)
    for _ in range(1 + below(c, MOST_TURNS)):
        other = c.operations[task].next if forward else c.operations[task].prev
        task = task if other < 0 else other
    return c.tasks[task].order


@inner
def _remove_string(c: Context, j: int, length: int) -> None:
    """Remove `length` blocks in a row around `j`, half of the time sparing a run in their midst."""
    blocks, size, at, k = c.picked, 0, 0, c.stops[j].trip
    touch(c, c.trips[k])
    c.trips[k].last = -1  # Until its tour is stored again, this says that the trip has lost its string.
    while k >= 0:
        if c.orders[k].block_first == k:
            blocks[size] = k
            at = size if k == c.orders[j].block_first else at
            size += 1
        k = next_on_trip(c, k)
    length, spared = min(length, size), 0
    if 1 < length < size and chance(c, 0.5):
        spared = 1
        while length + spared < size and chance(c, 0.9):
            spared += 1
    whole = length + spared
    low, high = max(0, at - whole + 1), min(at, size - whole)
    first = low + below(c, high - low + 1)
    gap = first + 1 + below(c, max(1, length - 1))
    for k in range(first, first + whole):
        if not gap <= k < gap + spared:
            remove(c, blocks[k])
