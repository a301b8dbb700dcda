"""Making a plan the one in force."""

from datetime import datetime, timedelta, timezone

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage.names import LONGEST_NAME
from floor2door.views.escape import md
from floor2door.wording import full_date
from pages.parts.shell.workspace import PlanRecord, Workspace


def local_date(moment: datetime) -> str:
    """A stored moment, in the browser's time zone."""
    return full_date(moment.astimezone(timezone(-timedelta(minutes=st.context.timezone_offset or 0))))


def publish_button(
    space: Workspace, record: PlanRecord, key: str = "publish", *, primary: bool = False
) -> None:
    """A button that publishes this plan after a confirmation. For the plan in force it is a badge."""
    if space.is_in_force(record) and space.in_force and space.in_force.published:
        since = local_date(space.in_force.published.published)
        st.badge("In force", icon=":material/verified:", color="green", help=f"Published {since}.")
        return
    can_publish = space.can_publish(record)
    with st.popover(
        "Publish",
        icon=":material/campaign:",
        type="primary" if primary else "secondary",
        key=f"{key}_{record.id}",
        disabled=not can_publish,
        help="Make this the plan in force, for everyone." if can_publish else "It was made for other data.",
    ):
        st.markdown(_consequence(space), width=380)
        for doubt in _doubts(space, record):
            st.warning(doubt, width=380)
        # A click counts only for the plan in force that the planner was told about.
        with st.form(f"{key}_over_{space.plant and space.plant.in_force}", border=False):
            label = st.text_input(
                "Name of the plan",
                record.label[:LONGEST_NAME],
                max_chars=LONGEST_NAME,
                help="Shown in the list of published plans, beside the date.",
            )
            clicked = st.form_submit_button("Publish it", type="primary", help="Earlier plans are kept.")
        if clicked:
            try:
                space.publish(record, label)
            except InputError as error:
                st.error(f"**Not published.** {md(error)}")
            else:
                st.rerun()


def _consequence(space: Workspace) -> str:
    name = md(space.dataset.name)
    if space.plant is None:
        return f"**{name}** will be kept as a plant, with this as its plan in force."
    text = f"Everyone who opens **{name}** will get this plan and the orders that it was made for."
    if space.in_force is None or space.in_force.published is None:
        return text
    return f"{text} It replaces the plan of {local_date(space.in_force.published.published)}, which is kept."


def _doubts(space: Workspace, record: PlanRecord) -> list[str]:
    doubts = []
    if space.is_stale(record):
        doubts.append("The data has changed since this plan was made.")
    if space.copy is not None and space.copy.behind:
        doubts.append(
            "Another browser has published other orders or another start, which this would replace."
        )
    return doubts
