"""What each browser was working on, so that it can go on after a restart."""

import hashlib
import json
import sqlite3
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from floor2door.model import Front, InputError, Options, Problem, Result, Scenario
from floor2door.runs.day.journal import Journal
from floor2door.runs.storage.database import now, store_path, transaction
from floor2door.runs.storage.parts import Packer, PartsUnpacker, held_by, hold
from floor2door.runs.storage.plants import Plant
from floor2door.runs.storage.work import Json, Work, work_to_json
from floor2door.runs.storage.working_copy import WorkingCopy
from floor2door.tables import Dataset, stored
from floor2door.tables.setup.progress import Review

KEPT_DAYS = 30
MOST_DESKS = 50


@dataclass(frozen=True)
class DeskPlan:
    """A plan in a browser's own history."""

    id: str
    label: str
    dataset: Dataset
    problem: Problem
    options: Options
    result: Result
    front: Front | None
    parent: str | None
    data_before: Dataset | None
    plant: int | None
    published: int | None


@dataclass(frozen=True)
class Desk:
    dataset: Dataset
    scenario: Scenario
    options: Options
    plant: int | None
    """The plant on screen. With none, `dataset` is a sample or saved work."""
    copies: list[WorkingCopy]
    """Of that plant, and of others that have unpublished changes."""
    plans: list[DeskPlan]
    shown: str | None
    journals: list[Journal] = field(default_factory=list)


class DeskStore:
    """One browser's desk. A desk is deleted after `KEPT_DAYS` unused, or when `MOST_DESKS` are newer."""

    def __init__(self, token: str, folder: Path | None = None) -> None:
        self.path = store_path(folder)
        # The token is the browser's secret, so it is not stored itself.
        self._browser = hashlib.sha256(token.encode()).hexdigest()
        self._saved: tuple[str, str] | None = None
        self._packed: dict[tuple[str, int], tuple[Result | Front, str, dict[str, bytes]]] = {}

    def save(self, desk: Desk) -> None:
        """Writes only if the desk has changed, or else once a day to show that it is in use."""
        packer = Packer()
        document = json.dumps(self._pack(packer, desk))
        if (state := (document, now().date().isoformat())) == self._saved:
            return
        with transaction(self.path, write=True) as database:
            row = (self._browser, now().isoformat(), document)
            database.execute("INSERT OR REPLACE INTO desks VALUES (?, ?, ?)", row)
            hold(database, f"desk {self._browser}", packer.parts)
            _delete_unused(database)
        self._saved = state

    def load(self) -> Desk | None:
        with transaction(self.path) as database:
            query = "SELECT document FROM desks WHERE browser = ?"
            row = database.execute(query, (self._browser,)).fetchone()
            unpacker = PartsUnpacker(held_by(database, f"desk {self._browser}").get)
        with stored.refusing_damage("workspace"):
            return row and _unpack(unpacker, json.loads(row[0]))

    def _pack(self, packer: Packer, desk: Desk) -> Json:
        in_use = {(plan.id, id(outcome)) for plan in desk.plans for outcome in (plan.result, plan.front)}
        self._packed = {key: packed for key, packed in self._packed.items() if key in in_use}
        return {
            "work": work_to_json(Work(desk.dataset, desk.scenario, desk.options), packer.dataset),
            "plant": desk.plant,
            "copies": [_pack_copy(packer, copy) for copy in desk.copies],
            "plans": [self._pack_plan(packer, plan) for plan in desk.plans],
            "shown": desk.shown,
            "journals": [journal.to_json() for journal in desk.journals],
        }

    def _pack_plan(self, packer: Packer, plan: DeskPlan) -> Json:
        on_front = [result is plan.result for result in plan.front.plans] if plan.front else []
        return {name: getattr(plan, name) for name in ("id", "label", "parent", "plant", "published")} | {
            "result": on_front.index(True) if any(on_front) else self._outcome(packer, plan, plan.result),
            "front": plan.front and self._outcome(packer, plan, plan.front),
            "data_before": plan.data_before and packer.dataset(plan.data_before),
        }

    def _outcome(self, packer: Packer, plan: DeskPlan, outcome: Result | Front) -> str:
        """Each outcome is encoded once, however often the desk is saved."""
        if (key := (plan.id, id(outcome))) not in self._packed:
            own = Packer()
            digest = own.work(Work(plan.dataset, None, plan.options, outcome))
            self._packed[key] = (outcome, digest, own.parts)
        _, digest, parts = self._packed[key]
        packer.parts |= parts
        return digest


def _pack_copy(packer: Packer, copy: WorkingCopy) -> Json:
    plant, review = copy.plant, copy.review
    return {
        "plant": [plant.id, plant.name, plant.revision, plant.used.isoformat(), plant.in_force],
        "shared": packer.dataset(copy.shared),
        "dataset": packer.dataset(copy.dataset),
        "behind": copy.behind,
        "files": sorted(review.files),
        "warnings": [stored.finding_to_json(each) for each in sorted(review.warnings, key=str)],
        "old_start": review.old_start,
    }


def _unpack(unpacker: PartsUnpacker, document: Json) -> Desk:
    work = unpacker.work(document["work"])
    copies = [_unpack_copy(unpacker, entry) for entry in document["copies"]]
    plans = [plan for entry in document["plans"] if (plan := _unpack_plan(unpacker, entry))]
    scenario, options = work.scenario or Scenario(), work.options or Options()
    journals = [Journal.from_json(entry) for entry in document.get("journals", ())]
    return Desk(
        work.dataset, scenario, options, document["plant"], copies, plans, document["shown"], journals
    )


def _unpack_copy(unpacker: PartsUnpacker, entry: Json) -> WorkingCopy:
    plant_id, name, revision, used, in_force = entry["plant"]
    warnings = set(map(stored.finding_from_json, entry["warnings"]))
    return WorkingCopy(
        Plant(plant_id, name, revision, datetime.fromisoformat(used), in_force),
        unpacker.dataset(entry["shared"]),
        unpacker.dataset(entry["dataset"]),
        entry["behind"],
        Review(set(map(tuple, entry["files"])), warnings, entry["old_start"]),
    )


def _unpack_plan(unpacker: PartsUnpacker, entry: Json) -> DeskPlan | None:
    """None for a plan that can't be opened, which must not cost the planner the rest of the desk."""
    try:
        work = unpacker.work_in(entry["front"] or entry["result"])
        front = work.outcome if isinstance(work.outcome, Front) else None
        result = work.outcome
        if front is not None:
            picked = entry["result"]
            result = front.plans[picked] if isinstance(picked, int) else unpacker.work_in(picked).outcome
    except InputError:
        return None
    assert isinstance(result, Result)
    return DeskPlan(
        dataset=work.dataset,
        problem=unpacker.problem(work.dataset),
        options=work.options or Options(),
        result=result,
        front=front,
        data_before=entry["data_before"] and unpacker.dataset(entry["data_before"]),
        **{name: entry[name] for name in ("id", "label", "parent", "plant", "published")},
    )


def _delete_unused(database: sqlite3.Connection) -> None:
    oldest = (now() - timedelta(days=KEPT_DAYS)).isoformat()
    desks = database.execute("SELECT browser, seen FROM desks ORDER BY seen DESC, rowid DESC").fetchall()
    for place, (browser, seen) in enumerate(desks):
        if place >= MOST_DESKS or seen < oldest:
            database.execute("DELETE FROM desks WHERE browser = ?", (browser,))
            hold(database, f"desk {browser}", {})
