"""Lower bounds on the first objective: quick ones for every scenario, and a linear programme over trips."""

from floor2door.model import Problem, Scenario
from floor2door.solve.bounds.cost import cost_bound
from floor2door.solve.bounds.quick import et_bound, quick_bound
from floor2door.solve.run import Run

__all__ = ["can_improve", "cost_bound", "et_bound", "improve", "quick_bound", "warm_up"]


def can_improve(problem: Problem, scenario: Scenario) -> bool:
    return False


def improve(run: Run) -> None:
    if (bound := quick_bound(run.problem, run.scenario)) is not None:
        run.raise_bound(bound)


def warm_up() -> None:
    """Compile the kernels."""
