"""What one browser is working on. It outlives a reload and a change of page, but not the server."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

from floor2door.model import Front, Options, Problem, Result, Scenario
from floor2door.runs.studies.joining import improved_by, joined
from floor2door.runs.studies.study import Study
from floor2door.tables import Checked, Dataset, check_dataset, read_dataset, samples
from floor2door.tables.setup.progress import Review
from pages.parts.shell.cookie import browser_token

FIRST_SAMPLE = "furniture-plant"
MOST_PLANS = 30
IDLE_SECONDS = 3 * 24 * 3600


@dataclass(eq=False)
class PlanRecord:
    """A plan from a solve, an edit or a replan, with the data and options that it was made from."""

    label: str
    dataset: Dataset
    problem: Problem
    options: Options
    result: Result
    """With a front, the result that the planner has picked from it. A later plan may have beaten it."""
    front: Front | None = None
    parent: "PlanRecord | None" = None
    """The plan that this one was made from. Undo goes back to it."""
    id: str = field(default_factory=lambda: uuid4().hex)
    studies: dict[tuple[str, str], Study] = field(default_factory=dict)
    """The studies of the Insights and Carrier pages, by their button and scenarios."""
    what_if: "WhatIf | None" = None
    """The last change that was tried on it."""
    front_note: str = ""
    """What the last refinement found, or that a later plan has joined its front."""
    data_before: Dataset | None = None
    """After a replan, the data as it was before the event was written in."""

    @property
    def by_hand(self) -> bool:
        return self.result.method == "manual"

    @property
    def before_edits(self) -> "PlanRecord":
        """The solver's plan that this one comes from by moves by hand, or else this one."""
        return self.parent.before_edits if self.by_hand and self.parent else self


@dataclass(frozen=True)
class WhatIf:
    asked_of: Result
    """The plan that the change was tried on."""
    before: PlanRecord
    """The best plan known without the change."""
    after: PlanRecord


@dataclass(eq=False)
class PendingJob:
    """A job that this browser is waiting for."""

    id: str
    label: str
    problem: Problem
    finish: Callable[["Workspace", Any], None]
    """Puts the job's outcome in the workspace. It must not call Streamlit."""
    then: str | None = None
    """The page to open afterwards, if the planner is still on the page `origin`."""
    origin: str | None = None
    as_record: Callable[[Any], PlanRecord | None] | None = None
    """Makes a record of the job's best so far. None if the job's outcome is not to go on screen."""
    preview: PlanRecord | None = None
    """The best so far that is on screen. The job's outcome takes its place."""


@dataclass(frozen=True)
class Failure:
    """Why the last job gave no plan."""

    headline: str
    reason: str


class Workspace:
    def __init__(self, dataset: Dataset) -> None:
        self.scenario = Scenario()
        self.options = Options()
        self.pending: PendingJob | None = None
        self.failure: Failure | None = None
        self.history: list[PlanRecord] = []
        """Oldest first."""
        self.shown: PlanRecord | None = None
        self.picked: str | None = None
        """The order that is highlighted."""
        self.notes: dict[str, Any] = {}
        """Whatever else a page wants to keep, under keys that begin with its name."""
        self.seen = time.monotonic()
        self.lock = threading.RLock()
        self._defaults = (self.scenario, self.options)
        self.open(dataset)

    @property
    def problem(self) -> Problem | None:
        """None while the data has errors."""
        return self.checked.problem

    def open(self, dataset: Dataset) -> None:
        """Start on other data, with its own scenario and options."""
        self.scenario, self.options = self._defaults = (Scenario(), Options())
        self.picked = self.failure = None
        self.review = Review()
        for name in ("data.step", "data.drafts", "data.file", "data.product", "data.place"):
            self.notes.pop(name, None)
        self.edit(dataset)

    def edit(self, dataset: Dataset, checked: Checked | None = None) -> None:
        """Change the data. The planner's choices stay, unless the data's own settings for them changed."""
        self.checked: Checked = checked or check_dataset(dataset)
        self.dataset = dataset
        if self.problem is not None:
            old_scenario, old_options = self._defaults
            self.scenario = _with_new_defaults(self.scenario, old_scenario, self.problem.scenario)
            self.options = _with_new_defaults(self.options, old_options, self.problem.options)
            self._defaults = (self.problem.scenario, self.problem.options)

    def add(self, record: PlanRecord, *, show: bool = True) -> PlanRecord:
        if record.front is None and not record.by_hand:
            self.offer_to_fronts(record.dataset, [record.result], record.label)
        self.history.append(record)
        if show:
            self.shown = record
        if len(self.history) > MOST_PLANS:
            oldest = next(other for other in self.history if other is not self.shown)
            self.history.remove(oldest)
            oldest.parent = None
        return record

    def offer_to_fronts(self, dataset: Dataset, results: Sequence[Result], label: str) -> None:
        """Let plans join every front that was made for the same data. Pins are part of the data."""
        for record, before in self._fronts_for(dataset):
            record.front = joined(record.problem, before, results)
            if [result.kpis for result in record.front.plans] != [result.kpis for result in before.plans]:
                record.front_note = f"A plan found later ({label}) has joined this trade-off."

    def with_known_plans(self, dataset: Dataset, problem: Problem, front: Front) -> Front:
        """A new front, none of whose plans is beaten by one on an earlier front for the same data."""
        for _, earlier in self._fronts_for(dataset):
            front = improved_by(problem, front, earlier)
        return front

    def _fronts_for(self, dataset: Dataset) -> list[tuple[PlanRecord, Front]]:
        return [
            (r, r.front) for r in self.history if r.front and r.dataset.fingerprint == dataset.fingerprint
        ]

    def add_edit(self, record: PlanRecord) -> None:
        """Add a move by hand. A series of them takes one place in the history, but each can be undone."""
        if record.parent is not None:
            self._forget_edit(record.parent)
        self.add(record)

    def undo(self, record: PlanRecord) -> None:
        """Go back from the plan on screen to its parent, and take its event out of the data."""
        if record.parent is None or self.shown is not record:
            return
        if record.data_before is not None and not self.is_stale(record):
            self.edit(record.data_before)
        self._forget_edit(record)
        self.shown = record.parent if record.parent in self.history else self.add(record.parent)

    def _forget_edit(self, record: PlanRecord) -> None:
        if record.by_hand and record in self.history:
            self.history.remove(record)

    def numbered_labels(self) -> dict[str, str]:
        """The plans of the history by id, with labels such as `2. Deliver on time`."""
        return {record.id: f"{place}. {record.label}" for place, record in enumerate(self.history, 1)}

    def is_stale(self, record: PlanRecord) -> bool:
        """Whether the data has changed since a plan was made."""
        return record.dataset.fingerprint != self.dataset.fingerprint


def _with_new_defaults(choice: Any, old: Any, new: Any) -> Any:
    """The planner's `choice`, overruled in each field whose default changed from `old` to `new`."""
    changed = [name for name in new.__slots__ if getattr(new, name) != getattr(old, name)]
    return replace(choice, **{name: getattr(new, name) for name in changed})


_workspaces: dict[str, Workspace] = {}
_lock = threading.Lock()


def workspace() -> Workspace:
    """This browser's workspace. A new one holds the first sample."""
    token, now = browser_token(), time.monotonic()
    with _lock:
        if token not in _workspaces:
            for idle in [key for key, other in _workspaces.items() if now - other.seen > IDLE_SECONDS]:
                del _workspaces[idle]
            folder = next(sample.folder for sample in samples() if sample.name == FIRST_SAMPLE)
            _workspaces[token] = Workspace(read_dataset(folder))
        _workspaces[token].seen = now
        return _workspaces[token]
