"""What the planner has said on the Today page since the plan in force was published."""

import time
from dataclasses import dataclass, field
from datetime import date

from floor2door.runs.day.day import Day
from floor2door.runs.day.events import Event
from floor2door.runs.day.planned import InForce, Stage
from floor2door.runs.day.start import Proposal
from floor2door.tables.versions.merge import Merge
from pages.parts.shell.workspace import PlanRecord, Workspace

_JUST_NOW_SECONDS = 3600


@dataclass(eq=False)
class Routine:
    record: PlanRecord
    """The plan in force."""
    marks: dict[str, Stage] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    merge: Merge | None = None
    proposal: Proposal | None = None
    proposed_at: float = 0.0
    first_day: date | None = None
    """The day of minute 0, for data with no start date."""
    prepared: tuple[object, Day] | None = None
    """The last `Day`, and what it was worked out from."""
    draft: PlanRecord | None = None
    """The new plan that was made here last."""
    finished_at: float | None = None
    """When the routine that led to this plan in force ended."""

    @property
    def in_force(self) -> InForce:
        return InForce(self.record.dataset, self.record.problem, self.record.result)

    @property
    def is_begun(self) -> bool:
        return bool(self.marks or self.events or self.merge)

    @property
    def has_just_finished(self) -> bool:
        return self.finished_at is not None and time.monotonic() - self.finished_at < _JUST_NOW_SECONDS

    def unmark(self, order: str) -> None:
        self.marks.pop(order, None)

    def withdraw(self, event: Event) -> None:
        self.events = [other for other in self.events if other is not event]


def routine_of(space: Workspace, in_force: PlanRecord) -> Routine:
    """A new plan in force begins a new routine."""
    last: Routine | None = space.notes.get("today")
    if last is not None and last.record is in_force:
        return last
    for name in [name for name in space.notes if name.startswith("today.") and name != "today.freeze"]:
        del space.notes[name]
    is_sequel = last is not None and last.record.plant == in_force.plant and _root(in_force, last.record)
    routine = space.notes["today"] = Routine(in_force, finished_at=time.monotonic() if is_sequel else None)
    return routine


def draft_of(space: Workspace, routine: Routine) -> PlanRecord | None:
    """The new plan that waits to be published. It may have been changed on the Adjust page since."""
    for record in (*filter(None, [space.shown]), *reversed(space.history)):
        root = _root(record, routine.record)
        if root is None or root.data_before is None or record.published or space.is_stale(record):
            continue
        # After a restart, only the change to the data tells such a plan from one solved around pins.
        if root is routine.draft or root.data_before.fingerprint != root.dataset.fingerprint:
            return record
    return None


def discard(space: Workspace, routine: Routine, draft: PlanRecord) -> None:
    """Put the data back as it was before the start was rolled forward."""
    root = _root(draft, routine.record)
    if root is not None and root.data_before is not None:
        space.edit(root.data_before)
    space.shown, routine.draft = routine.record, None


def _root(record: PlanRecord, in_force: PlanRecord) -> PlanRecord | None:
    """The first plan on the way from the plan in force to this one."""
    while record.parent is not None and record.parent is not in_force:
        record = record.parent
    return record if record.parent else None
