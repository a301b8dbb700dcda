"""An order's way through the shop: its tasks, when it is ready after one, and the least that they take."""

from itertools import accumulate
from typing import NamedTuple

from floor2door.model import Mode, Operation, Order, Problem, Step, to_second


class Task(NamedTuple):
    """One step of one order."""

    order: int
    number: int
    modes: tuple[Mode, ...]
    predecessor: int | None
    """The task that must end first. An order's first task waits for its release."""
    lag: float
    """Clock minutes from its end until the order is ready for its next task or, after the last, complete."""
    tail: float
    """The least minutes from its end to the order's completion."""


def tasks_of(problem: Problem) -> tuple[Task, ...]:
    """Order by order, and each order's in turn."""
    tasks: list[Task] = []
    for j, order in enumerate(problem.orders):
        for k, (step, tail) in enumerate(zip(order.steps, tails(order), strict=True)):
            before = len(tasks) - 1 if k else None
            tasks.append(Task(j, step.number, step.modes, before, step.wait_minutes, tail))
    return tuple(tasks)


def lag(problem: Problem, order: str, number: int) -> float:
    """`Task.lag`, for code that knows a step by its order and number."""
    return problem.waits.get((order, number), 0.0)


def ready_after(problem: Problem, operation: Operation) -> float:
    """When the order can go on to its next step or, after its last, be loaded or collected."""
    minutes = lag(problem, operation.order, operation.step)
    return to_second(operation.end + minutes) if minutes else operation.end


def least_minutes(step: Step) -> float:
    """On its quickest machine."""
    return min((mode.minutes for mode in step.modes), default=0.0)


def least_work(order: Order) -> float:
    """The machine time of its steps, each on its quickest machine."""
    return sum(map(least_minutes, order.steps))


def tails(order: Order) -> list[float]:
    """For each step, the least minutes from its end to the order's completion."""
    steps = order.steps[::-1]
    later = accumulate((least_minutes(step) + step.wait_minutes for step in steps), initial=0.0)
    return [step.wait_minutes + rest for step, rest in zip(steps, later, strict=False)][::-1]


def mode_cost(problem: Problem, mode: Mode) -> float:
    """What a step costs on the mode's machine, without its changeover."""
    return problem.machine[mode.machine].cost_per_minute * mode.minutes
