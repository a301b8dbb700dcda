"""The menu."""

from pathlib import Path

import streamlit as st

FOLDER = Path(__file__).parents[2]
LANDING = "scenario"
DAILY = "Every day"
MENU = {
    "Prepare": {
        "data": ("Data", "table"),
        "scenario": ("Scenario", "play_circle"),
    },
    "Result": {
        "plan": ("Plan", "view_timeline"),
        "tradeoff": ("Trade-off", "balance"),
        "insights": ("Insights", "lightbulb"),
        "carrier": ("Carrier", "handshake"),
        "adjust": ("Adjust", "edit_calendar"),
        "export": ("Export", "download"),
    },
    DAILY: {"today": ("Today", "today"), "quote": ("Quote", "schedule")},
    "Workbench": {
        "what_if": ("What if", "alt_route"),
        "compare": ("Compare", "compare_arrows"),
        "sweep": ("Sweep", "stacked_line_chart"),
        "saved": ("Saved work", "folder_open"),
    },
}
PAGES = {name: entry for section in MENU.values() for name, entry in section.items()}


def page(name: str) -> st.Page:
    title, icon = PAGES[name]
    return st.Page(FOLDER / f"{name}.py", title=title, icon=f":material/{icon}:", default=name == LANDING)


def navigation() -> st.Page:
    """Show the menu and return the page that was asked for."""
    st.session_state["has_menu"] = True
    # The icon must come before the menu, or the browser fetches the page's icon from Google for its tab.
    st.set_page_config(page_icon=str(Path(__file__).with_name("icon.svg")), layout="wide")
    menu = {DAILY: MENU[DAILY], **MENU} if st.session_state.get("today_first") else MENU
    sections = {section: [page(name) for name in names] for section, names in menu.items()}
    return st.navigation(sections, expanded=True)


def lead_with_today(has_plan_in_force: bool) -> None:
    """Redraw the menu if Today has to move to its top, or back."""
    if st.session_state.get("today_first", False) != has_plan_in_force:
        st.session_state["today_first"] = has_plan_in_force
        st.rerun()


def ensure_menu() -> None:
    """Start over through `app.py` if Streamlit ran the page's file directly.

    Until `st.navigation` has been called once, Streamlit serves a link into `pages/` on its own.
    """
    if "has_menu" not in st.session_state:
        navigation()
        st.rerun()


def link(name: str, label: str | None = None) -> None:
    """A link to another page."""
    st.page_link(page(name), label=label)


def go(name: str) -> None:
    st.switch_page(page(name))
