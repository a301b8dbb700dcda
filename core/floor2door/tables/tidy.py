"""A table rewritten in the schema's own spelling: its column names, minutes, points and ISO dates."""

from collections.abc import Mapping
from dataclasses import replace

from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.values import value_text
from floor2door.tables.schema import SCHEMA
from floor2door.tables.table import Field, Table


def tidy(tables: Mapping[str, Table], name: str) -> Table:
    """Cells that can't be read keep their text, and ignored columns stay, so nothing is lost."""
    reader = Reader(tables)
    typed = reader[name]
    table = typed.table
    if table.square:
        return table
    headings, fields, cells = [], [], []
    for column, values in typed.values.items():
        unit = typed.units[column] if SCHEMA[name].columns[column].kind == "load" else ""
        headings.append(f"{column} ({unit})" if unit else column)
        fields.append(Field(column, unit))
        texts = (typed.unread.get((index, column)) or value_text(value) for index, value in enumerate(values))
        cells.append(tuple(texts))
    for position in table.positions(""):
        headings.append(table.headings[position])
        fields.append(Field())
        cells.append(table.cells[position])
    return replace(table, headings=tuple(headings), fields=tuple(fields), cells=tuple(cells), separator="")
