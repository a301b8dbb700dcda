"""Proofs for small problems of special structure, by dynamic programming over sets of orders."""

from collections.abc import Callable

from floor2door.model import Problem, Scenario
from floor2door.solve.run import Run


def method_for(problem: Problem, scenario: Scenario) -> Callable[[Run], None] | None:
    return None


def warm_up() -> None:
    """Compile the kernels."""
