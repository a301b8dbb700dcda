"""Saved work, shared by everyone on a server: data sets, scenarios, plans, fronts and sweeps, by name."""

import json
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from floor2door.model import InputError
from floor2door.runs.storage.database import StoreError, now, store_path, transaction
from floor2door.runs.storage.names import free_name, tidy_name
from floor2door.runs.storage.work import Kind, Unpacker, Work, work_to_json

BUNDLE_MARK = "floor2door saved work"
BUNDLE_FORMAT = 1


@dataclass(frozen=True, slots=True)
class Item:
    """An entry in the list of saved work."""

    id: int
    kind: Kind
    name: str
    saved: datetime
    facts: dict[str, Any]
    """See `Work.facts`."""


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
        return self._add([(name, now(), work)])[0]

    def load(self, item_id: int) -> Work:
        with transaction(self.path) as database:
            _, document = _find(database, item_id)
        return Unpacker().work(_parse(document, "The saved item is damaged. Restore it from an export."))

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
            return _insert(database, item.kind, item.name, now(), item.facts, document)

    def delete(self, item_ids: Iterable[int]) -> None:
        with transaction(self.path, write=True) as database:
            database.executemany("DELETE FROM items WHERE id = ?", [(item_id,) for item_id in item_ids])

    def export(self, item_ids: Iterable[int]) -> bytes:
        """One JSON file that holds these items whole."""
        with transaction(self.path) as database:
            found = [_find(database, item_id) for item_id in item_ids]
        items = [
            {
                "name": item.name,
                "saved": item.saved.isoformat(),
                "work": _parse(text, f"{item.name} is damaged."),
            }
            for item, text in found
        ]
        return json.dumps({"file": BUNDLE_MARK, "format": BUNDLE_FORMAT, "items": items}).encode()

    def import_(self, content: bytes) -> list[Item]:
        """Add every item of an exported file, or none if any of them can't be opened."""
        foreign = "This is not a file of saved work. Choose one made with Export on the Saved work page."
        bundle = _parse(content, foreign)
        match bundle:
            case {"file": mark, "format": int(version)} if mark == BUNDLE_MARK and version > BUNDLE_FORMAT:
                raise InputError(f"This file was made by a newer Floor2Door (format {version}). Update it.")
            case {"file": mark, "format": int(), "items": list(entries)} if mark == BUNDLE_MARK:
                return self._add([_entry(number, entry) for number, entry in enumerate(entries, 1)])
        raise InputError(foreign)

    def _add(self, entries: list[tuple[str, datetime, Work]]) -> list[Item]:
        # Worked out first, so that other planners don't wait for the lock meanwhile.
        rows = [
            (work.kind, tidy_name(name), saved, work.facts(), json.dumps(work_to_json(work)))
            for name, saved, work in entries
        ]
        with transaction(self.path, write=True) as database:
            return [_insert(database, *row) for row in rows]


def _entry(number: int, entry: object) -> tuple[str, datetime, Work]:
    try:
        match entry:
            case {"name": str(name), "saved": str(saved), "work": document}:
                return (
                    tidy_name(name),
                    datetime.fromisoformat(saved).astimezone(UTC),
                    Unpacker().work(document),
                )
        raise InputError("It lacks its name, date or content.")
    except (ValueError, OverflowError) as error:
        raise InputError(f"Nothing was imported, because item {number} can't be opened. {error}") from error


def _parse(text: str | bytes, complaint: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(complaint) from error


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


def _insert(
    database: sqlite3.Connection, kind: Kind, name: str, saved: datetime, facts: dict[str, Any], document: str
) -> Item:
    name = _free_name(database, kind, name)
    cursor = database.execute(
        "INSERT INTO items (kind, name, saved, facts, document) VALUES (?, ?, ?, ?, ?)",
        (kind, name, saved.isoformat(), json.dumps(facts), document),
    )
    return Item(cursor.lastrowid or 0, kind, name, saved, facts)
