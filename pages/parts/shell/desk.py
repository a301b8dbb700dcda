"""Finds each browser's workspace: in memory, as it was saved before a restart, or new."""

import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import streamlit as st

from floor2door.model import InputError
from floor2door.runs.storage.desks import Desk, DeskPlan, DeskStore
from floor2door.runs.storage.plants import Plants, Published
from floor2door.tables import Dataset, read_dataset, samples
from pages.parts.shell.cookie import COOKIE, browser_token
from pages.parts.shell.workspace import PlanRecord, Workspace

FIRST_SAMPLE = "furniture-plant"
IDLE_SECONDS = 3 * 24 * 3600
PLANS_SAVED = 10
"""Each is checked again after a restart, which the planner has to wait for."""


@dataclass
class Browser:
    space: Workspace
    store: DeskStore
    unsaved: str = ""
    """Why the desk could not be saved."""
    unread: str = ""
    """Why what was saved could not be opened."""


_browsers: dict[str, Browser] = {}
_lock = threading.Lock()


def browser() -> Browser:
    token, now = browser_token(), time.monotonic()
    found = _browsers.get(token) or _returning(DeskStore(token))
    with _lock:
        found = _browsers.setdefault(token, found)
        found.space.seen = now
        for idle in [key for key, other in _browsers.items() if now - other.space.seen > IDLE_SECONDS]:
            del _browsers[idle]
    return found


def workspace() -> Workspace:
    """This browser's workspace. A new one holds the plant that was used last, or else the first sample."""
    return browser().space


def save_desk() -> None:
    """Save this browser's work, if it has changed."""
    found = _browsers.get(st.session_state.get(COOKIE, ""))
    if found is None:
        return
    with found.space.lock:
        try:
            if _is_worth_saving(found.space):
                found.store.save(_desk_of(found.space))
            found.unsaved = ""
        except InputError as error:
            found.unsaved = str(error)


def _is_worth_saving(space: Workspace) -> bool:
    """A browser that has only looked at a sample needs no desk."""
    return bool(space.copy or space.history or space.set_aside) or not _is_plain_sample(space.dataset)


def _is_plain_sample(dataset: Dataset) -> bool:
    named = (sample.folder for sample in samples() if sample.name == dataset.name)
    return any(dataset.fingerprint == _sample_fingerprint(folder) for folder in named)


@cache
def _sample_fingerprint(folder: Path) -> str:
    return read_dataset(folder).fingerprint


def _returning(store: DeskStore) -> Browser:
    unread = ""
    try:
        if desk := store.load():
            return Browser(_workspace_of(desk), store)
    except InputError as error:
        unread = str(error)
    space = Workspace(Dataset())
    try:
        open_last_plant(space)
    except InputError as error:
        unread = str(error)
        space.open(first_sample())
    return Browser(space, store, unread=unread)


def open_last_plant(space: Workspace) -> None:
    """One that this browser has worked on goes first. With no plant at all, it opens the first sample."""
    own = {*space.set_aside, *(record.plant for record in space.history)}
    if plants := sorted(Plants().all(), key=lambda plant: plant.id not in own):
        space.open_plant(plants[0].id)
    else:
        space.open(first_sample())


def first_sample() -> Dataset:
    return read_dataset(next(sample.folder for sample in samples() if sample.name == FIRST_SAMPLE))


def _desk_of(space: Workspace) -> Desk:
    kept = [r for r in space.history if r in space.history[-PLANS_SAVED:] or r is space.shown]
    return Desk(
        space.dataset,
        space.scenario,
        space.options,
        space.plant.id if space.plant else None,
        [*space.set_aside.values(), *filter(None, [space.copy])],
        [_plan_of(record, kept) for record in kept],
        space.shown.id if space.shown else None,
        list(space.journals.values()),
    )


def _plan_of(record: PlanRecord, kept: list[PlanRecord]) -> DeskPlan:
    """Its parent is the nearest of the plans that it comes from that is saved too."""
    parent = record.parent
    while parent is not None and parent not in kept:
        parent = parent.parent
    return DeskPlan(
        record.id,
        record.label,
        record.dataset,
        record.problem,
        record.options,
        record.result,
        record.front,
        parent.id if parent else None,
        record.data_before,
        record.plant,
        record.published.id if record.published else None,
    )


def _workspace_of(desk: Desk) -> Workspace:
    copies = {copy.plant.id: copy for copy in desk.copies}
    copy, stored = copies.pop(desk.plant or 0, None), {plant.id for plant in Plants().all()}
    space = Workspace(Dataset() if copy else desk.dataset)
    if copy is not None:
        space.resume(copy)
    records = _records_of(desk)
    copies = {plant: each for plant, each in copies.items() if plant in stored}
    space.set_aside, space.history, space.shown = (
        copies,
        list(records.values()),
        records.get(desk.shown or ""),
    )
    space.scenario, space.options = desk.scenario, desk.options
    space.journals = {journal.plant: journal for journal in desk.journals if journal.plant in stored}
    if copy is not None:
        # A browser that was left on the plan in force comes back to the one that is in force now.
        space.in_force = next((r for r in space.history if _id_of(r) == (copy.plant.in_force or -1)), None)
        if desk.dataset.fingerprint != space.dataset.fingerprint:
            space.edit(desk.dataset)
    elif stored and _is_plain_sample(desk.dataset):
        open_last_plant(space)
    return space


def _id_of(record: PlanRecord) -> int | None:
    return record.published.id if record.published else None


def _records_of(desk: Desk) -> dict[str, PlanRecord]:
    published: dict[int, Published] = {}
    for plant in {plan.plant for plan in desk.plans if plan.published}:
        with suppress(InputError):
            published |= {each.id: each for each in Plants().published(plant or 0)}
    records = {
        plan.id: PlanRecord(
            plan.label,
            plan.dataset,
            plan.problem,
            plan.options,
            plan.result,
            plan.front,
            id=plan.id,
            data_before=plan.data_before,
            plant=plan.plant,
            published=published.get(plan.published or 0),
        )
        for plan in desk.plans
    }
    for plan in desk.plans:
        records[plan.id].parent = records.get(plan.parent or "")
    return records
