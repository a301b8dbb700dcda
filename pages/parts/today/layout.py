"""Pieces of layout that the steps share."""

import streamlit as st

_SCROLL = '<script data-view="%s">document.querySelector("[data-testid=stMain]").scrollTo(0, 0)</script>'


def heading(number: int, title: str) -> None:
    st.subheader(f"{number}. {title}", anchor=False)


def scroll_up_for(view: str) -> None:
    """The click that leads to the page's next view is at the bottom of the last one."""
    with st.container(key="today_scroll"):
        if st.session_state.setdefault("today_view", view) != view:
            st.html(_SCROLL % view, unsafe_allow_javascript=True)
    st.session_state["today_view"] = view
