"""Positions for the block as a trip of its own. `push` is the price of holding up other trips in the shop."""

from math import inf

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.calls import inline
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.days import day_of, may_choose_days, midnight
from floor2door.solve.methods.search.kernels.inputs import FleetRow
from floor2door.solve.methods.search.kernels.insert import BLINKED, propose, time_candidates, trusts_screens
from floor2door.solve.methods.search.kernels.prices import least_price
from floor2door.solve.methods.search.kernels.rng import below
from floor2door.solve.methods.search.kernels.state import BEST_SHIFT, SLOTS_A_DAY
from floor2door.solve.methods.search.kernels.tours import has_free_unit, unused_tour
from floor2door.solve.methods.search.kernels.workspace import COST, DRIVING

TOURS_TRIED = 20
"""Of the vehicles that can reload, no more than this many at random are tried, if one will do."""
ROWS_TRIED = 3
"""Of the fleet rows with a free unit, a new trip is timed on this many at random, and the cheapest other."""


@inner
def try_new_trip(c: Context, push: float, avoid: int) -> None:
    """Try it on the tours that can reload, other than `avoid`, and on a vehicle that is not in use."""
    seconds, km, site = 0.0, 0.0, c.settings.plant
    for k in range(c.insertion.size + 1):
        target = c.orders[c.block[k]].site if k < c.insertion.size else c.settings.trip_end
        seconds += c.seconds[site, target]
        km += c.km[site, target] if len(c.km) else 0.0
        site = target
    count, tried = c.summary.tours_end if c.settings.has_reloads else 0, 0
    start = below(c, count)
    for k in range(count):
        t = start + k if start + k < count else start + k - count
        row = c.tours[t].row
        if row >= 0 and t != avoid and c.tours[t].trips < c.fleet[row].max_trips and _carries(c, row):
            _try_reloads(c, t, _least_value(c, row, 0.0, seconds, km)[0], push)
            tried += 1
            if tried % TOURS_TRIED == 0:
                time_candidates(c)
                if c.position.value < BLINKED:
                    break
    _try_free_vehicles(c, seconds, km, push)


@inline
def _least_value(c: Context, row: int, fixed_cost: float, seconds: float, km: float) -> tuple[float, float]:
    """The least that so much driving adds to the priced figures, and its cost."""
    vehicle, price = c.fleet[row], 0.0 if c.settings.has_carrier else c.figures[COST].price
    paid_seconds = vehicle.time_factor * seconds + c.insertion.service + c.orders[c.block[0]].site_service
    cost = fixed_cost + vehicle.cost_per_second * paid_seconds + vehicle.cost_per_km * km
    return price * cost + c.figures[DRIVING].price * vehicle.time_factor * seconds, cost


@inner
def _try_free_vehicles(c: Context, seconds: float, km: float, push: float) -> None:
    time_candidates(c)
    rows = len(c.fleet)
    tried, cheapest, least, start = 0, -1, inf, below(c, rows)
    for k in range(rows):
        row = start + k if start + k < rows else start + k - rows
        value, cost = _least_value(c, row, c.fleet[row].first_cost, seconds, km)
        if push + value < c.position.value and has_free_unit(c, row) and _carries(c, row):
            if tried < ROWS_TRIED or c.position.value >= BLINKED:
                _try_slots(c, unused_tour(c), row, -1, -inf, push)
                time_candidates(c)
                tried += 1
            elif cost < least:
                cheapest, least = row, cost
    if cheapest >= 0:
        _try_slots(c, unused_tour(c), cheapest, -1, -inf, push)
    c.control.effort += rows / 2


@inline
def _carries(c: Context, row: int) -> bool:
    for measure in range(len(c.block_load)):
        if c.block_load[measure] > c.capacities[row, measure]:
            return False
    for k in range(c.insertion.size):  # noqa: SIM110 (Numba has no `all` for generators)
        if not c.eligible[c.block[k], row]:
            return False
    return True


@inner
def _try_reloads(c: Context, t: int, bound: float, push: float) -> None:
    """Try the trip in each gap of a tour. `bound` is the least that it can cost."""
    tour, stops, settings, j = c.tours[t], c.stops, c.settings, c.block[0]
    order, factor = c.orders[j], c.fleet[tour.row].time_factor
    least = least_price(c)
    if not trusts_screens(c):
        bound = -inf
    if push + bound >= c.position.value:
        return
    prev, first, free = -1, tour.first, c.fleet[tour.row].available_from
    while True:
        overrun = 0.0
        if settings.times_matter and not settings.has_carrier:
            departure = max(free, stops[j].completion) + settings.loading
            time = max(departure + factor * c.seconds[settings.plant, order.site], order.earliest)
            overrun = max(0.0, time - order.due)
            if first >= 0 and c.insertion.size == 1:
                back = time + order.service + factor * c.seconds[order.site, settings.trip_end]
                overrun = max(overrun, back + settings.loading - c.trips[first].latest_departure)
        if may_choose_days(c, c.fleet[tour.row]):
            _try_days(c, t, prev, free, bound, overrun, push)
        elif push + bound + least * overrun < c.position.value:
            _try_slots(c, t, tour.row, prev, bound + least * overrun, push)
        c.control.effort += 1
        if first < 0:
            return
        prev = c.trips[first].last
        free, first = stops[prev].earliest + c.trips[first].back - stops[prev].time, stops[prev].next


@inner
def _try_days(c: Context, t: int, prev: int, free: float, bound: float, overrun: float, push: float) -> None:
    """Try the trip behind `prev` on its own best day, on the days of the trips beside it, and a day early.

    `overrun` is by how much it is late or makes others late, if it waits for its window and its day has room.
    A day early is tried only if its own day is full.
    """
    order, row, settings = c.orders[c.block[0]], c.tours[t].row, c.settings
    vehicle, follower = c.fleet[row], c.stops[prev].next if prev >= 0 else c.tours[t].first
    drive, limit = vehicle.time_factor * c.seconds[settings.plant, order.site], vehicle.trips_per_day
    before = c.trips[c.stops[prev].trip].day if prev >= 0 else vehicle.first_day
    after = c.trips[follower].day if follower >= 0 else -1
    soonest = day_of(c, max(free, c.stops[c.block[0]].completion) + settings.loading)
    soonest = max(soonest, before + (_trips_on(c, vehicle, prev, -1, before) >= limit))
    own = max(soonest, day_of(c, order.earliest - drive))
    early = own - 1 if _trips_on(c, vehicle, prev, follower, own) >= limit and own - 1 > before else -1
    for k in range(4):
        day = own if k == 0 else before if k == 1 else after if k == 2 else early
        others = _trips_on(c, vehicle, prev, follower, day)
        if k > 0 and (day < soonest or day == own or others >= limit or (k == 2 and day == before)):
            continue
        miss = max(0.0, midnight(c, day) + drive - order.due, order.earliest - drive - midnight(c, day + 1))
        if day >= own:
            miss = max(miss, overrun)
        if others >= limit and follower >= 0:  # The day's last trip would have to wait for the next.
            miss = max(miss, midnight(c, day + 1) - c.trips[follower].latest_departure)
        value = bound + least_price(c) * miss + c.figures[COST].price * vehicle.cost_per_day * (others == 0)
        if push + value < c.position.value:
            propose(c, value, False, push, t, row, prev, BEST_SHIFT + SLOTS_A_DAY * (day + 1) * (k > 0))


@inner
def _trips_on(c: Context, vehicle: FleetRow, prev: int, follower: int, day: int) -> int:
    """How many trips leave on a day, of those up to the stop `prev` and those from `follower` on."""
    count = vehicle.trips_made * (day == vehicle.first_day)
    while prev >= 0 and c.trips[c.stops[prev].trip].day == day:
        count, prev = count + 1, c.stops[c.stops[prev].trip].prev
    while follower >= 0 and c.trips[follower].day == day:
        count, follower = count + 1, c.stops[c.trips[follower].last].next
    return count


@inner
def _try_slots(c: Context, t: int, row: int, prev: int, bound: float, push: float) -> None:
    if not len(c.bookings):
        propose(c, bound, False, push, t, row, prev, BEST_SHIFT)
    for booking in range(len(c.bookings)):
        if not c.booked[booking]:
            propose(c, bound, False, push, t, row, prev, booking + 1)
