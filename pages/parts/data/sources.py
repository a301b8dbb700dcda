"""Where data comes from: uploads, samples and templates."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from floor2door.model import InputError
from floor2door.tables import Dataset, read_dataset, samples
from floor2door.tables.files.sources import TABLE_SUFFIXES
from floor2door.tables.findings import listed
from floor2door.tables.setup.next_day import lost_columns, with_next_orders
from floor2door.tables.template import dataset_zip, template_workbook, template_zip
from floor2door.views.escape import md
from pages.parts.data.flow import is_sample
from pages.parts.shell.workspace import Workspace

_TYPES = [*TABLE_SUFFIXES, ".zip", ".json"]


@dataclass(frozen=True)
class Change:
    """The last time other data came in, so that it can be taken back."""

    before: Dataset
    added: Dataset
    merged: bool
    after: str
    """The fingerprint that it led to; the offer ends with the next edit."""
    own: bool
    """Whether the data before was the planner's own, and no sample."""


def sources(space: Workspace) -> None:
    left, right = st.columns([2, 1], gap="medium")
    with left:
        _uploader(
            space,
            "files",
            "Upload CSV files, a zip or a workbook",
            "Files with orders start a new data set; an orders file alone is enough. "
            "Files without orders are added to the data you uploaded before.",
            _take_files,
        )
        with st.container(horizontal=True):
            # Its key changes with each upload, which closes it.
            replacing = f"data_replace_{st.session_state['data_uploads']}"
            help = "Upload tomorrow's orders, and keep the machines, the fleet and the other tables."
            with st.popover("Replace only the orders", icon=":material/sync:", key=replacing, help=help):
                _uploader(
                    space, "orders", "New orders", "In place of today's; the other tables stay.", _take_orders
                )
            with st.popover(
                "Download", icon=":material/download:", help="A template, or the data as it is now."
            ):
                _downloads(space.dataset)
    with right:
        _sample_chooser(space)
    if refusal := space.notes.pop("data.refusal", None):
        st.error(md(refusal), icon=":material/error:")


def _uploader(
    space: Workspace, name: str, label: str, tip: str, take: Callable[[Workspace, Dataset], None]
) -> None:
    # A new key empties the list after each upload, so that old files never mix with the next ones.
    count = st.session_state.setdefault("data_uploads", 0)
    key = f"data_{name}_{count}"

    def uploaded() -> None:
        st.session_state["data_uploads"] = count + 1
        try:
            if files := {file.name: file.getvalue() for file in st.session_state[key]}:
                take(space, read_dataset(files))
        except InputError as error:
            space.notes["data.refusal"] = str(error)

    st.file_uploader(label, _TYPES, accept_multiple_files=True, key=key, help=tip, on_change=uploaded)


def _take_files(space: Workspace, added: Dataset) -> None:
    """Files that come one at a time make up one data set; but they are never mixed into a sample unasked."""
    have, new = set(space.dataset.tables), set(added.tables)
    starts_anew = ("orders" in new and bool(have & new)) or ("orders" in have and not new)
    merged = not is_sample(space) and not starts_anew
    _change(space, added if merged else _lone_file_as_orders(added), merged)
    space.notes["data.own"] = True


def _lone_file_as_orders(added: Dataset) -> Dataset:
    """One file whose headings say nothing can only be the orders. Its columns are asked for next."""
    is_lone = not added.tables and len(added.others) == 1
    return added.with_mapping(added.others[0], "orders", {}) if is_lone else added


def _take_orders(space: Workspace, added: Dataset) -> None:
    added = _lone_file_as_orders(added)
    if "orders" not in added.tables:
        faults = " ".join(str(finding) for finding in added.findings[:3])
        raise InputError(f"No orders were found in this upload, so nothing was replaced. {faults}")
    # Their lines come with them, and so do steps that stood in the orders' own rows.
    file = added.tables["orders"].file
    own = {n: t for n, t in added.tables.items() if n == "lines" or (t.file == file and n != "sites")}
    _change(space, Dataset(added.name, own), merged=True)


def _change(space: Workspace, added: Dataset, merged: bool, earlier: Change | None = None) -> None:
    """`earlier` is a change that this one takes the place of."""
    before, own = (earlier.before, earlier.own) if earlier else (space.dataset, not is_sample(space))
    if merged:
        space.edit(with_next_orders(before, added))
        space.review.old_start |= (
            "orders" in added.tables and bool(before.setting("start")) and not added.setting("start")
        )
        space.notes.pop("data.step", None)
        if "orders" in added.tables:
            space.notes.pop("data.drafts", None)
    else:
        space.open(added)
    space.notes["data.change"] = Change(before, added, merged, space.dataset.fingerprint, own)


def after_upload(space: Workspace) -> None:
    """Says what the last upload did, with the way back and the other way to take it."""
    change: Change | None = space.notes.get("data.change")
    if change is None or change.after != space.dataset.fingerprint:
        return
    before, added = change.before, change.added
    read = ", ".join(added.tables) or "none"
    with st.container(horizontal=True, vertical_alignment="center"):
        kept = f" The other tables of **{md(before.name)}** stay." if change.merged else ""
        st.markdown(f"Tables read: {read}.{kept}", width="content")
        if (
            not change.merged
            and added.tables
            and change.own
            and not is_sample(space)
            and set(before.tables) - set(added.tables)
        ):
            st.button(
                f"Keep the other tables of {md(before.name)}",
                help="Use the plant, machines, fleet and settings that were loaded before.",
                on_click=_change,
                args=(space, added, True, change),
            )
        back = partial(_undo, space, change)
        st.button(
            "Undo", icon=":material/undo:", type="tertiary", help="Go back to the data before.", on_click=back
        )
    if change.merged and (lost := lost_columns(before, space.dataset)):
        st.warning(
            f"The new orders lack what the old ones gave under {md(listed(lost))}, so the plan will do "
            "without it. If it is there under another heading, say so under Columns.",
            icon=":material/warning:",
        )


def _undo(space: Workspace, change: Change) -> None:
    (space.edit if change.merged else space.open)(change.before)
    space.review.old_start = False
    space.notes["data.own"] = change.own
    space.notes.pop("data.step", None)


def _sample_chooser(space: Workspace) -> None:
    every = {sample.name: sample for sample in samples()}
    current = None if space.notes.get("data.own") else every.get(space.dataset.name)

    def chosen() -> None:
        if name := st.session_state["data_sample"]:
            was_own = not is_sample(space)
            _change(space, read_dataset(every[name].folder), merged=False)
            if not was_own:
                del space.notes["data.change"]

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
