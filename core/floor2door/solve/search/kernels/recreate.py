"""Putting removed orders back, on the road and where need be in the shop."""

from math import inf

from floor2door.solve.jit import inner
from floor2door.solve.search.kernels.arrays import COST, FAR, OWN_FLEET, Arrays
from floor2door.solve.search.kernels.dice import below, chance, uniform
from floor2door.solve.search.kernels.insert import (
    BLINKED,
    forget_place,
    take_place,
    try_joining,
    try_own_trip,
)
from floor2door.solve.search.kernels.placing import last_key, place
from floor2door.solve.search.kernels.shop import look_back, needed_by, schedule
from floor2door.solve.search.kernels.timing import late_price
from floor2door.solve.search.kernels.tours import store_stale

AT_RANDOM, LARGEST, FARTHEST, NEAREST, MOST_URGENT, LEAST_URGENT = range(6)


@inner
def refresh(c: Arrays) -> None:
    """Bring the shop and the tours up to date after a change that can't have made a deadlock."""
    schedule(c)
    store_stale(c)
    look_back(c)


@inner
def random_rule(c: Arrays) -> int:
    draw = below(c, 15 if c.rules.timed else 11)
    if draw < 8:
        return AT_RANDOM if draw < 4 else LARGEST
    if draw < 11:
        return FARTHEST if draw < 10 else NEAREST
    return MOST_URGENT if draw < 14 else LEAST_URGENT


@inner
def recreate(c: Arrays, rule: int, blink: float, opening: float, persist: bool) -> bool:
    """Insert every missing order at its cheapest place. Without `persist`, give up when one finds none.

    `opening` is the chance that the first must open a trip: greed alone rarely pays for a vehicle.
    """
    for k in range(_list_missing(c, rule)):
        j = c.removed[k]
        size = 0
        while j >= 0:
            c.block[size] = j
            size += 1
            j = c.orders[j].pinned_next
        c.control.spare = below(c, len(c.kinds))
        if not _insert(c, size, blink, k == 0 and chance(c, opening)) and not persist:
            return False
    return True


@inner
def _list_missing(c: Arrays, rule: int) -> int:
    count = 0
    for j in range(len(c.orders)):
        order = c.orders[j]
        if c.stops[j].tour >= 0 or order.pinned > 1:
            continue
        key, out = uniform(c), c.seconds[c.rules.plant, order.site]
        if rule == LARGEST:
            key = key * 1e-6 - order.size
        elif rule in (FARTHEST, NEAREST):
            key += out if rule == NEAREST else -out
        elif rule != AT_RANDOM:
            key += min(FAR, order.due - out) * (1 if rule == MOST_URGENT else -1)
        at = count
        while at > 0 and c.keys[at - 1] > key:
            c.keys[at], c.removed[at] = c.keys[at - 1], c.removed[at - 1]
            at -= 1
        c.keys[at], c.removed[at] = key, j
        count += 1
    return count


@inner
def _insert(c: Arrays, size: int, blink: float, must_open: bool) -> bool:
    j = c.block[0]
    stop, order = c.stops[j], c.orders[j]
    # A trip is chosen either for an order that has its place in the shop, or on a guess at that place.
    if order.pinned or (not stop.placed and not c.rules.in_sequence and chance(c, 0.5)):
        for k in range(size):
            _make_alone(c, c.block[k])
    forget_place(c)
    soonest, made, key, push, delay = stop.made, stop.made, 0.0, 0.0, -1.0
    if not stop.placed:
        soonest = made = order.release + order.work
        delay = order.load if c.rules.in_sequence else float(int(order.load * uniform(c)))
        if c.rules.in_sequence:
            key, made, push = _best_position(c, j)
    stop.made = made
    try_own_trip(c, size, push, 0.5 if must_open else blink)
    if not order.pinned and not (must_open and c.place.value < 2 * BLINKED):
        stop.made = soonest
        try_joining(c, j, delay, blink)
    if c.place.tour < 0:
        _make_alone(c, j)
        return False
    if stop.placed:
        take_place(c, size)
        return True
    stop.made = soonest
    take_place(c, size)
    if c.place.mark <= 0:
        key = last_key(c, stop.opener) + (0.5 if chance(c, 0.3) else -0.5)
    place(c, j, needed_by(c, j), key)
    refresh(c)
    return True


@inner
def _make_alone(c: Arrays, j: int) -> None:
    """Give an order that has none a place in the shop, in time for a trip of its own or somewhat sooner."""
    if c.stops[j].placed:
        return
    order = c.orders[j]
    out = c.seconds[c.rules.plant, order.site]
    need = min(FAR, order.due - c.rules.loading - out * (1 + 2 * uniform(c) * uniform(c)))
    place(c, j, need, _best_position(c, j)[0] if c.rules.in_sequence else 0.0)
    refresh(c)


@inner
def _best_position(c: Arrays, j: int) -> tuple[float, float, float]:
    """Where in the sequence to make an order for a trip of its own: (key, completion, price to others)."""
    order, stops = c.orders[j], c.stops
    soonest = order.release + order.work
    latest = order.due - c.rules.loading - c.seconds[c.rules.plant, order.site]
    price = late_price(c, j) if c.rules.books == OWN_FLEET else c.figures[COST].price * order.late_penalty
    best, best_key, best_made, best_push = inf, 0.0, 0.0, 0.0
    after, jitter = 0.0, 1e-3 * c.control.rate * order.load
    for k in range(len(c.sequence) - 1, -2, -1):
        made, slope = soonest, 0.0
        if k >= 0:
            stop = stops[c.sequence[k]]
            if stop.tour < 0 or stop.made != stops[stop.opener].ready:
                continue
            made, slope = max(soonest, stop.made + order.load), stops[stop.opener].slope
        value = price * max(0.0, made - latest) + order.load * after
        if value < best + jitter and (value < best - jitter or chance(c, 0.2)):
            best, best_key, best_made, best_push = value, k + 0.5, made, order.load * after
        after += slope
    return best_key, best_made, c.control.zeal * best_push
