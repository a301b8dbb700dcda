"""Carries what the planner typed into one table over to its next export.

Three versions are compared: the last export, the same with the planner's edits, and the new export. An edit
stays for as long as the export says what it said when the edit was made.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from floor2door.tables.dataset import Dataset
from floor2door.tables.table import Table
from floor2door.tables.versions.sheet import Cells, Sheet, matches

_PLACE = ("postcode", "town", "region", "country", "lat", "lon", "x", "y")
_WHO = ("customer", "site", "address")
Door = tuple[tuple[str, str], ...]
"""A customer and place, as an export gives them."""


@dataclass(frozen=True)
class Cell:
    """A cell of the new export that differs from the planner's table."""

    row: int
    """Its index in the new export."""
    column: str
    typed: str
    """What the planner's table has."""
    exported: str
    """What the last export had."""
    new: str


@dataclass
class Carried:
    """One table of the new export, with the planner's edits. Rows are given by their index."""

    old: Sheet
    """As the planner had it."""
    new: Sheet
    exported: dict[int, Cells] = field(default_factory=dict)
    """The rows of `old` as the last export had them."""
    same_row: dict[int, int] = field(default_factory=dict)
    """From `old` to `new`."""
    changed: list[Cell] = field(default_factory=list)
    kept: list[Cell] = field(default_factory=list)
    """Corrections that stay."""
    overruled: list[Cell] = field(default_factory=list)
    """Corrections that end, because the export has changed that cell. They are in `changed` too."""
    typed: list[int] = field(default_factory=list)
    """Rows of `old` that no export has had, and that stay."""
    gone: list[int] = field(default_factory=list)
    """Rows of `old` that the export no longer has."""
    deleted: set[int] = field(default_factory=set)
    """Rows of `new` that the planner deleted, and that are unchanged since."""
    moved: dict[Door, Cells] = field(default_factory=dict)
    """The corrected cells of customers' places."""

    def is_edited(self, index: int) -> bool:
        return _differs(self.old.rows[index], self.exported.get(index, {}))


def carried(before: Dataset, after: Dataset, name: str) -> Carried:
    """`after` has the new export in place of the table."""
    exported = Sheet({**before.tables, name: _last_export(before, name)}, name)
    found = Carried(Sheet(before.tables, name), Sheet(after.tables, name))
    origin, successor = matches(found.old, exported), matches(exported, found.new)
    found.same_row = {index: successor[row] for index, row in origin.items() if row in successor}
    found.gone = [index for index, row in origin.items() if row not in successor]
    found.exported = {index: exported.rows[row] for index, row in origin.items()}
    _add_typed_rows(found, exported, [index for index in range(len(found.old.rows)) if index not in origin])
    for row in successor.keys() - set(origin.values()):
        if not _differs(exported.rows[row], found.new.rows[successor[row]], shared_only=True):
            found.deleted.add(successor[row])
    found.deleted -= set(found.same_row.values())
    # The set-up steps may have added columns to the new export already.
    upload = after.as_uploaded.get(name, after.tables[name])
    given = found.new.fields.keys() - (after.tables[name].columns - upload.columns)
    for index, row in sorted(found.same_row.items(), key=lambda pair: pair[1]):
        _compare(found, found.old.rows[index], found.exported.get(index), row, given)
    if name == "orders":
        _carry_places(found, before)
    return found


def corrected_table(found: Carried, stays: Iterable[int]) -> Table:
    """The new export with the edits that stay, and with these of the gone rows."""
    cells: dict[int, dict[str, str]] = {}
    for cell in found.kept:
        cells.setdefault(cell.row, {})[cell.column] = cell.typed
    added = [found.old.rows[index] for index in sorted([*found.typed, *stays])]
    return found.new.changed(cells, added, found.deleted, found.old)


def _last_export(before: Dataset, name: str) -> Table:
    """With its headings read as they are now, since one may have been explained after the first edit."""
    if (table := before.as_uploaded.get(name)) is None:
        return Table.from_rows(name, [])
    now = dict(zip(before.tables[name].headings, before.tables[name].fields, strict=True))
    pairs = enumerate(zip(table.headings, table.fields, strict=True))
    return table.with_fields({n: now[h] for n, (h, was) in pairs if now.get(h, was).column != was.column})


def _differs(first: Cells, second: Cells, *, shared_only: bool = False) -> bool:
    columns = first.keys() & second.keys() if shared_only else first.keys() | second.keys()
    return any(first.get(column, "") != second.get(column, "") for column in columns)


def _add_typed_rows(found: Carried, exported: Sheet, typed: list[int]) -> None:
    """An order that was typed in stays until an export has it. So does a line that was added to an order."""
    taken = set(found.same_row.values())
    arrived = {index: row for index, row in matches(found.old, found.new, typed).items() if row not in taken}
    found.same_row |= arrived
    last, now = exported.groups(), found.new.groups()
    has_plant = any(row.get("role") == "plant" for row in found.new.rows)
    for index in (index for index in typed if index not in arrived):
        group = found.old.group(index)
        if (group in last) != (group in now):
            found.gone.append(index)
        elif not (has_plant and found.old.rows[index].get("role") == "plant"):
            found.typed.append(index)


def _compare(found: Carried, own: Cells, last: Cells | None, row: int, given: set[str]) -> None:
    """`last` is None for a row that was typed in. `given` holds the columns of the new export's file."""
    for column, typed in own.items():
        cell = Cell(row, column, typed, (last or {}).get(column, ""), found.new.rows[row].get(column, ""))
        if cell.typed == cell.new:
            continue
        is_correction = cell.typed != cell.exported
        if is_correction and (column not in given or cell.new == cell.exported):
            found.kept.append(cell)
        elif column in given:
            found.changed.append(cell)
            if is_correction and last is not None:
                found.overruled.append(cell)


def _carry_places(found: Carried, before: Dataset) -> None:
    """A place corrected in an order's row holds for that customer's later orders to the same address."""
    rows = [(exported, found.old.rows[index]) for index, exported in found.exported.items()]
    found.moved = {tuple(door.items()): cells for door, cells in before.moved}
    for exported, _ in rows:
        found.moved.pop(_door(exported), None)
    found.moved |= dict(_corrected_doors(rows))
    old_orders = set(found.same_row.values())
    for index, row in enumerate(found.new.rows):
        if index not in old_orders:
            for column, text in found.moved.get(_door(row), {}).items():
                found.kept.append(Cell(index, column, text, row.get(column, ""), row.get(column, "")))


def _corrected_doors(rows: list[tuple[Cells, Cells]]) -> Iterator[tuple[Door, Cells]]:
    """An order that was sent to another address or customer says nothing about the first one's place."""
    for exported, own in rows:
        who = [exported.get(column, "") for column in _WHO]
        cells = {c: own.get(c, "") for c in _PLACE if own.get(c, "") != exported.get(c, "")}
        if cells and any(who) and who == [own.get(column, "") for column in _WHO]:
            yield _door(exported), cells


def _door(row: Cells) -> Door:
    return tuple((column, row[column]) for column in (*_WHO, *_PLACE) if row.get(column))
