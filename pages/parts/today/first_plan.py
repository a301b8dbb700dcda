"""What the page says while there is no plan in force."""

from functools import partial

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage.plants import Plants
from floor2door.views.escape import md
from pages.parts.shell.navigation import link
from pages.parts.shell.publishing import publish_button
from pages.parts.shell.widgets import attempt
from pages.parts.shell.workspace import Workspace


def how_to_begin(space: Workspace) -> None:
    if space.plant is None:
        _offer_plants(space)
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


def _offer_plants(space: Workspace) -> None:
    """The way back from a sample or from saved work to the plants that have a plan in force."""
    try:
        plants = [plant for plant in Plants().all() if plant.in_force]
    except InputError:
        return  # The Saved work page says what is wrong with the store.
    if plants:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{md(space.dataset.name)}** is on screen, which is not a plant.", width="content")
            for plant in plants:
                if st.button(f"Open {md(plant.name)}", key=f"today.plant.{plant.id}", type="primary"):
                    attempt(partial(space.open_plant, plant.id))
