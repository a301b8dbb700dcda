"""What the check found, and what the planner can do about it on the spot."""

from dataclasses import replace

import streamlit as st

from floor2door.model import Problem, Scenario, Unplanned
from floor2door.runs.requests import SolveRequest
from floor2door.solve.diagnose import fleet_shortage, leave_out, unplannable
from floor2door.solve.reduce import reduce
from floor2door.tables import Finding, Question
from floor2door.views.formats import count
from pages.parts import choices
from pages.parts.jobs import start
from pages.parts.navigation import link
from pages.parts.state import Workspace
from pages.parts.text import md
from pages.parts.words import scenario_label

_KINDS = {"error": ":red-badge[Error]", "warning": ":orange-badge[Warning]", "note": ":gray-badge[Note]"}
_LISTED = 12


def verdict(space: Workspace) -> None:
    name = md(space.dataset.name)
    if space.problem is None:
        errors = count(len(space.checked.errors), "error")
        st.error(f"**{name}** can't be planned yet: {errors} to mend.", icon=":material/error:")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.success(f"**{name}** is ready: {choices.contents(space.problem)}", icon=":material/check_circle:")
        link("scenario", "Go on to plan")


def questions(space: Workspace) -> None:
    """One question for each doubt that stops planning, and for each guess that could be wrong."""
    asked: dict[str, tuple[Finding, Question]] = {}
    for finding in space.checked.findings:
        if finding.question and finding.severity != "note":
            # An answer holds for one table, since the next file may come from another system.
            scope = (
                ""
                if finding.question.setting == "encoding" or finding.table == "settings"
                else f".{finding.table}"
            )
            asked.setdefault(finding.question.setting + scope, (finding, finding.question))
    for setting, (finding, question) in asked.items():
        with st.container(border=True):
            st.markdown(f"**{md(_place(finding))}:** {md(finding.message)}")
            with st.container(horizontal=True):
                for value, meaning in question.choices:
                    st.button(
                        md(f"{value.capitalize()}: {meaning}"),
                        key=f"data_answer_{setting}_{value}",
                        help="The answer is kept in the settings table.",
                        on_click=_answer,
                        args=(space, setting, value),
                    )


def _answer(space: Workspace, setting: str, value: str) -> None:
    space.edit(space.dataset.with_setting(setting, value))


def _place(finding: Finding) -> str:
    row, column = finding.row and f"row {finding.row}", finding.column and f"column {finding.column}"
    return ", ".join(part for part in (finding.file, row, column) if part)


def findings_table(space: Workspace) -> None:
    findings = space.checked.findings
    if not findings:
        return
    kinds = [finding.severity for finding in findings]
    summary = ", ".join(count(kinds.count(kind), kind) for kind in _KINDS if kind in kinds)
    with st.expander(f"Findings: {summary}", expanded=kinds[0] != "note" or len(findings) <= 3):
        rows = [
            {
                "": _KINDS[finding.severity],
                "File": md(finding.file),
                "Row": str(finding.row or ""),
                "Column": md(finding.column),
                "Finding": md(finding.message),
                "What to do": _remedy(finding),
            }
            for finding in findings
        ]
        with st.container(height=440 if len(rows) > _LISTED else "content", border=False):
            st.table(rows, border="horizontal")


def _remedy(finding: Finding) -> str:
    if finding.question and finding.severity != "note":
        return "Answer the question above."
    return md(finding.remedy)


def unplannable_orders(space: Workspace) -> None:
    problem, scenario = space.problem, space.scenario.trimmed()
    if problem is None or (scenario.name == "contract" and not scenario.departures):
        return
    topic = (space.dataset.fingerprint, scenario)
    if space.notes.get("data.diagnosis", (None,))[0] != topic:
        space.notes["data.diagnosis"] = (topic, *_diagnosis(problem, scenario))
    _, shortage, left = space.notes["data.diagnosis"]
    if not left:
        return
    with st.container(border=True):
        message = md(shortage) if shortage else f"No plan could serve {count(len(left), 'order')}."
        st.warning(message, icon=":material/block:")
        with st.container(height=300 if len(left) > 6 else "content", border=False):
            st.table(
                [{"Order": md(each.order), "Why": md(each.reason)} for each in left], border="horizontal"
            )
        if len(left) < len(problem.orders) and st.button(
            f"Leave out {count(len(left), 'order')} and plan the rest",
            type="primary",
            disabled=space.task is not None,
            help="The plan lists the orders that were left out, each with its reason.",
        ):
            space.options = replace(space.options, skip_unplannable=True)
            start(
                space, SolveRequest(space.dataset, scenario, space.options), scenario_label(problem, scenario)
            )


def _diagnosis(problem: Problem, scenario: Scenario) -> tuple[str | None, tuple[Unplanned, ...]]:
    """Only what is proven is shown here; `leave_out` alone could drop orders that a search finds room for."""
    alone = unplannable(problem, scenario)
    rest = reduce(problem, scenario, alone).problem
    shortage = fleet_shortage(rest, scenario) if rest.orders else None
    return shortage, leave_out(problem, scenario) if shortage else alone
