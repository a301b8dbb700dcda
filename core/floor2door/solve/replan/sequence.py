"""Carries the common sequence of a `same_sequence` shop over from the history to the rest."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from floor2door.model import Operation, Order, Plan, Problem
from floor2door.solve.prepare.reduce import pinned
from floor2door.solve.schedule.layout import common_sequence, orders_ahead


def keep_sequence(
    whole: Problem, rest: Problem, old: Plan, done: Mapping[str, Sequence[Operation]]
) -> Problem:
    """The orders under way lead, with any that the old plan has ahead of one."""
    operations = [operation for operation in old.operations if operation.order in whole.order]
    ahead, sequence = orders_ahead(operations), common_sequence(operations)
    first = {*done, *whole.leading}
    for name in reversed(sequence):
        if name in first:
            first.update(ahead[name])
    leading = list(dict.fromkeys((*whole.leading, *(name for name in sequence if name in first))))
    orders = dict(rest.order)
    visited: set[str] = set()
    for name in reversed(leading):
        if name in orders:
            orders[name] = _barred_from(visited, orders[name])
        visited.update(operation.machine for operation in done.get(name, ()))
    in_shop = tuple(name for name in leading if name in orders and orders[name].steps)
    return replace(rest, orders=tuple(orders.values()), leading=in_shop)


def frozen_sequence(whole: Problem, old: Plan, frozen: Plan) -> tuple[str, ...]:
    """The orders under way, and then those with frozen steps in the old plan's sequence."""
    others = {operation.order for operation in frozen.operations} - set(whole.leading)
    return (*whole.leading, *common_sequence(op for op in old.operations if op.order in others))


def overtaking(whole: Problem, sequence: Sequence[str], frozen: Plan) -> set[str]:
    """Orders that are frozen on machines which one ahead of them still needs."""
    visitors: dict[str, set[str]] = defaultdict(set)
    made = defaultdict(list)
    for operation in frozen.operations:
        made[operation.order].append(operation.machine)
    for name in reversed(sequence):
        for step in pinned(whole.pins, whole.order[name]).steps[len(made[name]) :]:
            if step.modes and all(visitors[mode.machine] for mode in step.modes):
                return visitors[step.modes[0].machine]
        for machine in made[name]:
            visitors[machine].add(name)
    return set()


def _barred_from(machines: set[str], order: Order) -> Order:
    """An order can't move to a machine where one that is behind it has already been."""
    steps = (
        replace(step, modes=tuple(mode for mode in step.modes if mode.machine not in machines) or step.modes)
        for step in order.steps
    )
    return replace(order, steps=tuple(steps))


def has_one_entry(problem: Problem) -> bool:
    """Whether all orders start on one machine. Then the history itself has fixed the leading orders."""
    modes = [mode for order in problem.orders for step in order.steps[:1] for mode in step.modes]
    return len({mode.machine for mode in modes}) <= 1 and all(mode.minutes > 0 for mode in modes)
