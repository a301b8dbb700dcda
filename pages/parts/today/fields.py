"""Inputs and pieces of layout that the steps share."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from math import ceil
from typing import TypeVar

import streamlit as st

from floor2door.model import Problem, to_second
from pages.parts.shell.widgets import noted
from pages.parts.shell.workspace import Workspace

T = TypeVar("T")
_A_CENTURY = 100 * 365 * 1440.0
_SCROLL = '<script data-view="%s">document.querySelector("[data-testid=stMain]").scrollTo(0, 0)</script>'


def heading(number: int, title: str) -> None:
    st.subheader(f"{number}. {title}", anchor=False)


def scroll_up_for(view: str) -> None:
    """The click that leads to the page's next view is at the bottom of the last one."""
    with st.container(key="today_scroll"):
        if st.session_state.setdefault("today_view", view) != view:
            st.html(_SCROLL % view, unsafe_allow_javascript=True)
    st.session_state["today_view"] = view


def moment(space: Workspace, problem: Problem, label: str, note: str, default: float, help: str) -> float:
    """A time in minutes, entered as a date and time if the data has a start date. It is kept under `note`."""
    clock = problem.clock
    note = f"today.{note}.{clock.start if clock else ''}"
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
