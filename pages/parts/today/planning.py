"""The click that rolls the start forward and plans the rest, and what came of it."""

from dataclasses import replace

import streamlit as st

from floor2door.model import InputError, Scenario
from floor2door.runs.day.day import Day, clock_in_force
from floor2door.runs.day.lines import new_names, with_new_names
from floor2door.runs.day.resources import Ticks
from floor2door.runs.day.roll import request, rolled
from floor2door.runs.studies.scenarios import asks_for_front
from floor2door.tables import load
from floor2door.views.escape import md
from floor2door.views.labels import scenario_label
from floor2door.wording import when
from pages.parts.adjust.goal import goal_field
from pages.parts.adjust.outcome import what_moved
from pages.parts.adjust.solving import TimeLimit, solve_button, start_from
from pages.parts.plan.headline import kpi_row, plan_warnings, quality_badge
from pages.parts.shell.frame import Shown
from pages.parts.shell.jobs import job_panel
from pages.parts.shell.navigation import link
from pages.parts.shell.publishing import publish_button
from pages.parts.shell.widgets import noted
from pages.parts.shell.workspace import PlanRecord, Workspace
from pages.parts.today.layout import heading
from pages.parts.today.routine import Routine, discard


def plan_the_rest(space: Workspace, routine: Routine, day: Day, ticks: Ticks) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hours = st.number_input(
            "Freeze the first hours",
            min_value=0.0,
            max_value=999.0,
            step=1.0,
            format="%g",
            width=190,
            help="What the plan in force begins in these hours keeps its machine, its turn and its trip.",
            **noted(space, "today.freeze", 0.0),
        )
        scenario = _aim(space, routine.record)
        options = solve_button(
            space,
            f"Plan from {when(day.whole, day.now)}",
            ":material/update:",
            "Starts from the plan in force, and moves orders only for a worthwhile gain.",
            TimeLimit("today.seconds", space.options.time_limit),
        )
    job_panel(space)
    if not options:
        return
    try:
        dataset = rolled(day, ticks, routine.journal.events)
        problem = load(dataset)
        asked = request(day, dataset, problem, scenario, options, 60 * hours)
    except InputError as error:
        st.error("  \n".join(md(line) for line in str(error).splitlines()), icon=":material/error:")
        return

    def keep(made: PlanRecord) -> None:
        # The Data page need not ask for a start after an export that was uploaded there.
        routine.journal.draft, space.review.old_start = made.id, False

    start_from(space, routine.record, asked, problem, f"From {when(problem, 0)}", keep)


def _aim(space: Workspace, in_force: PlanRecord) -> Scenario:
    """That of the plan in force, unless the planner has set another on the Scenario page and wants it."""
    own = space.scenario.trimmed()
    if own != in_force.result.scenario and not asks_for_front(own):
        help = f"It is not that of the plan in force: {md(scenario_label(in_force.problem, own))}."
        if st.checkbox("Use the Scenario page's aim", help=help, **noted(space, "today.own_aim", False)):
            return own
    # A plan that was picked from a trade-off is published without it.
    picked = (record for record in space.history if record.front and record.result is in_force.result)
    return goal_field(next(picked, in_force), limit_last=True)


def review(space: Workspace, routine: Routine, draft: PlanRecord) -> None:
    result = draft.result
    old = with_new_names(routine.record.result, new_names(routine.record.dataset, draft.dataset))
    assert result.plan is not None and result.evaluation is not None and old.plan is not None
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(
            f"**A new plan from {when(draft.problem, 0)} is ready.** Only you see it until you publish it.",
            icon=":material/draft:",
        )
        st.button(
            "Back to steps 1 to 5",
            icon=":material/undo:",
            on_click=discard,
            args=(space, routine, draft),
            help="Drops this plan. Your export, ticks and events are kept.",
        )
    heading(6, "See what changed")
    with st.container(horizontal=True, vertical_alignment="center"):
        quality_badge(result)
        st.caption("The figures cover only the work that is left.", width="stretch")
        link("plan", "See the routes and orders")
        link("adjust", "Move something by hand")
    kpi_row(draft.problem, result)
    plan_warnings(draft.problem, result.plan, result.evaluation)
    # The tick-list has shown already which of the old plan's work was not done.
    for note in (note for note in result.notes if "progress table" not in note):
        st.caption(md(note))
    first_day = routine.journal.first_day
    clock = clock_in_force(routine.in_force, first_day) if first_day else routine.record.problem.clock
    before = replace(old, plan=replace(old.plan, clock=clock)) if clock else None
    what_moved(Shown(draft, draft.problem, result.plan, result.evaluation), before)
    heading(7, "Publish it")
    with st.container(horizontal=True, vertical_alignment="center"):
        publish_button(space, draft, primary=True)
        st.caption("It becomes the plan in force for everyone. The paperwork comes next.", width="stretch")
