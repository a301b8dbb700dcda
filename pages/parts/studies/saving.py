"""From the workspace into saved work, and back."""

from dataclasses import replace

import streamlit as st

from floor2door.model import Front, InputError, Result
from floor2door.runs.storage.names import LONGEST_NAME
from floor2door.runs.storage.store import Store
from floor2door.runs.storage.work import Kind, Work
from floor2door.runs.studies.study import Study
from floor2door.tables import load
from floor2door.views.escape import md
from floor2door.views.front import balanced
from pages.parts.shell.workspace import PlanRecord, Workspace

KINDS: dict[Kind, tuple[str, str]] = {
    "plan": ("Plan", ":material/view_timeline:"),
    "front": ("Trade-off", ":material/balance:"),
    "sweep": ("Sweep", ":material/stacked_line_chart:"),
    "scenario": ("Scenario", ":material/play_circle:"),
    "data set": ("Data set", ":material/table:"),
}
SWEEP = "sweep.work"
"""The note that holds the sweep on screen."""
BEFORE = "saved.before"
"""The note that holds the work and the plant that were on screen before something was opened."""


def work_of(record: PlanRecord, *, whole_front: bool = False) -> Work:
    outcome = record.front if whole_front and record.front else record.result
    return Work(record.dataset, record.result.scenario, record.options, outcome)


def record_of(label: str, work: Work) -> PlanRecord:
    problem, outcome = load(work.dataset), work.outcome
    options = work.options or problem.options
    if isinstance(outcome, Front) and outcome.plans:
        return PlanRecord(label, work.dataset, problem, options, outcome.plans[balanced(outcome)], outcome)
    if isinstance(outcome, Result):
        return PlanRecord(label, work.dataset, problem, options, outcome)
    raise InputError(f"{label} holds no plan.")


def open_work(space: Workspace, name: str, work: Work) -> str:
    """Put saved work on screen with its data, and return the page that shows it."""
    record = record_of(name, work) if work.kind in ("plan", "front") else None
    if work.dataset.fingerprint != space.dataset.fingerprint:
        space.notes[BEFORE] = (Work(space.dataset, space.scenario, space.options), space.plant)
    if space.plant is None or work.dataset.fingerprint != space.dataset.fingerprint:
        space.open(work.dataset.renamed(name) if work.kind == "data set" else work.dataset)
    space.scenario, space.options = work.scenario or space.scenario, work.options or space.options
    if record is not None:
        space.add(record)
    if record is not None and record.front is not None:
        # Without the picked plan's ε, solving again gives a whole front, as it did when this was saved.
        space.scenario = replace(space.scenario, epsilon=None)
    if isinstance(work.outcome, Study):
        space.notes[SWEEP] = work
    return {"data set": "data", "front": "tradeoff"}.get(work.kind, work.kind)


def open_earlier(space: Workspace) -> None:
    """Go back to what was on screen before saved work was opened."""
    work, plant = space.notes[BEFORE]
    space.notes[BEFORE] = (Work(space.dataset, space.scenario, space.options), space.plant)
    space.go_back_to(work.dataset, plant)
    space.scenario, space.options = work.scenario, work.options


def save_form(work: Work, suggestion: str, key: str) -> None:
    """A name and a button. Nothing is saved until it is pressed."""
    with st.form(key, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            "Name",
            suggestion[:LONGEST_NAME],
            max_chars=LONGEST_NAME,
            help="If the name is taken, a number is added. Nothing is overwritten.",
        )
        clicked = st.form_submit_button(
            "Save",
            type="primary",
            icon=":material/save:",
            help="Everyone on this server can open saved work.",
        )
    if clicked:
        try:
            st.success(f"Saved as **{md(Store().save(name, work).name)}**.", icon=":material/check:")
        except InputError as error:
            st.error(f"**Not saved.** {md(error)}")


def save_button(work: Work, suggestion: str, key: str) -> None:
    """`save_form` behind a button, for pages that are about something else."""
    noun = KINDS[work.kind][0].lower()
    with st.popover(
        f"Save this {noun}", icon=":material/save:", help="Adds it, with its data, to Saved work."
    ):
        save_form(work, suggestion, key)
