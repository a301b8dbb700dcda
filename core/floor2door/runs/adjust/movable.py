"""What can still be changed in a plan. In a replanned plan, whatever began before its `now` is fixed."""

from math import inf

from floor2door.evaluate import has_begun_loading, has_started
from floor2door.model import Operation, Order, Plan, Problem, Step
from floor2door.solve.schedule.layout import in_time_order


def _now(plan: Plan) -> float:
    return -inf if plan.now is None else plan.now


def open_trips(problem: Problem, plan: Plan) -> list[int]:
    """The indices of the trips that have not begun loading."""
    return [
        index for index, trip in enumerate(plan.trips) if not has_begun_loading(problem, trip, _now(plan))
    ]


def open_operations(plan: Plan) -> list[Operation]:
    """The operations that have not started, earliest first."""
    return in_time_order(op for op in plan.operations if not has_started(op, _now(plan)))


def open_steps(plan: Plan, order: Order) -> list[Step]:
    """An order's steps that have not started, including any that the plan lacks."""
    started = {op.step for op in plan.operations if op.order == order.id and has_started(op, _now(plan))}
    return [step for step in order.steps[order.running :] if step.number not in started]


def movable_orders(problem: Problem, plan: Plan) -> list[str]:
    """The planned orders that have a step or a trip still to come."""
    movable = {order for index in open_trips(problem, plan) for order in plan.trips[index].orders}
    movable |= {op.order for op in open_operations(plan)}
    return [name for name in problem.order if name in movable]


def pinnable_orders(problem: Problem, plan: Plan) -> list[str]:
    """The orders, planned or not, whose trip has not begun loading."""
    loaded = [trip for trip in plan.trips if has_begun_loading(problem, trip, _now(plan))]
    gone = {order for trip in loaded for order in trip.orders}
    return [name for name in problem.order if name not in gone]


def available_units(problem: Problem, plan: Plan) -> list[tuple[str, int]]:
    """The vehicles in use, and one idle vehicle of each fleet row that has any."""
    units = []
    for vehicle in problem.vehicles:
        used = {trip.unit for trip in plan.trips if trip.vehicle == vehicle.id}
        idle = min(set(range(1, len(used) + 2)) - used)
        numbers = sorted({*used, idle})
        units += [(vehicle.id, unit) for unit in numbers if vehicle.count is None or unit <= vehicle.count]
    return units


def can_carry_over(problem: Problem, plan_problem: Problem) -> bool:
    """Whether a plan for `plan_problem` can be carried over: the data has its start and one of its orders."""
    clocks = problem.clock, plan_problem.clock
    same_start = clocks[0] == clocks[1] or None in clocks
    return same_start and not problem.order.keys().isdisjoint(plan_problem.order)
