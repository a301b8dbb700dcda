"""The machines' queues, and the times of one task: as early as its queue and its order allow."""

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.calls import inline
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.hours import work_from
from floor2door.solve.methods.search.kernels.inputs import FAR, Machine
from floor2door.solve.methods.search.kernels.journal import touch
from floor2door.solve.methods.search.kernels.tours import set_completion

TICK = 1 / 64
"""The least difference between the ranks of a task and of one that waits for it."""


@inner
def attach(c: Context, task: int, mode: int, prev: int) -> None:
    """Put a task behind `prev` on the mode's machine."""
    op, m = c.operations[task], c.modes[mode].machine
    touch(c, op)
    op.mode, op.machine = mode, m
    follower = c.queues[m].first if prev < 0 else c.operations[prev].next
    _join(c, m, prev, task)
    _join(c, m, task, follower)
    c.summary.production_cost += c.modes[mode].cost


@inner
def detach(c: Context, task: int) -> None:
    """Take a task off its machine. It keeps its mode, its neighbours and its times, for a move to read."""
    op = c.operations[task]
    touch(c, op)
    op.held_until = 0.0
    _join(c, op.machine, op.prev, op.next)
    c.summary.production_cost -= c.modes[op.mode].cost + op.setup * c.machines[op.machine].cost_per_second
    c.summary.changeovers -= op.setup
    op.setup = 0.0


@inner
def forget_times(c: Context, task: int) -> None:
    """Take a task that has left the shop out of the totals."""
    op, summary = c.operations[task], c.summary
    touch(c, op)
    summary.changeovers -= op.setup
    if c.tasks[task].is_last:
        summary.completions, summary.unfinished = (
            summary.completions - op.done,
            summary.unfinished - (op.done > FAR),
        )
    op.setup, op.done, op.rank = 0.0, 0.0, -FAR


@inline
def _join(c: Context, m: int, prev: int, follower: int) -> None:
    if prev < 0:
        touch(c, c.queues[m])
        c.queues[m].first = follower
    else:
        touch(c, c.operations[prev])
        c.operations[prev].next = follower
    if follower >= 0:
        touch(c, c.operations[follower])
        c.operations[follower].prev = prev


@inner
def has_tasks(c: Context, j: int) -> bool:
    return c.orders[j].first_task < c.orders[j].end_task


@inline
def changeover(c: Context, machine: Machine, prev: int, task: int) -> float:
    if machine.changeovers < 0 or task < 0:
        return 0.0
    before, after = machine.family if prev < 0 else c.tasks[prev].family, c.tasks[task].family
    return 0.0 if before < 0 or after < 0 else float(c.changeovers[machine.changeovers, before, after])


@inline
def arrival(c: Context, task: int) -> float:
    """When a task's order is ready for it."""
    return c.orders[c.tasks[task].order].release if c.tasks[task].is_first else c.operations[task - 1].done


@inline
def time_task(c: Context, task: int, mode: int, prev: int, ready: float) -> tuple[float, float, float]:
    """The start, end and changeover of a task that follows `prev` on the mode's machine, from `ready` on."""
    machine = c.machines[c.modes[mode].machine]
    free = machine.ready if prev < 0 else c.operations[prev].end
    setup = changeover(c, machine, prev, task)
    if setup > 0:
        free = work_from(c, machine, free, setup)[1]
    start, end = work_from(c, machine, max(ready, free), c.modes[mode].seconds)
    return start, end, setup


@inline
def retime(c: Context, k: int) -> bool:
    """Time a task from the two that it waits for, and keep up the totals. Returns whether it changed."""
    ops, task, op, summary = c.operations, c.tasks[k], c.operations[k], c.summary
    start, end, setup = time_task(c, k, op.mode, op.prev, max(arrival(c, k), op.held_until))
    rank = start if op.prev < 0 else max(start, ops[op.prev].rank + TICK)
    rank = rank if task.is_first else max(rank, ops[k - 1].rank + TICK)
    if start == op.start and end == op.end and rank == op.rank and setup == op.setup:
        return False
    touch(c, op)
    if setup != op.setup:
        summary.production_cost += (setup - op.setup) * c.machines[op.machine].cost_per_second
        summary.changeovers += setup - op.setup
    done = end + task.lag
    if task.is_last:
        summary.completions += done - op.done
        summary.unfinished += int(done > FAR) - int(op.done > FAR)
        set_completion(c, task.order, done)
    op.start, op.end, op.done, op.rank, op.setup = start, end, done, rank, setup
    return True
