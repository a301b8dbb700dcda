"""Why orders miss their windows: where the plan loses time, a chart, and one order's causes in words."""

import streamlit as st

from floor2door.evaluate import Reasons, explain
from floor2door.model import Plan, Problem, Scenario
from floor2door.views.escape import md
from floor2door.views.lateness import findings, lateness_chart
from floor2door.wording import count, duration
from pages.parts.shell.charts import chart
from pages.parts.shell.navigation import link

_MOST_BARS = 15
_MOST_PARTS = 6


def why_late(problem: Problem, plan: Plan, scenario: Scenario, picked: str | None = None) -> None:
    """Draws nothing if every order is on time."""
    explanation = explain(problem, plan, scenario)
    if not explanation.orders:
        return
    groups = {
        title: entries
        for title, late in (("Late", True), ("Early", False))
        if (entries := [entry for entry in explanation.orders.values() if entry.late == late])
    }
    st.subheader("Why is it late?" if "Late" in groups else "Why is it early?", anchor=False)
    if "Late" in groups:
        st.markdown("  \n".join(findings(problem, scenario, explanation)))
        link("insights", "Measure what would help")
    focus = explanation.orders.get(picked or "")
    title = next(iter(groups)) if focus is None else "Late" if focus.late else "Early"
    if len(groups) > 1:
        title = st.segmented_control(
            "Orders to explain",
            list(groups),
            default=title,
            required=True,
            format_func=lambda name: count(len(groups[name]), f"{name.lower()} order"),
            label_visibility="collapsed",
        )
    entries = groups[title]
    focus = focus if focus is not None and focus in entries else entries[0]
    bars = entries[:_MOST_BARS] + [focus] * (focus not in entries[:_MOST_BARS])
    left, right = st.columns([13, 7])
    with left:
        chart(lateness_chart(bars), "why_late")
        if len(entries) > len(bars):
            st.caption(f"The {_MOST_BARS} worst of {len(entries):,}. Highlight any order to see its causes.")
    with right, st.container(border=True):
        st.markdown(_in_words(focus))


def _in_words(entry: Reasons) -> str:
    head = f"**{md(entry.order)}** is **{duration(entry.minutes)} {'late' if entry.late else 'early'}**:"
    parts = [(md(part.text), part.minutes) for part in entry.parts]
    if len(parts) > _MOST_PARTS + 1:
        parts[_MOST_PARTS:] = [("Smaller causes", sum(minutes for _, minutes in parts[_MOST_PARTS:]))]
    return "\n".join([head, *(f"- {text}: {duration(minutes)}" for text, minutes in parts)])
