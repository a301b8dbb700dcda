"""Starts every step as soon as its order and its machine allow."""

from collections import deque
from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import inf

from floor2door.model import InputError, Machine, Operation, Order, Problem, to_second
from floor2door.solve.instance import lag, ready_after
from floor2door.solve.schedule.hours import finish, first_open, stays_open
from floor2door.solve.schedule.layout import Sequences, StepKey


def changeover(machine: Machine, before: str | None, after: str | None) -> float:
    return 0.0 if before is None or after is None else machine.setups.get((before, after), 0.0)


def earliest_slot(
    machine: Machine, free: float, setup: float, arrival: float, minutes: float
) -> tuple[float, float]:
    """A step's start and end, on a machine that is free from `free` and then needs a changeover."""
    calendar, start = machine.calendar, max(arrival, free + setup)
    if not calendar.closed or stays_open(calendar, free if setup else start, start + minutes):
        return start, start + minutes
    start = max(arrival, finish(calendar, free, setup))
    if minutes > 0:
        start = first_open(calendar, start)
    return start, finish(calendar, start, minutes)


def minutes_on(order: Order, number: int, machine: str) -> float:
    for step in order.steps:
        if step.number == number:
            for mode in step.modes:
                if mode.machine == machine:
                    return mode.minutes
    raise InputError(f"{machine} can't do step {number} of order {order.id}.")


def time_steps(
    problem: Problem, sequences: Sequences, holds: Mapping[StepKey, float] | None = None
) -> tuple[Operation, ...]:
    """The operations, each listed after those it waits for. No step starts before its time in `holds`."""
    queues = {name: deque(sequence) for name, sequence in sequences.items()}
    home = {key: name for name, sequence in sequences.items() for key in sequence}
    following: dict[StepKey, StepKey] = {a: b for a, b in pairwise(sorted(home)) if a[0] == b[0]}
    blocked = set(following.values())
    ready = {order.id: order.release for order in problem.orders}
    state = {name: (problem.machine[name].ready, problem.machine[name].family) for name in queues}
    operations = []
    awake = list(queues)
    while awake:
        name = awake.pop()
        machine, queue = problem.machine[name], queues[name]
        while queue and queue[0] not in blocked:
            key = queue.popleft()
            order, (free, family) = problem.order[key[0]], state[name]
            is_running = order.running and key[1] == order.steps[0].number
            setup = 0.0 if is_running else changeover(machine, family, order.family)
            arrival = max(ready[order.id], holds[key]) if holds and key in holds else ready[order.id]
            start, end = earliest_slot(machine, free, setup, arrival, minutes_on(order, key[1], name))
            operations.append(
                operation := Operation(order.id, key[1], name, to_second(start), to_second(end))
            )
            ready[order.id], state[name] = ready_after(problem, operation), (operation.end, order.family)
            if key in following:
                blocked.remove(following[key])
                awake.append(home[following[key]])
    if stuck := [
        f"{name} (order {queue[0][0]}, step {queue[0][1]})" for name, queue in queues.items() if queue
    ]:
        raise InputError(f"In this sequence, steps would wait for each other for ever: {', '.join(stuck)}.")
    return tuple(operations)


def completions(problem: Problem, operations: Iterable[Operation]) -> dict[str, float]:
    """When each order is ready after these operations, which may be only its first few."""
    done = {order.id: order.release for order in problem.orders}
    for operation in operations:
        done[operation.order] = max(done[operation.order], ready_after(problem, operation))
    return done


def soonest_ready(problem: Problem, order: Order) -> list[float]:
    """The release, then when the order is ready after each step, alone and with no changeovers."""
    ready = [order.release]
    for step in order.steps:
        machines = ((problem.machine[mode.machine], mode.minutes) for mode in step.modes)
        ends = (finish(machine.calendar, max(ready[-1], machine.ready), work) for machine, work in machines)
        ready.append(min(ends, default=inf) + lag(problem, order.id, step.number))
    return ready
