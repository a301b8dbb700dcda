"""Planning on from an earlier plan: `replan` within its own day, and `solve_from` at another start."""

from floor2door.solve.replan.following import solve_from
from floor2door.solve.replan.whole_day import replan

__all__ = ["replan", "solve_from"]
