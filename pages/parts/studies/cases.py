"""Questions about the plan on screen that take a few more solves to answer."""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil

import streamlit as st

from floor2door.model import Kpis, Method, Scenario
from floor2door.runs.executors.cores import cores_per_run
from floor2door.runs.requests import BatchRequest, SolveRequest
from floor2door.runs.studies.scenarios import warm_start
from floor2door.runs.studies.study import Outcome, Study
from floor2door.tables.export.wording import standing
from floor2door.views.escape import md
from floor2door.wording import count, number
from pages.parts.shell.jobs import start
from pages.parts.shell.navigation import go
from pages.parts.shell.workspace import PlanRecord, Workspace


def case(space: Workspace, record: PlanRecord, scenario: Scenario, method: Method = "auto") -> SolveRequest:
    """A request to solve the same data in another way. With `auto`, it starts from the plan on screen.

    It gets at least the time that this plan took, or a hurried case would look worse than it is.
    """
    plan = warm_start(record.result.plan) if method == "auto" else None
    spent = min(record.options.time_limit, (record.front or record.result).seconds)
    options = replace(record.options, method=method, time_limit=max(space.options.time_limit, spent))
    return SolveRequest(record.dataset, scenario, options, plan)


def study_button(
    space: Workspace, record: PlanRecord, button: str, cases: Mapping[str, SolveRequest]
) -> Study | None:
    """Draw a button that solves the cases. Returns their results once they are there."""
    key = (button, repr([case.scenario for case in cases.values()]))

    def keep(space: Workspace, outcome: Outcome) -> None:
        assert isinstance(outcome, Study)
        record.studies[key] = outcome
        space.offer_to_fronts(record.dataset, outcome.results, button)

    study = record.studies.get(key)
    each = max(case.options.time_limit for case in cases.values() if case.options)
    seconds = each * ceil(len(cases) / cores_per_run())
    if st.button(
        button,
        type="secondary" if study else "primary",
        icon=":material/refresh:" if study else ":material/play_arrow:",
        disabled=space.pending is not None,
        help=f"Runs {count(len(cases), 'solve')}, for at most about {number(seconds, 0)} s in all. "
        "Each gets the time limit of the Scenario page, or as long as this plan took if that is more.",
    ):
        start(space, BatchRequest(record.dataset, cases, button), button, then=None, finish=keep)
    return study


def case_notes(space: Workspace, record: PlanRecord, study: Study) -> None:
    """A button to show each case's plan, and notes on the cases that have no plan or no proof."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("See the plans:", width="content")
        for point in study.points:
            if point.result.plan and st.button(
                md(point.label) + (" (proven optimal)" if point.result.status == "optimal" else ""),
                key=f"{study.title}.{point.label}",
                type="tertiary",
                icon=":material/visibility:",
                help=f"Show this plan. {standing(point.result)}.",
            ):
                space.add(
                    PlanRecord(
                        point.label,
                        record.dataset,
                        record.problem,
                        record.options,
                        point.result,
                        parent=record,
                    )
                )
                go("plan")
    for point in study.points:
        if point.result.plan is None:
            st.warning(f"**{md(point.label)}:** {md(point.result.reason or standing(point.result))}")
    if any(result.status == "feasible" for result in study.results):
        st.caption("Not every plan is proven optimal, so a longer time limit may change the differences.")


def solved(study: Study) -> dict[str, Kpis]:
    return {point.label: point.result.kpis for point in study.points if point.result.kpis}
