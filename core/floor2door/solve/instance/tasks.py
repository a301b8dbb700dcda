"""An order's way through the shop: its tasks, when it is ready after one, and the least that they take."""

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
        lags = [lag(problem, order.id, step.number) for step in order.steps]
        for k, (step, tail) in enumerate(zip(order.steps, _tails(order, lags), strict=True)):
            tasks.append(Task(j, step.number, step.modes, len(tasks) - 1 if k else None, lags[k], tail))
    return tuple(tasks)


def lag(problem: Problem, order: str, number: int) -> float:
    """The clock minutes for which an order rests after a step, for whatever reason."""
    return problem.waits.get((order, number), 0.0)


def ready_after(problem: Problem, operation: Operation) -> float:
    """When the order can go on to its next step or, after its last, be loaded or collected."""
    minutes = lag(problem, operation.order, operation.step)
    return to_second(operation.end + minutes) if minutes else operation.end


def _least_minutes(step: Step) -> float:
    """On its quickest machine."""
    return min((mode.minutes for mode in step.modes), default=0.0)


def least_work(order: Order) -> float:
    """The machine time of its steps, each on its quickest machine."""
    return sum(map(_least_minutes, order.steps))


def _tails(order: Order, lags: list[float]) -> list[float]:
    tails, rest = [], 0.0
    for step, minutes in zip(reversed(order.steps), reversed(lags), strict=True):
        tails.append(rest + minutes)
        rest = tails[-1] + _least_minutes(step)
    return tails[::-1]


def mode_cost(problem: Problem, mode: Mode) -> float:
    """What a step costs on the mode's machine, without its changeover."""
    return problem.machine[mode.machine].cost_per_minute * mode.minutes
