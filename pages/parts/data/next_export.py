"""Uploading a new export into the data on screen, and showing what it changed."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from floor2door.model import InputError
from floor2door.tables import Dataset
from floor2door.tables.files.sources import TABLE_SUFFIXES
from floor2door.tables.findings import listed
from floor2door.tables.versions.merge import Merge, merge_export, read_export
from floor2door.views.escape import md
from floor2door.views.export_changes import changes_table, corrections_table, merge_summary, orders_table
from floor2door.wording import count
from pages.parts.shell.workspace import Workspace

_TYPES = [*TABLE_SUFFIXES, ".zip", ".json"]
_MOST_LINES = 5


def uploader(key: str, label: str, tip: str, take: Callable[[dict[str, bytes]], object]) -> None:
    """Hands each upload to `take`. An `InputError` from it is shown under the uploader."""
    state, refusal = st.session_state, f"{key}.refusal"
    # A new key empties the list after each upload, so that old files never mix with the next ones.
    widget = f"{key}_{state.get(f'{key}.tries', 0)}"

    def uploaded() -> None:
        files = {file.name: file.getvalue() for file in state[widget]}
        state[f"{key}.tries"] = state.get(f"{key}.tries", 0) + 1
        try:
            if files:
                take(files)
                state[f"{key}.taken"] = state.get(f"{key}.taken", 0) + 1
        except InputError as error:
            state[refusal] = str(error)

    st.file_uploader(label, _TYPES, accept_multiple_files=True, key=widget, help=tip, on_change=uploaded)
    if message := state.pop(refusal, None):
        st.error(md(message), icon=":material/error:")


def uploads_taken(key: str) -> int:
    return int(st.session_state.get(f"{key}.taken", 0))


def export_uploader(
    space: Workspace,
    take: Callable[[Merge], object],
    label: str = "New orders",
    key: str = "export",
    before: Dataset | None = None,
) -> None:
    """Merges an uploaded export into `before`, or else into the data on screen, and hands that to `take`.

    Nothing changes unless `take` does it, as with `space.edit(merge.dataset)`.
    """

    def merge(files: dict[str, bytes]) -> None:
        dataset = before or space.dataset
        take(merge_export(dataset, read_export(dataset, files)))

    tip = "The orders as your ERP exports them. The plant and your corrections stay."
    uploader(key, label, tip, merge)


def merge_report(merge: Merge, key: str = "merge") -> None:
    """A line on what is new, changed and gone, any warnings, and the details behind a click."""
    for warning in _warnings(merge):
        st.warning(warning, icon=":material/warning:")
    tables: dict[str, tuple[int, Callable[[], pd.DataFrame]]] = {
        "New": (len(merge.new), lambda: orders_table(merge.dataset, merge.new)),
        "Changed": (len({each.row for each in merge.changed}), lambda: changes_table(merge.changed)),
        "Gone": (len(merge.gone), lambda: orders_table(merge.before, merge.gone)),
        "Corrections kept": (len(merge.kept), lambda: corrections_table(merge.kept)),
        "Corrections replaced": (len(merge.overruled), lambda: corrections_table(merge.overruled)),
    }
    filled = {f"{title} ({size:,})": table for title, (size, table) in tables.items() if size}
    details = st.expander(
        f"**The new export:** {md(merge_summary(merge))}",
        icon=":material/difference:",
        key=key,
        on_change="rerun",
    )
    if not details.open:
        return
    with details:
        for tab, table in zip(st.tabs(list(filled)) if filled else (), filled.values(), strict=True):
            tab.dataframe(table(), hide_index=True, row_height=30)
        st.caption("An order is gone if the last export had it and this one does not.")


def _warnings(merge: Merge) -> list[str]:
    found = []
    if merge.lost_columns:
        found.append(
            f"The new orders lack what the old ones gave under {md(listed(merge.lost_columns))}, so the plan "
            "will do without it. If it is there under another heading, say so under Columns."
        )
    if merge.overruled:
        rows = corrections_table(merge.overruled[:_MOST_LINES]).itertuples(index=False)
        lines = "".join(
            f"\n- {md(f'{row}, {column}: {new} replaces your {typed}')}" for row, column, typed, new in rows
        )
        found.append(
            f"The export has changed {count(len(merge.overruled), 'cell')} that you had corrected, "
            f"so its new value is used.\n{lines}"
        )
    if merge.typed:
        found.append(f"Entered by hand and not in the export, so still planned: {md(listed(merge.typed))}.")
    if merge.deleted:
        found.append(
            f"Deleted by hand and unchanged in the export, so still left out: {md(listed(merge.deleted))}."
        )
    return found
