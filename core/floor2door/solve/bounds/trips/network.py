"""What one type of vehicle can do in each shift, under a limit on earliness and tardiness."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from floor2door.model import Vehicle
from floor2door.solve.bounds.fleet import best_legs
from floor2door.solve.bounds.limits import SLACK, Limit, padded
from floor2door.solve.bounds.route_lp.relaxation import Relaxation
from floor2door.solve.instance import Floats, Ints, shortest_from_plant
from floor2door.solve.schedule.hours import open_spans

MOST_SHIFTS = 12


class Roads(NamedTuple):
    """The legs of one type of vehicle, by (to, from), and its loads."""

    cost: Floats
    minutes: Floats
    """The least time from one delivery to the next."""
    sizes: Ints
    """Each order's load in whole steps, like `capacity`."""
    capacity: int


class Shift(NamedTuple):
    """The orders that can be delivered in one shift. The other fields are by order, and cover them all."""

    orders: Ints
    first: Floats
    """The first time of delivery that the shift and the limit allow. `last` is the last."""
    last: Floats
    lateness: Floats
    """The least weighted earliness and tardiness between those times."""
    opens: Floats
    """A delivery before this adds to that lateness, as does one after `closes`."""
    closes: Floats
    early_weight: Floats
    late_weight: Floats


class Network:
    """One type of vehicle."""

    def __init__(self, relaxation: Relaxation, vehicle_type: int, departures: Floats) -> None:
        """`departures` has the earliest for each order."""
        self.instance, self.rows = relaxation.instance, relaxation.types[vehicle_type]
        cost, minutes = relaxation.leg_cost[vehicle_type], relaxation.leg_minutes[vehicle_type]
        self.roads = Roads(cost.T.copy(), minutes.T.copy(), *relaxation.grids[vehicle_type])
        driving = best_legs(self.instance, self.rows).minutes
        self.departures, self.drive = departures, shortest_from_plant(driving)
        self.back = self.instance.column("service_minutes") + shortest_from_plant(driving.T)
        """The least minutes from each delivery to the end of its trip."""

    def shifts(self, limit: Limit) -> list[Shift]:
        """Without a limit, an order can go in any shift, so they count as one."""
        counts, fits = limit.amount < inf, self.roads.sizes <= self.roads.capacity
        earliest = np.where(counts & (limit.early > 0), self.instance.column("earliest"), -inf)
        due = np.where(counts & (limit.late > 0), self.instance.column("due"), inf)
        with np.errstate(divide="ignore"):
            soonest = earliest - padded(limit.amount) / limit.early
            latest = due + padded(limit.amount) / limit.late
        shifts = []
        for start, end in _spans(self.rows, np.append(earliest, due)):
            first = np.maximum(
                soonest, np.maximum(start + self.instance.loading, self.departures) + self.drive
            )
            last = np.minimum(latest, end - self.back) + SLACK
            opens, closes = np.minimum(earliest, last), np.maximum(due, first)
            early, late = np.maximum(0.0, earliest - last), np.maximum(0.0, first - due)
            if len(orders := np.flatnonzero(fits & (first <= last))):
                lateness = limit.early * early + limit.late * late
                shifts.append(Shift(orders, first, last, lateness, opens, closes, limit.early, limit.late))
        return shifts


def _spans(rows: Sequence[Vehicle], dates: Floats) -> list[tuple[float, float]]:
    """Spans of time such that each trip lies within one. Shifts that hold none of the dates are joined."""
    start, end = min(row.available_from for row in rows), max(row.available_until for row in rows)
    if any(row.calendar != rows[0].calendar for row in rows):
        return [(start, end)]
    shifts = [(a, min(b, end)) for a, b in open_spans(rows[0].calendar, start) if a <= end + SLACK]
    following = np.searchsorted([a for a, _ in shifts], dates[np.isfinite(dates)], side="right")
    begins = sorted({0, *following, *(following - 1)} & set(range(len(shifts))))
    begins = begins[:: 1 + len(begins) // (MOST_SHIFTS + 1)]
    return [
        (shifts[a][0], shifts[b - 1][1]) for a, b in zip(begins, [*begins[1:], len(shifts)], strict=False)
    ]
