"""Take the plan away: paperwork to hand out, a workbook for the office, CSV and JSON for programs."""

from functools import partial

import streamlit as st

from floor2door.model import Front
from floor2door.tables.export import front_to_json, json_bytes, result_to_json
from floor2door.tables.export.flat import plan_csv
from floor2door.tables.export.wording import aim
from floor2door.tables.export.workbook import plan_workbook
from floor2door.views.escape import md
from floor2door.wording import count
from pages.parts.plan.headline import kpi_row, plan_warnings, quality_badge
from pages.parts.plan.paperwork import offer_paperwork
from pages.parts.shell.frame import frame, need_plan
from pages.parts.shell.widgets import download_button, file_stem

space = frame("export", "Download the plan on screen.")
shown = need_plan(space)
record, problem = shown.record, shown.problem
# Files are built at the click, by when another tab may have picked another plan.
result, front = record.result, record.front
stem = file_stem(record.dataset.name, "floor2door")


def front_bytes(front: Front) -> bytes:
    return json_bytes(front_to_json(front, problem))


with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    quality_badge(result)
    st.caption(md(aim(problem, result.scenario)), width="stretch")
kpi_row(problem, result)
plan_warnings(shown.problem, shown.plan, shown.evaluation)

with st.container(border=True):
    st.subheader("For the shop floor" + " and the drivers" * problem.has_deliveries, anchor=False)
    offer_paperwork(space, record.dataset, problem, result)

office, programs = st.columns(2, border=True)
with office:
    st.subheader("For the office", anchor=False)
    lists = "the trips, " * problem.has_deliveries + "the collections, " * problem.has_collections
    st.markdown(
        f"The whole plan as an Excel workbook: a summary, the orders, each machine's steps, {lists}"
        f"{'the trade-off, ' if front else ''}and the input tables. You can upload it again as data."
    )
    download_button(
        "Download the workbook",
        lambda: plan_workbook(problem, result, front, record.dataset),
        f"{stem}-plan.xlsx",
        help="Times are real dates if the data has a start.",
    )
with programs:
    st.subheader("For other programs", anchor=False)
    st.markdown(
        "Every step and stop as a CSV table for your ERP, with your own columns. "
        "The commands `floor2door check` and `floor2door replan` read the JSON file."
    )
    with st.container(horizontal=True):
        download_button(
            "Download the plan as CSV",
            lambda: plan_csv(problem, result, record.dataset),
            f"{stem}-plan.csv",
            icon=":material/table:",
            help="A row for each step and each stop of the whole plan.",
        )
        download_button(
            "Download the plan as JSON",
            lambda: json_bytes(result_to_json(result, problem)),
            f"{stem}-plan.json",
            icon=":material/data_object:",
            help="The plan on screen, in minutes after the start.",
        )
        if front:
            download_button(
                "Download the trade-off as JSON",
                partial(front_bytes, front),
                f"{stem}-front.json",
                icon=":material/data_object:",
                help=f"{count(len(front.plans), 'plan')}, by rising cost.",
            )
