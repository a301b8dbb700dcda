"""The plan: its figures, its timeline, its routes and its orders."""

import streamlit as st

from floor2door.tables.export.wording import aim
from floor2door.views.benders import benders_chart
from floor2door.views.escape import md
from floor2door.wording import count
from pages.parts.plan.agents import agents_view
from pages.parts.plan.headline import accounts_row, kpi_row, plan_warnings, quality_badge
from pages.parts.plan.plan_view import plan_view
from pages.parts.plan.why_late import why_late
from pages.parts.shell.charts import chart
from pages.parts.shell.frame import frame, need_plan
from pages.parts.shell.navigation import link
from pages.parts.shell.publishing import publish_button
from pages.parts.studies.saving import save_button, work_of

space = frame("plan")
shown = need_plan(space)
record, result = shown.record, shown.record.result

with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    quality_badge(result)
    st.caption(md(aim(shown.problem, result.scenario)), width="stretch")
    if record.front and len(record.front.plans) > 1:
        link("tradeoff", f"One of {count(len(record.front.plans), 'plan')}: see the others")
    if shown.evaluation.kpis.accounts:
        link("carrier", "See both accounts")
    save_button(work_of(record), f"{record.dataset.name}: {record.label}", "keep_plan")
    publish_button(space, record)
accounts_row(shown.problem, result)
kpi_row(shown.problem, result)
plan_warnings(shown.problem, shown.plan, shown.evaluation)
picked = plan_view(space, shown)
why_late(shown.problem, shown.plan, result.scenario, picked)
agents_view(result)
if result.scenario.delta:
    link("tradeoff", "See what a tighter or looser limit would cost")
if result.iterations:
    st.subheader("Benders bounds by iteration", anchor=False)
    st.caption(
        "The best possible cost lies between the two lines. Where they meet, the plan is proven optimal."
    )
    chart(benders_chart(shown.problem, result.iterations), "benders")
elif result.method == "benders":
    st.caption("The Benders method ended before its first iteration did, so there are no bounds to chart.")
