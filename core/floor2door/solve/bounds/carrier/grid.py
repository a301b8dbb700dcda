"""The carrier scenarios on a grid of time, for the orders that end on one machine.

A plan maps to the grid by adding one offset to all its times and rounding them down. Steps are rounded down
too, so they still don't overlap. Averaged over all offsets, each wait keeps its length, plus whatever was cut
from the step before it. So some offset gives a plan on the grid that is no dearer, but for those cuts.
"""

from collections import Counter
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from floor2door.model import Mode, Order
from floor2door.solve.bounds.fleet import best_legs, day_share
from floor2door.solve.bounds.quick import can_bound
from floor2door.solve.instance import Floats, Instance, Ints, Term, least_work, shortest_from_plant

MOST_SLOTS, LONGEST_WAIT, MOST_ORDERS = 600, 24, 150
MARGIN = 1.25
"""The grid reaches this far past the last due date, or the end of the work."""
NOISE = 1e-6


class Grid(NamedTuple):
    """Times are in slots. An order "leaves" when its loading begins."""

    first_step: Ints
    """For each order and one more, where its steps begin in `machines` and `slots`."""
    machines: Ints
    slots: Ints
    release: Ints
    wip: Floats
    """Each order's cost for a slot between steps."""
    leaving: Floats
    """By (slot of completion, slots of waiting, order): its stock and penalty and, with no wait, its trip."""
    beyond: Floats
    """The least that each order costs if it leaves after the last slot."""
    floor: Floats
    """The least that each order adds to the cost of the others."""
    constant: float
    """The stock cost during loading and the hire of booked vehicles, less the allowance for rounding."""
    slot_cost: float
    """About what an order's delay by one slot costs."""


def grid_of(instance: Instance) -> Grid | None:
    """None if the bound does not apply. Leaving orders out of it can only lower it."""
    if not instance.has_carrier or not can_bound("carrier bound", instance):
        return None
    orders = _on_last_machine(instance)
    if len(orders) < 2 or len(instance.problem.orders) > MOST_ORDERS:
        return None
    # Legs are those of all the orders, since the way to one may be shorter by way of another.
    carried = instance.carried
    due, trip = _due_and_trip_cost(carried)
    chosen = [carried.order_index[order.id] for order in orders]
    slot, count = _slots(instance, orders, due[chosen])
    chosen = [j for j in chosen if carried.problem.orders[j].steps[-1].modes[0].minutes >= slot - NOISE]
    if len(chosen) < 2:
        return None
    part = instance.with_orders(carried.problem.orders[j] for j in chosen)
    grid = _grid(part, due[chosen], trip[chosen], slot, count)
    return grid if grid.slot_cost > 0 else None


def _on_last_machine(instance: Instance) -> list[Order]:
    """The delivered orders with no choice of machines that end where most of them do."""
    orders = instance.carried.problem.orders
    fixed = [order for order in orders if {len(step.modes) for step in order.steps} == {1}]
    last = Counter(order.steps[-1].modes[0].machine for order in fixed).most_common(1)
    return [order for order in fixed if order.steps[-1].modes[0].machine == last[0][0]]


def _due_and_trip_cost(instance: Instance) -> tuple[Floats, Floats]:
    """When each order must leave to pay no penalty, and the least cost of a trip that carries it."""
    due = instance.column("due") - instance.loading
    if Term.ESTIMATED_PENALTY in instance.objectives[0]:
        hire = instance.problem.vehicle_price if instance.bookings is None else 0.0
        return due - instance.scenario.promise, np.full(len(due), hire)
    legs = best_legs(instance, instance.fleet)
    fixed = min(row.fixed_cost / row.max_trips + day_share(instance, row) for row in instance.fleet)
    round_trip = shortest_from_plant(legs.cost) + shortest_from_plant(legs.cost.T)
    return due - shortest_from_plant(legs.minutes), fixed + round_trip


def _slots(instance: Instance, orders: list[Order], due: Floats) -> tuple[float, int]:
    """The minutes of a slot, and how many there are. If there are few enough, no time is rounded."""
    modes = [step.modes[0] for order in orders for step in order.steps]
    work = np.bincount(_numbered(modes), [mode.minutes for mode in modes])
    finish = max(order.release + least_work(order) for order in orders) + work.max()
    dates = [*due[due < inf], *(time - instance.loading for time in instance.bookings or ())]
    horizon = MARGIN * max(finish, *dates, 1.0)
    seconds = np.rint(60 * np.array([*dates, *(mode.minutes for mode in modes)])).astype(np.int64)
    unit = max(1, int(np.gcd.reduce(seconds))) / 60
    slot = unit * ceil(horizon / unit / MOST_SLOTS)
    return slot, ceil(horizon / slot) + 2


def _numbered(modes: list[Mode]) -> Ints:
    """A number for each mode's machine."""
    return np.unique([mode.machine for mode in modes], return_inverse=True)[1]


def _grid(instance: Instance, due: Floats, trip: Floats, slot: float, count: int) -> Grid:
    orders, quantity = instance.problem.orders, instance.column("quantity")
    modes = [task.modes[0] for task in instance.tasks]
    first_step = np.cumsum([0, *(len(order.steps) for order in orders)])
    minutes = np.array([mode.minutes for mode in modes])
    slots = (minutes / slot + NOISE).astype(np.int64)
    wip, stock = quantity * instance.column("wip_cost"), quantity * instance.column("stock_cost")
    cost_after = np.repeat(wip, np.diff(first_step))
    cost_after[first_step[1:] - 1] = stock
    constant = instance.loading * stock.sum() - cost_after @ (minutes - slot * slots)
    late = np.maximum(0.0, np.arange(count + LONGEST_WAIT)[:, None] - np.ceil(due / slot - NOISE))
    penalty = late * slot * instance.column("late_penalty")
    if instance.bookings is None:
        floor = _floor(trip, stock, minutes[first_step[1:] - 1])
        leaving, beyond = _free_departures(trip, penalty, stock * slot), penalty[count] + floor
    else:
        booked = (np.array(instance.bookings) - instance.loading) / slot
        leaving, beyond = _booked_departures(booked, penalty[:count], stock * slot), np.full(len(orders), inf)
        floor, constant = 0 * trip, constant + instance.problem.vehicle_price * len(booked)
    return Grid(
        first_step=first_step,
        machines=_numbered(modes),
        slots=slots,
        release=(np.maximum(0.0, instance.column("release")) / slot).astype(np.int64),
        wip=wip * slot,
        leaving=leaving,
        beyond=beyond,
        floor=floor,
        constant=float(constant),
        slot_cost=slot * float((wip + stock + instance.column("late_penalty")).mean()),
    )


def _free_departures(trip: Floats, penalty: Floats, stock: Floats) -> Floats:
    """A trip leaves when its last order is made, and that order pays for it.

    No order waits for longer than a trip of its own is worth, so a lower price keeps the waits short.
    """
    trip = np.minimum(trip, stock * LONGEST_WAIT)
    waits = np.arange(LONGEST_WAIT)
    waits = waits[: 1 + np.count_nonzero((np.outer(waits[1:], stock) < trip).any(axis=1))]
    cost = penalty[np.arange(len(penalty) - LONGEST_WAIT)[:, None] + waits] + np.outer(waits, stock)
    cost[:, 0] += trip
    return np.asarray(cost)


def _floor(trip: Floats, stock: Floats, last_step: Floats) -> Floats:
    """An order waits for a later one, or else pays for the trip, which spares another that waits for it."""
    spared = np.maximum(0.0, trip - np.outer(last_step, stock)).max(axis=1)
    return np.asarray(np.clip(trip - spared, 0.0, stock * last_step.min()))


def _booked_departures(booked: Floats, penalty: Floats, stock: Floats) -> Floats:
    """The stock and penalty of each completion. A booking between two slots counts for both."""
    slots = np.arange(len(penalty))
    departures = np.unique([np.floor(booked + NOISE), np.ceil(booked - NOISE)]).astype(np.int64)
    leaves = departures[np.minimum(np.searchsorted(departures, slots), len(departures) - 1)]
    cost = penalty[np.maximum(leaves, 0)] + np.outer(leaves - slots, stock)
    return np.where((leaves >= slots)[:, None], cost, inf)[:, None].copy()
