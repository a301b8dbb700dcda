"""Helpers for widgets. Streamlit forgets a widget's value at a reload, so values live in the workspace."""

import re
from collections.abc import Callable
from typing import Any

import streamlit as st

from floor2door.model import InputError
from floor2door.views.escape import md
from pages.parts.shell.workspace import Workspace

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
