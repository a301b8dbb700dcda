"""Results as formatted, printable Excel workbooks."""

from floor2door.tables.export.workbook.assemble import paperwork_workbook, plan_workbook, sweep_workbook
from floor2door.tables.export.workbook.book import Book
from floor2door.tables.export.workbook.sheet import Column, Entry, Link, Sheet

__all__ = [
    "Book",
    "Column",
    "Entry",
    "Link",
    "Sheet",
    "paperwork_workbook",
    "plan_workbook",
    "sweep_workbook",
]
