"""What the page says while there is no plan in force."""

import streamlit as st

from floor2door.views.escape import md
from pages.parts.shell.navigation import link
from pages.parts.shell.publishing import publish_button
from pages.parts.shell.workspace import Workspace


def how_to_begin(space: Workspace) -> None:
    st.info(
        "**There is no plan in force yet.** Make a first plan and publish it. From then on, this page takes "
        "in what has happened, plans the rest and hands out the paperwork, each morning or when something "
        "goes wrong.",
        icon=":material/info:",
    )
    record = space.shown
    if record is not None and record.result.plan is not None and space.can_publish(record):
        with st.container(horizontal=True, vertical_alignment="center"):
            publish_button(space, record, primary=True)
            st.caption(f"The plan on screen is **{md(record.label)}**.", width="stretch")
    elif space.problem is None:
        link("data", "Finish the steps on the Data page")
    else:
        link("data", "Set up your plant")
        link("scenario", "Make a plan")
