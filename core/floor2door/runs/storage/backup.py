"""Saved items and plants as one zip of JSON files, to keep as a backup or to import elsewhere."""

import hashlib
import io
import json
import sqlite3
import zipfile
import zlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from floor2door.model import InputError
from floor2door.runs.storage import pieces
from floor2door.runs.storage.database import clear_emptied, store_path, transaction
from floor2door.runs.storage.names import tidy_name
from floor2door.runs.storage.parts import Packer, PartsUnpacker, held_by
from floor2door.runs.storage.plants import (
    PackedPlan,
    insert_plant,
    insert_published,
    pack_plant,
    unpack_plant,
)
from floor2door.runs.storage.store import PackedItem, insert_item
from floor2door.runs.storage.work import Json, Unpacker
from floor2door.tables import limits, stored

T = TypeVar("T")
MARK = "floor2door saved work"
FORMAT = 2
"""Format 1 is a single JSON file with the items in it."""
_INDEX = "backup.json"
_LARGEST_MEMBER = 4 * limits.UNPACKED_BYTES
"""One item or table. This is more than the largest data set that can be read takes as JSON."""
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_FOREIGN = "This is not a file of saved work. Choose one made with Export on the Saved work page."


@dataclass
class Imported:
    items: list[str] = field(default_factory=list)
    plants: list[str] = field(default_factory=list)
    """Like the items, by the names that they were given."""
    published: int = 0
    left_out: list[str] = field(default_factory=list)
    """A sentence for each thing in the file that could not be opened."""


@dataclass(frozen=True)
class _PackedPlant:
    name: str
    used: datetime
    document: Json
    parts: dict[str, bytes]
    plans: list[PackedPlan]


class Backups:
    """Importing never overwrites: a name that is taken gets a number."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = store_path(folder)

    def may_need_pieces(self) -> bool:
        """Whether an export could be too large to upload in one file. None is twice the size of the store."""
        try:
            return self.path.stat().st_size > pieces.LARGEST / 2
        except OSError:
            return False

    def export(self, item_ids: Iterable[int] = (), plant_ids: Iterable[int] = ()) -> bytes:
        """These items, and these plants with their published plans. Deleted ones are passed over."""
        parts: dict[str, bytes] = {}
        with transaction(self.path) as database:
            query = "SELECT name, saved, document FROM items WHERE id = ?"
            items = [row for item_id in item_ids for row in database.execute(query, (item_id,))]
            plants = [entry for plant_id in plant_ids if (entry := _plant_entry(database, plant_id, parts))]
        entries = [{"name": name, "saved": saved} for name, saved, _ in items]
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            index = {"file": MARK, "format": FORMAT, "items": entries, "plants": plants}
            archive.writestr(_INDEX, json.dumps(index))
            for number, (_, _, document) in enumerate(items, 1):
                archive.writestr(f"items/{number}.json", document)
            for digest, part in parts.items():
                # A damaged part is left out, and the import names what it belonged to.
                with suppress(zlib.error):
                    archive.writestr(f"parts/{digest}.json", zlib.decompress(part))
        return content.getvalue()

    def import_(self, *files: bytes) -> Imported:
        """Add what exported files hold, in one transaction. A file that was cut up needs all its pieces."""
        imported, items, plants = Imported(), list[PackedItem](), list[_PackedPlant]()
        for content in pieces.joined(files):
            if content.startswith(b"PK"):
                _read_archive(content, items, plants, imported.left_out)
            else:
                items += _read_format_1(content)
        with transaction(self.path, write=True) as database:
            imported.items = [insert_item(database, item).name for item in items]
            for each in plants:
                plant = insert_plant(database, each.name, each.used, each.document, each.parts)
                for plan in each.plans:
                    insert_published(database, plant.id, plan)
                imported.plants.append(plant.name)
                imported.published += len(each.plans)
            if items or plants:
                clear_emptied(database)
        return imported


def _plant_entry(database: sqlite3.Connection, plant_id: int, parts: dict[str, bytes]) -> Json | None:
    """Adds the parts that the entry refers to."""
    row = database.execute("SELECT name, used, document FROM plants WHERE id = ?", (plant_id,)).fetchone()
    if row is None:
        return None
    parts |= held_by(database, f"plant {plant_id}")
    plans, query = [], "SELECT id, label, published, digest FROM published WHERE plant = ? ORDER BY id"
    for plan_id, label, published, digest in database.execute(query, (plant_id,)):
        parts |= held_by(database, f"published {plan_id}")
        plans.append({"name": label, "published": published, "work": digest})
    return {"name": row[0], "used": row[1], "data": json.loads(row[2]), "plans": plans}


def _index(content: bytes) -> Json:
    try:
        index = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(_FOREIGN) from error
    match index:
        case {"file": mark, "format": int(version)} if mark == MARK and version > FORMAT:
            raise InputError(f"This file was made by a newer Floor2Door (format {version}). Update it.")
        case {"file": mark, "format": int(), "items": list()} if mark == MARK:
            return dict(index)
    raise InputError(_FOREIGN)


def _read_format_1(content: bytes) -> list[PackedItem]:
    """Such a file has no checksums, so any damage in it puts the rest in doubt."""
    items = []
    for number, entry in enumerate(_index(content)["items"], 1):
        try:
            with stored.refusing_damage("item"):
                items.append(_item(entry, entry["work"]))
        except InputError as error:
            raise InputError(
                f"Nothing was imported, because item {number} can't be opened. {error}"
            ) from error
    return items


def _read_archive(
    content: bytes, items: list[PackedItem], plants: list[_PackedPlant], faults: list[str]
) -> None:
    """One thing that can't be opened must not keep the rest of a backup from being restored."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _ZIP_ERRORS as error:
        raise InputError(
            "This zip is cut short or damaged. Export it again, or use an older backup."
        ) from error
    if _INDEX not in archive.namelist():
        raise InputError(_FOREIGN)
    index = _index(_member(archive, _INDEX))
    with stored.refusing_damage("backup"):
        for number, entry in enumerate(index["items"], 1):
            items += _or_fault(entry, faults, partial(_archived_item, archive, number))
        for entry in index["plants"]:
            plants += _or_fault(entry, faults, partial(_plant, archive, faults))


def _or_fault(entry: Any, faults: list[str], read: Callable[[Json], T]) -> Sequence[T]:
    try:
        with stored.refusing_damage("item"):
            return [read(entry)]
    except InputError as error:
        faults.append(f"{entry['name']}: {error}")
        return []


def _archived_item(archive: zipfile.ZipFile, number: int, entry: Json) -> PackedItem:
    return _item(entry, json.loads(_member(archive, f"items/{number}.json")))


def _item(entry: Json, document: object) -> PackedItem:
    return PackedItem.of(entry["name"], Unpacker().work(document), _moment(entry["saved"]))


def _plant(archive: zipfile.ZipFile, faults: list[str], entry: Json) -> _PackedPlant:
    packer = Packer()
    document = pack_plant(packer, unpack_plant(PartsUnpacker(partial(_part, archive)), entry["data"]))
    plans = [plan for each in entry["plans"] for plan in _or_fault(each, faults, partial(_plan, archive))]
    return _PackedPlant(tidy_name(entry["name"]), _moment(entry["used"]), document, packer.parts, plans)


def _plan(archive: zipfile.ZipFile, entry: Json) -> PackedPlan:
    unpacker = PartsUnpacker(partial(_part, archive))
    work = unpacker.work_in(entry["work"])
    return PackedPlan.of(entry["name"], work, unpacker.problem(work.dataset), _moment(entry["published"]))


def _part(archive: zipfile.ZipFile, digest: str) -> bytes | None:
    text = _member(archive, f"parts/{digest}.json")
    return zlib.compress(text, 1) if hashlib.sha256(text).hexdigest() == digest else None


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    try:
        if archive.getinfo(name).file_size > _LARGEST_MEMBER:
            raise InputError(f"{name} in the zip is larger than anything that Floor2Door exports.")
        return archive.read(name)
    except (KeyError, *_ZIP_ERRORS) as error:
        raise InputError("Part of the zip is missing or damaged. Use an older backup.") from error


def _moment(text: str) -> datetime:
    return datetime.fromisoformat(text).astimezone(UTC)
