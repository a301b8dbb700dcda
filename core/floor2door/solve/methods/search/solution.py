"""A solution as one flat buffer, and the way from a `Plan` to such a buffer."""

from collections import defaultdict
from itertools import groupby
from math import ceil, inf
from typing import Any

import numpy as np

from floor2door.model import Plan, Trip
from floor2door.solve.instance import Ints
from floor2door.solve.methods.search.encode import Encoded
from floor2door.solve.methods.search.kernels import state
from floor2door.solve.methods.search.kernels.context import dtype_of
from floor2door.solve.methods.search.kernels.inputs import FAR
from floor2door.solve.methods.search.kernels.journal import PAGE_BYTES
from floor2door.solve.schedule.layout import common_sequence

Raw = Ints
Parts = dict[str, Any]
"""The solution's part of the `Context`."""


def _layout(encoded: Encoded) -> list[tuple[str, np.dtype[Any], int]]:
    """Each part's name, type and length. The kernels rely on the summary being first and the tours last."""
    size = {name: len(encoded.arrays[name]) for name in ("orders", "tasks", "machines", "fleet", "bookings")}
    whole = np.dtype(np.int64)
    return [
        ("summary", dtype_of(state.Summary), 1),
        ("stops", dtype_of(state.Stop), size["orders"]),
        ("trips", dtype_of(state.Trip), size["orders"]),
        ("trip_loads", np.dtype((np.float64, encoded.arrays["loads"].shape[1:])), size["orders"]),
        ("operations", dtype_of(state.Operation), size["tasks"]),
        ("sequence", whole, size["orders"]),
        ("queues", dtype_of(state.Queue), size["machines"] + size["machines"] % 2),
        ("units_used", whole, size["fleet"]),
        ("booked", whole, size["bookings"]),
        ("tours", dtype_of(state.Tour), size["orders"] + 1),
    ]


def parts_of(encoded: Encoded, raw: Raw) -> Parts:
    parts: Parts = {"raw": raw}
    start = 0
    for name, dtype, count in _layout(encoded):
        parts[name], start = np.ndarray(count, dtype, raw.data, start), start + count * dtype.itemsize
    return parts | {"summary": parts["summary"][0]}


def empty(encoded: Encoded) -> Raw:
    """A solution with nothing planned."""
    size = sum(count * dtype.itemsize for _, dtype, count in _layout(encoded))
    raw = np.zeros(ceil(size / PAGE_BYTES) * PAGE_BYTES // 8, np.int64)
    parts, orders, collected = parts_of(encoded, raw), encoded.arrays["orders"], encoded.arrays["collected"]
    stops, trips = parts["stops"], parts["trips"]
    parts["summary"]["missing"] = len(orders)
    parts["queues"]["first"], parts["operations"]["rank"] = -1, -FAR
    parts["sequence"][:] = np.arange(len(orders))
    stops["tour"], stops["prev"], stops["next"], stops["completion"] = (
        state.MISSING,
        -1,
        -1,
        orders["release"],
    )
    stops["not_before"] = -inf
    stops["in_shop"] = (orders["first_task"] == orders["end_task"]) | (orders["leading"] >= 0)
    stops["key"] = np.where(orders["leading"] >= 0, orders["leading"] - FAR, -1)
    stops["trip"][collected] = trips["last"][collected] = collected
    stops["slot"][collected], trips["slack"][collected] = state.BEST_SHIFT, inf
    stops["time"][collected] = trips["ready"][collected] = orders["release"][collected]
    trips["departure"][collected] = orders["release"][collected] + encoded.arrays["settings"]["loading"]
    _choose_modes(encoded, parts["operations"])
    return raw


def _choose_modes(encoded: Encoded, operations: Any) -> None:
    """A shared sequence keeps these modes while it is first built: the cheapest, with the work spread."""
    modes = encoded.arrays["modes"]
    costs, machines, seconds = (modes[name].tolist() for name in ("cost", "machine", "seconds"))
    busy = [0.0] * len(encoded.arrays["machines"])
    for task, (first, end) in enumerate(encoded.arrays["tasks"][["first_mode", "end_mode"]].tolist()):
        mode = min(range(first, end), key=lambda m: (costs[m], busy[machines[m]] + seconds[m]))
        operations["mode"][task], operations["machine"][task] = mode, machines[mode]
        busy[machines[mode]] += seconds[mode]


def from_plan(encoded: Encoded, plan: Plan) -> Raw:
    """A solution with as much of a plan as still fits the instance."""
    parts = parts_of(encoded, raw := empty(encoded))
    _load_shop(encoded, parts, plan)
    if encoded.arrays["settings"]["shared_sequence"]:
        keys, index = parts["stops"]["key"], encoded.instance.order_index
        sequence = [index[name] for name in common_sequence(plan.operations) if name in index]
        keys[sequence] = np.where(keys[sequence] == -1, np.arange(len(sequence)), keys[sequence])
        parts["sequence"][:] = np.argsort(keys, kind="stable")
    trips = sorted(plan.trips, key=lambda trip: (trip.vehicle, trip.unit, trip.departure))
    for (vehicle, _), tour in groupby(trips, lambda trip: (trip.vehicle, trip.unit)):
        row = encoded.row_index.get(vehicle, -1)
        if row >= 0 and parts["units_used"][row] < encoded.arrays["fleet"]["units"][row]:
            _load_tour(encoded, parts, row, list(tour))
    _load_skips(encoded, parts, plan)
    return raw


def _load_skips(encoded: Encoded, parts: Parts, plan: Plan) -> None:
    orders, stops, left = (
        encoded.instance.problem.orders,
        parts["stops"],
        {each.order for each in plan.unplanned},
    )
    for lines, cost in encoded.instance.skippable.items():
        if all(orders[j].id in left for j in lines):
            stops["skipped"][list(lines)] = True
            parts["summary"]["missing"] -= len(lines)
            parts["summary"]["skip_cost"] += cost


def _load_shop(encoded: Encoded, parts: Parts, plan: Plan) -> None:
    """An order is left out unless the plan has each of its tasks on a machine that can do it."""
    given = {encoded.task_index.get((op.order, op.step), -1): op for op in plan.operations}
    operations, queues = parts["operations"], defaultdict(list)
    for j, (first, end) in enumerate(encoded.arrays["orders"][["first_task", "end_task"]].tolist()):
        if not all(k in given and (k, given[k].machine) in encoded.mode_index for k in range(first, end)):
            continue
        parts["stops"]["in_shop"][j], time = True, (-inf, -inf)
        for task in range(first, end):
            # Times that never fall along an order can't make a deadlock, whatever the plan says.
            time = max(time, (given[task].start, given[task].end))
            mode = operations["mode"][task] = encoded.mode_index[task, given[task].machine]
            queues[encoded.arrays["modes"]["machine"][mode]].append((time, task))
    for machine, queue in queues.items():
        tasks = [task for _, task in sorted(queue)]
        parts["queues"]["first"][machine], operations["machine"][tasks] = tasks[0], machine
        operations["prev"][tasks], operations["next"][tasks] = [-1, *tasks[:-1]], [*tasks[1:], -1]


def _load_tour(encoded: Encoded, parts: Parts, row: int, trips: list[Trip]) -> None:
    stops, summary, index = parts["stops"], parts["summary"], encoded.instance.order_index
    tour: list[int] = []
    count, t = 0, summary["tours_end"]
    for trip in trips:
        route = [index[name] for name in dict.fromkeys(trip.orders) if name in index]
        route = _fitting(encoded, [j for j in route if stops["tour"][j] < 0 and stops["in_shop"][j]], row)
        if (
            route
            and count < encoded.arrays["fleet"]["max_trips"][row]
            and (slot := _slot(encoded, parts, row, trip))
        ):
            stops["tour"][route], stops["slot"][route[0]] = t, slot
            tour += route
            count += 1
    if tour:
        stops["prev"][tour], stops["next"][tour] = [-1, *tour[:-1]], [*tour[1:], -1]
        parts["tours"][["row", "first", "stops", "trips"]][t] = (row, tour[0], len(tour), count)
        parts["units_used"][row] += 1
        summary["tours_end"] += 1
        summary["missing"] -= len(tour)


def _fitting(encoded: Encoded, route: list[int], row: int) -> list[int]:
    """The orders of a trip that may stay on it, given the capacity, the pins and their other lines."""
    orders, loads, room = encoded.arrays["orders"], encoded.arrays["loads"], encoded.arrays["capacities"][row]
    kept = []
    for j in route:
        if encoded.arrays["eligible"][j, row] and (loads[j] <= room).all() and not orders["collect"][j]:
            kept.append(j)
            room = room - loads[j]
    firsts, followers = orders["block_first"][kept].tolist(), orders["block_next"][kept].tolist()
    if kept and orders["pinned"][kept[0]] and firsts[0] == kept[0] and followers == [*kept[1:], -1]:
        return kept
    there = {-1, *kept}
    torn = {
        first for first, follower in zip(firsts, followers, strict=True) if not {first, follower} <= there
    }
    return [j for j, first in zip(kept, firsts, strict=True) if not orders["pinned"][j] and first not in torn]


def _slot(encoded: Encoded, parts: Parts, row: int, trip: Trip) -> int:
    """The trip's day where that matters, or else the nearest free booking, which is 0 if there is none."""
    bookings, booked = encoded.arrays["bookings"], parts["booked"]
    if not len(bookings):
        day = (
            max(0, encoded.instance.days.of(trip.departure)) if encoded.arrays["fleet"]["by_day"][row] else -1
        )
        return state.BEST_SHIFT + state.SLOTS_A_DAY * (day + 1)
    if booked.all():
        return 0
    booking = int(np.where(booked, inf, abs(bookings - trip.departure * 60)).argmin())
    booked[booking] = 1
    return booking + 1
