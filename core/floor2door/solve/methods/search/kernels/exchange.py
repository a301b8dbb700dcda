"""Exchanging runs of stops between two trips, up to their whole tails (the cross-exchange of Taillard, 1997).

Reinserting orders one by one can't do this: on long routes with windows, it never finds that two routes would
do better to swap their second halves. Most exchanges are ruled out in constant time, so one move tries many.
"""

from typing import NamedTuple

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.calls import inline
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.hours import next_visit
from floor2door.solve.methods.search.kernels.inputs import FleetRow
from floor2door.solve.methods.search.kernels.prices import least_price
from floor2door.solve.methods.search.kernels.rng import below, chance, uniform
from floor2door.solve.methods.search.kernels.state import BEST_SHIFT
from floor2door.solve.methods.search.kernels.tours import (
    JOIN_PREVIOUS,
    LEAD_NEXT,
    has_free_unit,
    link,
    mark_stale,
    next_on_trip,
    set_row,
    unlink,
    unused_tour,
)
from floor2door.solve.methods.search.kernels.workspace import COST, DRIVING

TRIES, NEAREST = 50, 30
TAIL_SHARE, SPLIT_SHARE = 0.4, 0.3
LONGEST_RUN = 3


class _Run(NamedTuple):
    """Stops in a row on one trip. -1 stands for the plant, or for the first and last stop of an empty run."""

    trip: int
    before: int
    first: int
    last: int
    after: int


@inner
def exchange(c: Context) -> bool:
    """Make the first exchange that looks acceptable, of those that put a stop right behind a neighbour."""
    stops, reach = c.stops, min(c.neighbours.shape[1] - 1, NEAREST)
    for _ in range(TRIES if reach else 0):
        c.control.effort += 2
        j = below(c, len(c.orders))
        k = c.neighbours[j, 1 + int(reach * uniform(c) ** 2)]
        if stops[j].tour < 0 or stops[k].tour < 0 or not _can_follow(c, j, k):
            continue
        if stops[j].trip == stops[k].trip:
            if chance(c, SPLIT_SHARE) and _split(c, j):
                return True
            continue
        tails = chance(c, TAIL_SHARE)
        one = _run(c, stops[j].trip, j, -1 if tails else below(c, LONGEST_RUN + 1))
        two = _run(c, stops[k].trip, _previous(c, k), -1 if tails else 1 + below(c, LONGEST_RUN))
        if _looks_good(c, one, two):
            _swap(c, one, two)
            return True
    return False


@inline
def _previous(c: Context, j: int) -> int:
    return -1 if c.stops[j].slot else c.stops[j].prev


@inline
def _can_follow(c: Context, j: int, k: int) -> bool:
    """Whether one stop could come right behind another, and be no later than it may be."""
    stop = c.stops[j]
    return not c.settings.times_matter or stop.earliest + stop.stay <= max(c.orders[k].due, c.stops[k].time)


@inline
def _run(c: Context, trip: int, before: int, length: int) -> _Run:
    """Up to `length` stops behind `before`, or all of them if that is -1."""
    after = trip if before < 0 else next_on_trip(c, before)
    first = last = after if length else -1
    if length < 0 and after >= 0:
        last, after = c.trips[trip].last, -1
    for _ in range(length):
        if after >= 0:
            last, after = after, next_on_trip(c, after)
    return _Run(trip, before, first, last, after)


@inline
def _vehicle(c: Context, run: _Run) -> FleetRow:
    return c.fleet[c.tours[c.stops[run.trip].tour].row]


@inline
def _looks_good(c: Context, one: _Run, two: _Run) -> bool:
    rise = _joints(c, one, two) - _joints(c, one, one) + _joints(c, two, one) - _joints(c, two, two)
    if two.before < 0 and two.after < 0 and one.first < 0:
        vehicle, is_only_trip = _vehicle(c, two), c.tours[c.stops[two.trip].tour].trips == 1
        rise -= c.figures[COST].price * (vehicle.fixed_cost * is_only_trip + vehicle.cost_per_day)
    spare = c.control.allowance - rise
    return spare > 0 and _may_take(c, one, two, spare) and _may_take(c, two, one, spare)


@inline
def _joints(c: Context, place: _Run, run: _Run) -> float:
    """The price of the legs that would join a run to the stops on either side of `place`."""
    vehicle = _vehicle(c, place)
    if run.first < 0:
        return _leg_price(c, vehicle, place.before, place.after)
    return _leg_price(c, vehicle, place.before, run.first) + _leg_price(c, vehicle, run.last, place.after)


@inline
def _leg_price(c: Context, vehicle: FleetRow, j: int, k: int) -> float:
    if j < 0 and k < 0:
        return 0.0
    origin = c.orders[j].site if j >= 0 else c.settings.plant
    target = c.orders[k].site if k >= 0 else c.settings.trip_end
    price, value = c.figures[COST].price, 0.0
    per_second = (price * vehicle.cost_per_second + c.figures[DRIVING].price) * vehicle.time_factor
    if per_second > 0:
        value += per_second * c.seconds[origin, target]
    if vehicle.cost_per_km > 0:
        value += price * vehicle.cost_per_km * c.km[origin, target]
    if vehicle.cost_per_second > 0 and k >= 0 and origin != target:
        value += price * vehicle.cost_per_second * c.orders[k].site_service
    return value


@inner
def _may_take(c: Context, place: _Run, run: _Run, spare: float) -> bool:
    """Whether a run may go in `place`: by the rules, and by the labels if lateness may cost `spare`."""
    if c.orders[place.trip].pinned or _lateness(c, place, run) * least_price(c) > spare:
        return False
    row = c.tours[c.stops[place.trip].tour].row
    for measure in range(c.loads.shape[1]):
        load = c.trip_loads[place.trip, measure] - _load(c, place, measure) + _load(c, run, measure)
        if load > c.capacities[row, measure]:
            return False
    j = run.first
    while j >= 0:
        if not c.eligible[j, row] or (c.settings.has_lines and not _holds_block(c, run, j)):
            return False
        j = _next_in(c, run, j)
    return True


@inline
def _next_in(c: Context, run: _Run, j: int) -> int:
    return -1 if j == run.last else c.stops[j].next


@inline
def _load(c: Context, run: _Run, measure: int) -> float:
    load, j = 0.0, run.first
    while j >= 0:
        load, j = load + c.loads[j, measure], _next_in(c, run, j)
        c.control.effort += 0.25
    return load


@inner
def _holds_block(c: Context, run: _Run, j: int) -> bool:
    """Whether a run has all the lines of an order."""
    lacking, line, k = 0, c.orders[j].block_first, run.first
    while line >= 0:
        lacking, line = lacking + 1, c.orders[line].block_next
    while k >= 0:
        lacking, k = lacking - (c.orders[k].block_first == c.orders[j].block_first), _next_in(c, run, k)
    return lacking == 0


@inline
def _lateness(c: Context, place: _Run, run: _Run) -> float:
    """The most by which a stop would be worse off, if a run went in `place`."""
    if not c.settings.times_matter:
        return 0.0
    trip, factor, settings = c.trips[place.trip], _vehicle(c, place).time_factor, c.settings
    time, site, late, j = max(trip.free, trip.ready) + settings.loading, settings.plant, 0.0, run.first
    if place.before >= 0:
        time, site = c.stops[place.before].earliest + c.stops[place.before].stay, c.orders[place.before].site
    while j >= 0 and late == 0:
        order, stop = c.orders[j], c.stops[j]
        time = next_visit(
            c, order, max(time + factor * c.seconds[site, order.site], min(order.earliest, stop.time))
        )
        late = max(
            0.0, time - max(order.due, stop.time), stop.completion + settings.loading - trip.latest_departure
        )
        time, site, j = time + stop.stay, order.site, _next_in(c, run, j)
        c.control.effort += 1
    if place.after < 0:
        return max(late, time + factor * c.seconds[site, settings.trip_end] - trip.latest_back)
    return max(
        late, time + factor * c.seconds[site, c.orders[place.after].site] - c.stops[place.after].latest
    )


@inner
def _swap(c: Context, one: _Run, two: _Run) -> None:
    """The first run's trip keeps a stop in front of it. The second's may be left with none."""
    t, other, slot = c.stops[one.trip].tour, c.stops[two.trip].tour, c.stops[two.trip].slot
    mark_stale(c, t)
    mark_stale(c, other)
    middle = _take_off(c, one, 0)
    prev = c.stops[two.first].prev
    end = _take_off(c, two, middle)
    slot = JOIN_PREVIOUS if two.before >= 0 else LEAD_NEXT if two.after >= 0 else slot
    _put_on(c, 0, middle, other, prev, slot)
    _put_on(c, middle, end, t, one.before, JOIN_PREVIOUS)


@inner
def _split(c: Context, j: int) -> bool:
    """Give the stops behind one to a further vehicle of the same row."""
    row, run = c.tours[c.stops[j].tour].row, _run(c, c.stops[j].trip, j, -1)
    vehicle = c.fleet[row]
    if (
        run.first < 0
        or not has_free_unit(c, row)
        or c.orders[j].pinned
        or c.settings.has_lines
        or len(c.bookings)
    ):
        return False
    rise = (
        _leg_price(c, vehicle, j, -1)
        + _leg_price(c, vehicle, -1, run.first)
        - _leg_price(c, vehicle, j, run.first)
    )
    if rise + c.figures[COST].price * vehicle.first_cost > c.control.allowance:
        return False
    t = unused_tour(c)
    set_row(c, t, row)
    mark_stale(c, c.stops[j].tour)
    _put_on(c, 0, _take_off(c, run, 0), t, -1, BEST_SHIFT)
    return True


@inner
def _take_off(c: Context, run: _Run, count: int) -> int:
    """Unlink a run's stops, and add them to the `count` in `block`."""
    j = run.first
    while j >= 0:
        c.block[count], follower = j, _next_in(c, run, j)
        unlink(c, j)
        j, count = follower, count + 1
    return count


@inner
def _put_on(c: Context, first: int, end: int, t: int, prev: int, slot: int) -> None:
    for j in c.block[first:end]:
        link(c, j, t, prev, slot)
        prev, slot = j, JOIN_PREVIOUS
