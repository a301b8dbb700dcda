"""Ties a widget to a value in the workspace. Streamlit's own widget values end at a reload or page change."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.parts.state import Workspace


def tied(key: str, value: Any, store: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value` and hands each change to `store`."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: store(st.session_state[key])}


def noted(space: Workspace, name: str, default: Any, key: str | None = None) -> dict[str, Any]:
    """Arguments for a widget whose value is kept in `space.notes[name]`."""
    return tied(key or name, space.notes.get(name, default), lambda value: space.notes.update({name: value}))
