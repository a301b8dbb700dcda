"""An older plan in the terms of today's data: its start, its names and its orders."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from floor2door.evaluate import has_begun_loading
from floor2door.model import Operation, Order, Plan, Problem, Scenario, Trip
from floor2door.solve.prepare.reduce import only_stops
from floor2door.solve.prepare.running import running_steps
from floor2door.solve.replan.history import reloaded
from floor2door.solve.schedule.hours import NOISE

Planned = Mapping[str, Sequence[Operation]]
"""Each order of a plan, with its operations."""


def carried_over(problem: Problem, scenario: Scenario, old: Plan) -> Plan:
    """The steps and stops that are still to come, whenever they were planned for. It may break rules."""
    old = with_line_names(problem, old.seen_from(problem.clock))
    old = without_lost_stops(problem, scenario, old, 0.0)
    ahead = {(order.id, step.number) for order in problem.orders for step in order.steps[order.running :]}
    operations = (operation for operation in old.operations if (operation.order, operation.step) in ahead)
    carried = {order.id for order in problem.orders if not order.collect}
    trips = (only_stops(trip, carried) for trip in old.trips)
    return Plan(
        (*running_steps(problem.orders, problem.machines, 0.0), *operations),
        tuple(trip for trip in trips if trip.stops),
        tuple(left for left in old.unplanned if left.order in problem.order),
    )


def without_lost_stops(problem: Problem, scenario: Scenario, plan: Plan, now: float) -> Plan:
    """Later trips leave as planned without the orders that are gone, so that nothing else has to change."""

    def shortened(trip: Trip) -> Trip | None:
        left = sum(name in problem.order for name in trip.orders)
        if (
            left == len(trip.stops)
            or trip.vehicle not in problem.vehicle
            or has_begun_loading(problem, trip, now)
        ):
            return trip
        return reloaded(problem, scenario, trip) if left else None

    return replace(plan, trips=tuple(filter(None, map(shortened, plan.trips))))


def with_line_names(problem: Problem, plan: Plan) -> Plan:
    """The plan under today's names: `5001` becomes `5001/1` when it gains a line, and the other way round."""
    steps: dict[str, list[Operation]] = {name: [] for trip in plan.trips for name in trip.orders}
    for operation in plan.operations:
        steps.setdefault(operation.order, []).append(operation)
    names = _gained_lines(problem, steps) | _lost_lines(problem, steps)
    if not names:
        return plan
    operations = (replace(op, order=names.get(op.order, op.order)) for op in plan.operations)
    trips = (
        replace(trip, stops=tuple(replace(s, order=names.get(s.order, s.order)) for s in trip.stops))
        for trip in plan.trips
    )
    return replace(plan, operations=tuple(operations), trips=tuple(trips))


def _gained_lines(problem: Problem, planned: Planned) -> dict[str, str]:
    """An order that has gained lines goes on as the line whose steps are most like its own."""
    lines: dict[str, list[Order]] = defaultdict(list)
    for order in problem.orders:
        whole = order.line_of
        if whole and whole in planned and whole not in problem.order and order.id not in planned:
            lines[whole].append(order)
    return {name: max(own, key=lambda o: _likeness(o, planned[name])).id for name, own in lines.items()}


def _lost_lines(problem: Problem, planned: Planned) -> dict[str, str]:
    """An order's only remaining line is the one with its number or, if it has none, the one most like it.

    Of lines that are equally like it, the last to begin is taken, so that no work wrongly counts as done.
    """

    def fit(order: Order, line: str) -> tuple[tuple[int, int], float]:
        return _likeness(order, planned[line]), min((op.start for op in planned[line]), default=0.0)

    lines: dict[str, list[str]] = defaultdict(list)
    for name in planned:
        whole, _, number = name.rpartition("/")
        is_gone = name not in problem.order and name not in problem.closed and whole not in planned
        if is_gone and whole in problem.order and problem.order[whole].line in (None, number):
            lines[whole].append(name)
    return {max(own, key=partial(fit, problem.order[whole])): whole for whole, own in lines.items()}


def _likeness(order: Order, operations: Sequence[Operation]) -> tuple[int, int]:
    """How many of the operations suit the order's steps in their length, and how many in their machine."""
    minutes = {(step.number, mode.machine): mode.minutes for step in order.steps for mode in step.modes}
    suited = [op for op in operations if (op.step, op.machine) in minutes]
    return sum(abs(op.end - op.start - minutes[op.step, op.machine]) < NOISE for op in suited), len(suited)
