"""Saved work, shared by everyone on a server: data sets, scenarios, plans, fronts and sweeps, by name."""

import json
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from floor2door.model import InputError
from floor2door.runs.storage.database import StoreError, now, store_path, transaction
from floor2door.runs.storage.names import free_name, tidy_name
from floor2door.runs.storage.work import Kind, Unpacker, Work, work_to_json
from floor2door.tables import stored


@dataclass(frozen=True, slots=True)
class Item:
    """An entry in the list of saved work."""

    id: int
    kind: Kind
    name: str
    saved: datetime
    facts: dict[str, Any]
    """See `Work.facts`."""


@dataclass(frozen=True, slots=True)
class PackedItem:
    """An item that is ready to be stored."""

    kind: Kind
    name: str
    saved: datetime
    facts: dict[str, Any]
    document: str

    @classmethod
    def of(cls, name: str, work: Work, saved: datetime) -> "PackedItem":
        return cls(work.kind, tidy_name(name), saved, work.facts(), json.dumps(work_to_json(work)))


class Store:
    """Saving never overwrites: a name that is taken gets a number. Every method raises only `InputError`."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = store_path(folder)

    def items(self) -> list[Item]:
        """Newest first."""
        with transaction(self.path) as database:
            rows = database.execute(
                "SELECT id, kind, name, saved, facts FROM items ORDER BY saved DESC, id DESC"
            )
            return [_item(*row) for row in rows]

    def save(self, name: str, work: Work) -> Item:
        # Packed first, so that other planners don't wait for the lock meanwhile.
        item = PackedItem.of(name, work, now())
        with transaction(self.path, write=True) as database:
            return insert_item(database, item)

    def load(self, item_id: int) -> Work:
        with transaction(self.path) as database:
            _, document = _find(database, item_id)
        with stored.refusing_damage("item"):
            return Unpacker().work(json.loads(document))

    def rename(self, item_id: int, name: str) -> None:
        name = tidy_name(name)
        with transaction(self.path, write=True) as database:
            item, _ = _find(database, item_id)
            if name != item.name and _free_name(database, item.kind, name) != name:
                raise InputError(f"The name {name!r} is taken. Choose another.")
            database.execute("UPDATE items SET name = ? WHERE id = ?", (name, item_id))

    def copy(self, item_id: int) -> Item:
        with transaction(self.path, write=True) as database:
            item, document = _find(database, item_id)
            return insert_item(database, PackedItem(item.kind, item.name, now(), item.facts, document))

    def delete(self, item_ids: Iterable[int]) -> None:
        with transaction(self.path, write=True) as database:
            database.executemany("DELETE FROM items WHERE id = ?", [(item_id,) for item_id in item_ids])


def _item(item_id: int, kind: Kind, name: str, saved: str, facts: str) -> Item:
    return Item(item_id, kind, name, datetime.fromisoformat(saved), json.loads(facts))


def _find(database: sqlite3.Connection, item_id: int) -> tuple[Item, str]:
    query = "SELECT id, kind, name, saved, facts, document FROM items WHERE id = ?"
    row = database.execute(query, (item_id,)).fetchone()
    if row is None:
        raise StoreError("That item is no longer there. Somebody may have just deleted it.")
    return _item(*row[:-1]), row[-1]


def _free_name(database: sqlite3.Connection, kind: Kind, name: str) -> str:
    taken = {row[0] for row in database.execute("SELECT name FROM items WHERE kind = ?", (kind,))}
    return free_name(name, taken)


def insert_item(database: sqlite3.Connection, item: PackedItem) -> Item:
    name = _free_name(database, item.kind, item.name)
    cursor = database.execute(
        "INSERT INTO items (kind, name, saved, facts, document) VALUES (?, ?, ?, ?, ?)",
        (item.kind, name, item.saved.isoformat(), json.dumps(item.facts), item.document),
    )
    return Item(cursor.lastrowid or 0, item.kind, name, item.saved, item.facts)
