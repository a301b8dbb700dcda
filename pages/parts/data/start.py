"""The step for the plan's start."""

from datetime import datetime

import streamlit as st

from floor2door.tables.setup.start import counts_minutes, local_now, starts, with_start
from floor2door.views.escape import md
from floor2door.wording import full_date
from pages.parts.data.flow import go_on, save_button, worked_out
from pages.parts.shell.navigation import link
from pages.parts.shell.workspace import Workspace

_OTHER, _NO_DATE = "other", "none"


def start_step(space: Workspace) -> None:
    dataset = space.dataset
    if space.in_force is not None:
        st.info(
            "To go on from the plan in force, use the Today page. It moves the start and leaves out the work "
            "that is done. A later start set here plans that work again.",
            icon=":material/info:",
        )
        link("today", "Go to Today")
    offered = starts(dataset, local_now(dataset, st.context.timezone), keep=not space.review.old_start)
    moments: dict[str, datetime | None] = {start.kind: start.moment for start in offered}
    texts = {s.kind: (f"{s.title}: **{full_date(s.moment)}**", md(s.reason)) for s in offered} | {
        _OTHER: ("At another time", "")
    }
    if worked_out(space, counts_minutes) and "setting" not in moments:
        reason = "The orders' times are plain minutes, so the plan's are too. Minute 0 is a Monday, 00:00."
        texts = {_NO_DATE: ("With no date", reason)} | texts
    kind = st.radio(
        "**When does the plan start?** Nothing is made or loaded before then.",
        list(texts),
        format_func=lambda kind: texts[kind][0],
        captions=[reason for _, reason in texts.values()],
        key=f"data_start_{dataset.fingerprint}",
    )
    moment = _typed(offered[0].moment) if kind == _OTHER else moments.get(kind)
    unchanged = moment is None or kind == "setting"
    save_button(
        space, lambda: dataset if unchanged or not moment else with_start(dataset, moment), then=_done
    )


def _typed(first: datetime) -> datetime:
    with st.container(horizontal=True):
        day = st.date_input(
            "Day",
            first,
            datetime(1990, 1, 1),
            datetime(2100, 1, 1),
            "data_day",
            format="YYYY-MM-DD",
            width=160,
        )
        return datetime.combine(day, st.time_input("Time", first.time(), "data_time", width=160))


def _done(space: Workspace) -> None:
    space.review.old_start = False
    go_on(space)
