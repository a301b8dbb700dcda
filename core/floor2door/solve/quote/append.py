"""The sure way to take new orders: after everything else on their machines, and on trips of their own."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import timedelta
from math import inf

from floor2door.model import Operation, Order, Plan, Trip, Vehicle, to_second
from floor2door.solve.instance import Instance, ready_after
from floor2door.solve.instance.shipments import in_delivery_sequence
from floor2door.solve.schedule import completions
from floor2door.solve.schedule.layout import in_time_order
from floor2door.solve.schedule.route import FEW_TRIES, drive
from floor2door.solve.schedule.steps import changeover, earliest_slot


def appended(instance: Instance, plan: Plan, new: Collection[str]) -> Plan | None:
    """Nothing in `plan` moves. None if a machine or the fleet has no room left."""
    problem = instance.problem
    for lines in dict.fromkeys(problem.lines[name] for name in new):
        orders = in_delivery_sequence(problem, lines)
        for order in orders:
            plan = _made_last(instance, plan, order)
        if any(operation.end == inf for operation in plan.operations):
            return None
        if not orders[0].collect:
            trips = sorted(_last_trips(instance, plan, orders), key=lambda trip: trip.stops[-1].time)
            longer = (replace(plan, trips=(*plan.trips, trip)) for trip in trips)
            # The evaluator knows every limit on a vehicle. It misses only the new orders still to come.
            fitting = (p for p in longer if all(v.rule == "missing" for v in instance.evaluate(p).violations))
            if (first := next(fitting, None)) is None:
                return None
            plan = first
    return plan


def _made_last(instance: Instance, plan: Plan, order: Order) -> Plan:
    problem, ready = instance.problem, order.release
    operations = in_time_order(plan.operations)
    state = {machine.id: (machine.ready, machine.family) for machine in problem.machines}
    state |= {op.machine: (op.end, problem.order[op.order].family) for op in operations}
    for step in order.steps:
        slots = []
        for mode in step.modes:
            machine, (free, family) = problem.machine[mode.machine], state[mode.machine]
            setup = changeover(machine, family, order.family)
            slots.append((*earliest_slot(machine, free, setup, ready, mode.minutes), machine.id))
        start, end, name = min(slots, key=lambda slot: slot[1])
        operations.append(Operation(order.id, step.number, name, to_second(start), to_second(end)))
        ready, state[name] = ready_after(problem, operations[-1]), (end, order.family)
    return replace(plan, operations=tuple(operations))


def _last_trips(instance: Instance, plan: Plan, orders: list[Order]) -> Iterator[Trip]:
    """A trip for these orders after each vehicle's last one, on that day or the next, or at each booking."""
    done = completions(instance.problem, plan.operations)
    made = max(done[order.id] for order in orders)
    wishes = [order.earliest for order in orders] if instance.scenario.waiting != "none" else []
    unused = Counter(instance.bookings) - Counter(trip.departure for trip in plan.trips)
    for vehicle in instance.fleet:
        way = drive(instance, vehicle, orders)
        for unit, free in _free_from(instance, plan, vehicle).items():
            ready = max(free, made)
            tries = (
                [(ready, None), (max(ready, _next_day(instance, ready)), None)]
                if instance.bookings is None
                else []
            )
            for since, booked in tries + [(ready, time) for time in unused]:
                if times := way.earliest(instance, since, booked, wishes, FEW_TRIES):
                    yield way.trip(unit, times)


def _next_day(instance: Instance, time: float) -> float:
    """When loading must begin for a departure as the next day does."""
    clock = instance.problem.clock
    if clock is None:
        return (time // 1440 + 1) * 1440 - instance.loading
    midnight = clock.moment(time).replace(hour=0, minute=0, second=0) + timedelta(days=1)
    return clock.minutes(midnight) - instance.loading


def _free_from(instance: Instance, plan: Plan, vehicle: Vehicle) -> dict[int, float]:
    """When each unit in use is back for good, and one idle unit if there is any."""
    free: dict[int, float] = {}
    for trip in plan.trips:
        if trip.vehicle == vehicle.id:
            free[trip.unit] = max(trip.back, free.get(trip.unit, -inf))
    idle = [unit for unit in range(1, (vehicle.count or len(free) + 1) + 1) if unit not in free]
    return free | dict.fromkeys(idle[:1], -inf)
