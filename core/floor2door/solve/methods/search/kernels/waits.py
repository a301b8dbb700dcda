"""Where a vehicle should wait: the part of `time_tour` that trades earliness against tardiness.

Subtracting from each stop's time the least it takes to get there leaves its total wait, which can only
rise along the tour. Choosing the waits is then an isotonic regression with convex piecewise linear
costs. It is solved exactly by keeping the breakpoints of the cost so far in a sorted list.
"""

from math import inf

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.calls import inline
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.inputs import ANYWHERE, TINY
from floor2door.solve.methods.search.kernels.prices import late_price
from floor2door.solve.methods.search.kernels.workspace import WEIGHTED_ET


@inner
def wait_for_windows(c: Context, count: int) -> bool:
    """Let the first `count` visits wait on the road for their windows. False if that may not be best."""
    wait = -inf
    for i in range(count):
        visit = c.visits[i]
        order = c.orders[visit.order]
        wait = max(wait, order.earliest - visit.base, visit.min_wait)
        visit.time = visit.base + wait
        if visit.time > order.due or wait > visit.max_wait:
            return False
    return True


@inner
def choose_waits(c: Context, count: int) -> None:
    """Give the first `count` visits their best times."""
    visits, points = c.visits, c.breakpoints
    early_price, on_the_road = c.figures[WEIGHTED_ET].price, c.settings.waiting == ANYWHERE
    size, low, final_slope = 0, -inf, 0.0
    for i in range(count):
        visit = visits[i]
        order = c.orders[visit.order]
        low = max(low, visit.min_wait)
        if order.earliest - visit.base > low:
            size = _add_breakpoint(c, size, order.earliest - visit.base, early_price * order.early_weight)
        if order.due < inf:
            weight = late_price(c, visit.order)
            size, final_slope = _add_breakpoint(c, size, order.due - visit.base, weight), final_slope + weight
        visit.best_wait = inf
        if on_the_road or visit.ends_trip:
            size, final_slope = _cut_rising_part(c, size, final_slope), 0.0
            k = size - 1
            while k >= 0 and points[k].wait > visit.max_wait:
                points[k].wait, k = visit.max_wait, k - 1
            visit.best_wait = max(low, points[size - 1].wait) if size > 0 else low
    wait = inf
    for i in range(count - 1, -1, -1):
        wait = min(wait, visits[i].best_wait)
        visits[i].time = visits[i].base + wait
    c.control.effort += 4 * count


@inline
def _add_breakpoint(c: Context, size: int, wait: float, weight: float) -> int:
    points, k = c.breakpoints, size
    while k > 0 and points[k - 1].wait > wait:
        points[k].wait, points[k].weight = points[k - 1].wait, points[k - 1].weight
        k -= 1
    points[k].wait, points[k].weight = wait, weight
    return size + 1


@inline
def _cut_rising_part(c: Context, size: int, final_slope: float) -> int:
    """A later stop can wait longer than this one, so to it the cost is flat beyond its minimum."""
    points = c.breakpoints
    while size > 0 and points[size - 1].weight <= final_slope * (1 + TINY):
        size -= 1
        final_slope -= points[size].weight
    if size > 0:
        points[size - 1].weight -= max(0.0, final_slope)
    return size


@inner
def shorten_trips(c: Context, count: int, max_duration: float) -> None:
    """Confine each trip whose waits make it too long to its best stretch, and choose the waits again."""
    visits, first = c.visits, 0
    while first < count:
        last = first
        while not visits[last].ends_trip:
            last += 1
        spare = max(0.0, max_duration - visits[last].duration)
        low, high = visits[first].time - visits[first].base, visits[last].time - visits[last].base - spare
        if low >= high:
            first = last + 1
            continue
        for i in range(first, last):
            high = min(high, visits[i].max_wait)
        while low < high:
            middle = (low + high) // 2
            if _clipped(c, first, last, middle + 1, spare) < _clipped(c, first, last, middle, spare) - TINY:
                low = middle + 1
            else:
                high = middle
        visits[first].min_wait, visits[last].max_wait = low, min(visits[last].max_wait, low + spare)
        choose_waits(c, count)
        first = 0


@inner
def _clipped(c: Context, first: int, last: int, wait: float, spare: float) -> float:
    """The price of a trip's earliness and tardiness with its waits clipped to [wait, wait + spare]."""
    value = 0.0
    for i in range(first, last + 1):
        visit = c.visits[i]
        order = c.orders[visit.order]
        time = min(max(visit.time, visit.base + wait), visit.base + wait + spare)
        value += c.figures[WEIGHTED_ET].price * order.early_weight * max(0.0, order.earliest - time)
        value += late_price(c, visit.order) * max(0.0, time - order.due)
    return value
