"""Change the plan: move things by hand, or pin choices and solve around them."""

import streamlit as st

from pages.parts.adjust.by_hand import by_hand
from pages.parts.adjust.outcome import comparison_with_parent, parent_of, what_moved
from pages.parts.adjust.pinning import pinning
from pages.parts.shell.frame import frame, need_plan
from pages.parts.shell.navigation import link
from pages.parts.shell.widgets import noted

TOOLS = {"Move by hand": by_hand, "Pins": pinning}

space = frame("adjust", "Move orders by hand, or fix choices and solve around them.")
shown = need_plan(space)

with st.container(border=True):
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="bottom"):
        tool = st.segmented_control(
            "What do you want to do?",
            list(TOOLS),
            required=True,
            help="Move an order or a step yourself, or fix choices for the next solve.",
            **noted(space, "adjust.tool", next(iter(TOOLS))),
        )
        link("today", "Has something happened? Replan on the Today page")
    TOOLS[tool](space, shown)
comparison_with_parent(space, shown)
parent = parent_of(shown.record)
what_moved(shown, parent.result if parent else None)
