"""Offers the paperwork of one day or shift of a plan, as a PDF and as a workbook."""

from datetime import time

import streamlit as st

from floor2door.model import Problem, Result
from floor2door.tables import Dataset
from floor2door.tables.export.agenda import Agenda
from floor2door.tables.export.files import plan_bytes
from floor2door.tables.export.paperwork import Period, paperwork, period_of, shifts_in, working_days
from floor2door.tables.export.paperwork.periods import usual_day
from floor2door.tables.export.workbook import paperwork_workbook
from pages.parts.shell.widgets import download_button, file_stem, noted, tied
from pages.parts.shell.workspace import Workspace

EVERY_DAY, WHOLE_DAY, OTHER_HOURS = "Every day", "Whole day", "Other hours"


def offer_paperwork(space: Workspace, dataset: Dataset, problem: Problem, result: Result) -> None:
    """A day and a shift to pick, and the downloads. `result` must have a plan, made from `dataset`."""
    agenda = Agenda.of(problem, result)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        period = _pick_period(space, dataset, agenda)
    st.caption(paperwork(agenda, period).contents if period else "Each day's papers, one day after another.")
    stem = f"{file_stem(dataset.name, 'floor2door')}-{file_stem(period.name if period else '', 'paperwork')}"
    with st.container(horizontal=True):
        download_button(
            "Download the paperwork as PDF",
            lambda: plan_bytes(".pdf", problem, result, period=period),
            f"{stem}.pdf",
            icon=":material/print:",
            type="primary",
            help="Ready to print on A4.",
        )
        download_button(
            "Download the paperwork for Excel",
            lambda: paperwork_workbook(problem, paperwork(agenda, period)),
            f"{stem}.xlsx",
            help="The same papers, to change before you print them.",
        )


def _pick_period(space: Workspace, dataset: Dataset, agenda: Agenda) -> Period | None:
    days = {period.name: number for number, period in working_days(agenda).items()}
    usual = usual_day(agenda, days.values())
    default = next((name for name, number in days.items() if number == usual), EVERY_DAY)
    day = _select(space, "Day", [*days, EVERY_DAY], default)
    if day == EVERY_DAY:
        return None
    shift = _select(space, "Shift", [WHOLE_DAY, *shifts_in(dataset), OTHER_HOURS], WHOLE_DAY)
    if shift == OTHER_HOURS:
        first = st.time_input("From", width=110, **noted(space, "paperwork.from", time(6)))
        last = st.time_input("To", width=110, **noted(space, "paperwork.to", time(14)))
        shift = f"{first or time():%H:%M}-{last or time():%H:%M}"
    return period_of(agenda.problem, days[day], None if shift == WHOLE_DAY else shift)


def _select(space: Workspace, label: str, options: list[str], default: str) -> str:
    """The planner's last choice holds for as long as the plan on screen offers it."""
    name = f"paperwork.{label}"
    chosen = space.notes[name] if space.notes.get(name) in options else default
    state = tied(name, chosen, lambda value: space.notes.update({name: value}))
    return str(st.selectbox(label, options, width=260, **state))
