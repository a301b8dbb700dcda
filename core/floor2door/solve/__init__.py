"""Methods that propose plans, and the entry points that run them."""

from floor2door.solve.front import pareto
from floor2door.solve.single import solve

__all__ = ["pareto", "solve"]
