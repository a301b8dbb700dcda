"""The forward pass through the shop, which brings the tasks' times up to date after a move.

Only the tasks that a change reaches are timed again: they wait in a heap, and are taken by rank. If a change
reaches much of the shop, timing all of it in turn is quicker, and that also finds a deadlock. Where the
orders share one sequence, as on a single machine, the queues follow from their keys, and all is timed.
"""

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.calls import inline
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.inputs import FAR
from floor2door.solve.methods.search.kernels.journal import touch_all
from floor2door.solve.methods.search.kernels.shop import TICK, retime

WIDE_REACH = 0.3
"""Where changes reach more than this share of the tasks on average, the heap does not pay."""
TASK_BITS = 21
"""An entry of the heap is a task's rank in ticks, followed by its number."""


@inline
def mark(c: Context, task: int) -> None:
    """Have the next forward pass time a task again."""
    if c.is_marked[task]:
        return
    c.is_marked[task] = True
    heap, at = c.heap, c.control.marked
    entry = int(c.operations[task].rank / TICK) * (1 << TASK_BITS) + task
    while at > 0 and heap[(at - 1) >> 1] > entry:
        heap[at], at = heap[(at - 1) >> 1], (at - 1) >> 1
    heap[at] = entry
    c.control.marked += 1


@inline
def _take_first(c: Context) -> int:
    c.control.marked -= 1
    heap, size, at = c.heap, c.control.marked, 0
    task, last = heap[0] & ((1 << TASK_BITS) - 1), heap[size]
    while 2 * at + 1 < size:
        child = 2 * at + 1 + (heap[2 * at + 2] < heap[2 * at + 1])
        if heap[child] >= last:
            break
        heap[at], at = heap[child], child
    heap[at], c.is_marked[task] = last, False
    return int(task)


@inner
def unmark_all(c: Context) -> None:
    for entry in c.heap[: c.control.marked]:
        c.is_marked[entry & ((1 << TASK_BITS) - 1)] = False
    c.control.marked = 0


@inner
def forward_pass(c: Context) -> bool:
    """Time the marked tasks, and all that then changes. False on a deadlock."""
    control, count, most = c.control, 0, WIDE_REACH * len(c.tasks)
    if control.is_deadlocked or control.marked == 0:
        return not control.is_deadlocked
    if control.reach > most:
        return time_all(c)
    while control.marked and count < 2 * most:
        k, count = _take_first(c), count + 1
        if c.stops[c.tasks[k].order].in_shop and retime(c, k):
            if c.operations[k].next >= 0:
                mark(c, c.operations[k].next)
            if not c.tasks[k].is_last:
                mark(c, k + 1)
    control.effort += 2 * count
    if control.marked:
        return time_all(c)
    _note_reach(c, count)
    return True


@inner
def time_all(c: Context) -> bool:
    """Time every task, and total their costs afresh. False on a deadlock."""
    unmark_all(c)
    count = sort_tasks(c)
    if count < 0:
        c.control.is_deadlocked = True
        return False
    changed, cost = 0, 0.0
    for k in c.sorted_tasks[:count]:
        op = c.operations[k]
        changed += retime(c, k)
        cost += c.modes[op.mode].cost + op.setup * c.machines[op.machine].cost_per_second
    c.summary.production_cost = cost
    _note_reach(c, changed)
    c.control.effort += count
    return True


@inline
def _note_reach(c: Context, count: int) -> None:
    c.control.reach += 0.02 * (count - c.control.reach)
    c.summary.changes += count + 1


@inner
def sort_tasks(c: Context) -> int:
    """List the tasks in `sorted_tasks`, each after those it waits for. Their count, or -1 on a deadlock."""
    return _follow_sequence(c) if c.settings.shared_sequence else _follow_queues(c)


@inner
def _follow_queues(c: Context) -> int:
    """Kahn's topological sort."""
    ops, tasks, waits, queue = c.operations, c.tasks, c.counts, c.sorted_tasks
    count = total = 0
    for j in range(len(c.orders)):
        if c.stops[j].in_shop:
            first, end = c.orders[j].first_task, c.orders[j].end_task
            total += end - first
            for task in range(first, end):
                waits[task] = int(task > first) + int(ops[task].prev >= 0)
            if first < end and waits[first] == 0:
                queue[count] = first
                count += 1
    k = 0
    while k < count:
        task = queue[k]
        k += 1
        # Written without branches, which the processor could not predict here.
        follower, continues = ops[task].next, not tasks[task].is_last
        if follower >= 0:
            waits[follower] -= 1
            queue[count] = follower
            count += waits[follower] == 0
        waits[task + 1] -= continues
        queue[count] = task + 1
        count += (waits[task + 1] == 0) & continues
    return count if count == total else -1


@inner
def _follow_sequence(c: Context) -> int:
    """Link every machine's tasks in the sequence of the orders' keys."""
    ops, orders, stops, sequence, last, count = c.operations, c.orders, c.stops, c.sequence, c.counts, 0
    touch_all(c)
    _sort_orders(c)
    for m in range(len(c.machines)):
        last[m] = -1
    for position in range(len(sequence)):
        order, stop = orders[sequence[position]], stops[sequence[position]]
        # Orders under way stay ahead of any key that a move can give.
        stop.key = position if order.leading < 0 else order.leading - FAR
        if stop.in_shop:
            for task in range(order.first_task, order.end_task):
                op = ops[task]
                op.prev, op.next = last[op.machine], -1
                if op.prev >= 0:
                    ops[op.prev].next = task
                last[op.machine] = c.sorted_tasks[count] = task
                count += 1
    return count


@inner
def _sort_orders(c: Context) -> None:
    """An insertion sort, since a move changes few keys."""
    sequence, stops = c.sequence, c.stops
    for k in range(1, len(sequence)):
        j = sequence[k]
        if stops[sequence[k - 1]].key > stops[j].key:
            at = k
            while at > 0 and stops[sequence[at - 1]].key > stops[j].key:
                sequence[at] = sequence[at - 1]
                at -= 1
            sequence[at] = j
