"""Moves in the shop. Each returns False if there is nothing to judge.

They leave the trips as they are, except that a carrier's may follow a change to the shared sequence.
"""

from math import inf

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.backward import needed_after, needed_by, waits_for_machine
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.forward import mark, time_all
from floor2door.solve.methods.search.kernels.inputs import NO_WAITING
from floor2door.solve.methods.search.kernels.journal import touch
from floor2door.solve.methods.search.kernels.placing import best_position, last_key, place
from floor2door.solve.methods.search.kernels.queues import put_in, take_out, withdraw
from floor2door.solve.methods.search.kernels.rebooking import join_trip_of, rebook
from floor2door.solve.methods.search.kernels.recreate import refresh
from floor2door.solve.methods.search.kernels.rng import below, chance, uniform
from floor2door.solve.methods.search.kernels.shop import has_tasks
from floor2door.solve.methods.search.kernels.state import MISSING
from floor2door.solve.methods.search.kernels.stock import delay_until_closure
from floor2door.solve.methods.search.kernels.tours import next_on_trip, swap_stops
from floor2door.solve.methods.search.kernels.workspace import COST

MOST_GATHERED = 6
CRITICAL, CRITICAL_FOR_COST = 0.7, 0.3
"""The chance that a moved task is one that holds up a trip. Savings on machines lie anywhere."""
WITH_TRIPS = 0.7
"""The chance that an order changes its trip along with its turn, where a carrier takes it."""


@inner
def random_task(c: Context) -> int:
    """One that is in the shop, or -1 if all are left out."""
    start = below(c, len(c.tasks))
    for k in range(len(c.tasks)):
        task = start + k if start + k < len(c.tasks) else start + k - len(c.tasks)
        if c.stops[c.tasks[task].order].in_shop:
            return task
    return -1


@inner
def _random_order(c: Context) -> int:
    """One that has tasks in the shop."""
    return c.tasks[random_task(c)].order


@inner
def _critical_order(c: Context) -> int:
    """The last order to be made for a late trip, or for any trip if few are late."""
    j = _random_order(c)
    for _ in range(4):
        if c.stops[j].tour != MISSING and c.trips[c.stops[j].trip].slope > 0:
            break
        j = _random_order(c)
    k, ties = c.stops[j].trip if c.stops[j].tour >= 0 else -1, 0
    while k >= 0:
        if c.stops[k].completion == c.trips[c.stops[k].trip].ready and has_tasks(c, k):
            ties += 1
            j = k if chance(c, 1 / ties) else j
        k = next_on_trip(c, k)
    return j


@inner
def _critical_task(c: Context) -> int:
    """A random task of the chain that holds up a critical order."""
    task, count = c.orders[_critical_order(c)].end_task - 1, 0
    while True:
        c.picked[count] = task
        op, count = c.operations[task], count + 1
        abuts = op.prev >= 0 and c.operations[op.prev].end == op.start
        if waits_for_machine(c, task) or (abuts and chance(c, 0.5)):
            task = op.prev
        elif c.tasks[task].is_first:
            return int(c.picked[below(c, count)])
        else:
            task -= 1


@inner
def move_task(c: Context) -> bool:
    """Give one task another machine or another turn on its own."""
    settings = c.settings
    critical = CRITICAL_FOR_COST if c.figures[COST].weight > 0 and not settings.has_carrier else CRITICAL
    task = _critical_task(c) if settings.times_matter and chance(c, critical) else random_task(c)
    op, first, end = c.operations[task], c.tasks[task].first_mode, c.tasks[task].end_mode
    mode = first + below(c, end - first)
    if settings.has_stock and len(c.spans) and settings.waiting != NO_WAITING and chance(c, 0.3):
        return _hold(c, random_task(c))
    if settings.shared_sequence:
        if mode == op.mode:
            return False
        op.mode, op.machine = mode, c.modes[mode].machine
        return time_all(c)
    draw = uniform(c)
    if settings.has_reference and draw < 0.3:
        return _put_back(c, task)
    if chance(c, 0.5):
        first, end = mode, mode + 1
    old_machine, old_prev = op.machine, op.prev
    if not _reinsert(c, task, first, end):
        return False
    if op.machine != old_machine and draw > 0.4:
        _eject(c, op.next if chance(c, 0.5) else op.prev, old_machine, old_prev)
    return True


@inner
def _eject(c: Context, task: int, machine: int, prev: int) -> None:
    """Send a moved task's new neighbour elsewhere: often to the position that the moved one has left."""
    if task < 0:
        return
    first, end = c.tasks[task].first_mode, c.tasks[task].end_mode
    for mode in range(first, end):
        if c.modes[mode].machine == machine and chance(c, 0.6):
            take_out(c, task)
            put_in(c, task, mode, prev)
            return
    _reinsert(c, task, first, end)


@inner
def _hold(c: Context, task: int) -> bool:
    """Hold a task back until it has met one more closure, or let it go again."""
    op, delay = c.operations[task], delay_until_closure(c, task)
    touch(c, op)
    if op.held_until > 0 and chance(c, 0.6):
        op.held_until = 0.0
    elif delay < inf:
        op.held_until = op.start + delay + 1
    else:
        return False
    mark(c, task)
    return True


@inner
def _reinsert(c: Context, task: int, first_mode: int, end_mode: int) -> bool:
    """Move a task to the best other position in this range of modes."""
    op, horizon = c.operations[task], inf if c.tasks[task].is_last else c.operations[task + 1].end
    need, penalty, _ = needed_after(c, task)
    take_out(c, task)
    mode, prev = best_position(c, task, first_mode, end_mode, need, penalty, horizon, op.prev)
    if mode < 0:
        put_in(c, task, op.mode, op.prev)
        return False
    put_in(c, task, mode, prev)
    return True


@inner
def _put_back(c: Context, task: int) -> bool:
    """Put a task where the plan to stay close to has it."""
    mode, prev = c.tasks[task].reference_mode, c.tasks[task].reference_prev
    if mode < 0:
        return False
    if prev >= 0 and (
        c.operations[prev].machine != c.modes[mode].machine or c.stops[c.tasks[prev].order].skipped
    ):
        return _reinsert(c, task, mode, mode + 1)
    take_out(c, task)
    put_in(c, task, mode, prev)
    return True


@inner
def _order_near(c: Context, key: float) -> int:
    """A random order of the shared sequence, most often close to the given key."""
    reach = 1 + int(len(c.orders) ** uniform(c))
    key += (below(c, reach) + 1.5) * (1 if chance(c, 0.5) else -1)
    return int(c.sequence[min(len(c.sequence) - 1, max(0, int(key)))])


@inner
def move_order(c: Context) -> bool:
    """Make an order at another time, and with it at times some that are ahead of it on its machines."""
    j = c.tasks[_critical_task(c)].order if chance(c, 0.5) else _random_order(c)
    if c.settings.shared_sequence:
        return _resequence(c, j, _order_near(c, c.stops[j].key))
    count = 0
    while True:
        if c.stops[j].in_shop:
            c.picked[count] = j
            count += 1
            withdraw(c, j)
        if chance(c, 0.5) or random_task(c) < 0:
            return _make_again(c, count)
        order = c.orders[j]
        ahead = c.operations[order.first_task + below(c, order.end_task - order.first_task)].prev
        j = c.tasks[ahead].order if ahead >= 0 else _random_order(c)


@inner
def _resequence(c: Context, j: int, other: int) -> bool:
    """In a shared sequence, swap an order with another or move it just past that.

    The keys are written without `touch`, so `time_all`, which touches everything, must always follow.
    """
    if other == j or c.orders[j].leading >= 0 or c.orders[other].leading >= 0:
        return False
    one, two = c.stops[j], c.stops[other]
    with_trips = c.settings.has_carrier and chance(c, WITH_TRIPS)
    if chance(c, 0.5):
        one.key, two.key = two.key, one.key
        if with_trips:
            swap_stops(c, j, other)
    else:
        if with_trips and one.trip != two.trip and not join_trip_of(c, j, other):
            return False
        one.key = two.key + (0.5 if two.key > one.key else -0.5)
    if c.settings.has_lines and chance(c, 0.8):
        _gather_lines(c, j)
        _gather_lines(c, other)
    return time_all(c) and (not len(c.bookings) or rebook(c))


@inner
def _gather_lines(c: Context, j: int) -> None:
    """In a shared sequence, make the other lines of an order beside this one."""
    line = c.orders[j].block_first
    while line >= 0:
        if c.orders[line].leading < 0:
            c.stops[line].key = c.stops[j].key
        line = c.orders[line].block_next


@inner
def _make_again(c: Context, count: int) -> bool:
    """Place the withdrawn orders in `picked`, each aiming for its trip or, at times, for sooner."""
    sooner = uniform(c) if chance(c, 0.5) else 0.0
    for k in range(count):
        j = c.picked[k]
        refresh(c)
        place(c, j, needed_by(c, j) - 2 * sooner * c.orders[j].work, 0.0)
    return True


@inner
def gather_trip(c: Context) -> bool:
    """Make a trip's orders together."""
    stop = c.stops[_random_order(c)]
    if stop.tour < 0:
        return False
    if c.settings.shared_sequence:
        return _resequence_trip(c, stop.trip)
    count, j = 0, stop.trip
    while j >= 0 and count < MOST_GATHERED:
        if has_tasks(c, j) and chance(c, 0.8):
            at = below(c, count + 1)
            c.picked[count], c.picked[at] = c.picked[at], j
            count += 1
            withdraw(c, j)
        j = next_on_trip(c, j)
    return count > 0 and _make_again(c, count)


@inner
def _resequence_trip(c: Context, first: int) -> bool:
    """In a shared sequence, make a trip's orders first, behind another trip's, or in their place."""
    own = last_key(c, first)
    other = c.stops[_order_near(c, own)]
    key = last_key(c, other.trip) if other.tour >= 0 and chance(c, 0.9) else -1.0
    _gather_at(c, first, key)
    if key >= 0 and other.trip != first and chance(c, 0.5):
        _gather_at(c, other.trip, own)
    return time_all(c)


@inner
def _gather_at(c: Context, first: int, key: float) -> None:
    """Move a trip's orders, keeping their sequence, to just behind `key`."""
    j = first
    while j >= 0:
        if c.orders[j].leading < 0:
            c.stops[j].key = key + (c.stops[j].key + 1) / (len(c.orders) + 2)
        j = next_on_trip(c, j)
