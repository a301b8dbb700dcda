"""A lower bound on production cost: each task's cheapest machine, and the changeovers that go with it."""

from typing import NamedTuple

import numpy as np

from floor2door.model import Machine
from floor2door.solve.instance import Feature, Floats, Instance, Ints, mode_cost


class Modes(NamedTuple):
    """Every mode of every task, in the sequence of `Instance.tasks`."""

    first: Ints
    """For each task and one more, where its modes begin."""
    task: Ints
    machine: Ints
    minutes: Floats
    cost: Floats

    def least(self, values: Floats) -> Floats:
        """For each task, the least value among its modes."""
        return np.minimum.reduceat(values, self.first[:-1])

    def best(self, values: Floats) -> Ints:
        """For each task, a mode with that value."""
        return np.lexsort((values, self.task))[self.first[:-1]]

    def mean_rate(self) -> float:
        """The cost of an average minute of work."""
        return float(self.cost.sum() / (self.minutes.sum() or 1.0))


def modes_of(instance: Instance) -> Modes:
    problem, counts = instance.problem, [len(task.modes) for task in instance.tasks]
    number = {machine.id: index for index, machine in enumerate(problem.machines)}
    modes = [mode for task in instance.tasks for mode in task.modes]
    return Modes(
        first=np.cumsum([0, *counts]),
        task=np.repeat(np.arange(len(counts)), counts),
        machine=np.array([number[mode.machine] for mode in modes], dtype=np.int64),
        minutes=np.array([mode.minutes for mode in modes], dtype=float),
        cost=np.array([mode_cost(problem, mode) for mode in modes], dtype=float),
    )


def processing_bound(instance: Instance) -> float:
    """Every task on its cheapest machine. Unlike changeovers, this adds up over sets of orders."""
    return sum(min(mode_cost(instance.problem, mode) for mode in task.modes) for task in instance.tasks)


def production_bound(instance: Instance) -> float:
    if Feature.CHANGEOVERS not in instance.features:
        return processing_bound(instance)
    modes = modes_of(instance)
    surcharges, refund = Changeovers(instance, modes).surcharges(modes.cost)
    return float(modes.least(modes.cost + surcharges).sum()) - refund


class Changeovers:
    """A machine changes over at least once to each family that it runs, except the first.

    A task without a family needs no changeover before or after it, so each may spare one more.
    """

    def __init__(self, instance: Instance, modes: Modes) -> None:
        self.modes, orders = modes, instance.problem.orders
        families = list(dict.fromkeys([None, *(order.family for order in orders)]))
        number = {family: index for index, family in enumerate(families)}
        self.family = np.array([number[orders[task.order].family] for task in instance.tasks])[modes.task]
        """By mode."""
        counts = np.zeros((len(instance.problem.machines), len(families)), dtype=np.int64)
        np.add.at(counts, (modes.machine, self.family), 1)
        self.spared = 1 + counts[:, 0]
        self.minutes = np.zeros(counts.shape)
        """By (machine, family): the shortest changeover to it."""
        for index, machine in enumerate(instance.problem.machines):
            runs = np.flatnonzero(counts[index, 1:]) + 1
            if machine.setups and len(runs) > 1:
                self.minutes[index, runs] = _shortest_to(machine, [families[each] or "" for each in runs])
        self.cost = self.minutes * [[machine.cost_per_minute] for machine in instance.problem.machines]

    def surcharges(self, prices: Floats) -> tuple[Floats, float]:
        """An amount for each mode, and a refund. Changeovers cost at least the modes used less the refund.

        Each changeover is shared among the tasks that prefer its machine at these prices, and none is
        charged so much that it would rather move.
        """
        modes, best = self.modes, self.modes.best(prices)
        others = prices.copy()
        others[best] = np.inf
        place = (modes.machine[best], self.family[best])
        regret = np.minimum(modes.least(others) - prices[best], self.cost[place])
        total = np.zeros(self.cost.shape)
        np.add.at(total, place, regret)
        charged, surcharges = np.minimum(total, self.cost), np.zeros(len(prices))
        surcharges[best] = regret * (charged / np.maximum(total, 1e-300))[place]
        is_spared = np.arange(charged.shape[1]) < self.spared[:, None]
        return surcharges, float(np.sort(charged)[:, ::-1].sum(where=is_spared))


def _shortest_to(machine: Machine, families: list[str]) -> list[float]:
    return [min(machine.setups.get((a, b), 0.0) for a in families if a != b) for b in families]
