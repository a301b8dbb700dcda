"""The plants and their published plans; and data sets, scenarios and plans that were saved by name."""

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage.plants import Plants
from floor2door.runs.storage.store import Store
from floor2door.runs.storage.work import Work
from floor2door.views.escape import md
from floor2door.views.labels import scenario_label
from pages.parts.shell.frame import frame
from pages.parts.shell.navigation import go
from pages.parts.studies.backups import export_button, importer
from pages.parts.studies.plant_list import plant_list
from pages.parts.studies.saved_list import item_list
from pages.parts.studies.saving import BEFORE, KINDS, SWEEP, open_earlier, save_form, work_of

space = frame(
    "saved",
    "Plants, their published plans and whatever else you save. Everyone on this server can open them.",
)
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
    importer()

if (before := space.notes.get(BEFORE)) and st.button(
    f"Back to the data I had before: {md(before[0].dataset.name)}",
    icon=":material/undo:",
    type="tertiary",
    help="Opening saved work replaced the data on screen. This brings it back.",
):
    try:
        open_earlier(space)
        go("scenario")
    except InputError as error:
        st.error(md(error))

try:
    items, plants = store.items(), Plants().all()
except InputError as error:
    st.error(md(error))
    st.stop()
if not items and not plants:
    st.info("Nothing is saved yet.", icon=":material/info:")
    st.stop()

with st.container(horizontal=True, vertical_alignment="bottom"):
    wanted = st.text_input("Find", placeholder="Part of a name", help="Looks in names, kinds and data sets.")
    found = [
        i for i in items if wanted.casefold() in f"{i.name} {KINDS[i.kind][0]} {i.facts['data']}".casefold()
    ]
    found_plants = [plant for plant in plants if wanted.casefold() in f"{plant.name} plant".casefold()]
    if total := len(found) + len(found_plants):
        ids = [item.id for item in found], [plant.id for plant in found_plants]
        export_button(f"Export all {total}", "saved-work", "export_all", *ids)
if not total:
    st.info("No saved work matches that.", icon=":material/search_off:")
plant_list(space, found_plants)
item_list(space, store, found)
if not items:
    st.caption("Nothing is saved yet apart from the plants, which are saved as you edit them.")
