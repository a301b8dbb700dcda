"""What the orders under way mean for the shop as a whole: its hours, and its common sequence."""

from collections.abc import Mapping
from math import inf

from floor2door.evaluate.hours import after_working
from floor2door.model import Order, Problem
from floor2door.tables.assemble.statuses import Statuses
from floor2door.tables.cells.typed import Row
from floor2door.tables.findings import quoted

Running = Mapping[str, tuple[str, Row]]
"""By machine: the order that it is working on, and the row that says so."""


def check_hours(problem: Problem, running: Running) -> None:
    for machine, (name, row) in running.items():
        minutes = problem.order[name].steps[0].modes[0].minutes
        if after_working(problem.machine[machine].calendar, 0.0, minutes) == inf:
            message = f"{quoted(machine)} closes for good before it can finish this step of {quoted(name)}."
            row.error("status", message, "Give it more hours, or mark the step as open to plan it afresh.")


def leading_orders(orders: Mapping[str, Order], running: Running, statuses: Statuses) -> tuple[str, ...]:
    """With one sequence on all machines: the orders under way, the one with the fewest steps left first.

    Equals go by their last row in the progress table. A running order also goes ahead of every order that may
    still come to its machine.
    """
    last_row = {name: rows[-1][1].index for name, rows in statuses.reported.items()}
    begun = sorted((o for o in orders.values() if o.in_progress), key=lambda o: last_row.get(o.id, inf))
    waiting = {o.id: o for o in sorted(begun, key=lambda order: (len(order.steps), not order.running))}
    behind = {
        name: {running[m.machine][0] for step in order.steps for m in step.modes if m.machine in running}
        - {name}
        for name, order in waiting.items()
    }
    leading: dict[str, None] = {}
    while waiting:
        first = next((name for name in waiting if behind[name] <= leading.keys()), None)
        if first is None:
            name, row = next(each for each in running.values() if each[0] in waiting)
            message = (
                f"All machines take the orders in one sequence, but {quoted(name)} and another running "
                "order each still need the other's machine."
            )
            row.error("status", message, "Correct the running steps, or set same_sequence to no.")
            break
        leading[waiting.pop(first).id] = None
    return tuple(leading)
