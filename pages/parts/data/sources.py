"""Where data comes from: uploads, samples and templates."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage.names import LONGEST_NAME
from floor2door.runs.storage.plants import Plant, Plants
from floor2door.tables import Dataset, read_dataset, samples
from floor2door.tables.template import dataset_zip, template_workbook, template_zip
from floor2door.tables.versions.merge import Merge, as_orders, is_next_export, merge_export, read_export
from floor2door.views.escape import md
from pages.parts.data.flow import is_sample
from pages.parts.data.next_export import export_uploader, merge_report, uploader, uploads_taken
from pages.parts.data.plants import plant_actions, plant_chooser
from pages.parts.shell.workspace import Workspace


@dataclass(frozen=True)
class Earlier:
    """What was on screen before other data came in."""

    dataset: Dataset
    plant: Plant | None
    own: bool
    """Whether it was the planner's own data, and no sample."""
    old_start: bool


@dataclass(frozen=True)
class Change:
    """The last time other data came in, so that it can be taken back."""

    before: Earlier
    added: Dataset
    merge: Merge | None
    """None if the data took the place of what was on screen."""
    after: str
    """The fingerprint that it led to; the offer ends with the next edit."""
    as_new_plant: Dataset | None = None
    """The same files read on their own, if they were only guessed to be the plant's next export."""


def sources(space: Workspace) -> None:
    left, right = st.columns([2, 1], gap="medium")
    with left:
        uploader(
            "data_files",
            "Upload CSV files, a zip or a workbook",
            "Files with orders start a new plant, unless they look like this plant's next export. "
            "An orders file alone is enough. Files without orders are added to the plant on screen.",
            partial(_take_files, space),
        )
        with st.container(horizontal=True):
            # Its key changes with each upload, which closes it.
            replacing = f"data_replace_{uploads_taken('data_orders')}"
            help = "Upload tomorrow's orders, and keep the machines, the fleet and the other tables."
            with st.popover("Replace only the orders", icon=":material/sync:", key=replacing, help=help):
                export_uploader(space, partial(_merge_in, space), key="data_orders")
            with st.popover(
                "Download", icon=":material/download:", help="A template, or the data as it is now."
            ):
                _downloads(space.dataset)
            plant_actions(space)
    with right:
        plant_chooser(space)
        _sample_chooser(space)
    if refusal := space.notes.pop("data.refusal", None):
        st.error(md(refusal), icon=":material/error:")


def _take_files(space: Workspace, files: dict[str, bytes]) -> None:
    """Files that come one at a time make up one plant; but they are never mixed into a sample unasked."""
    added = read_dataset(files)
    have, new = set(space.dataset.tables), set(added.tables)
    starts_anew = ("orders" in new and bool(have & new)) or ("orders" in have and not new)
    if not is_sample(space) and not starts_anew:
        _merge_in(space, merge_export(space.dataset, added))
    elif not is_sample(space) and space.problem and is_next_export(space.dataset, as_orders(added)):
        _merge_in(space, merge_export(space.dataset, read_export(space.dataset, files)), as_orders(added))
    else:
        _start_plant(space, as_orders(added))


def _on_screen(space: Workspace) -> Earlier:
    return Earlier(space.dataset, space.plant, not is_sample(space), space.review.old_start)


def _merge_in(space: Workspace, merge: Merge, as_new_plant: Dataset | None = None) -> None:
    before, added = _on_screen(space), merge.added
    space.edit(merge.dataset)
    if "orders" in added.tables:
        space.review.old_start |= bool(before.dataset.setting("start")) and not added.setting("start")
        space.notes.pop("data.drafts", None)
    space.notes.pop("data.step", None)
    space.notes["data.change"] = Change(before, added, merge, space.dataset.fingerprint, as_new_plant)


def _start_plant(space: Workspace, added: Dataset) -> None:
    before = _on_screen(space)
    space.open(added)
    space.notes["data.own"] = True
    try:
        space.keep_as_plant(added.name.strip()[:LONGEST_NAME] or "Plant")
    except InputError as error:
        raise InputError(f"The files were read, but could not be kept as a plant. {error}") from error
    finally:
        space.notes["data.change"] = Change(before, added, None, space.dataset.fingerprint)


def after_upload(space: Workspace) -> None:
    """Says what the last upload did, with the way back and the other way to take it."""
    change: Change | None = space.notes.get("data.change")
    if change is None or change.after != space.dataset.fingerprint:
        return
    before, added = change.before.dataset, change.added
    read = ", ".join(added.tables) or "none"
    with st.container(horizontal=True, vertical_alignment="center"):
        kept = f" The other tables of **{md(before.name)}** stay." if change.merge else ""
        st.markdown(f"Tables read: {read}.{kept}", width="content")
        is_own_upload = change.merge is None and change.before.own and not is_sample(space)
        if is_own_upload and added.tables and set(before.tables) - set(added.tables):
            st.button(
                f"Keep the other tables of {md(before.name)}",
                help="Use the plant, machines, fleet and settings that were loaded before.",
                on_click=_instead,
                args=(space, change, lambda: _merge_in(space, merge_export(space.dataset, added))),
            )
        if (alone := change.as_new_plant) is not None:
            st.button(
                "Start another plant with these orders",
                help=f"Leaves {md(before.name)} with the orders that it had.",
                on_click=_instead,
                args=(space, change, lambda: _start_plant(space, alone)),
            )
        back = partial(_instead, space, change, lambda: None)
        st.button(
            "Undo", icon=":material/undo:", type="tertiary", help="Go back to the data before.", on_click=back
        )
    if change.merge and "orders" in added.tables and "orders" in before.tables:
        merge_report(change.merge)


def _instead(space: Workspace, change: Change, then: Callable[[], None]) -> None:
    """Take a change back, and do something else in its place."""
    if space.notes.pop("data.change", None) is not change:
        return
    try:
        _undo(space, change)
        then()
    except InputError as error:
        space.notes["data.refusal"] = str(error)


def _undo(space: Workspace, change: Change) -> None:
    before, started = change.before, space.plant
    if change.merge is not None:
        space.edit(before.dataset)
    else:
        space.go_back_to(before.dataset, before.plant)
        # The plant that the upload started goes again, unless somebody has worked on it meanwhile.
        with suppress(InputError):
            if started is not None and Plants().get(started.id).revision == 1:
                Plants().delete(started.id)
    space.review.old_start = before.old_start
    space.notes["data.own"] = before.own
    space.notes.pop("data.step", None)


def _sample_chooser(space: Workspace) -> None:
    every = {sample.name: sample for sample in samples()}
    current = every.get(space.dataset.name) if is_sample(space) else None

    def chosen() -> None:
        if name := st.session_state["data_sample"]:
            before = _on_screen(space)
            space.open(read_dataset(every[name].folder))
            if before.own:
                space.notes["data.change"] = Change(before, space.dataset, None, space.dataset.fingerprint)

    st.session_state["data_sample"] = current and current.name
    st.selectbox(
        "Or open a sample",
        list(every),
        index=None,
        format_func=lambda name: every[name].title,
        key="data_sample",
        placeholder="Choose a sample",
        help="Each opens ready to solve, in its own scenario.",
        on_change=chosen,
    )
    if current:
        st.caption(md(current.description))


def _downloads(dataset: Dataset) -> None:
    files: list[tuple[str, Callable[[], bytes], str, str]] = [
        ("Template for Excel", template_workbook, "template.xlsx", "Every table and column, with a guide."),
        ("Template as CSV files", template_zip, "template.zip", "The same, as a file for each table."),
        ("This data as CSV files", partial(dataset_zip, dataset), "data.zip", "The tables with your edits."),
    ]
    for label, make, name, tip in files:
        st.download_button(label, make, f"floor2door-{name}", help=tip, on_click="ignore", width="stretch")
