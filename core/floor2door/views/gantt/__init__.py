"""Machines and vehicles on one time axis."""

from floor2door.views.gantt.figure import gantt
from floor2door.views.gantt.rows import plan_span, row_names

__all__ = ["gantt", "plan_span", "row_names"]
