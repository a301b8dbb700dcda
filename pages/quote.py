"""When can we deliver this?"""

import streamlit as st

from floor2door.views.escape import md
from pages.parts.quote.answer import show_answer
from pages.parts.quote.form import enquiry_form, plan_to_quote_against
from pages.parts.shell.frame import frame, need_plan

space = frame("quote", "When can we deliver this? Nothing changes until you accept an answer.")
base = plan_to_quote_against(space) or need_plan(space).record
with st.container(border=True):
    which = "the plan in force" if base is space.in_force else "the plan on screen"
    if space.in_force not in (None, base):
        which = "the plan in force and the quotes accepted since, which are not published yet"
    st.caption(f"Against {which}: **{md(base.label)}**.")
    asked = enquiry_form(space, base)
show_answer(space, base, asked)
