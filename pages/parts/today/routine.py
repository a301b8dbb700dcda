"""Where the planner stands on the Today page, since the plan in force was published."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from floor2door.runs.day.day import Day
from floor2door.runs.day.events import Event
from floor2door.runs.day.journal import Journal
from floor2door.runs.day.planned import InForce
from floor2door.runs.day.start import Proposal
from floor2door.tables.versions.merge import Merge
from pages.parts.shell.workspace import PlanRecord, Workspace

_JUST_NOW_SECONDS = 3600
_LASTING_NOTES = ("today.freeze", "today.seconds")


@dataclass(eq=False)
class Routine:
    record: PlanRecord
    """The plan in force."""
    journal: Journal
    """The part that outlasts a restart."""
    dropped: Journal | None = None
    """Ticks and events that were about the plan before this one, and that this one was not made from."""
    merge: Merge | None = None
    proposal: Proposal | None = None
    proposed_at: float = 0.0
    prepared: tuple[object, Day] | None = None
    """The last `Day`, and what it was worked out from."""
    finished_at: float | None = None
    """When the routine that led to this plan in force ended."""

    @property
    def in_force(self) -> InForce:
        return InForce(self.record.dataset, self.record.problem, self.record.result)

    @property
    def is_begun(self) -> bool:
        return self.journal.has_entries or self.merge is not None

    @property
    def has_just_finished(self) -> bool:
        return self.finished_at is not None and time.monotonic() - self.finished_at < _JUST_NOW_SECONDS

    def unmark(self, order: str) -> None:
        self.journal.marks.pop(order, None)

    def withdraw(self, event: Event) -> None:
        self.journal.events = [other for other in self.journal.events if other is not event]


def routine_of(space: Workspace, in_force: PlanRecord) -> Routine:
    """A new plan in force begins a new routine."""
    last: Routine | None = space.notes.get("today")
    if last is not None and last.record is in_force:
        return last
    for name in [name for name in space.notes if name.startswith("today.") and name not in _LASTING_NOTES]:
        del space.notes[name]
    assert in_force.published is not None
    routine = space.notes["today"] = Routine(
        in_force, Journal(in_force.published.plant, in_force.published.id)
    )
    if earlier := space.journals.get(routine.journal.plant):
        _follow_on(routine, earlier)
    space.journals[routine.journal.plant] = routine.journal
    return routine


def _follow_on(routine: Routine, earlier: Journal) -> None:
    """`earlier` is the plant's last journal, which may be from before a restart."""
    if earlier.in_force == routine.journal.in_force:
        routine.journal = earlier
        if earlier.has_entries and earlier.now is not None:
            routine.proposal = Proposal(earlier.now, "Your ticks and events were entered for this start.")
    elif any(record.id == earlier.draft for record in _lineage(routine.record)):
        routine.finished_at = time.monotonic()
    elif earlier.has_entries:
        routine.dropped = earlier


def draft_of(space: Workspace, routine: Routine) -> PlanRecord | None:
    """The new plan that waits to be published. It may have been changed on the Adjust page since."""
    for record in (*filter(None, [space.shown]), *reversed(space.history)):
        if _first_draft(routine, record) and not (record.published or space.is_stale(record)):
            return record
    return None


def discard(space: Workspace, routine: Routine, draft: PlanRecord) -> None:
    """Put the data back as it was before the start was rolled forward."""
    first = _first_draft(routine, draft)
    if first is not None and first.data_before is not None:
        space.edit(first.data_before)
    space.shown, routine.journal.draft = routine.record, None


def _first_draft(routine: Routine, record: PlanRecord) -> PlanRecord | None:
    """The plan that was made on this page, if the record is that plan or comes from it."""
    return next((each for each in _lineage(record) if each.id == routine.journal.draft), None)


def _lineage(record: PlanRecord | None) -> Iterator[PlanRecord]:
    while record is not None:
        yield record
        record = record.parent
