"""The way from a solution back to a `Plan`."""

from collections.abc import Iterator
from itertools import groupby

from floor2door.model import Operation, Order, Plan, Stop, Trip
from floor2door.solve.instance import closed_times
from floor2door.solve.methods.search.encode import Encoded
from floor2door.solve.methods.search.kernels.inputs import FAR
from floor2door.solve.methods.search.solution import Parts, Raw, parts_of
from floor2door.solve.schedule import hold_back
from floor2door.solve.schedule.hours import open_span_at

_Visit = tuple[Order, float, float]
"""A stop's order, and its time and offset in seconds."""


def to_plan(encoded: Encoded, raw: Raw) -> Plan:
    """The plan of a solution in which nothing is missing."""
    parts = parts_of(encoded, raw)
    instance, plan = encoded.instance, Plan(tuple(_operations(encoded, parts)), tuple(_trips(encoded, parts)))
    skipped = {instance.problem.orders[j].id for j in parts["stops"]["skipped"].nonzero()[0]}
    return hold_back(instance, instance.with_skips(plan, skipped))


def _operations(encoded: Encoded, parts: Parts) -> Iterator[Operation]:
    """Each is listed after those it waits for, which settles the turn of tasks that take no time."""
    prefix = "delayed_" if encoded.arrays["settings"]["has_stock"] else ""
    times = parts["operations"][["machine", f"{prefix}start", f"{prefix}end"]].tolist()
    steps, machines = list(encoded.task_index), encoded.instance.problem.machines
    turns, in_shop = parts["operations"]["rank"].argsort(kind="stable"), parts["stops"]["in_shop"]
    for task in turns[in_shop[encoded.arrays["tasks"]["order"][turns]]].tolist():
        (order, step), (machine, start, end) = steps[task], times[task]
        yield Operation(order, step, machines[machine].id, start / 60, end / 60)


def _trips(encoded: Encoded, parts: Parts) -> Iterator[Trip]:
    """A row's units are numbered as they first leave."""
    problem, trips = encoded.instance.problem, parts["trips"]
    follower, times, offsets = (parts["stops"][name].tolist() for name in ("next", "time", "offset"))
    tours = parts["tours"][["row", "first"]][: parts["summary"]["tours_end"]].tolist()
    used = sorted((t for t in tours if t[0] >= 0), key=lambda t: (t[0], trips["departure"][t[1]]))
    for row, group in groupby(used, lambda tour: tour[0]):
        for unit, (_, first) in enumerate(group, 1):
            while first >= 0:
                last, departure, back, delay = trips[["last", "departure", "back", "delay"]][first].tolist()
                route = [first]
                while route[-1] != last:
                    route.append(follower[route[-1]])
                visits = [(problem.orders[j], times[j], offsets[j]) for j in route]
                if not encoded.instance.has_carrier:
                    departure, visits = _wait_at_dock(visits)
                stops = tuple(Stop(order.id, (time + delay) / 60) for order, time, _ in visits)
                yield Trip(
                    problem.vehicles[row].id, unit, (departure + delay) / 60, (back + delay) / 60, stops
                )
                first = follower[last]


def _wait_at_dock(stops: list[_Visit]) -> tuple[float, list[_Visit]]:
    """Waits on the road move to the dock as far as that makes no order late, or later, and finds it open."""

    def latest(order: Order, time: float) -> float:
        return max(time, round(60 * min(order.due, open_span_at(closed_times(order), time / 60)[1], FAR)))

    departure = min(stops[-1][1] - stops[-1][2], *(latest(o, time) - offset for o, time, offset in stops))
    return departure, [(order, max(time, departure + offset), offset) for order, time, offset in stops]
