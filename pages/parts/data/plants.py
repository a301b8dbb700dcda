"""Choosing the plant to work on, and keeping, renaming and deleting plants."""

from collections.abc import Callable

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage.names import LONGEST_NAME
from floor2door.runs.storage.plants import Plant, Plants
from floor2door.views.escape import md
from floor2door.wording import count
from pages.parts.shell.desk import open_last_plant
from pages.parts.shell.widgets import attempt
from pages.parts.shell.workspace import Workspace


def plant_chooser(space: Workspace) -> None:
    try:
        plants = {plant.id: plant for plant in sorted(Plants().all(), key=lambda each: each.name.casefold())}
    except InputError:
        plants = {}

    def chosen() -> None:
        try:
            if plant_id := st.session_state["data_named_plant"]:
                space.open_plant(plant_id)
        except InputError as error:
            space.notes["data.refusal"] = str(error)

    if plants:
        st.session_state["data_named_plant"] = (
            space.plant.id if space.plant and space.plant.id in plants else None
        )
        st.selectbox(
            "Your plants",
            list(plants),
            index=0 if st.session_state["data_named_plant"] else None,
            format_func=lambda plant_id: plants[plant_id].name,
            key="data_named_plant",
            placeholder="Choose a plant",
            help="A plant is saved as you edit it, and everyone on this server can open it.",
            on_change=chosen,
        )


def plant_actions(space: Workspace) -> None:
    """Buttons for a row that the caller has begun."""
    plant = space.plant
    if plant is None:
        tip = "A plant is saved as you edit it, and the dashboard reopens on it."
        if st.button("Keep as a plant", icon=":material/factory:", help=tip):
            _name_dialog("Keep as a plant", "Keep it", space.dataset.name, space.keep_as_plant)
        return
    actions: dict[str, Callable[[], None]] = {
        "Rename": lambda: rename_dialog(plant),
        "Make a copy": lambda: _name_dialog("Make a copy", "Copy it", plant.name, space.keep_as_plant),
        "Delete": lambda: delete_dialog(space, plant),
    }
    if space.copy is not None and space.copy.has_unpublished and plant.in_force:
        actions["Drop my unpublished changes"] = lambda: _drop_dialog(space)
    tip = "Rename, copy or delete the plant on screen."
    if action := st.menu_button("This plant", list(actions), icon=":material/factory:", help=tip):
        actions[action]()


def rename_dialog(plant: Plant) -> None:
    _name_dialog("Rename the plant", "Rename it", plant.name, lambda name: Plants().rename(plant.id, name))


def _name_dialog(title: str, verb: str, name: str, act: Callable[[str], object]) -> None:
    @st.dialog(title)
    def ask() -> None:
        with st.form("plant_name", border=False):
            tip = "Everyone on this server sees it."
            typed = st.text_input("Name of the plant", name[:LONGEST_NAME], LONGEST_NAME, help=tip)
            clicked = st.form_submit_button(verb, type="primary", help="No other plant is changed.")
        if clicked:
            attempt(lambda: act(typed))

    ask()


@st.dialog("Delete the plant")
def delete_dialog(space: Workspace, plant: Plant) -> None:
    def delete() -> None:
        Plants().delete(plant.id)
        if space.plant is not None and space.plant.id == plant.id:
            open_last_plant(space)
        space.set_aside.pop(plant.id, None)

    try:
        published = len(Plants().published(plant.id))
    except InputError:
        published = 0
    plans = f" and its {count(published, 'published plan')}" if published else ""
    st.markdown(f"Delete **{md(plant.name)}**{plans} for everyone on this server? This can't be undone.")
    if st.button("Delete it", type="primary", help="Saved work keeps its own copy of the data."):
        attempt(delete)


@st.dialog("Drop my unpublished changes")
def _drop_dialog(space: Workspace) -> None:
    st.markdown(
        "Go back to the orders, progress, pins, downtime and start that were published last? "
        "Your changes to them are lost. Changes to the plant itself stay."
    )
    if st.button("Drop them", type="primary", help="Only this browser is affected."):
        attempt(space.drop_unpublished)
