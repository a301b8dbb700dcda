"""Pricing by the q-routes of Christofides, Mingozzi and Toth, one shift at a time.

A q-route may come back to an order, though not straight away. Every real route is one, so the bound holds.
It carries no clock. Instead, each leg is charged the lateness that its two windows force: the earliness of
the order that it leaves, or the tardiness of the one that it reaches. So no minute is charged twice.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from floor2door.solve.bounds.trips.network import Roads, Shift
from floor2door.solve.engine.jit import inner, kernel
from floor2door.solve.instance import PLANT, Floats, Ints


class Routes(NamedTuple):
    stops: Ints
    """By (route, position), from the last stop back to the first, and padded with `PLANT`."""
    types: Ints
    cost: Floats
    """Of the driving."""
    lateness: Floats


@kernel
def price(
    roads: Roads, shift: Shift, prices: Floats, on_lateness: float, least: Floats, best: Routes
) -> None:
    """Put the shift's best route for each last stop in `best`, if its reduced cost is below `least`."""
    orders, count = shift.orders, len(shift.orders)
    legs_in, sizes = np.empty((count, count + 1)), np.empty(count, np.int64)
    for to, order in enumerate(orders):
        own = on_lateness * shift.lateness[order] - prices[order]
        sizes[to], legs_in[to, PLANT] = roads.sizes[order], own + roads.cost[order, PLANT]
        for source, other in enumerate(orders):
            legs_in[to, source] = inf
            if other != order and shift.first[other] + roads.minutes[order, other] <= shift.last[order]:
                lateness = _leg_lateness(roads, shift, other, order)
                legs_in[to, source] = own + roads.cost[order, other] + on_lateness * lateness
    values, before = (
        np.full((2, roads.capacity + 1, count), inf),
        np.full((2, roads.capacity + 1, count), PLANT),
    )
    _fill(legs_in, sizes, values, before)
    for last, order in enumerate(orders):
        best_load = 0
        for load in range(roads.capacity + 1):
            if values[0, load, last] + roads.cost[PLANT, order] < least[order]:
                least[order], best_load = values[0, load, last] + roads.cost[PLANT, order], load
        if best_load:
            _trace(roads, shift, before, best_load, last, best)


@inner
def _leg_lateness(roads: Roads, shift: Shift, source: int, order: int) -> float:
    minutes = shift.opens[source] + roads.minutes[order, source] - shift.closes[order]
    return float(min(shift.early_weight[source], shift.late_weight[order]) * max(0.0, minutes))


@inner
def _fill(legs_in: Floats, sizes: Ints, values: Floats, before: Ints) -> None:
    """By (0 or 1, load, order): the best way there, and the best that arrives from a different order."""
    for load in range(values.shape[1]):
        for order in range(len(sizes)):
            rest = load - sizes[order]
            if rest == 0:
                values[0, load, order] = legs_in[order, PLANT]
            if rest <= 0:
                continue
            best, second, best_from, second_from = inf, inf, -1, -1
            for other in range(len(sizes)):
                if values[0, rest, other] + legs_in[order, other] >= second:
                    continue
                value = values[int(before[0, rest, other] == order), rest, other] + legs_in[order, other]
                if value < best:
                    best, second, best_from, second_from = value, best, other, best_from
                elif value < second:
                    second, second_from = value, other
            values[0, load, order], values[1, load, order] = best, second
            before[0, load, order], before[1, load, order] = best_from, second_from


@inner
def _trace(roads: Roads, shift: Shift, before: Ints, load: int, here: int, best: Routes) -> None:
    route, after = shift.orders[here], here
    cost, lateness = roads.cost[PLANT, route], 0.0
    for position in range(best.stops.shape[1]):
        order = best.stops[route, position] = PLANT if here == PLANT else shift.orders[here]
        if here != PLANT:
            here, after = before[int(before[0, load, here] == after), load, here], here
            source = PLANT if here == PLANT else shift.orders[here]
            load, cost = load - roads.sizes[order], cost + roads.cost[order, source]
            lateness += shift.lateness[order]
            lateness += 0.0 if source == PLANT else _leg_lateness(roads, shift, source, order)
    best.cost[route], best.lateness[route] = cost, lateness
