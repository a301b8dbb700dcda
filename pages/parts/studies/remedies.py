"""Tries the likely remedies for lateness, shows what each gained, and lets the planner apply one."""

from dataclasses import dataclass, replace

import streamlit as st

from floor2door.evaluate import explain
from floor2door.model import Options, Result
from floor2door.runs.studies.remedies import likely_remedies
from floor2door.runs.studies.remedy_trials import LONGER, PUNCTUAL, TITLE, Measured, RemedyTrials
from floor2door.runs.studies.study import Outcome, Study
from floor2door.tables import load
from floor2door.views.escape import md
from floor2door.views.remedies import effects
from floor2door.wording import number
from pages.parts.shell.jobs import start
from pages.parts.shell.navigation import go
from pages.parts.shell.widgets import noted
from pages.parts.shell.workspace import PlanRecord, Workspace

_NOTE = "insights.remedies"
_SECONDS = 4.0
_COLUMNS = [30, 11, 20, 12, 15]


@dataclass(frozen=True)
class _Answer:
    asked_of: Result
    options: Options
    rows: list[Measured]


def remedies(space: Workspace, record: PlanRecord) -> None:
    st.subheader("What would cure the lateness?", anchor=False)
    st.caption(
        "Tries a few likely changes, each in a short solve that starts from the plan on screen. "
        "Nothing changes until you apply one."
    )
    answer: _Answer | None = space.notes.get(_NOTE)
    if answer is not None and answer.asked_of is not record.result:
        answer = None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        asked = st.button(
            "Try remedies",
            type="secondary" if answer else "primary",
            icon=":material/refresh:" if answer else ":material/play_arrow:",
            disabled=space.pending is not None,
            help="Runs up to eight solves. Stop keeps those that have finished.",
        )
        seconds = st.number_input(
            "Seconds for each",
            min_value=0.5,
            step=2.0,
            format="%g",
            width=150,
            help="A large plan needs more to make use of a change.",
            **noted(space, f"{_NOTE}.seconds", _SECONDS),
        )
    if asked:
        _start(space, record, seconds)
    if answer is not None:
        _table(space, record, answer)


def _start(space: Workspace, record: PlanRecord, seconds: float) -> None:
    old = record.result
    assert old.plan is not None
    skips = record.options.skip_unplannable or old.plan.skips_unplannable(record.problem)
    options = replace(record.options, method="search", time_limit=seconds, skip_unplannable=skips)
    likely = likely_remedies(record.dataset, record.problem, explain(record.problem, old.plan, old.scenario))
    trials = RemedyTrials(record.dataset, old, likely, options)

    def keep(space: Workspace, outcome: Outcome) -> None:
        assert isinstance(outcome, Study)
        space.notes[_NOTE] = _Answer(old, options, trials.ranked(outcome))

    start(space, trials.request(), TITLE, then=None, finish=keep)


def _table(space: Workspace, record: PlanRecord, answer: _Answer) -> None:
    titles = ("Remedy, best first", "Late orders", "Time late in all", "Cost", "")
    for column, title in zip(st.columns(_COLUMNS), titles, strict=True):
        column.caption(title)
    for row in answer.rows:
        label, *cells, action = st.columns(_COLUMNS, vertical_alignment="center")
        label.markdown(f"**{md(row.label)}**" if row.gain else md(row.label))
        if row.figures is None:
            action.caption(
                md(row.result.reason or "No plan") if row.is_tried else "Stopped before it was tried"
            )
            continue
        for cell, text in zip(cells, effects(record.problem, *row.figures), strict=True):
            cell.markdown(md(text))
        if not row.gain:
            action.caption(
                "No clear gain" if row.figures[0].tardiness < row.figures[1].tardiness else "No gain"
            )
        elif action.button(
            "Apply", key=f"apply.{row.label}", help="Shows its plan, and makes the change yours."
        ):
            _apply(space, record, row, answer.options)
    st.caption(_how_measured(answer))


def _how_measured(answer: _Answer) -> str:
    text = (
        f"Each solve had {number(answer.options.time_limit)} s. “{LONGER}” is compared with the plan "
        "on screen. Every other row is compared with a solve of the same length without that remedy."
    )
    if any(row.label == PUNCTUAL for row in answer.rows):
        text += (
            " Changes to the data were tried with punctuality as the goal, and applying one takes that goal."
        )
    return f"{text} The cost leaves out buying or hiring a machine, and any premium for overtime."


def _apply(space: Workspace, base: PlanRecord, row: Measured, options: Options) -> None:
    label = f"{base.label}, searched further" if row.label == LONGER else row.label
    record = PlanRecord(label, row.dataset, load(row.dataset), options, row.result, parent=base)
    # Data that was edited after the plan was made is the planner's newer work, and stays.
    if not space.is_stale(base) and row.dataset.fingerprint != base.dataset.fingerprint:
        record.data_before = space.dataset
        space.edit(row.dataset)
    if row.result.scenario != base.result.scenario:
        space.scenario = row.result.scenario
    space.add(record)
    go("plan")
