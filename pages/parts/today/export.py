"""The new export or a progress file, and the orders about which the export and the plan disagree."""

from dataclasses import replace
from functools import partial

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.day.day import Day
from floor2door.runs.day.planned import Stage
from floor2door.runs.day.resources import Ticks
from floor2door.runs.day.ticks import Tick, still_listed
from floor2door.runs.day.wording import stage_words
from floor2door.tables import Dataset, Finding, read_dataset
from floor2door.tables.versions.merge import Merge
from floor2door.views.escape import md
from floor2door.views.orders import order_title
from floor2door.wording import count, names
from pages.parts.data.findings import questions
from pages.parts.data.next_export import export_uploader, merge_report, uploader, uploads_taken
from pages.parts.shell.widgets import tied
from pages.parts.shell.workspace import Workspace
from pages.parts.today.fields import paged
from pages.parts.today.routine import Routine

_FATES = {"delivered": "Delivered", "cancelled": "Cancelled", "open": "Still open"}
_PER_PAGE = 8


def new_export(space: Workspace, routine: Routine) -> None:
    def take(merge: Merge) -> None:
        space.edit(merge.dataset)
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
    questions(space, [_as_asked_here(finding) for finding in space.checked.findings if finding.question])


def _as_asked_here(finding: Finding) -> Finding:
    """Elsewhere, an order whose status word is not explained is planned in full."""
    return replace(finding, message=finding.message.replace("are planned in full", "are ticked as planned"))


def _take_progress(space: Workspace, files: dict[str, bytes]) -> None:
    added = read_dataset(files)
    tables = [*added.tables.values(), *added.others]
    if "progress" not in added.tables and len(tables) == 1:
        added = added.with_mapping(tables[0], "progress", {})
    if "progress" not in added.tables:
        raise InputError("No progress table was found. Upload one file, or name the file or sheet progress.")
    space.edit(space.dataset.updated_by(Dataset(tables={"progress": added.tables["progress"]})))


def disagreements(routine: Routine, day: Day, ticks: Ticks) -> None:
    missing = [tick for tick in ticks.values() if (tick.order.line_of or tick.order.id) in day.missing]
    if unfinished := [tick for tick in missing if tick.expected.closed != "delivered"]:
        st.markdown(
            f":orange[:material/warning:] **{count(len(unfinished), 'order')} left the export before "
            "the planned delivery.** Each is taken as cancelled unless you say otherwise."
        )
        _fates(routine, day, unfinished, "unfinished")
    if delivered := [tick for tick in missing if tick.expected.closed == "delivered"]:
        title = (
            f"{count(len(delivered), 'order')} left the export after the planned delivery, taken as delivered"
        )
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
                on_click=routine.marks.update,
                args=({name: Stage(len(ticks[name].order.steps)) for name in listed},),
                help="They count as made, and are put on a trip again.",
            )


def _fates(routine: Routine, day: Day, ticks: list[Tick], key: str) -> None:
    for tick in paged(ticks, _PER_PAGE, f"today_{key}"):
        order = tick.order
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(md(order_title(order)), width=270)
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
    routine.marks[tick.order.id] = tick.closed_as(None if fate == "open" else fate)
