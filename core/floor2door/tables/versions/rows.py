"""The rows of several versions of a table, under keys that say which rows are the same."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from floor2door.tables.dataset import Dataset
from floor2door.tables.schema import SCHEMA
from floor2door.tables.table import Field, Table
from floor2door.tables.tidy import tidy

T = TypeVar("T")
Key = tuple[tuple[str, ...], int]
"""A row's identifying cells, and how many rows before it have the same."""
Column = tuple[str, Field]
Rows = dict[Key, tuple[str, ...]]


@dataclass(frozen=True)
class Aligned:
    """Versions of a table with the same columns. A column that a version lacks is empty there."""

    columns: list[Column]
    versions: list[Rows]
    tables: list[Table]

    def table(self, rows: Rows, like: int) -> Table:
        """These rows as a table that has the file and the number formats of one of the versions."""
        model = self.tables[like]
        headings, fields = zip(*self.columns, strict=True)
        return replace(
            model,
            headings=headings,
            fields=model.fields if model.square else fields,
            cells=tuple(zip(*rows.values(), strict=True)) or ((),) * len(headings),
            lines=range(2, len(rows) + 2),
            findings=tuple(finding for finding in model.findings if finding.row is None),
        )


def same(first: Table | None, second: Table | None) -> bool:
    """Whether two tables say the same, whichever files they came from."""
    if first is None or second is None:
        return first is second
    return (first.headings, first.fields, first.cells) == (second.headings, second.fields, second.cells)


def aligned(name: str, datasets: Sequence[Dataset]) -> Aligned | None:
    """None if the versions are too unlike to compare cell by cell, as a matrix and a list are."""
    empty = Table.from_rows(name, [])
    typed = [dataset.tables.get(name, empty) for dataset in datasets]
    if len({table.square for table in typed if len(table)}) > 1:
        return None
    if _are_alike(typed) and len({table.separator for table in typed if len(table)}) <= 1:
        return _aligned(typed)
    tidied = [tidy(dataset.tables, name) if name in dataset.tables else empty for dataset in datasets]
    return _aligned(tidied) if _are_alike(tidied) else None


def row_name(key: Key) -> str:
    return ", ".join(filter(None, key[0])) or f"row {key[1] + 1}"


def _columns(table: Table) -> list[Column]:
    fields = (Field(),) * len(table.headings) if table.square else table.fields
    return list(zip(table.headings, fields, strict=True))


def _are_alike(tables: Sequence[Table]) -> bool:
    """Whether each of the schema's columns has the same headings and units wherever it is given."""
    spelling: dict[str, list[Column]] = {}
    for table in tables:
        columns = _columns(table)
        for name in {field.column for _, field in columns} - {""}:
            own = [column for column in columns if column[1].column == name]
            if spelling.setdefault(name, own) != own:
                return False
    return True


def _aligned(tables: list[Table]) -> Aligned:
    # Two columns may share a heading, so they are numbered as rows are.
    numbered = [dict(zip(_numbered(_columns(table)), table.cells, strict=True)) for table in tables]
    columns = list(dict.fromkeys(column for cells in reversed(numbered) for column in cells))
    versions = []
    for table, cells in zip(tables, numbered, strict=True):
        blank = ("",) * len(table)
        rows = zip(*(cells.get(column, blank) for column in columns), strict=True)
        versions.append(dict(zip(_numbered(_identities(table)), rows, strict=True)))
    return Aligned([column for column, _ in columns], versions, tables)


def _identities(table: Table) -> list[tuple[str, ...]]:
    if table.square:
        return [(site,) for site in table.cells[0]]
    return list(zip(*map(table.texts, SCHEMA[table.name].row_key), strict=True))


def _numbered(values: Sequence[T]) -> list[tuple[T, int]]:
    seen: Counter[T] = Counter()
    numbered = []
    for value in values:
        numbered.append((value, seen[value]))
        seen[value] += 1
    return numbered
