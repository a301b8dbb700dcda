"""Steps that are running at the start. They leave nothing to choose, so no method sees them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from floor2door.model import Machine, Operation, Order, Problem, to_second
from floor2door.solve.instance import ready_after
from floor2door.solve.schedule.steps import earliest_slot


def running_steps(orders: Iterable[Order], machines: Iterable[Machine], now: float) -> tuple[Operation, ...]:
    """Each goes on at its machine's first working moment from `now`, with no changeover."""
    named = {machine.id: machine for machine in machines}
    operations = []
    for order in (order for order in orders if order.running):
        step = order.steps[0]
        machine = named[step.modes[0].machine]
        start, end = earliest_slot(machine, machine.ready, 0.0, now, step.modes[0].minutes)
        operations.append(Operation(order.id, step.number, machine.id, to_second(start), to_second(end)))
    return tuple(operations)


def after(problem: Problem, running: Sequence[Operation]) -> Problem:
    """The problem that is left once these running steps are over."""
    orders, machines = dict(problem.order), dict(problem.machine)
    for operation in running:
        order = orders[operation.order]
        orders[order.id] = replace(
            order,
            steps=order.steps[1:],
            release=ready_after(problem, operation),
            running=False,
            in_progress=len(order.steps) > 1,
            skip_cost=inf,
        )
        machine = machines[operation.machine]
        machines[machine.id] = replace(machine, ready=operation.end, family=order.family)
    leading = tuple(name for name in problem.leading if orders[name].steps)
    return replace(problem, orders=tuple(orders.values()), machines=tuple(machines.values()), leading=leading)
