"""Try one change on the plan on screen, and see what it would do."""

from dataclasses import replace
from functools import partial

import streamlit as st

from floor2door.model import InputError, Result, Scenario
from floor2door.runs.studies.scenarios import has_limit
from floor2door.runs.studies.study import Outcome, Study
from floor2door.runs.studies.trial import Trial
from floor2door.tables import load
from floor2door.tables.export.wording import aim, verdict
from floor2door.views.escape import md
from floor2door.views.summaries import kpi_difference
from pages.parts.plan.headline import kpi_row, plan_warnings, quality_badge
from pages.parts.shell.frame import frame, need_plan
from pages.parts.shell.jobs import start
from pages.parts.shell.navigation import go
from pages.parts.shell.workspace import PlanRecord, WhatIf, Workspace
from pages.parts.studies.comparison import comparison, download, side_of
from pages.parts.studies.saving import save_button, work_of
from pages.parts.studies.what_if_form import Controls, Variant


def try_change(space: Workspace, base: PlanRecord, change: Variant) -> None:
    options = replace(base.options, time_limit=space.options.time_limit)
    trial = Trial(base.dataset, base.result, change.dataset, change.scenario, options)
    finish = partial(keep_answer, base, trial, change.label)
    start(space, trial.request(), change.label, then=None, finish=finish)


def keep_answer(base: PlanRecord, trial: Trial, label: str, space: Workspace, outcome: Outcome) -> None:
    """Keep the answer without putting it on screen, so that the next change starts from the same plan."""
    assert isinstance(outcome, Result | Study)
    without, changed = trial.before_and_after(outcome)
    before = base
    if without is not trial.old:
        before = PlanRecord(
            f"{base.label}, searched further", base.dataset, base.problem, trial.options, without, parent=base
        )
    answer = PlanRecord(label, trial.new_data, load(trial.new_data), trial.options, changed, parent=before)
    base.what_if = WhatIf(trial.old, before, answer)
    if changed.plan is not None:
        for record in [answer] if before is base else [before, answer]:
            space.add(record, show=False)


def adopt(space: Workspace, base: PlanRecord, answer: PlanRecord) -> None:
    # Data that was edited after the plan was made is the planner's newer work, and stays.
    if not space.is_stale(base):
        space.edit(answer.dataset)
    if answer.result.scenario != base.result.scenario:
        space.scenario = answer.result.scenario
    space.shown = answer if answer in space.history else space.add(answer)
    go("plan")


space = frame(
    "what_if", "Try one change. Your plan and your data stay as they are until you take the answer."
)
shown = need_plan(space)
base, busy = shown.record, space.pending is not None
controls = Controls(base, shown.plan, shown.evaluation.kpis, busy)
kinds = controls.kinds()

with st.container(border=True):
    kind = st.segmented_control(
        f"Change something in **{md(base.label)}**",
        list(kinds),
        default=next(iter(kinds)),
        required=True,
        help="Only changes that fit this data and scenario are offered. Make others on the Data page.",
    )
    try:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            change = kinds[kind]()
        if change is not None:
            try_change(space, base, change)
    except InputError as error:
        st.error(md(error))

# An answer belongs to one plan, and the planner may since have picked another from the same front.
if base.what_if is None or base.what_if.asked_of is not base.result:
    kpi_row(base.problem, base.result)
    st.stop()

before, answer = base.what_if.before, base.what_if.after
result = answer.result
st.subheader(md(answer.label), anchor=False)
if result.plan is None or result.evaluation is None:
    st.warning(md(verdict(result)), icon=":material/block:")
    if has_limit(result.scenario) and st.button(
        "Find the most punctual plan instead",
        disabled=busy,
        help="Keeps the change, but drops the limit on lateness.",
    ):
        on_time = Scenario("on-time", result.scenario.waiting)
        try_change(space, base, Variant(f"{answer.label}, as punctual as possible", answer.dataset, on_time))
    st.stop()

sides = [side_of("Before", before), side_of("After", answer)]
with st.container(horizontal=True, vertical_alignment="center"):
    quality_badge(result)
    st.caption(md(aim(answer.problem, result.scenario)), width="stretch")
kpi_row(answer.problem, result, before.result)
plan_warnings(answer.problem, result.plan, result.evaluation)
if before is not base and before.result.kpis:
    st.info(
        "More search also found a better plan **without** this change. Beside your plan, it "
        f"{kpi_difference(base.problem, before.result.kpis, shown.evaluation.kpis)}. "
        "To be fair to the change, that plan is the Before here.",
        icon=":material/info:",
    )
with st.container(horizontal=True):
    if st.button(
        "Take this plan", icon=":material/check:", help="Puts it on screen, and makes the change yours."
    ):
        adopt(space, base, answer)
    save_button(work_of(answer), answer.label, "save_answer")
    download(sides)
comparison(sides, "what_if.tabs")
