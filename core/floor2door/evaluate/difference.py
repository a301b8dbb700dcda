"""What moved between two plans."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

from floor2door.evaluate.hours import TOLERANCE
from floor2door.model import Evaluation, Operation, Plan, Problem, Trip
from floor2door.wording import duration, unit_name


class StepMove(NamedTuple):
    step: int
    before: str
    after: str


@dataclass(frozen=True, slots=True)
class Change:
    """How one order differs between two plans."""

    order: str
    kind: Literal["added", "removed", "moved", "retimed"]
    """`moved`: to another machine, vehicle, trip or place on its trip. `retimed`: only times differ."""
    before: Trip | None
    after: Trip | None
    """Its trips; None where it is collected, or not in the plan."""
    time_before: float | None
    time_after: float | None
    steps: tuple[StepMove, ...] = ()
    ride: Literal["vehicle", "trip", "position"] | None = None
    """The largest thing that changed about its ride."""
    now: float = 0.0
    """When the new plan takes over from the old."""

    def describe(self, problem: Problem) -> str:
        if self.kind == "removed":
            return self._fate(problem)
        if self.time_before is None or self.time_after is None:
            return f"New, {_ride(problem, self.after)}"
        parts = [f"step {move.step} from {move.before} to {move.after}" for move in self.steps]
        if self.ride:
            parts.append(self._new_ride(problem))
        shift = self.time_after - self.time_before
        if abs(shift) > TOLERANCE:
            verb = "delivered" if self.after else "ready"
            parts.append(f"{verb} {duration(abs(shift))} {'later' if shift > 0 else 'earlier'}")
        same = "or loaded at another time, delivered" if self.after else "at another time, ready"
        text = "; ".join(parts) or f"made {same} as before"
        return text[0].upper() + text[1:]

    def _fate(self, problem: Problem) -> str:
        """Of an order that only the old plan has. Where the data does not say, the old plan's times do."""
        if self.order in problem.order:
            return "Left unplanned"
        whole, _, line = self.order.rpartition("/")
        if status := problem.closed.get(self.order) or problem.closed.get(whole):
            return "On hold" if status == "held" else status.capitalize()
        if any(order.line_of == self.order for order in problem.orders):
            return "Split into lines"
        if whole in problem.order and problem.order[whole].line == line:
            return f"Goes on as {whole}"
        left = self.before.departure if self.before else self.time_before
        return "Taken as delivered" if left is not None and left < self.now - TOLERANCE else "Cancelled"

    def _new_ride(self, problem: Problem) -> str:
        if self.before is None or self.after is None:
            return f"now {_ride(problem, self.after)}"
        vehicle = unit_name(problem, self.after.vehicle, self.after.unit)
        if self.ride == "vehicle":
            return f"from {unit_name(problem, self.before.vehicle, self.before.unit)} to {vehicle}"
        if self.ride == "trip":
            return f"on another trip of {vehicle}"
        return f"now stop {self.after.orders.index(self.order) + 1} of its trip"


def _ride(problem: Problem, trip: Trip | None) -> str:
    return "to be collected" if trip is None else f"on {unit_name(problem, trip.vehicle, trip.unit)}"


def changes(
    old: Plan, new: Plan, old_evaluation: Evaluation | None = None, new_evaluation: Evaluation | None = None
) -> tuple[Change, ...]:
    """One entry for each order that differs: new and removed orders first, then moved, then retimed.

    An order that is made but is on a trip in neither plan counts as collected. The evaluations add those that
    are collected from stock, and the wait after a last step. Plans of different starts are compared in clock
    time, and all times in the entries count from the new plan's start.
    """
    lead = new.clock.start_of(old.clock) if new.clock and old.clock else 0.0
    old_rides = {name: (trip, at + lead) for name, (trip, at) in _rides(old, old_evaluation, new).items()}
    new_rides = _rides(new, new_evaluation, old)
    old = old.seen_from(new.clock)
    made_before, made_after = _steps(old), _steps(new)
    same_trip = _match_trips(old, new, new_rides)
    found = []
    for order in old_rides | new_rides:
        (index, time_before), (target, time_after) = (
            old_rides.get(order, (None, None)),
            new_rides.get(order, (None, None)),
        )
        before = None if index is None else old.trips[index]
        after = None if target is None else new.trips[target]
        if time_before is None or time_after is None:
            kind: Literal["added", "removed"] = "removed" if time_after is None else "added"
            found.append(Change(order, kind, before, after, time_before, time_after, now=new.now or 0.0))
            continue
        earlier = made_before.get(order, {})
        pairs = [
            (earlier[step], op) for step, op in sorted(made_after.get(order, {}).items()) if step in earlier
        ]
        steps = tuple(StepMove(a.step, a.machine, b.machine) for a, b in pairs if a.machine != b.machine)
        ride = _ride_change(order, before, after, (index, target) in same_trip)
        shifts = [time_after - time_before, after.departure - before.departure if after and before else 0.0]
        shifts += [b.end - a.end for a, b in pairs]
        shifts += [b.start - a.start for a, b in pairs if a.start >= 0]  # The others may be running on.
        if steps or ride:
            found.append(Change(order, "moved", before, after, time_before, time_after, steps, ride))
        elif any(abs(shift) > TOLERANCE for shift in shifts):
            found.append(Change(order, "retimed", before, after, time_before, time_after))
    return tuple(
        sorted(found, key=lambda change: ("added", "removed", "moved", "retimed").index(change.kind))
    )


def _rides(plan: Plan, evaluation: Evaluation | None, other: Plan) -> dict[str, tuple[int | None, float]]:
    """Each order's trip, which is None if it is collected, and its delivery time."""
    rides: dict[str, tuple[int | None, float]] = {
        stop.order: (index, stop.time) for index, trip in enumerate(plan.trips) for stop in trip.stops
    }
    others = {*rides, *(left.order for left in plan.unplanned), *(o for t in other.trips for o in t.orders)}
    by_end = sorted(plan.operations, key=lambda operation: operation.end)
    rides |= {op.order: (None, op.end) for op in by_end if op.order not in others}
    deliveries = evaluation.deliveries.values() if evaluation else ()
    return rides | {d.order: (None, d.time) for d in deliveries if d.trip is None}


def _steps(plan: Plan) -> dict[str, dict[int, Operation]]:
    steps: dict[str, dict[int, Operation]] = {}
    for operation in plan.operations:
        steps.setdefault(operation.order, {})[operation.step] = operation
    return steps


def _match_trips(old: Plan, new: Plan, rides: dict[str, tuple[int | None, float]]) -> set[tuple[int, int]]:
    """Pairs of an old and a new trip that count as the same: one vehicle's, sharing the most orders."""
    shared = Counter((i, rides[o][0]) for i, trip in enumerate(old.trips) for o in trip.orders if o in rides)
    matched: dict[int, int] = {}
    taken = set()
    for (index, target), _ in shared.most_common():
        if target is None:
            continue
        before, after = old.trips[index], new.trips[target]
        if (before.vehicle, before.unit) == (after.vehicle, after.unit) and not (
            index in matched or target in taken
        ):
            matched[index] = target
            taken.add(target)
    return set(matched.items())


def _ride_change(
    order: str, before: Trip | None, after: Trip | None, same_trip: bool
) -> Literal["vehicle", "trip", "position"] | None:
    if before is None or after is None:
        return None if before is after else "vehicle"
    if (before.vehicle, before.unit) != (after.vehicle, after.unit):
        return "vehicle"
    if not same_trip:
        return "trip"
    first, second = before.orders, after.orders
    if first == second:
        return None
    both = set(first) & set(second)
    ahead = [both.intersection(orders[: orders.index(order)]) for orders in (first, second)]
    return None if len(ahead[0]) == len(ahead[1]) else "position"
