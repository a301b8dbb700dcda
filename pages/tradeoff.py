"""Slide along the plans from the most punctual to the cheapest."""

import streamlit as st

from floor2door.tables.export.wording import front_verdict
from pages.parts.plan import tradeoff_controls
from pages.parts.plan.agents import agents_view
from pages.parts.plan.headline import kpi_row, plan_warnings, quality_badge
from pages.parts.plan.plan_view import plan_view
from pages.parts.shell.frame import frame, need_plan, need_problem
from pages.parts.studies.saving import save_button, work_of

space = frame("tradeoff")
if space.shown is None or space.shown.front is None or not space.shown.front.plans:
    st.markdown(
        "What does punctuality cost? Find a range of plans from the cheapest to the most punctual, "
        "then slide between them."
    )
    tradeoff_controls.build_controls(space, need_problem(space))
    tradeoff_controls.way_back(space)
    st.stop()

record, front = space.shown, space.shown.front
index = tradeoff_controls.renew_pick(record, front)
shown = need_plan(space)
left, right = st.columns([11, 9], gap="large")
with left, st.container(key="front"):
    tradeoff_controls.plans_chart(space, record, front, index)
with right:
    tradeoff_controls.slider(record, front, index)
    tradeoff_controls.neighbours(record.problem, front, index)
    tradeoff_controls.refine(space, record, front, index)
with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    quality_badge(record.result)
    st.caption(front_verdict(front), width="stretch")
    save_button(work_of(record, whole_front=True), f"{record.dataset.name}: {record.label}", "keep_front")
kpi_row(record.problem, record.result)
plan_warnings(shown.problem, shown.plan, shown.evaluation)
if front.agent is not None:
    agents_view(record.result)
plan_view(space, shown)
with st.expander("Find another trade-off"):
    tradeoff_controls.build_controls(space, need_problem(space))
