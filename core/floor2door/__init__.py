"""Plan machines and vehicles together.

The names here are the public API, described in docs/api.md. The subpackages are internal.
"""

from floor2door.evaluate import Change, Explanation, changes, evaluate, explain
from floor2door.model import (
    Evaluation,
    Front,
    InputError,
    Kpis,
    MethodError,
    Offer,
    Operation,
    Options,
    Plan,
    Problem,
    Progress,
    Quote,
    Result,
    Scenario,
    Stop,
    Trip,
    Unplanned,
    Violation,
)
from floor2door.solve import pareto, solve
from floor2door.solve.edit import move_order, move_step
from floor2door.solve.quote import quote
from floor2door.solve.replan import replan, solve_from
from floor2door.tables import DataError, Finding, load
from floor2door.tables.export import read_plan, save

__all__ = [
    "Change",
    "DataError",
    "Evaluation",
    "Explanation",
    "Finding",
    "Front",
    "InputError",
    "Kpis",
    "MethodError",
    "Offer",
    "Operation",
    "Options",
    "Plan",
    "Problem",
    "Progress",
    "Quote",
    "Result",
    "Scenario",
    "Stop",
    "Trip",
    "Unplanned",
    "Violation",
    "changes",
    "evaluate",
    "explain",
    "load",
    "move_order",
    "move_step",
    "pareto",
    "quote",
    "read_plan",
    "replan",
    "save",
    "solve",
    "solve_from",
]
