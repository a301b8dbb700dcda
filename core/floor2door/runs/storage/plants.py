"""Named plants and their published plans, shared by everyone on a server."""

import json
import secrets
import sqlite3
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from floor2door.model import InputError, Problem, Result
from floor2door.runs.storage.database import StoreError, now, store_path, transaction
from floor2door.runs.storage.names import LONGEST_NAME, free_name, tidy_name
from floor2door.runs.storage.parts import Packer, PartsUnpacker, held_by, hold
from floor2door.runs.storage.work import Json, Work
from floor2door.tables import Dataset, stored

_PLANTS = """SELECT id, name, revision, used, (SELECT max(id) FROM published WHERE plant = plants.id)
    FROM plants"""


class PlantGone(StoreError):
    def __init__(self) -> None:
        super().__init__("That plant is no longer there. Somebody may have just deleted it.")


@dataclass(frozen=True, slots=True)
class Plant:
    id: int
    name: str
    revision: int
    """Rises with each change of its data."""
    used: datetime
    in_force: int | None
    """The id of the plan that was published last."""


@dataclass(frozen=True, slots=True)
class PlantData:
    shared: Dataset
    """The plant's tables, with the orders that were published last or else its first orders."""
    latest: Dataset
    """The same plant with the orders that were worked on last, in any browser."""


@dataclass(frozen=True, slots=True)
class Published:
    """An entry in a plant's list of published plans."""

    id: int
    plant: int
    label: str
    published: datetime
    facts: dict[str, Any]
    """See `Work.facts`."""


@dataclass(frozen=True, slots=True)
class PackedPlan:
    """A published plan that is ready to be stored."""

    label: str
    published: datetime
    facts: Json
    digest: str
    parts: dict[str, bytes]

    @classmethod
    def of(cls, label: str, work: Work, problem: Problem, published: datetime) -> "PackedPlan":
        if not isinstance(work.outcome, Result) or work.outcome.plan is None:
            raise InputError("There is no plan to publish.")
        label, packer = tidy_name(label.strip()[:LONGEST_NAME] or "Plan"), Packer()
        return cls(label, published, work.facts(problem), packer.work(work), packer.parts)


@dataclass(frozen=True, slots=True)
class Publication:
    """A plan that is about to be published, and the data that it was made for."""

    dataset: Dataset
    plan: PackedPlan

    @classmethod
    def of(cls, label: str, work: Work, problem: Problem) -> "Publication":
        result = work.outcome
        if isinstance(result, Result) and result.evaluation and not result.evaluation.valid:
            raise InputError("This plan breaks a rule, so it can't be published. Mend it, or solve again.")
        return cls(work.dataset, PackedPlan.of(label, work, problem, now()))


class Plants:
    """Every method raises only `InputError`. To edit a plant, use a `WorkingCopy`."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = store_path(folder)

    def all(self) -> list[Plant]:
        """The one that was used last comes first."""
        with transaction(self.path) as database:
            return [_plant(*row) for row in database.execute(f"{_PLANTS} ORDER BY used DESC")]

    def get(self, plant_id: int) -> Plant:
        with transaction(self.path) as database:
            return _find(database, plant_id)

    def create(self, name: str, dataset: Dataset) -> Plant:
        """A name that is taken gets a number."""
        name, packer = tidy_name(name), Packer()
        document = pack_plant(packer, PlantData(dataset, dataset))
        with transaction(self.path, write=True) as database:
            return insert_plant(database, name, datetime.now(UTC), document, packer.parts)

    def load(self, plant_id: int) -> tuple[Plant, PlantData]:
        with transaction(self.path) as database:
            plant, parts = _find(database, plant_id), held_by(database, f"plant {plant_id}")
            (text,) = database.execute("SELECT document FROM plants WHERE id = ?", (plant_id,)).fetchone()
        with stored.refusing_damage("plant"):
            return plant, unpack_plant(PartsUnpacker(parts.get), json.loads(text))

    def save(self, plant: Plant, data: PlantData, publication: Publication | None = None) -> Plant | None:
        """Store a plant's next revision, with a new plan in force if one is given.

        If somebody else has saved the plant since it was loaded, nothing changes and None is returned.
        """
        packer = Packer()
        document = json.dumps(pack_plant(packer, data))
        with transaction(self.path, write=True) as database:
            if _find(database, plant.id).revision != plant.revision:
                return None
            database.execute(
                "UPDATE plants SET revision = revision + 1, used = ?, document = ? WHERE id = ?",
                (datetime.now(UTC).isoformat(), document, plant.id),
            )
            hold(database, f"plant {plant.id}", packer.parts)
            if publication is not None:
                insert_published(database, plant.id, publication.plan)
            return _find(database, plant.id)

    def mark_used(self, plant_id: int) -> None:
        with transaction(self.path, write=True) as database:
            used = datetime.now(UTC).isoformat()
            database.execute("UPDATE plants SET used = ? WHERE id = ?", (used, plant_id))

    def rename(self, plant_id: int, name: str) -> None:
        name = tidy_name(name)
        with transaction(self.path, write=True) as database:
            if name != _find(database, plant_id).name and name in _names(database):
                raise InputError(f"The name {name!r} is taken. Choose another.")
            database.execute("UPDATE plants SET name = ? WHERE id = ?", (name, plant_id))

    def delete(self, plant_id: int) -> None:
        """Its published plans go with it."""
        with transaction(self.path, write=True) as database:
            for published in _published(database, plant_id):
                _delete_published(database, published.id)
            database.execute("DELETE FROM plants WHERE id = ?", (plant_id,))
            hold(database, f"plant {plant_id}", {})

    def published(self, plant_id: int) -> list[Published]:
        """The plan in force, and then the earlier ones from the newest to the oldest."""
        with transaction(self.path) as database:
            return _published(database, plant_id)

    def plan(self, published: Published) -> tuple[Work, Problem]:
        """A published plan with the data that it was made for, and that data's problem."""
        with transaction(self.path) as database:
            row = database.execute("SELECT digest FROM published WHERE id = ?", (published.id,)).fetchone()
            unpacker = PartsUnpacker(held_by(database, f"published {published.id}").get)
        if row is None:
            raise StoreError("That plan is no longer there. Somebody may have just deleted it.")
        work = unpacker.work_in(row[0])
        return work, unpacker.problem(work.dataset)

    def delete_plan(self, published: Published) -> None:
        """If it was in force, the plan that was published before it is in force again."""
        with transaction(self.path, write=True) as database:
            _delete_published(database, published.id)


def pack_plant(packer: Packer, data: PlantData) -> Json:
    return {"shared": packer.dataset(data.shared), "latest": packer.dataset(data.latest)}


def unpack_plant(unpacker: PartsUnpacker, document: Json) -> PlantData:
    return PlantData(unpacker.dataset(document["shared"]), unpacker.dataset(document["latest"]))


def insert_plant(
    database: sqlite3.Connection, name: str, used: datetime, document: Json, parts: dict[str, bytes]
) -> Plant:
    # A browser may remember an id for longer than the file lasts, so ids are drawn and not counted.
    plant = Plant(secrets.randbits(52) + 1, free_name(name, _names(database)), 1, used, None)
    row = (plant.id, plant.name, plant.revision, used.isoformat(), json.dumps(document))
    database.execute("INSERT INTO plants VALUES (?, ?, ?, ?, ?)", row)
    hold(database, f"plant {plant.id}", parts)
    return plant


def insert_published(database: sqlite3.Connection, plant_id: int, plan: PackedPlan) -> None:
    cursor = database.execute(
        "INSERT INTO published (plant, label, published, facts, digest) VALUES (?, ?, ?, ?, ?)",
        (plant_id, plan.label, plan.published.isoformat(), json.dumps(plan.facts), plan.digest),
    )
    hold(database, f"published {cursor.lastrowid}", plan.parts)


def _plant(plant_id: int, name: str, revision: int, used: str, in_force: int | None) -> Plant:
    return Plant(plant_id, name, revision, datetime.fromisoformat(used), in_force)


def _find(database: sqlite3.Connection, plant_id: int) -> Plant:
    row = database.execute(f"{_PLANTS} WHERE id = ?", (plant_id,)).fetchone()
    if row is None:
        raise PlantGone
    return _plant(*row)


def _names(database: sqlite3.Connection) -> set[str]:
    return {row[0] for row in database.execute("SELECT name FROM plants")}


def _published(database: sqlite3.Connection, plant_id: int) -> list[Published]:
    query = "SELECT id, label, published, facts FROM published WHERE plant = ? ORDER BY id DESC"
    return [
        Published(plan_id, plant_id, label, datetime.fromisoformat(moment), json.loads(facts))
        for plan_id, label, moment, facts in database.execute(query, (plant_id,))
    ]


def _delete_published(database: sqlite3.Connection, published_id: int) -> None:
    database.execute("DELETE FROM published WHERE id = ?", (published_id,))
    hold(database, f"published {published_id}", {})
