"""Try one change on the plan on screen, and see what it would do."""

from dataclasses import replace
from functools import partial

import streamlit as st

from floor2door.model import InputError, Options, Result
from floor2door.runs.study import Outcome
from floor2door.runs.what_if import gain_is_from_search, starting_from
from floor2door.tables import load
from floor2door.tables.export.wording import verdict
from pages.parts.comparison import comparison, download, side_of
from pages.parts.figures import faults, headline, quality
from pages.parts.frame import frame, need_plan
from pages.parts.jobs import start
from pages.parts.navigation import go
from pages.parts.saving import save_button, work_of
from pages.parts.state import Run, Workspace
from pages.parts.text import md
from pages.parts.what_if_changes import Change, Controls

ANSWER = "what_if"


def file_answer(base: Run, change: Change, options: Options, space: Workspace, outcome: Outcome) -> None:
    """The plan on screen stays, so that the next change starts from it too."""
    if isinstance(outcome, Result):
        answer = Run(change.label, change.dataset, load(change.dataset), options, outcome, parent=base)
        base.studies[ANSWER] = answer
        if outcome.plan is not None:
            space.add(answer, show=False)


def adopt(space: Workspace, base: Run, answer: Run) -> None:
    # Data that was edited after the plan was made is the planner's newer work, and stays.
    if not space.is_stale(base):
        space.edit(answer.dataset)
    if answer.result.scenario != base.result.scenario:
        space.scenario = answer.result.scenario
    space.shown = answer if answer in space.runs else space.add(answer)
    go("plan")


space = frame(
    "what_if", "Try one change. Your plan and your data stay as they are until you take the answer."
)
shown = need_plan(space)
base = shown.run
controls = Controls(base, shown.plan, shown.evaluation.kpis, busy=space.task is not None)
kinds = controls.kinds()

with st.container(border=True):
    kind = st.segmented_control(
        f"Change something in **{md(base.label)}**",
        list(kinds),
        default="Vehicles",
        required=True,
        help="Only changes that fit this data and scenario are offered. Make others on the Data page.",
    )
    try:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            change = kinds[kind]()
        if change is not None:
            options = replace(base.options, time_limit=space.options.time_limit)
            request = starting_from(shown.plan, change.dataset, change.scenario, options)
            start(space, request, change.label, then=None, finish=partial(file_answer, base, change, options))
    except InputError as error:
        st.error(md(error))

answer: Run | None = base.studies.get(ANSWER)
if answer is None:
    headline(base.problem, base.result)
    st.stop()

st.subheader(md(answer.label), anchor=False)
if answer.result.plan is None or answer.result.evaluation is None:
    st.warning(md(verdict(answer.result)), icon=":material/block:")
    st.stop()

sides = [side_of("Before", base), side_of("After", answer)]
headline(answer.problem, answer.result, base.result)
faults(answer.result.plan, answer.result.evaluation)
if gain_is_from_search(base.problem, base.result, answer.result):
    st.info(
        "The new plan would also work without this change, so the gain comes from searching longer.",
        icon=":material/info:",
    )
with st.container(horizontal=True, vertical_alignment="center"):
    if st.button(
        "Take this plan", icon=":material/check:", help="Puts it on screen, and makes the change yours."
    ):
        adopt(space, base, answer)
    save_button(work_of(answer), answer.label, "save_answer")
    download(sides)
    quality(answer.result)
comparison(sides, "what_if.tabs")
