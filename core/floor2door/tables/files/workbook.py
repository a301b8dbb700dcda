"""Excel and OpenDocument workbooks, as text cells."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from floor2door.tables.cells.dates import when_text
from floor2door.tables.cells.numbers import number_text
from floor2door.tables.files.archive import damaged
from floor2door.tables.files.grid import Grid
from floor2door.tables.files.sheet_xml import Shown, inspect_workbook
from floor2door.tables.findings import Finding, Unreadable
from floor2door.tables.schema import SCHEMA

EXPORT_MARK = "Floor2Door"
"""How the first cell of an exported workbook begins. Its result sheets are not input."""


def read_workbook(file: str, stem: str, data: bytes) -> tuple[list[Grid], bool]:
    """The sheets that hold anything, and whether the workbook is one of Floor2Door's exports."""
    shown = inspect_workbook(data)
    grids: list[Grid] = []
    exported = False
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for sheet in book.sheets_metadata:
            is_table = sheet.name.casefold() in SCHEMA
            if sheet.typ != SheetTypeEnum.WorkSheet or (exported and not is_table):
                continue
            grid = Grid(f"{file}, sheet {sheet.name}", sheet.name)
            if sheet.visible != SheetVisibleEnum.Visible and not is_table:
                grid.findings.append(
                    Finding("note", "This sheet is hidden, and was not read.", file=grid.file)
                )
            else:
                grid.fill(_rows(book.get_sheet_by_name(sheet.name), shown.get(sheet.name, {})))
            if not grids and not is_table and grid.rows and grid.rows[0][0].startswith(EXPORT_MARK):
                exported = any(name.casefold() == "orders" for name in book.sheet_names)
            if (grid.rows or grid.findings) and (is_table or not exported):
                grids.append(grid)
    except (Unreadable, KeyboardInterrupt):
        raise
    except BaseException:  # a panic in the reader's Rust code is not an Exception
        raise damaged() from None
    if len(grids) == 1 and grids[0].title.casefold() not in SCHEMA:
        grids[0].title = stem if stem.casefold() in SCHEMA else f"{stem} {grids[0].title}"
    return grids, exported


def _rows(sheet: CalamineSheet, shown: Shown) -> Iterator[tuple[int, list[str]]]:
    rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), show in shown.items():
        if row < len(rows):
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = show(rows[row][column])
    # A cell merged downwards holds for each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):
            for below in rows[top + 1 : bottom + 1]:
                below[left : left + 1] = [rows[top][left]]
    return enumerate(rows, 1)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return str(int(value)) if abs(value) < 1e18 and value == int(value) else number_text(value)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, date) and value.year <= 1900:
        # A span of more than a day in a cell formatted as a clock time. Day 1 is 1 January 1900.
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = moment - datetime(1899, 12, 31 if moment < datetime(1900, 3, 1) else 30)
    if isinstance(value, timedelta):
        text = when_text(value)
        return text if text.count(":") == 2 else f"{text}:00"
    if isinstance(value, datetime) and value.year < 9999:
        value = (value + timedelta(milliseconds=500)).replace(microsecond=0)
    return when_text(value)
