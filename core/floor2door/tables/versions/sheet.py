"""A table as rows in the schema's spelling, and which rows of two such tables are the same."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from floor2door.tables.schema import SCHEMA
from floor2door.tables.table import Field, Table
from floor2door.tables.tidy import tidy

Cells = Mapping[str, str]
"""By the schema's column, or by the heading of a column that is not used."""

_GROUP = {"operations": ("order", "product")}
"""The columns that name what a row is about, where that is not just the first."""


class Sheet:
    """Two exports can be compared in this form even if their headings, units or date formats differ."""

    def __init__(self, tables: Mapping[str, Table], name: str) -> None:
        self.name = name
        self.typed = tables.get(name) or Table.from_rows(name, [])
        self._tidy = tidy(tables, name) if len(self.typed) else self.typed
        pairs = zip(self._tidy.headings, self._tidy.fields, strict=True)
        self.fields = {field.column or heading: field for heading, field in pairs}
        columns = {
            field.column or heading: [_with_unit(text, field) for text in cells]
            for heading, field, cells in zip(
                self._tidy.headings, self._tidy.fields, self._tidy.cells, strict=True
            )
        }
        self.rows: list[Cells] = [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ]

    def group(self, index: int) -> tuple[str, ...]:
        """The order, site or routing that a row is about."""
        return tuple(self.rows[index].get(c, "") for c in _GROUP.get(self.name, (SCHEMA[self.name].key,)))

    def groups(self, indexes: Iterable[int] | None = None) -> dict[tuple[str, ...], list[int]]:
        found = defaultdict(list)
        for index in range(len(self.rows)) if indexes is None else indexes:
            found[self.group(index)].append(index)
        return dict(found)

    def heading(self, column: str) -> str:
        """As the planner's file has it."""
        positions = self.typed.positions(column)
        return self.typed.headings[positions[0]] if len(positions) == 1 else column

    def changed(
        self, cells: Mapping[int, Cells], added: Sequence[Cells], dropped: Collection[int], source: "Sheet"
    ) -> Table:
        """The table with some cells set and some rows added or dropped. `source` explains new columns."""
        if not (cells or added):
            return self.typed.without([index in dropped for index in range(len(self.typed))])
        table, positions = self._with_own_headings(), self._positions()
        for column in dict.fromkeys(
            c for row in (*cells.values(), *added) for c, text in row.items() if text
        ):
            if column not in positions:
                positions[column] = len(table.headings)
                table = table.with_column(column, source.fields.get(column, Field(column)), [""] * len(table))
        rows = {**cells, **dict(enumerate(added, len(table)))}
        texts = {
            (index, positions[column]): _without_unit(text, table.fields[positions[column]])
            for index, row in rows.items()
            for column, text in row.items()
            if column in positions
        }
        table = table.extended([[""] * len(table.headings)] * len(added))
        table = replace(table.edited(texts), findings=table.findings)
        return table.without([index in dropped for index in range(len(table))])

    def _positions(self) -> dict[str, int]:
        pairs = zip(self._tidy.headings, self._tidy.fields, strict=True)
        return {field.column or heading: position for position, (heading, field) in enumerate(pairs)}

    def _with_own_headings(self) -> Table:
        """A column keeps the file's heading unless its unit has changed."""
        pairs = zip(self._tidy.headings, self._tidy.fields, strict=True)
        headings = (
            self.heading(f.column) if f.column and f in self.typed.fields else own for own, f in pairs
        )
        return replace(self._tidy, headings=tuple(headings))


def matches(first: Sheet, second: Sheet, among: Iterable[int] | None = None) -> dict[int, int]:
    """For the rows of `first`, or those `among` them, the index of the same row in `second`, if any."""
    theirs, found = second.groups(), dict[int, int]()
    for group, own in first.groups(among).items():
        found |= _matches_within(first, own, second, theirs.get(group, []))
    return found


def _matches_within(first: Sheet, own: list[int], second: Sheet, theirs: list[int]) -> dict[int, int]:
    """The lines of an order are matched by their numbers, or else by their products, or else in turn."""
    found, free = {}, list(theirs)
    numbered = any(first.rows[i].get("line") for i in own) and any(second.rows[i].get("line") for i in theirs)
    columns = ("step", "machine") if first.name == "operations" else ("line",) if numbered else ("product",)
    for index in own:
        wanted = [first.rows[index].get(column, "") for column in columns]
        twins = (n for n in free if [second.rows[n].get(column, "") for column in columns] == wanted)
        if (twin := next(twins, None)) is not None:
            found[index] = twin
            free.remove(twin)
    if len(own) == len(theirs) and columns == ("product",):
        found |= zip([index for index in own if index not in found], free, strict=True)
    return found


def _with_unit(text: str, field: Field) -> str:
    """Only a load keeps a unit when it is tidied."""
    return f"{text} {field.unit}" if field.column and field.unit and text[-1:].isdigit() else text


def _without_unit(text: str, field: Field) -> str:
    return text.removesuffix(f" {field.unit}") if field.unit else text
