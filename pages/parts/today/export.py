"""The new export or a progress file, and the orders about which the export and the plan disagree."""

from dataclasses import replace
from functools import partial

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.day.day import Day
from floor2door.runs.day.planned import Stage
from floor2door.runs.day.reports import progress_file, without_progress_file
from floor2door.runs.day.resources import Ticks
from floor2door.runs.day.ticks import Tick, still_listed
from floor2door.runs.day.wording import stage_words
from floor2door.tables import Dataset, Finding, read_dataset
from floor2door.tables.assemble.statuses import PLANNED_IN_FULL
from floor2door.tables.versions.merge import Merge
from floor2door.views.escape import md
from floor2door.views.orders import order_title
from floor2door.wording import count, names, order_count
from pages.parts.data.findings import faults, questions
from pages.parts.data.flow import worked_out
from pages.parts.data.next_export import export_uploader, merge_report, uploader, uploads_taken
from pages.parts.shell.widgets import paged, tied
from pages.parts.shell.workspace import Workspace
from pages.parts.today.routine import Routine

_FATES = {"delivered": "Delivered", "cancelled": "Cancelled", "open": "Still open"}
_PER_PAGE = 8


def new_export(space: Workspace, routine: Routine) -> None:
    def take(merge: Merge) -> None:
        # A merge drops the progress of orders that are gone, but today's file may say what became of them.
        file = progress_file(routine.record.dataset, space.dataset)
        space.edit(merge.dataset.with_table(file) if file else merge.dataset)
        routine.merge = merge

    def take_back(merge: Merge) -> None:
        space.edit(merge.undone(space.dataset))
        routine.merge = None

    with st.container(horizontal=True, vertical_alignment="bottom"):
        export_uploader(space, take, "Today's export of the orders, if there is one", "today_export")
        key = f"today_progress_box_{uploads_taken('today_progress')}"
        with st.popover("Progress file", icon=":material/checklist:", key=key, help="From the shop floor."):
            tip = "With the columns order, step and status, and perhaps machine and remaining_minutes."
            uploader("today_progress", "What is done at the new start", tip, partial(_take_progress, space))
        if routine.merge is not None:
            st.button(
                "Undo the export",
                icon=":material/undo:",
                on_click=take_back,
                args=(routine.merge,),
                help="Go back to the orders as they were before the upload.",
            )
    if routine.merge is not None:
        merge_report(routine.merge, "today_merge")
    _progress_receipt(space, routine)
    questions(space, [_as_asked_here(finding) for finding in space.checked.findings if finding.question])


def _progress_receipt(space: Workspace, routine: Routine) -> None:
    old = routine.record.dataset
    if file := worked_out(space, partial(progress_file, old), f"progress since {routine.record.id}"):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            text = f"**The progress file:** {count(len(file), 'row')} from {md(file.file)}."
            st.markdown(f":material/checklist: {text}", width="stretch")
            st.button(
                "Remove the file",
                type="tertiary",
                on_click=lambda: space.edit(without_progress_file(old, space.dataset)),
            )


def _as_asked_here(finding: Finding) -> Finding:
    """Elsewhere, an order whose status word is not explained is planned in full."""
    return replace(finding, message=finding.message.replace(PLANNED_IN_FULL, "are ticked as planned"))


def _take_progress(space: Workspace, files: dict[str, bytes]) -> None:
    added = read_dataset(files)
    tables = [*added.tables.values(), *added.others]
    if "progress" not in added.tables and len(tables) == 1:
        added = added.with_mapping(tables[0], "progress", {})
    if "progress" not in added.tables:
        raise InputError("No progress table was found. Upload one file, or name the file or sheet progress.")
    space.edit(space.dataset.updated_by(Dataset(tables={"progress": added.tables["progress"]})))


def disagreements(space: Workspace, routine: Routine, day: Day, ticks: Ticks) -> None:
    faults(space, day.doubts, "on the Data page")
    missing = [tick for name, tick in ticks.items() if name in day.missing]
    if unfinished := [tick for tick in missing if tick.expected.closed != "delivered"]:
        st.markdown(
            f":orange[:material/warning:] **{_how_many(day, unfinished)} left the export before "
            "the planned delivery.** Each is taken as cancelled unless you say otherwise."
        )
        _fates(routine, day, unfinished, "unfinished")
    if delivered := [tick for tick in missing if tick.expected.closed == "delivered"]:
        title = f"{_how_many(day, delivered)} left the export after the planned delivery, taken as delivered"
        if (box := st.expander(title, key="today_delivered", on_change="rerun")).open:
            with box:
                _fates(routine, day, delivered, "delivered")
    if listed := still_listed(day, ticks):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(
                f"**Still in the export, although delivered according to the plan:** {md(names(listed))}. "
                "They count as delivered unless you untick them below.",
                icon=":material/warning:",
            )
            st.button(
                "None was delivered",
                on_click=routine.journal.marks.update,
                args=({name: Stage(len(ticks[name].order.steps)) for name in listed},),
                help="They count as made, and are put on a trip again.",
            )


def _how_many(day: Day, ticks: list[Tick]) -> str:
    """Counts orders, unless some of these are single lines of an order that is still in the export."""
    lines = [tick.order.id for tick in ticks]
    are_whole = all(day.missing.issuperset(day.whole.lines[name]) for name in lines)
    return order_count(day.whole, lines) if are_whole else count(len(lines), "order line")


def _fates(routine: Routine, day: Day, ticks: list[Tick], key: str) -> None:
    for tick in paged(ticks, _PER_PAGE, f"today_{key}"):
        order = tick.order
        with st.container(horizontal=True, vertical_alignment="center"):
            product = f" · {order.product}" if order.line_of and order.product else ""
            st.markdown(md(order_title(order) + product), width=320)
            st.segmented_control(
                "What became of it?",
                list(_FATES),
                format_func=_FATES.__getitem__,
                required=True,
                label_visibility="collapsed",
                **tied(
                    f"today.fate.{order.id}", tick.stage.closed or "open", partial(_settle, routine, tick)
                ),
            )
            st.caption(f"As planned: {md(stage_words(day, tick.planned, tick.expected))}", width="stretch")


def _settle(routine: Routine, tick: Tick, fate: str) -> None:
    routine.journal.marks[tick.order.id] = tick.closed_as(None if fate == "open" else fate)
