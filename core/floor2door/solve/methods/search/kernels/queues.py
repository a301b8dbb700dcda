"""Changes to the machines' queues, with the times and labels that can be renewed at little cost.

After each change the machine's own tasks are timed and labelled again. That is enough to choose the next
position, and to tell most bad moves before a forward pass has followed them through the shop.
"""

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.backward import relabel
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.forward import mark
from floor2door.solve.methods.search.kernels.journal import touch
from floor2door.solve.methods.search.kernels.shop import attach, detach, forget_times, has_tasks, retime

LONGEST_CHAIN = 30
"""The most tasks that are renewed on either side of a change."""


@inner
def take_out(c: Context, task: int) -> None:
    op = c.operations[task]
    c.control.relief += op.slope * (c.modes[op.mode].seconds + op.setup)
    detach(c, task)
    _time_from(c, op.next)
    _label_from(c, op.prev)


@inner
def put_in(c: Context, task: int, mode: int, prev: int) -> None:
    attach(c, task, mode, prev)
    settle(c, task)


@inner
def settle(c: Context, task: int) -> None:
    """Renew the machine of a task that has been attached."""
    op = c.operations[task]
    retime(c, task)
    if not c.tasks[task].is_last:
        mark(c, task + 1)
    mark(c, task)
    _time_from(c, op.next)
    relabel(c, task)
    _label_from(c, op.prev)
    if c.control.moved < len(c.moved_tasks):
        c.moved_tasks[c.control.moved] = task
        c.control.moved += 1


@inner
def withdraw(c: Context, j: int) -> None:
    """Take an order's tasks out of the shop."""
    if c.stops[j].in_shop and has_tasks(c, j) and c.orders[j].leading < 0:
        touch(c, c.stops[j])
        c.stops[j].in_shop = False
        for task in range(c.orders[j].first_task, c.orders[j].end_task):
            if not c.settings.shared_sequence:
                take_out(c, task)
        for task in range(c.orders[j].first_task, c.orders[j].end_task):
            forget_times(c, task)


@inner
def _time_from(c: Context, task: int) -> None:
    for _ in range(LONGEST_CHAIN):
        c.control.effort += 1
        if task < 0 or not retime(c, task):
            return
        if not c.tasks[task].is_last:
            mark(c, task + 1)
        task = c.operations[task].next
    if task >= 0:
        mark(c, task)


@inner
def _label_from(c: Context, task: int) -> None:
    for _ in range(LONGEST_CHAIN):
        c.control.effort += 1
        if task < 0 or not relabel(c, task):
            return
        task = c.operations[task].prev


@inner
def expected_harm(c: Context) -> tuple[float, float]:
    """By the labels, the price of the worst delay that a moved task causes, and the penalty that it met."""
    harm = penalty = 0.0
    for task in c.moved_tasks[: c.control.moved]:
        op = c.operations[task]
        if (op.start - op.latest_start) * op.penalty > harm:
            harm, penalty = (op.start - op.latest_start) * op.penalty, op.penalty
        if op.next >= 0:
            follower = c.operations[op.next]
            harm = max(harm, (follower.start - follower.latest_start) * follower.slope)
    return harm, penalty
