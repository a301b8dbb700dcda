"""The plan on screen against the one it came from: its figures, what moved, and undo."""

from dataclasses import replace

import streamlit as st

from floor2door.evaluate import changes
from floor2door.model import Result
from floor2door.views.changes import change_rows, changes_summary, closed_summary, orders_to_highlight
from floor2door.views.escape import md
from floor2door.views.gantt import gantt
from pages.parts.plan.headline import kpi_row, plan_warnings, quality_badge
from pages.parts.shell.charts import chart
from pages.parts.shell.frame import Shown
from pages.parts.shell.workspace import PlanRecord, Workspace

_TALLEST_GANTT = 760
_MOST_ROWS = 10


def parent_of(record: PlanRecord) -> PlanRecord | None:
    """The plan that an adjustment was made to. A plan for a new start, or a published one, has none."""
    parent = record.parent
    is_adjusted = parent is not None and parent.problem.clock == record.problem.clock
    return parent if is_adjusted and record.published is None else None


def comparison_with_parent(space: Workspace, shown: Shown) -> None:
    record, parent = shown.record, parent_of(shown.record)
    with st.container(horizontal=True, vertical_alignment="center"):
        quality_badge(record.result)
        against = f", against the plan before it ({md(parent.label)})" if parent else ""
        st.caption(f"**{md(record.label)}**{against}", width="stretch")
        st.button(
            "Undo",
            icon=":material/undo:",
            disabled=parent is None or space.pending is not None,
            on_click=space.undo,
            args=(record,),
            help="Go back to the plan that this one came from.",
        )
    kpi_row(shown.problem, record.result, parent.result if parent else None)
    plan_warnings(shown.problem, shown.plan, shown.evaluation)


def what_moved(shown: Shown, before: Result | None) -> None:
    """The plan's timeline and, if there was a plan before it, how the two differ."""
    problem, old = shown.problem, before.plan if before else None
    new = replace(shown.plan, clock=problem.clock)
    every = changes(old, new, before.evaluation, shown.evaluation) if before and old else ()
    moved = [change for change in every if change.order not in problem.closed]
    if old is not None:
        st.markdown(f"**What moved.** {changes_summary(moved)}  \n{closed_summary(problem, every)}")
    if moved:
        rows = change_rows(problem, shown.evaluation, moved)
        st.dataframe(rows, hide_index=True, row_height=30, height=min(len(rows), _MOST_ROWS) * 30 + 38)
    figure = gantt(problem, shown.plan, shown.evaluation, orders_to_highlight(moved) or None)
    with st.container(border=False, height=min(figure.layout.height + 4, _TALLEST_GANTT)):
        chart(figure, "adjust_gantt")
