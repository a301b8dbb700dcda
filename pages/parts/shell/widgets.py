"""Helpers for widgets. Streamlit forgets a widget's value at a reload, so values live in the workspace."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from math import ceil
from typing import Any, TypeVar

import streamlit as st

from floor2door.model import InputError, Problem, to_second
from floor2door.views.escape import md
from pages.parts.shell.workspace import Workspace

T = TypeVar("T")
_A_CENTURY = 100 * 365 * 1440.0
_MIME_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
    "zip": "application/zip",
    "piece": "application/octet-stream",
    "pdf": "application/pdf",
    "csv": "text/csv",
}


def tied(key: str, value: Any, store: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value` and hands each change to `store`."""
    state, entered = st.session_state, f"{key}.entered"

    def changed() -> None:
        state[entered] = True
        store(state[key])

    # A widget in a closed popover misses a value that is sent once, so it is sent with every run.
    # But one that the planner has just set is left alone, or it would jump back under quick changes.
    if not (state.get(entered) and key in state and state[key] == value):
        state[key], state[entered] = value, False
    return {"key": key, "on_change": changed}


def noted(space: Workspace, name: str, default: Any, key: str | None = None) -> dict[str, Any]:
    """Arguments for a widget whose value is kept in `space.notes[name]`."""
    return tied(key or name, space.notes.get(name, default), lambda value: space.notes.update({name: value}))


def download_button(
    label: str, content: Callable[[], bytes], file_name: str, help: str, **looks: Any
) -> None:
    """A download that is built only at the click, and does not redraw the page."""
    mime = _MIME_TYPES[file_name.rpartition(".")[2]]
    looks = {"icon": ":material/download:", **looks}
    st.download_button(label, content, file_name, mime, on_click="ignore", help=help, **looks)


def file_stem(name: str, fallback: str) -> str:
    """A user's name for something, made fit for a file name."""
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or fallback


def attempt(action: Callable[[], object]) -> None:
    """Do it and redraw the page, or say why it could not be done."""
    try:
        action()
    except InputError as error:
        st.error(md(error))
    else:
        st.rerun()


def moment(space: Workspace, problem: Problem, label: str, note: str, default: float, help: str) -> float:
    """A time in minutes, entered as a date and time if the data has a start date. It is kept under `note`."""
    clock = problem.clock
    note = f"{note}.{clock.start if clock else ''}"
    if clock is None:
        bind = noted(space, note, float(default))
        minutes = st.number_input(
            f"{label} (minute)", -_A_CENTURY, _A_CENTURY, step=5.0, format="%g", help=help, width=170, **bind
        )
        return to_second(minutes)
    bind = noted(space, note, clock.moment(ceil(default)))
    chosen: datetime | None = st.datetime_input(
        label, step=timedelta(minutes=15), help=help, width=230, **bind
    )
    return default if chosen is None else clock.minutes(chosen)


def paged(items: Sequence[T], size: int, key: str) -> Sequence[T]:
    """One page of a long list, under the buttons that turn the pages."""
    pages = ceil(len(items) / size)
    if pages < 2:
        return items
    with st.container(horizontal=True, vertical_alignment="center"):
        first = (st.pagination(pages, width=340, key=f"{key}_{pages}") - 1) * size
        st.caption(f"{first + 1:,} to {min(first + size, len(items)):,} of {len(items):,}", width="content")
    return items[first : first + size]
