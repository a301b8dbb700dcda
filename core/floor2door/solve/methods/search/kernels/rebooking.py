"""Keeping a carrier's trips in step with the shared sequence, which they follow far more than the map.

Between booked departures the shop is usually full. Nearly any change to the sequence then makes some order
miss its departure, and would be refused unless that order took the next one.
"""

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.tours import (
    JOIN_PREVIOUS,
    link,
    mark_stale,
    next_on_trip,
    unlink,
)


@inner
def join_trip_of(c: Context, j: int, k: int) -> bool:
    """Put an order behind another on that one's trip. False if it won't fit, and nothing has then changed.

    An order that has no trip, or that its lines or a pin tie to its own, stays where it is.
    """
    order, t = c.orders[j], c.stops[k].tour
    alone = order.block_first == j and order.block_next < 0
    if c.stops[j].tour < 0 or t < 0 or not alone or order.pinned or c.orders[k].pinned:
        return True
    if not _fits_trip_of(c, j, k):
        return False
    mark_stale(c, c.stops[j].tour)
    mark_stale(c, t)
    unlink(c, j)
    link(c, j, t, k, JOIN_PREVIOUS)
    return True


@inner
def _first_on_trip(c: Context, j: int) -> int:
    """This follows the links, since `Stop.trip` is out of date once a move has changed the trip."""
    while not c.stops[j].slot:
        j = c.stops[j].prev
    return j


@inner
def _fits_trip_of(c: Context, j: int, k: int) -> bool:
    row, first = c.tours[c.stops[k].tour].row, _first_on_trip(c, k)
    for measure in range(c.loads.shape[1]):
        load, other = c.loads[j, measure], first
        while other >= 0:
            load += c.loads[other, measure] if other != j else 0.0
            other = next_on_trip(c, other)
        if load > c.capacities[row, measure]:
            return False
    return bool(c.eligible[j, row])


@inner
def _booked_departure(c: Context, j: int) -> float:
    return float(c.bookings[c.stops[_first_on_trip(c, j)].slot - 1])


@inner
def rebook(c: Context) -> bool:
    """Let orders that miss their departure take the next, and late ones catch an earlier one if they can.

    Each joins its neighbour in the sequence. False if there is no room for one that has missed its departure.
    """
    stops, departures, count = c.stops, c.removed_keys, 0
    for j in c.sequence:
        if stops[j].tour >= 0:
            c.picked[count], count = j, count + 1
            departures[j] = _booked_departure(c, j)
    for turn in range(count - 2, -1, -1):
        j, after = c.picked[turn], c.picked[turn + 1]
        if departures[j] < stops[j].completion + c.settings.loading:
            departures[j] = departures[after]
            if not join_trip_of(c, j, after):
                return False
    for turn in range(1, count):
        j, before = c.picked[turn], c.picked[turn - 1]
        is_late = departures[j] + c.settings.promise > c.orders[j].due
        if is_late and stops[j].completion + c.settings.loading <= departures[before] < departures[j]:
            join_trip_of(c, j, before)
            departures[j] = _booked_departure(c, j)
    return True
