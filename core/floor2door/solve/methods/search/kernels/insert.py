"""The block that is being inserted, and the best position on the road that has been found for it.

`join_trip.py` and `new_trip.py` screen positions in constant time. Where the screen can't tell exactly what a
position adds, it becomes a candidate. Candidates are timed in full, the most promising first, for as long as
one might beat the best so far.
"""

from math import inf

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.calls import inline
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.inputs import FEW_ORDERS, TINY
from floor2door.solve.methods.search.kernels.rng import chance
from floor2door.solve.methods.search.kernels.tour_figures import change_in_value
from floor2door.solve.methods.search.kernels.tour_labels import store
from floor2door.solve.methods.search.kernels.tours import JOIN_PREVIOUS, link, set_row, unlink
from floor2door.solve.methods.search.kernels.workspace import Position

MOST_TIMED = 4
"""Candidates in a row, once there is a position."""
BLINKED = 1e9
"""Added to a position that is passed over by chance, so that it is taken only if there is no other."""


@inner
def begin_insertion(c: Context, size: int, blink: float) -> None:
    """Start the search for a position for the first `size` orders of `block`."""
    insertion = c.insertion
    insertion.size, insertion.blink, insertion.service, insertion.candidates = size, blink, 0.0, 0
    c.position.value, c.position.tour = inf, -1
    for k in range(size):
        insertion.service += c.orders[c.block[k]].service
    for measure in range(len(c.block_load)):
        c.block_load[measure] = 0.0
        for k in range(size):
            c.block_load[measure] += c.loads[c.block[k], measure]


@inline
def trusts_screens(c: Context) -> bool:
    """They know nothing of a carrier's terms, and with few orders they are not worth their errors."""
    return len(c.orders) > FEW_ORDERS and not c.settings.has_carrier


@inner
def propose(
    c: Context, value: float, is_exact: bool, extra: float, t: int, row: int, prev: int, slot: int
) -> None:
    """Put forward a position that adds `value` and `extra` or, unless that is exact, at least so much."""
    if c.insertion.candidates == len(c.candidates):
        time_candidates(c)
    if chance(c, c.insertion.blink):
        extra += BLINKED
    if value + extra < c.position.value - TINY:
        position = c.position if is_exact else c.candidates[c.insertion.candidates]
        position.value, position.extra = value + extra, extra
        position.completion = c.stops[c.block[0]].completion
        position.tour, position.row, position.prev, position.slot = t, row, prev, slot
        c.insertion.candidates += not is_exact


@inner
def time_candidates(c: Context) -> None:
    best, count = c.position, c.insertion.candidates
    c.insertion.candidates = 0
    for turn in range(count):
        first = c.candidates[0]
        for k in range(1, count):
            first = c.candidates[k] if c.candidates[k].value < first.value else first
        if first.value >= best.value - TINY:
            return
        if turn >= MOST_TIMED and best.value < BLINKED and trusts_screens(c):
            return
        first.value, value = inf, first.extra + _exact_value(c, first)
        if value < best.value:
            best.value, best.tour, best.row = value, first.tour, first.row
            best.prev, best.slot = first.prev, first.slot


@inner
def _exact_value(c: Context, position: Position) -> float:
    stop = c.stops[c.block[0]]
    own, stop.completion = stop.completion, position.completion
    _link_block(c, position)
    value = change_in_value(c, position.tour, position.row)
    for k in range(c.insertion.size - 1, -1, -1):
        unlink(c, c.block[k])
    stop.completion = own
    return value


@inner
def finish_insertion(c: Context) -> bool:
    """Put the block at the best position. False if none was found."""
    time_candidates(c)
    best = c.position
    if best.tour < 0:
        return False
    set_row(c, best.tour, best.row)
    _link_block(c, best)
    store(c, best.tour)
    return True


@inner
def _link_block(c: Context, position: Position) -> None:
    prev, slot = position.prev, position.slot
    for k in range(c.insertion.size):
        link(c, c.block[k], position.tour, prev, slot)
        prev, slot = c.block[k], JOIN_PREVIOUS
