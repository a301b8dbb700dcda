"""Exporting saved work and plants, and importing them again."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage import pieces
from floor2door.runs.storage.backup import Backups, Imported
from floor2door.views.escape import md
from floor2door.wording import count, names
from pages.parts.shell.widgets import download_button, file_stem

_HELP = "All that is needed to open it, to keep as a backup or to import elsewhere."


def export_button(
    label: str, name: str, key: str, items: Sequence[int] = (), plants: Sequence[int] = ()
) -> None:
    backups, stem = Backups(), f"{file_stem(name, 'saved-work')}.floor2door"
    export = partial(backups.export, items, plants)
    if not backups.may_need_pieces():
        download_button(label, export, f"{stem}.zip", key=key, type="tertiary", help=_HELP)
    elif st.button(label, key=key, icon=":material/download:", type="tertiary", help=_HELP):
        _large_export(export, stem)


@st.dialog("Export")
def _large_export(export: Callable[[], bytes], stem: str) -> None:
    """How many files an export takes is known only once it is made."""
    try:
        with st.spinner("Packing the export"):
            files = pieces.cut(export())
    except InputError as error:
        st.error(md(error))
        return
    if len(files) == 1:
        st.markdown("The export is ready. It is small enough to be imported as one file.")
        download_button("Download", lambda: files[0], f"{stem}.zip", _HELP, type="primary")
        return
    st.markdown(
        f"This is too large to upload as one file, so it comes in {len(files)} pieces. "
        "Download them all. To import it, choose all the pieces."
    )
    for number, file in enumerate(files, 1):
        name = f"{stem}.{number}-of-{len(files)}.piece"
        download_button(f"Piece {number} of {len(files)}", partial(bytes, file), name, _HELP)


def importer() -> None:
    # A new key empties the uploader, so that each file is imported only once.
    imports = st.session_state.get("imports", 0)
    files = st.file_uploader(
        "**Import**",
        ["zip", "json", "piece"],
        accept_multiple_files=True,
        key=f"import_{imports}",
        help="A file made with Export on this page, or all its pieces. Nothing is overwritten.",
    )
    if files:
        try:
            with st.spinner("Checking and importing"):
                st.session_state["imported"] = Backups().import_(*(file.getvalue() for file in files))
        except InputError as error:
            st.error(md(error))
        else:
            st.session_state["imports"] = imports + 1
            st.rerun()
    if (imported := st.session_state.pop("imported", None)) is not None:
        _report(imported)


def _report(imported: Imported) -> None:
    sizes = {"item": len(imported.items), "plant": len(imported.plants), "published plan": imported.published}
    parts = [count(size, noun) for noun, size in sizes.items() if size]
    st.success(f"Imported {names(parts) or 'nothing'}.", icon=":material/check:")
    if imported.left_out:
        lines = "".join(f"\n- {md(line)}" for line in imported.left_out)
        st.warning(f"These could not be opened, and were left out:\n{lines}", icon=":material/warning:")
