"""The list of saved work, with what can be done to each item."""

from collections.abc import Mapping, Sequence
from math import ceil
from typing import Any

import streamlit as st

from floor2door.runs.storage.names import LONGEST_NAME
from floor2door.runs.storage.store import Item, Store
from floor2door.views.escape import md
from floor2door.wording import count, money_in
from pages.parts.shell.navigation import go
from pages.parts.shell.publishing import local_date
from pages.parts.shell.widgets import attempt
from pages.parts.shell.workspace import Workspace
from pages.parts.studies.backups import export_button
from pages.parts.studies.saving import KINDS, open_work

PER_PAGE = 10


def item_list(space: Workspace, store: Store, items: Sequence[Item]) -> None:
    cards, pages = st.container(gap="xsmall"), ceil(len(items) / PER_PAGE)
    page = st.pagination(pages) if pages > 1 else 1
    for item in items[(page - 1) * PER_PAGE : page * PER_PAGE]:
        with cards.container(border=True, key=f"item_{item.id}"):
            _card(space, store, item)


def _card(space: Workspace, store: Store, item: Item) -> None:
    kind, icon = KINDS[item.kind]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"{icon} **{md(item.name)}**  \n:small[:gray[{kind} · {md(_facts(item))}]]", width="stretch"
        )
        opened = st.button("Open", key=f"open_{item.id}", help="Puts it on screen, with its data.")
        if st.button("Rename", key=f"rename_{item.id}", type="tertiary", help="Give it another name."):
            _rename(store, item)
        copied = st.button("Copy", key=f"copy_{item.id}", type="tertiary", help="Make a second one.")
        if st.button("Delete", key=f"delete_{item.id}", type="tertiary", help="Asks before deleting."):
            _delete(store, item)
        export_button("Export", item.name, f"export_{item.id}", [item.id])
    if opened:
        attempt(lambda: go(open_work(space, item.name, store.load(item.id))))
    if copied:
        attempt(lambda: store.copy(item.id))


def _facts(item: Item) -> str:
    return " · ".join(filter(None, [local_date(item.saved), item.facts["data"], *figures(item.facts)]))


def figures(facts: Mapping[str, Any]) -> list[str]:
    parts = [count(facts["orders"], "order") if "orders" in facts else "has errors"]
    if "total_cost" in facts:
        parts.append(f"cost {money_in(facts['currency'], facts['total_cost'])}")
        parts.append(f"{facts['late_orders']} late")
    if "plans" in facts:
        parts.append(count(facts["plans"], "plan"))
    return parts


@st.dialog("Rename")
def _rename(store: Store, item: Item) -> None:
    with st.form("rename", border=False):
        name = st.text_input(
            "New name", item.name, max_chars=LONGEST_NAME, help="Everyone sees the new name."
        )
        clicked = st.form_submit_button("Rename it", type="primary", help="Only the name changes.")
    if clicked:
        attempt(lambda: store.rename(item.id, name))


@st.dialog("Delete")
def _delete(store: Store, item: Item) -> None:
    st.markdown(f"Delete **{md(item.name)}** for everyone on this server? This can't be undone.")
    if st.button("Delete it", type="primary", help="Other saved work keeps its own copy of the data."):
        attempt(lambda: store.delete([item.id]))
