"""A workbook in memory, whose sheets get names that Excel accepts."""

import io
import re
from collections.abc import Sequence

import xlsxwriter

from floor2door.model import Problem
from floor2door.tables.export.workbook.sheet import Sheet
from floor2door.tables.export.workbook.styles import DARK, Styles
from floor2door.tables.export.workbook.worksheet import QuickWorksheet

LONGEST_NAME = 31
FORBIDDEN = re.compile(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]")
REPORT_MARK = "Floor2Door: "
"""Opens every sheet of results. By this mark an upload knows to read only the input tables."""


class Book:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._file = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._styles = Styles(self._workbook, problem)
        self._taken = {"history"}  # Excel keeps this name for itself.
        self._sheets: list[Sheet] = []

    def sheet(self, name: str, title: str | None = None) -> Sheet:
        """A sheet of results, under a title."""
        sheet = self.bare_sheet(name)
        sheet.title(REPORT_MARK + (title or name))
        return sheet

    def bare_sheet(self, name: str) -> Sheet:
        worksheet = self._workbook.add_worksheet(self._free_name(name), QuickWorksheet)
        sheet = Sheet(worksheet, self._styles, self.problem)
        self._sheets.append(sheet)
        return sheet

    def scatter(self, sheet: Sheet, top: int, rows: int, headings: Sequence[str], *, x: str, y: str) -> None:
        """Chart two columns of the table whose headings are in row `top`, below that table."""
        across, up = headings.index(x), headings.index(y)
        chart = self._workbook.add_chart({"type": "scatter"})
        chart.add_series(
            {
                "categories": [sheet.name, top + 1, across, top + rows, across],
                "values": [sheet.name, top + 1, up, top + rows, up],
                "marker": {"type": "circle", "size": 8, "fill": {"color": DARK}, "border": {"none": True}},
            }
        )
        # Axis names point at the headings, since a name given as text could be taken for a formula.
        chart.set_x_axis({"name": [sheet.name, top, across], "num_format": "General"})
        chart.set_y_axis({"name": [sheet.name, top, up], "num_format": "#,##0"})
        chart.set_legend({"none": True})
        chart.set_size({"width": 720, "height": 380})
        sheet.worksheet.insert_chart(sheet.row + 1, 0, chart)

    def to_bytes(self) -> bytes:
        for sheet in self._sheets:
            sheet.finish()
        self._workbook.close()
        return self._file.getvalue()

    def _free_name(self, wanted: str) -> str:
        base = FORBIDDEN.sub("_", wanted)
        name, copy = _cut(base, LONGEST_NAME), 1
        while name.casefold() in self._taken:
            copy += 1
            suffix = f" ({copy})"
            name = _cut(base, LONGEST_NAME - len(suffix)) + suffix
        self._taken.add(name.casefold())
        return name


def _cut(name: str, length: int) -> str:
    """Excel counts UTF-16 units, and allows no apostrophe at either end."""
    units = name.encode("utf-16-le", errors="replace")[: 2 * length]
    return units.decode("utf-16-le", errors="ignore").strip("' ") or "Sheet"
