"""Rough seconds for work that can't be cut short, so that time can be kept back for it.

They follow from the problem's size and not from the clock, so the same stages run on every machine.
"""

from floor2door.model import Problem

JUDGED_IN_A_SECOND = 80_000
"""Orders and steps."""
ENCODED_IN_A_SECOND = 3500
"""Orders. The time grows with their square."""


def size(problem: Problem) -> int:
    """Orders and steps."""
    return sum(1 + len(order.steps) for order in problem.orders)


def judging_seconds(problem: Problem) -> float:
    """To evaluate one plan."""
    return size(problem) / JUDGED_IN_A_SECOND


def handing_in_seconds(problem: Problem) -> float:
    """To turn the search's last solution into a plan, and evaluate it."""
    return 2 * judging_seconds(problem)


def search_seconds(problem: Problem) -> float:
    """To set a search up and hand its result in, with no moves between."""
    return (len(problem.orders) / ENCODED_IN_A_SECOND) ** 2 + 2 * handing_in_seconds(problem)
