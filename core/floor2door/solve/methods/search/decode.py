"""The way from a solution back to a `Plan`."""

from collections.abc import Iterator
from itertools import groupby

from floor2door.model import Operation, Plan, Stop, Trip
from floor2door.solve.methods.search.encode import Encoded
from floor2door.solve.methods.search.solution import Parts, Raw, parts_of
from floor2door.solve.schedule import hold_back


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
                last, departure, back, delay = trips[["last", "leaves", "back", "delay"]][first].tolist()
                route = [first]
                while route[-1] != last:
                    route.append(follower[route[-1]])
                stops = tuple(
                    Stop(problem.orders[j].id, (max(times[j], departure + offsets[j]) + delay) / 60)
                    for j in route
                )
                yield Trip(
                    problem.vehicles[row].id, unit, (departure + delay) / 60, (back + delay) / 60, stops
                )
                first = follower[last]
