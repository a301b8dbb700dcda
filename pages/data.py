"""Bring in the plant's tables, see what is wrong with them, and mend it."""

import streamlit as st

from pages.parts.charts import show_map
from pages.parts.data_basics import basics_form
from pages.parts.data_editor import table_chooser, table_editor
from pages.parts.data_findings import findings_table, questions, unplannable_orders, verdict
from pages.parts.data_mapping import column_mapping
from pages.parts.data_sources import after_upload, sources
from pages.parts.frame import frame

space = frame("data", "Upload files as your ERP or Excel saved them. Everything is checked as it comes in.")

sources(space)
with st.container(key="data_status"):
    verdict(space)
    after_upload(space)
    questions(space)
    basics_form(space)
    unplannable_orders(space)
    findings_table(space)
    column_mapping(space)

st.subheader("Tables and customers", anchor=False)
name = table_chooser(space)
tables, customers = st.columns([2, 1], gap="medium")
with tables:
    table_editor(space, name)
with customers:
    if space.problem is None:
        st.caption("The customers appear on a map here once the errors are mended.")
    else:
        show_map(space.problem, key="data_map", height=470)
