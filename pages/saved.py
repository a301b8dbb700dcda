"""Keep data sets, scenarios and plans, and open them again."""

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage.store import Store
from floor2door.runs.storage.work import Work
from floor2door.views.escape import md
from floor2door.views.labels import scenario_label
from floor2door.wording import count
from pages.parts.shell.frame import frame
from pages.parts.shell.navigation import go
from pages.parts.studies.saved_list import export_button, item_list
from pages.parts.studies.saving import BEFORE, KINDS, SWEEP, open_earlier, save_form, work_of

space = frame("saved", "What you save outlasts a restart, and everyone on this server can open it.")
store, record, data = Store(), space.shown, space.dataset.name or "Data"

offers: list[tuple[Work, str]] = []
if record is not None and record.result.plan is not None:
    offers.append((work_of(record), record.label))
    offers += [(work_of(record, whole_front=True), record.label)] if record.front else []
if sweep := space.notes.get(SWEEP):
    offers.append((sweep, f"Sweep of {sweep.outcome.title}"))
if space.problem is not None:
    label = scenario_label(space.problem, space.scenario)
    offers.append((Work(space.dataset, space.scenario, space.options), f"{data}: {label}"))
offers.append((Work(space.dataset), data))
by_kind = {work.kind: (work, name) for work, name in offers}

saving, importing = st.columns([3, 2], border=True)
with saving:
    kind = st.segmented_control(
        "**Save what is on screen**",
        list(by_kind),
        default=next(iter(by_kind)),
        required=True,
        format_func=lambda kind: KINDS[kind][0],
        help="A scenario is your choices on the Scenario page. Each is saved with a copy of the data.",
    )
    save_form(*by_kind[kind], "save")
with importing:
    # A new key empties the uploader, so that one file is imported only once.
    key = f"import_{st.session_state.get('imports', 0)}"
    file = st.file_uploader("**Import**", type="json", key=key, help="A file made with Export on this page.")
    if file is not None:
        try:
            st.session_state["imported"] = len(store.import_(file.getvalue()))
        except InputError as error:
            st.error(md(error))
        else:
            st.session_state["imports"] = st.session_state.get("imports", 0) + 1
            st.rerun()
    if (imported := st.session_state.pop("imported", None)) is not None:
        st.success(f"Imported {count(imported, 'item')}.", icon=":material/check:")

if (before := space.notes.get(BEFORE)) and st.button(
    f"Back to the data I had before: {md(before[0].dataset.name)}",
    icon=":material/undo:",
    type="tertiary",
    help="Opening saved work replaced the data on screen. This brings it back.",
):
    open_earlier(space)
    go("scenario")

try:
    items = store.items()
except InputError as error:
    st.error(md(error))
    st.stop()
if not items:
    st.info("Nothing is saved yet.", icon=":material/info:")
    st.stop()

with st.container(horizontal=True, vertical_alignment="bottom"):
    wanted = st.text_input("Find", placeholder="Part of a name", help="Looks in names, kinds and data sets.")
    found = [
        i for i in items if wanted.casefold() in f"{i.name} {KINDS[i.kind][0]} {i.facts['data']}".casefold()
    ]
    if found:
        export_button(store, found, f"Export all {len(found)}", "saved-work", "export_all")
if not found:
    st.info("No saved work matches that.", icon=":material/search_off:")
item_list(space, store, found)
