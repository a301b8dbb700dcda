"""Solves that start from an existing plan."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from floor2door.model import Options, Problem, Result
from floor2door.runs.adjust.movable import can_carry_over
from floor2door.runs.requests import ReplanRequest, SolveFromRequest, SolveRequest
from floor2door.runs.studies.study import Outcome
from pages.parts.shell.frame import Shown
from pages.parts.shell.jobs import no_plan, start
from pages.parts.shell.navigation import link
from pages.parts.shell.widgets import noted
from pages.parts.shell.workspace import PlanRecord, Workspace

_QUICK_SECONDS = 10.0


class TimeLimit(NamedTuple):
    note: str
    """The name under which the planner's own choice is kept."""
    default: float


def current_problem(space: Workspace, shown: Shown) -> Problem | None:
    """The data now loaded. If the plan on screen can't be carried over to it, says so and returns None."""
    if space.problem is None:
        st.info("The data has errors that must be mended first.", icon=":material/info:")
        link("data", "See them on the Data page")
    elif not can_carry_over(space.problem, shown.problem):
        st.info("This plan was made for other orders or another start date.", icon=":material/info:")
        link("scenario", "Make a plan for the data now loaded")
    else:
        return space.problem
    return None


def solve_button(
    space: Workspace, label: str, icon: str, help: str, limit: TimeLimit | None = None
) -> Options | None:
    """A button with an Options popover beside it. Returns the options if the button was clicked."""
    limit = limit or TimeLimit("adjust.seconds", min(space.options.time_limit, _QUICK_SECONDS))
    clicked = st.button(label, type="primary", icon=icon, disabled=space.pending is not None, help=help)
    with st.popover("Options", icon=":material/tune:", help="Time limit, and orders that don't fit."):
        options = _effort(space, limit)
    return options if clicked else None


def _effort(space: Workspace, limit: TimeLimit) -> Options:
    seconds = st.number_input(
        "Time limit (seconds)",
        min_value=0.1,
        step=5.0,
        format="%g",
        help="It ends sooner if the plan is proven optimal.",
        **noted(space, limit.note, max(0.1, float(limit.default))),
    )
    skip = st.toggle(
        "Leave out orders that don't fit",
        help="Plan the rest, and list these with their reasons.",
        **noted(space, "adjust.skip", space.options.skip_unplannable),
    )
    return replace(space.options, method="auto", time_limit=seconds, skip_unplannable=skip)


def start_from(
    space: Workspace,
    parent: PlanRecord,
    request: ReplanRequest | SolveFromRequest | SolveRequest,
    problem: Problem,
    label: str,
    on_plan: Callable[[PlanRecord], object] = lambda record: None,
) -> None:
    """Start the solve. Its data replaces the loaded data only if it finds a plan."""
    before = space.dataset

    def finish(space: Workspace, outcome: Outcome) -> None:
        assert isinstance(outcome, Result) and request.options is not None
        if outcome.plan is None:
            space.failure = no_plan(outcome)
            return
        record = space.add(
            PlanRecord(label, request.dataset, problem, request.options, outcome, parent=parent)
        )
        record.data_before = before
        if space.dataset is before:
            space.edit(request.dataset)
        on_plan(record)

    start(space, request, label, then=None, finish=finish)
