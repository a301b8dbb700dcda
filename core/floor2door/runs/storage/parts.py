"""Tables and plans as compressed JSON, each stored once under the digest of its content.

So an edit writes only the table that it changed, and a year of plans shares one travel table. A plant, a
published plan or a desk holds the parts that it refers to, and a part that nobody holds is deleted.
"""

import hashlib
import json
import sqlite3
import weakref
import zlib
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from floor2door.runs.storage.database import StoreError
from floor2door.runs.storage.work import Json, Unpacker, Work, work_to_json
from floor2door.tables import Dataset, Table, stored

_DAMAGED = "Part of the saved work is missing or damaged. Restore it from a backup."


class Part(NamedTuple):
    digest: str
    content: bytes


_part_of_table: dict[int, Part] = {}
"""By the identity of each table in memory, so that an unchanged table is never encoded again."""
_table_of_digest: weakref.WeakValueDictionary[str, Table] = weakref.WeakValueDictionary()


def part_of(document: Json) -> Part:
    text = json.dumps(document, separators=(",", ":")).encode()
    return Part(hashlib.sha256(text).hexdigest(), zlib.compress(text, 1))


def _remember(table: Table, part: Part) -> None:
    _part_of_table[id(table)] = part
    _table_of_digest[part.digest] = table
    weakref.finalize(table, _part_of_table.pop, id(table), None)


class Packer:
    """Writes documents that refer to parts, and collects those parts."""

    def __init__(self) -> None:
        self.parts: dict[str, bytes] = {}

    def dataset(self, dataset: Dataset) -> Json:
        return stored.dump(dataset, self._table)

    def work(self, work: Work) -> str:
        return self._add(part_of(work_to_json(work, self.dataset)))

    def _table(self, table: Table) -> str:
        if id(table) not in _part_of_table:
            _remember(table, part_of(stored.table_to_json(table)))
        return self._add(_part_of_table[id(table)])

    def _add(self, part: Part) -> str:
        self.parts[part.digest] = part.content
        return part.digest


class PartsUnpacker(Unpacker):
    """Reads what a `Packer` wrote. `fetch` gives the content of a part, or None."""

    def __init__(self, fetch: Callable[[str], bytes | None]) -> None:
        super().__init__(self._table_in)
        self._fetch = fetch

    def work_in(self, digest: str) -> Work:
        return self.work(_decoded(self._fetch(digest)))

    def _table_in(self, digest: str) -> Table:
        if (table := _table_of_digest.get(digest)) is None:
            content = self._fetch(digest)
            table = stored.table_from_json(_decoded(content))
            _remember(table, Part(digest, content or b""))
        return table


def _decoded(content: bytes | None) -> Any:
    try:
        return json.loads(zlib.decompress(content or b""))
    except (zlib.error, ValueError, RecursionError) as error:
        raise StoreError(_DAMAGED) from error


def held_by(database: sqlite3.Connection, owner: str) -> dict[str, bytes]:
    """An owner's parts. They are unpacked after the transaction, so that nobody waits for that."""
    query = "SELECT digest, content FROM holds JOIN parts USING (digest) WHERE owner = ?"
    return dict(database.execute(query, (owner,)))


def hold(database: sqlite3.Connection, owner: str, parts: dict[str, bytes]) -> None:
    """Store these parts for an owner, in place of those that it held before."""
    before = {row[0] for row in database.execute("SELECT digest FROM holds WHERE owner = ?", (owner,))}
    for digest in parts.keys() - before:
        database.execute("INSERT OR IGNORE INTO parts VALUES (?, ?)", (digest, parts[digest]))
        database.execute("INSERT INTO holds VALUES (?, ?)", (owner, digest))
    _release(database, owner, before - parts.keys())


def _release(database: sqlite3.Connection, owner: str, digests: Iterable[str]) -> None:
    for digest in digests:
        database.execute("DELETE FROM holds WHERE owner = ? AND digest = ?", (owner, digest))
        if database.execute("SELECT 1 FROM holds WHERE digest = ?", (digest,)).fetchone() is None:
            database.execute("DELETE FROM parts WHERE digest = ?", (digest,))
