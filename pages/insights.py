"""What would cure lateness, what planning together is worth, and what a ban on waiting costs."""

from dataclasses import replace

import streamlit as st

from floor2door.model import WAITING_RULES, Scenario
from floor2door.runs.studies.scenarios import has_limit
from floor2door.runs.studies.study import Study
from floor2door.tables.export.wording import OBJECTIVES
from floor2door.views.cases import cases_chart
from floor2door.views.escape import md
from floor2door.views.labels import WAITING
from floor2door.views.summaries import kpi_difference
from floor2door.wording import money
from pages.parts.shell.charts import chart
from pages.parts.shell.frame import empty, frame, need_plan
from pages.parts.studies.cases import case, case_notes, solved, study_button
from pages.parts.studies.remedies import remedies

TOGETHER, IN_TURN, PUNCTUAL = "Planned together", "Production first", "Production first, at its most punctual"

space = frame("insights", "Questions about the plan on screen. Each takes a few more solves.")
record = need_plan(space).record
problem, scenario = record.problem, record.result.scenario
if record.result.kpis and record.result.kpis.late_orders:
    with st.container(border=True):
        remedies(space, record)
if not problem.has_deliveries:
    empty(
        "The other questions are about deliveries, and this plan has none.", "what_if", "Try a change instead"
    )


def answer(study: Study, pairs: list[tuple[str, str, str]]) -> None:
    """A sentence for each pair that has both its plans, then the chart. A pair is (subject, new, old)."""
    figures = solved(study)
    for subject, new, old in pairs:
        if new in figures and old in figures:
            st.markdown(f"{subject} {kpi_difference(problem, figures[new], figures[old])}.")
            aims = [study[label].objective or 0.0 for label in (old, new)]
            if scenario.has_carrier or scenario.name == "weighted":
                before, after = (md(money(problem, value)) for value in aims)
                st.markdown(f"The {OBJECTIVES[scenario.name]} goes from {before} to **{after}**.")
    if figures:
        chart(cases_chart(problem, figures), study.title)
    case_notes(space, record, study)


with st.container(border=True):
    st.subheader("What is planning together worth?", anchor=False)
    st.caption(
        "The usual way is to plan production first, on the cheapest machines and by due date, and then to "
        "route the vehicles for the finished orders. "
        "Planning together starts from the plan on screen."
    )
    cases = {IN_TURN: case(space, record, scenario, "sequential")}
    if has_limit(scenario):
        # Planning production first may not meet the limit. Its most punctual plan is then the comparison.
        cases[PUNCTUAL] = case(space, record, Scenario("on-time", scenario.waiting), "sequential")
    cases[TOGETHER] = case(space, record, scenario)
    if problem.optional:
        st.info(
            "Planning production first can't choose which optional orders to leave out. To compare the two "
            "ways, empty the orders' skip costs on the Data page and make a new plan.",
            icon=":material/info:",
        )
    elif study := study_button(space, record, "Compare with planning in turn", cases):
        answer(study, [("Planning together", TOGETHER, IN_TURN if study[IN_TURN].plan else PUNCTUAL)])

with st.container(border=True):
    st.subheader("What does it cost to forbid waiting?", anchor=False)
    st.caption("A vehicle that may not wait on the road reaches some customers early, or others late.")
    cases = {WAITING[rule]: case(space, record, replace(scenario, waiting=rule)) for rule in WAITING_RULES}
    if study := study_button(space, record, "Compare the waiting rules", cases):
        free = WAITING["anywhere"]
        pairs = [
            ("Forbidding waits on the road", WAITING["dock"], free),
            ("Forbidding all waits", WAITING["none"], free),
        ]
        answer(study, pairs)
