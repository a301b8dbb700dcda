"""The input of the shop bound: when each order must be made to be on time, and what being later uses up."""

from math import inf

import numpy as np

from floor2door.model import Machine
from floor2door.solve.bounds.limits import Limit
from floor2door.solve.bounds.production import Changeovers, modes_of
from floor2door.solve.bounds.quick import can_bound
from floor2door.solve.bounds.tardiness import EarliestTimes
from floor2door.solve.instance import Feature, Floats, Instance, Term


class Deadlines:
    def __init__(self, instance: Instance, limits: list[Limit]) -> None:
        self.instance, self.limits, self.modes = instance, limits, modes_of(instance)
        self.changeovers = Changeovers(instance, self.modes)
        objective, times = instance.objectives[0], EarliestTimes(instance)
        self.price = objective.get(Term.WEIGHTED_ET, 0.0) * instance.column("late_weight")
        """Of a minute of each order's tardiness, in the objective."""
        self.price += objective.get(Term.LATE_PENALTY, 0.0) * instance.column("late_penalty")
        self.weights = np.array([limit.late for limit in limits]).reshape(len(limits), len(self.price))
        """By (limit, order)."""
        counted = (self.price > 0) | self.weights.any(axis=0)
        self.due = np.where(counted, instance.column("due") - times.drive - instance.loading, inf)
        """The last completion from which each order could still be on time."""
        self.earliest = times.departure - instance.loading
        """The earliest time at which its loading can begin."""
        self.task_order = np.array([task.order for task in instance.tasks], dtype=np.int64)
        self.first_task = np.searchsorted(self.task_order, np.arange(len(self.due) + 1))
        self.tail = np.array([task.tail for task in instance.tasks])
        whole = self.modes.least(self.modes.minutes) + self.tail
        self.head = (
            instance.column("release")[self.task_order] + whole[self.first_task[self.task_order]] - whole
        )
        """The earliest time at which each task can start."""
        self.horizon = self._horizon()

    def open_minutes(self, ends: Floats) -> Floats:
        """By (machine, end): its working time until then, from when the first task can reach it."""
        machines = self.instance.problem.machines
        first = np.full(len(machines), inf)
        np.minimum.at(first, self.modes.machine, self.head[self.modes.task])
        return np.array([_open_minutes(*pair, ends) for pair in zip(machines, first, strict=True)])

    def _horizon(self) -> float | None:
        """About when the cheapest machines would finish with a changeover for each task, if that is late."""
        modes, due = self.modes, np.maximum(self.due, self.earliest)
        cheapest = np.lexsort((modes.minutes, modes.cost, modes.task))[modes.first[:-1]]
        work = np.zeros((len(self.instance.problem.machines), len(due)))
        minutes = modes.minutes + self.changeovers.minutes[modes.machine, self.changeovers.family]
        np.add.at(work, (modes.machine[cheapest], self.task_order), minutes[cheapest])
        by = np.argsort(due)[: np.count_nonzero(due < inf)]
        room = [_open_minutes(machine, 0.0, due[by]) for machine in self.instance.problem.machines]
        shortfall = np.max(np.cumsum(work[:, by], axis=1) - room, initial=0)
        return float(due[by[-1]] + shortfall) if shortfall > 0 else None


def deadlines_of(instance: Instance, limits: list[Limit]) -> Deadlines | None:
    """None if the shop bound does not apply, or could add nothing to the quick bound."""
    is_priced = not instance.objectives[0].keys().isdisjoint({Term.WEIGHTED_ET, Term.LATE_PENALTY})
    if not instance.tasks or not can_bound("shop bound", instance) or not (is_priced or limits):
        return None
    deadlines = Deadlines(instance, limits)
    modes = deadlines.modes
    costs_differ = (modes.cost > modes.least(modes.cost)[modes.task]).any()
    can_cost_more = costs_differ or Feature.CHANGEOVERS in instance.features
    return deadlines if deadlines.horizon is not None and (deadlines.price.any() or can_cost_more) else None


def _open_minutes(machine: Machine, start: float, ends: Floats) -> Floats:
    start = max(start, machine.ready)
    spans = np.array(machine.calendar.closed, dtype=float).reshape(-1, 2)
    spans = spans[spans[:, 0] < ends.max(initial=0.0)]
    closed = np.minimum(ends[:, None], spans[:, 1]) - np.maximum(start, spans[:, 0])
    return np.asarray(np.maximum(0.0, ends - start - np.maximum(0.0, closed).sum(axis=1)))
