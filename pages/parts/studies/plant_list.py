"""The list of plants, each with its published plans."""

from collections.abc import Sequence
from functools import partial
from math import ceil

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage.plants import Plant, Plants, Published
from floor2door.views.escape import md
from floor2door.wording import count
from pages.parts.data.plants import delete_dialog, rename_dialog
from pages.parts.shell.navigation import go
from pages.parts.shell.publishing import local_date
from pages.parts.shell.widgets import attempt
from pages.parts.shell.workspace import Workspace
from pages.parts.studies.backups import export_button
from pages.parts.studies.saved_list import figures

_PLANS_A_PAGE = 5


def plant_list(space: Workspace, plants: Sequence[Plant]) -> None:
    cards = st.container(gap="xsmall")
    for plant in plants:
        with cards.container(border=True, key=f"plant_{plant.id}"):
            try:
                _card(space, plant, Plants().published(plant.id))
            except InputError as error:
                st.error(md(error))


def _card(space: Workspace, plant: Plant, published: Sequence[Published]) -> None:
    key, is_open = f"plant_{plant.id}", space.plant is not None and space.plant.id == plant.id
    facts = [f"last used {local_date(plant.used)}", count(len(published), "published plan")]
    with st.container(horizontal=True, vertical_alignment="center"):
        kind = "The plant on screen" if is_open else "Plant"
        about = md(" · ".join([kind, *facts]))
        st.markdown(f":material/factory: **{md(plant.name)}**  \n:small[:gray[{about}]]", width="stretch")
        opened = st.button("Open", key=f"open_{key}", help="Work on this plant.")
        if st.button("Rename", key=f"rename_{key}", type="tertiary", help="Give it another name."):
            rename_dialog(plant)
        if st.button("Delete", key=f"delete_{key}", type="tertiary", help="Asks before deleting."):
            delete_dialog(space, plant)
        export_button("Export", plant.name, f"export_{key}", plants=[plant.id])
    if opened:
        _switch_to(space, plant)
        go("data")
    if published:
        with st.expander("Published plans", expanded=is_open, type="compact"):
            rows, pages = st.container(gap="xsmall"), ceil(len(published) / _PLANS_A_PAGE)
            page = st.pagination(pages, key=f"pages_{key}") if pages > 1 else 1
            for plan in published[(page - 1) * _PLANS_A_PAGE : page * _PLANS_A_PAGE]:
                with rows.container(key=f"published_{plan.id}"):
                    _plan_row(space, plant, plan)


def _plan_row(space: Workspace, plant: Plant, plan: Published) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        badge = " :green-badge[In force]" * (plan.id == plant.in_force)
        about = md(" · ".join([local_date(plan.published), *figures(plan.facts)]))
        st.markdown(f"**{md(plan.label)}**{badge}  \n:small[:gray[{about}]]", width="stretch")
        tip = "Shows it as it was published. The plant's data stays as it is."
        shown = st.button("Show", key=f"show_published_{plan.id}", help=tip)
        if st.button(
            "Delete", key=f"delete_published_{plan.id}", type="tertiary", help="Asks before deleting."
        ):
            _delete_plan(plan, plan.id == plant.in_force)
    if shown:
        _switch_to(space, plant)
        space.shown = space.published_record(plan)
        go("plan")


def _switch_to(space: Workspace, plant: Plant) -> None:
    if space.plant is None or space.plant.id != plant.id:
        space.open_plant(plant.id)


@st.dialog("Delete the published plan")
def _delete_plan(plan: Published, is_in_force: bool) -> None:
    then = " The plan that was published before it, if there is one, will be in force again." * is_in_force
    st.markdown(f"Delete **{md(plan.label)}** for everyone on this server? This can't be undone.{then}")
    if st.button("Delete it", type="primary", help="The plant and its orders stay as they are."):
        attempt(partial(Plants().delete_plan, plan))
