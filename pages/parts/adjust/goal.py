"""The choice of goal for the next plan, or for a solve around pins."""

import streamlit as st

from floor2door.model import Scenario
from floor2door.runs.adjust.goals import goals, price_on_front
from floor2door.runs.studies.scenarios import has_limit
from pages.parts.shell.workspace import PlanRecord


def goal_field(record: PlanRecord, *, limit_last: bool = False) -> Scenario:
    """The plan's own goal, unless that has a limit on lateness: then the planner is asked."""
    scenario = record.result.scenario
    if not has_limit(scenario):
        return scenario
    solved = record.before_edits
    choices = goals(record.problem, scenario, price_on_front(solved.front, solved.result))
    choice = st.selectbox(
        "Aim",
        sorted(choices, key=lambda label: limit_last and has_limit(choices[label])),
        width=290,
        help="A limit (ε or δ) was set for the old plan, and may no longer be within reach. "
        "For a plan picked from a trade-off, the same balance prices a minute early or late "
        "as the plans on either side of it do.",
    )
    return choices[choice]
