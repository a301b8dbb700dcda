"""A bound on production cost under hard deadlines, which sees that a busy machine can't make long batches.

A batch is a run of one family's tasks on a machine. With nothing but deadlines to keep, a machine may work
without a gap and take each family's tasks by rising deadline (Monma and Potts). The Lagrangian dual prices
the tasks and the working time, of which the earlier is never cheaper. Each family on each machine then weighs
a further changeover against making its tasks early.
"""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floor2door.solve.bounds.ascent import Ascent
from floor2door.solve.bounds.limits import SLACK
from floor2door.solve.bounds.shop.deadlines import Deadlines
from floor2door.solve.engine.jit import inner, kernel
from floor2door.solve.instance import Floats, Ints

PERIODS = 24
STEPS, FIRST_RATE, LAST_RATE = 400, 0.15, 0.005
MOST_LABELS = 64
"""For each candidate. If one family needs more than all of them have, that step gives no bound."""
LABEL = np.dtype([("start", "f8"), ("end", "f8"), ("cost", "f8"), ("task", "i8"), ("parent", "i8")])
"""A choice among a family's tasks so far, and the latest times at which the last of them can run."""
Labels = NDArray[Any]


class Candidates(NamedTuple):
    """All modes, by machine, family and deadline. Times are in periods of the machine's working time."""

    first: Ints
    """Where each family of each machine begins, and where the last ends."""
    task: Ints
    machine: Ints
    length: Floats
    cost: Floats
    deadline: Floats
    setup_length: Floats
    setup_cost: Floats


def batch_bound(deadlines: Deadlines, latest: Floats, stop: Callable[[], bool]) -> float:
    """`latest` is the last completion that the limits allow each order."""
    modes, changeovers = deadlines.modes, deadlines.changeovers
    candidates, period = _candidates(deadlines, latest)
    least, refund = modes.least(modes.cost), changeovers.spared @ changeovers.cost.max(axis=1)
    tasks, capacity = len(least), np.arange(1.0, PERIODS + 1)
    per_period = period * modes.mean_rate()
    scale = np.append(np.full(tasks, 0.1 * least.mean()), np.repeat(per_period / PERIODS, PERIODS))

    def dual(multipliers: Floats) -> tuple[float, Floats]:
        task_prices, on_time = least + multipliers[:tasks], multipliers[tasks:].reshape(-1, PERIODS)
        sums = np.zeros((len(on_time), PERIODS + 1))
        np.cumsum(np.cumsum(on_time[:, ::-1], axis=1)[:, ::-1], axis=1, out=sums[:, 1:])
        done, used = np.zeros(tasks), np.zeros(on_time.shape)
        value = _choose(candidates, task_prices, sums, done, used) + task_prices.sum() - sums[:, -1].sum()
        return float(value - refund), np.append(1 - done, np.cumsum(used, axis=1) - capacity)

    ascent = Ascent(0 * scale, scale, np.where(np.arange(len(scale)) < tasks, -inf, 0.0))
    return ascent.climb(dual, np.geomspace(FIRST_RATE, LAST_RATE, STEPS), stop)[0]


def _candidates(deadlines: Deadlines, latest: Floats) -> tuple[Candidates, Floats]:
    """The candidates, and the minutes of each machine's period.

    Every batch is charged a changeover, so each machine is given time for those that it is spared.
    """
    modes, changeovers = deadlines.modes, deadlines.changeovers
    longest = changeovers.minutes.max(axis=1)
    task_ends = latest[deadlines.task_order] - deadlines.tail
    is_due = (task_ends < inf)[modes.task]
    ends, end_of = np.unique(np.where(task_ends < inf, task_ends, 0.0), return_inverse=True)
    working = deadlines.open_minutes(ends) + (changeovers.spared * longest)[:, None] + SLACK
    deadline, horizon = working[modes.machine, end_of[modes.task]], np.ones(len(longest))
    np.maximum.at(horizon, modes.machine, deadline)
    # Time after the horizon is free, so a task that is never due needs no later deadline than this.
    deadline = np.where(is_due, deadline, (horizon + longest)[modes.machine] + modes.minutes)
    by = np.lexsort((deadline, changeovers.family, modes.machine))
    place, period = (modes.machine[by], changeovers.family[by]), horizon[modes.machine[by]] / PERIODS
    candidates = Candidates(
        first=np.flatnonzero(np.diff(place, prepend=-1, append=-1).any(axis=0)),
        task=modes.task[by],
        machine=modes.machine[by],
        length=modes.minutes[by] / period,
        cost=modes.cost[by],
        deadline=deadline[by] / period,
        setup_length=changeovers.minutes[place] / period,
        setup_cost=changeovers.cost[place],
    )
    return candidates, horizon / PERIODS


@inner
def _price_until(sums: Floats, time: float) -> float:
    period = max(0, min(PERIODS - 1, int(time)))
    return float(sums[period] + (sums[period + 1] - sums[period]) * (min(time, PERIODS) - period))


@inner
def _set(labels: Labels, index: int, parent: int, task: int, start: float, end: float, cost: float) -> None:
    label = labels[index]
    label.start, label.end, label.task, label.parent = start, end, task, parent
    label.cost = labels[parent].cost + cost


@inner
def _extend(
    candidates: Candidates, k: int, net: float, sums: Floats, labels: Labels, front: Ints, count: int
) -> int:
    """Add labels, by rising end, in which candidate k joins a batch or begins one. Returns the new count."""
    length, deadline, task = candidates.length[k], candidates.deadline[k], candidates.task[k]
    for old in front:
        end = min(deadline, labels[old].end + length)
        if old:
            cost = net + _price_until(sums, end) - _price_until(sums, end - length)
            _set(labels, count, old, task, end - length, end, cost)
            count += 1
        if end == deadline:
            break
    start = deadline - length - candidates.setup_length[k]
    cost = net + candidates.setup_cost[k] + _price_until(sums, deadline) - _price_until(sums, start)
    _set(labels, count, front[0], task, start, deadline, cost)
    return count + 1


@inner
def _merge(labels: Labels, front: Ints, size: int, first: int, count: int, margin: float, kept: Ints) -> int:
    """Merge new labels into the front, which rises in end and cost, and spans at most `margin` in cost."""
    old, new, number, least = size - 1, count - 1, 0, inf
    while old >= 0 or new >= first:
        if old < 0 or (new >= first and labels[new].end >= labels[front[old]].end):
            label, new = new, new - 1
        else:
            label, old = front[old], old - 1
        if labels[label].cost < least:
            least, kept[number], number = labels[label].cost, label, number + 1
    size = 0
    while size < number and labels[kept[number - 1 - size]].cost <= least + margin:
        front[size], size = kept[number - 1 - size], size + 1
    return size


@inner
def _best_label(
    candidates: Candidates, group: int, prices: Floats, sums: Floats, labels: Labels, room: Ints
) -> int:
    """The cheapest choice of tasks and batches for one family on one machine, or -1 if there are too many."""
    front, size, count = room[0], 1, 1
    front[0], labels[0].end, labels[0].cost = 0, -inf, 0.0
    for k in range(candidates.first[group], candidates.first[group + 1]):
        # A label can save at most one changeover over another.
        margin, net = (
            candidates.setup_cost[k] + candidates.setup_length[k] * sums[1],
            candidates.cost[k] - prices[candidates.task[k]],
        )
        time = _price_until(sums, candidates.deadline[k]) - _price_until(
            sums, candidates.deadline[k] - candidates.length[k]
        )
        if count + size >= len(labels):
            return -1
        if net + time < margin:
            first, count = count, _extend(candidates, k, net, sums, labels, front[:size], count)
            size = _merge(labels, front, size, first, count, margin, room[1])
    return int(front[0])


@kernel
def _choose(candidates: Candidates, prices: Floats, sums: Floats, done: Floats, used: Floats) -> float:
    """The least cost of all families. Counts how often each task is `done`, and each period `used`."""
    labels = np.empty(MOST_LABELS * len(candidates.task), LABEL)
    room, total = np.empty((2, len(labels)), np.int64), 0.0
    for group in range(len(candidates.first) - 1):
        machine = candidates.machine[candidates.first[group]]
        index = _best_label(candidates, group, prices, sums[machine], labels, room)
        total += labels[index].cost if index >= 0 else -inf
        while index > 0:
            label = labels[index]
            done[label.task] += 1
            for period in range(max(0, int(label.start)), min(PERIODS, int(label.end) + 1)):
                used[machine, period] += min(label.end, period + 1) - max(label.start, period)
            index = label.parent
    return total
