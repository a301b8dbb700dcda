"""Takes a new export into a data set that has been set up, and says what is new, changed and gone.

Orders are named as in plans, so the lines of an order count one by one: `5001/1`, `5001/2`.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from floor2door.model import InputError
from floor2door.tables.assemble.lines import read_lines
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.typed import MergedRow
from floor2door.tables.dataset import CORRECTABLE, EXPORTED, Dataset
from floor2door.tables.mapping import ColumnMapping
from floor2door.tables.read import Source, read_dataset
from floor2door.tables.recognise.columns import settled_fields
from floor2door.tables.recognise.headings import target_of
from floor2door.tables.setup.form import with_renamed
from floor2door.tables.setup.next_day import lost_columns, with_answers, with_corrected_places
from floor2door.tables.versions.combine import combined
from floor2door.tables.versions.corrections import Carried, Cell, carried, corrected_table
from floor2door.tables.versions.day import with_tables
from floor2door.tables.versions.sheet import Sheet

Place = tuple[str, int]
"""A table, and the index of a row in it."""
ABOUT_ORDERS = ("progress", "pins", "operations")


@dataclass(frozen=True)
class Change:
    """A cell that the new export changed. Its values are in the schema's spelling."""

    table: str
    row: str
    """The order or line. In the other tables, it is the site or the routing."""
    column: str
    """The schema's name, or the heading of a column that is not used."""
    heading: str
    old: str
    new: str


@dataclass(frozen=True)
class Correction:
    """A cell that the planner had typed over."""

    table: str
    row: str
    column: str
    heading: str
    typed: str
    exported: str
    """What the new export has."""


@dataclass(frozen=True)
class Merge:
    before: Dataset
    added: Dataset
    dataset: Dataset
    """The outcome. The gone orders are not in it, and neither are their progress and pins; see `keeping`."""
    new: tuple[str, ...] = ()
    gone: tuple[str, ...] = ()
    """By their names in `before`."""
    changed: tuple[Change, ...] = ()
    kept: tuple[Correction, ...] = ()
    """Corrections that stay."""
    overruled: tuple[Correction, ...] = ()
    """Corrections that end, because the export's own value has changed since they were made."""
    typed: tuple[str, ...] = ()
    """Orders that were entered by hand and are not in the export. They stay."""
    deleted: tuple[str, ...] = ()
    """Orders that were deleted by hand and are unchanged in the export. They stay out."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The new name of each line whose name changed, as when it is the last one left of its order."""
    new_columns: tuple[str, ...] = ()
    lost_columns: tuple[str, ...] = ()
    """The headings of what the old orders gave for the plan and the new ones don't."""

    @property
    def changed_orders(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.row for each in self.changed if each.table in EXPORTED))

    def keeping(self, gone: Collection[str]) -> "Merge":
        """The same merge with these gone orders still in the data. They are gone again at the next one."""
        return merge_export(self.before, self.added, gone)

    def undone(self, dataset: Dataset) -> Dataset:
        """A later version of the outcome with the old orders back. Other changes to it stay."""
        return combined(with_tables(self.dataset, dataset, EXPORTED), self.before, dataset)[0]


def read_export(dataset: Dataset, source: Source) -> Dataset:
    """The orders in some files, with their lines and steps. Headings keep their last meaning."""
    added = as_orders(read_dataset(source))
    if "orders" not in added.tables:
        faults = " ".join(str(finding) for finding in added.findings[:3])
        raise InputError(f"No orders were found in this upload, so nothing was replaced. {faults}")
    known = {name: _meanings(dataset, added, name) for name in EXPORTED}
    if any(known.values()):
        files = {added.tables[name].file: name for name, columns in known.items() if columns}
        added = as_orders(read_dataset(source, ColumnMapping(files, known)))
    file = added.tables["orders"].file
    own = {n: t for n, t in added.tables.items() if n == "lines" or (t.file == file and n != "sites")}
    return Dataset(added.name, own)


def as_orders(added: Dataset) -> Dataset:
    """One file whose headings say nothing can only be the orders. Its columns are asked for next."""
    is_lone = not added.tables and len(added.others) == 1
    return added.with_mapping(added.others[0], "orders", {}) if is_lone else added


def is_next_export(dataset: Dataset, added: Dataset) -> bool:
    """Whether files hold only orders, under most of the headings that the last ones had."""
    if "orders" not in dataset.tables or "orders" not in added.tables:
        return False
    old, new = dataset.as_uploaded["orders"], added.tables["orders"]
    if any(name != "lines" and table.file != new.file for name, table in added.tables.items()):
        return False
    return 3 * len({*old.headings} & {*new.headings}) >= 2 * max(len(old.headings), len(new.headings))


def merge_export(before: Dataset, added: Dataset, keep: Collection[str] = ()) -> Merge:
    """`before` with the tables of `added`. The gone orders that are named in `keep` stay in the data."""
    dataset = before.updated_by(added)
    if not added.tables.get("orders") or not before.tables.get("orders"):
        return Merge(before, added, dataset)
    dataset = with_answers(before, dataset)
    names = [name for name in CORRECTABLE if name in added.tables and name in before.tables]
    found = {name: carried(before, dataset, name) for name in names if name in dataset.tables}
    old, fresh = line_names(before), line_names(dataset)
    dataset, places = _with_edits(dataset, found, _rows_to_keep(before, old, keep))
    new = line_names(dataset)
    successors = _successors(old, new, places, found)
    dataset = _without_gone(dataset, added, set(old.values()), successors)
    if "sites" not in added.tables:
        dataset = with_corrected_places(before, dataset)
    merge = Merge(before, added, dataset, lost_columns=tuple(lost_columns(before, dataset)))
    kept = {(name, index) for name, each in found.items() for index in each.gone} & places.keys()
    return _with_cells(_with_orders(merge, found, (old, fresh, new), successors, kept), found, fresh)


def _meanings(dataset: Dataset, added: Dataset, name: str) -> dict[str, str]:
    """The headings of a new table that the data set has settled on reading otherwise."""
    old, new = dataset.as_uploaded.get(name), added.tables.get(name)
    if old is None or new is None:
        return {}
    settled = {old.headings[n]: each for n, each in settled_fields(old).items()}
    now = dataset.tables[name]
    # A heading may have been explained after the first edit.
    for position, each in settled_fields(now).items():
        if (heading := now.headings[position]) in old.headings and heading != each.column:
            settled[heading] = each
    read = {new.headings[n]: each for n, each in settled_fields(new).items()}
    return {h: target_of(each) for h, each in settled.items() if h in new.headings and read.get(h) != each}


def line_names(dataset: Dataset) -> dict[Place, str]:
    """Each line's own row, with the line's name in plans."""
    rows = read_lines(Reader(dataset.tables)).rows
    own = {name: row.sources[0][0] if isinstance(row, MergedRow) else row for name, row in rows.items()}
    return {(row.typed.table.name, row.index): name for name, row in own.items()}


def _rows_to_keep(before: Dataset, names: Mapping[Place, str], keep: Collection[str]) -> set[Place]:
    """The rows of these lines, the rows of their orders, and their own steps."""
    wanted = set(keep)
    rows = {place for place, name in names.items() if wanted & {name, _order_in(before, place)}}
    orders = {_order_in(before, place) for place in rows}
    headers = {_order_in(before, place) for place in rows if place[0] == "lines"}
    for table, named in (("orders", headers), ("operations", orders | {names[place] for place in rows})):
        texts = before.tables[table].texts("order") if table in before.tables else ()
        rows |= {(table, index) for index, text in enumerate(texts) if text in named}
    return rows


def _order_in(dataset: Dataset, place: Place) -> str:
    return dataset.tables[place[0]].texts("order")[place[1]]


def _with_edits(
    dataset: Dataset, found: Mapping[str, Carried], keep: set[Place]
) -> tuple[Dataset, dict[Place, Place]]:
    """With the planner's edits, and where each old row that goes on has come to stand."""
    places: dict[Place, Place] = {}
    for name, each in found.items():
        # A site that was corrected waits for its customer's next order.
        stays = [n for n in each.gone if (name, n) in keep or (name == "sites" and each.is_edited(n))]
        upload = Sheet({**dataset.tables, name: dataset.as_uploaded[name]}, name) if stays else None
        dataset = dataset.with_table(corrected_table(each, stays))
        if upload is not None:
            rows = [each.exported.get(index, each.old.rows[index]) for index in stays]
            uploaded = {**dataset.uploaded, name: upload.changed({}, rows, (), each.old)}
            dataset = replace(dataset, uploaded=uploaded)
        left = [row for row in range(len(each.new.rows)) if row not in each.deleted]
        position = {row: index for index, row in enumerate(left)}
        places |= {(name, index): (name, position[row]) for index, row in each.same_row.items()}
        added = enumerate(sorted([*each.typed, *stays]), len(left))
        places |= {(name, index): (name, row) for row, index in added}
    moved = tuple((dict(door), cells) for door, cells in found["orders"].moved.items())
    return replace(dataset, moved=moved), places


def _successors(
    old: Mapping[Place, str], new: Mapping[Place, str], places: Mapping[Place, Place], found: Collection[str]
) -> dict[str, str]:
    """The new name of each old line that goes on."""
    successors = {name: new[places[at]] for at, name in old.items() if places.get(at) in new}
    # A line may have moved between the orders and the lines table, or be in a table that was not replaced.
    taken = set(successors.values())
    free = {name: at for at, name in new.items() if name not in taken}
    for at, name in old.items():
        if name not in successors and name in free and (at[0] not in found or free[name][0] != at[0]):
            successors[name] = name
    return successors


def _without_gone(dataset: Dataset, added: Dataset, old: set[str], successors: Mapping[str, str]) -> Dataset:
    """Other tables must not name an order that is gone, and must follow a line that is renamed."""
    gone = old - successors.keys()
    whole_orders = {name.rpartition("/")[0] for name in gone} - {"", *dataset.tables["orders"].texts("order")}
    gone |= whole_orders
    tables = [name for name in ABOUT_ORDERS if name in dataset.tables and name not in added.tables]
    for name in tables:
        if any(dropped := [text in gone for text in dataset.tables[name].texts("order")]):
            rest = dataset.tables[name].without(dropped)
            dataset = dataset.with_table(rest if len(rest) else name)
    renamed = {was: now for was, now in successors.items() if was != now}
    return with_renamed(dataset, renamed, dict.fromkeys(tables, "order"))


def _with_orders(
    merge: Merge,
    found: Mapping[str, Carried],
    names: tuple[dict[Place, str], ...],
    successors: Mapping[str, str],
    kept: set[Place],
) -> Merge:
    """`names` are those in the old data, in the bare export and in the outcome. `kept` are gone rows."""
    old, fresh, new = names
    typed = ((table, index) for table, each in found.items() for index in each.typed)
    deleted = ((table, index) for table, each in found.items() for index in sorted(each.deleted))
    going_on, orders = set(successors.values()), found["orders"]
    return replace(
        merge,
        new=tuple(name for name in new.values() if name not in going_on),
        gone=tuple(name for at, name in old.items() if name not in successors or at in kept),
        typed=tuple(old[at] for at in typed if at in old),
        deleted=tuple(fresh[at] for at in deleted if at in fresh),
        renamed={was: now for was, now in successors.items() if was != now},
        new_columns=tuple(orders.new.heading(c) for c in orders.new.fields if c not in orders.old.fields),
    )


def _with_cells(merge: Merge, found: Mapping[str, Carried], names: Mapping[Place, str]) -> Merge:
    def where(table: str, cell: Cell) -> tuple[str, str, str, str]:
        sheet = found[table].new
        row = names.get((table, cell.row)) or " ".join(filter(None, sheet.group(cell.row)))
        heading = (sheet if cell.column in sheet.fields else found[table].old).heading(cell.column)
        return table, row, cell.column, heading

    tables = found.items()
    return replace(
        merge,
        changed=tuple(Change(*where(t, c), c.typed, c.new) for t, each in tables for c in each.changed),
        kept=tuple(Correction(*where(t, c), c.typed, c.new) for t, each in tables for c in each.kept),
        overruled=tuple(
            Correction(*where(t, c), c.typed, c.new) for t, each in tables for c in each.overruled
        ),
    )
