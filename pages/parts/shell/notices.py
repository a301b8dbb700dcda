"""What every page must tell: work that is not saved, and what other browsers did to the plant."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage.database import acknowledge_emptied, store_path, was_emptied
from floor2door.runs.storage.working_copy import WorkingCopy
from floor2door.views.escape import md
from pages.parts.data.flow import unsaved_steps
from pages.parts.shell.desk import browser
from pages.parts.shell.workspace import Workspace

_MOST_LINES = 12


def take_in_changes(space: Workspace) -> None:
    """Not while something is typed in a form of the Data page, which new data would wipe. Saving it does."""
    if space.unsaved or st.session_state["page"] != "data" or not unsaved_steps(space):
        space.refresh()


def notices(space: Workspace) -> None:
    own = browser()
    if reason := space.unsaved or own.unsaved:
        st.warning(
            f"**Your latest changes are not saved.** They stay on screen until the server stops, and are "
            f"saved as soon as that is possible. {md(reason)}",
            icon=":material/sync_problem:",
        )
    if own.unread:
        text = f"**Your earlier work could not be opened.** {md(own.unread)}"
        _notice("unread", text, lambda: setattr(own, "unread", ""))
    _emptied()
    if space.lost_plant:
        _notice(
            "lost",
            f"**{md(space.lost_plant)} is no longer stored.** Somebody may have deleted it. Its data is "
            "still on screen, and you can keep it as a plant again on the Data page.",
            lambda: setattr(space, "lost_plant", ""),
        )
    if space.copy is not None:
        _news(space, space.copy)


def _emptied() -> None:
    path = store_path()

    def acknowledge() -> None:
        with suppress(InputError):
            acknowledge_emptied(path)

    with suppress(InputError):
        if was_emptied(path):
            text = (
                f"**The file of saved work was found empty:** {md(str(path))}. The plants and plans that it "
                "held are gone. If you have a backup, import it on the Saved work page."
            )
            _notice("emptied", text, acknowledge)


def _news(space: Workspace, copy: WorkingCopy) -> None:
    news = copy.news
    if news.clashes:
        text = "**Another browser changed the same thing as you did.** Check which is right."
        _notice("clashes", text + _list(news.clashes), news.clashes.clear)
    if news.changes:
        text = f"**The plant was changed in another browser.**{_list(news.changes)}"
        _notice("changes", text, news.changes.clear, st.info)
    if copy.behind:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(
                "**Another browser has published a plan for other orders or another start.** "
                "You still have your own, with the changes that you have not published.",
                icon=":material/group:",
            )
            st.button(
                "Take theirs",
                on_click=space.drop_unpublished,
                help="Drops your unpublished orders, progress, pins, downtime and start.",
            )


def _list(lines: Sequence[str]) -> str:
    shown = [*lines[:_MOST_LINES], *(["and more"] if len(lines) > _MOST_LINES else [])]
    return "\n" + "".join(f"\n- {md(line)}" for line in shown)


def _notice(
    key: str, text: str, dismiss: Callable[[], None], box: Callable[..., object] = st.warning
) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        box(text, icon=":material/info:" if box is st.info else ":material/warning:")
        st.button("OK", key=f"notice_{key}", on_click=dismiss, help="Hide this message.")
