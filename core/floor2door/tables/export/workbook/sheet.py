"""One sheet, written from top to bottom. Text is always written as text, never as a formula or link."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from math import ceil, isfinite
from typing import Any, NamedTuple

from floor2door.model import Clock
from floor2door.tables.export.wording import Kind
from floor2door.tables.export.workbook.styles import Styles

NARROWEST, WIDEST = 9, 48
LINE_HEIGHT = 15
PORTRAIT_WIDTH = 95
A4 = 9


class Column(NamedTuple):
    heading: str
    kind: Kind = "text"


class Link(NamedTuple):
    """A jump to a row of another sheet."""

    text: str
    sheet: str
    row: int = 0


class Entry(NamedTuple):
    """A value of another kind than its column's."""

    value: float | None
    kind: Kind


Cell = str | float | Link | Entry | None
InputCell = str | float | datetime | None


class Sheet:
    def __init__(self, worksheet: Any, styles: Styles, clock: Clock | None) -> None:
        self.worksheet = worksheet
        self.name: str = worksheet.name
        self.row = 0
        """The next free row."""
        self._styles = styles
        self._clock = clock
        self._widths: dict[int, int] = {}
        self._notes: list[tuple[int, str]] = []
        self._page_breaks: list[int] = []

    def title(self, text: str) -> None:
        self.worksheet.hide_gridlines(2)
        self._line(text, "title")

    def heading(self, text: str, *, new_page: bool = False) -> None:
        self.row += 1
        if new_page:
            self._page_breaks.append(self.row)
        self._line(text, "heading")

    def note(self, text: str) -> None:
        """A sentence across the sheet's width, which is known only at the end."""
        self._notes.append((self.row, text))
        self.row += 1

    def table(
        self,
        columns: Sequence[Column],
        rows: Iterable[Sequence[Cell]],
        *,
        main: bool = False,
        marked: Callable[[Sequence[Cell]], bool] = lambda _row: False,
    ) -> None:
        """Write a table and tint its `marked` rows. A `main` table's headings filter and stay in view."""
        self.row += 1
        top = self.row
        self._head(columns)
        for cells in rows:
            tinted = marked(cells)
            for index, (column, cell) in enumerate(zip(columns, cells, strict=True)):
                self._cell(index, cell, column.kind, tinted)
            self.row += 1
        if main:
            self.worksheet.freeze_panes(top + 1, 1)
            self.worksheet.repeat_rows(top)
            self.worksheet.autofilter(top, 0, self.row - 1, len(columns) - 1)

    def input_table(self, headings: Sequence[str], rows: Iterable[Sequence[InputCell]]) -> None:
        """A table as it is uploaded: headings in the first row, and every digit kept."""
        self.worksheet.set_tab_color("#98A2B3")
        self.worksheet.freeze_panes(1, 1)
        self._head([Column(heading) for heading in headings])
        number, date = self._styles.get("input-number"), self._styles.get("input-date")
        for cells in rows:
            for index, cell in enumerate(cells):
                if isinstance(cell, datetime):
                    self.worksheet.write_datetime(self.row, index, cell, date)
                    self._fit(index, 19)
                elif isinstance(cell, str):
                    self.worksheet.write_string(self.row, index, cell, self._styles.get("input-text"))
                    self._fit(index, len(cell))
                elif cell is not None:
                    self.worksheet.write_number(self.row, index, cell, number)
            self.row += 1

    def finish(self) -> None:
        """Set the widths, lay out the notes, and prepare for printing."""
        while self._notes and (len(self._widths) < 2 or sum(self._widths.values()) < 70):
            self._fit(len(self._widths), 16)
        for index, width in self._widths.items():
            self.worksheet.set_column(index, index, width)
        total = sum(self._widths.values())
        for row, text in self._notes:
            self.worksheet.merge_range(row, 0, row, len(self._widths) - 1, "", self._styles.get("note"))
            self.worksheet.write_string(row, 0, text, self._styles.get("note"))
            self.worksheet.set_row(row, LINE_HEIGHT * min(25, ceil(len(text) / total)))
        if total > PORTRAIT_WIDTH:
            self.worksheet.set_landscape()
        self.worksheet.set_paper(A4)
        self.worksheet.fit_to_pages(1, 0)
        self.worksheet.set_h_pagebreaks(self._page_breaks)
        self.worksheet.set_footer("&L&A&RPage &P of &N")
        self.worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def _line(self, text: str, style: str) -> None:
        self.worksheet.write_string(self.row, 0, text, self._styles.get(style))
        self.row += 1

    def _head(self, columns: Sequence[Column]) -> None:
        for index, (heading, kind) in enumerate(columns):
            text = f"{heading} (min)" if kind == "time" and self._clock is None else heading
            self.worksheet.write_string(
                self.row, index, text, self._styles.get("head-text" if kind == "text" else "head-number")
            )
            self._fit(index, max([len(text) // 2, *map(len, text.split())]) + 2)
        self.row += 1

    def _cell(self, index: int, cell: Cell, kind: Kind, marked: bool) -> None:
        if isinstance(cell, Entry):
            kind, cell = cell.kind, cell.value
        if isinstance(cell, Link):
            style = self._styles.get("link", marked)
            target = cell.sheet.replace("'", "''")
            self.worksheet.write_url(self.row, index, f"internal:'{target}'!A{cell.row + 1}", style, "Open")
            self.worksheet.write_string(self.row, index, cell.text, style)
            self._fit(index, len(cell.text))
        elif isinstance(cell, str):
            self.worksheet.write_string(self.row, index, cell, self._styles.get("text", marked))
            self._fit(index, len(cell))
        elif cell is None or not isfinite(cell):
            self.worksheet.write_blank(self.row, index, None, self._styles.get("text", marked))
        elif kind == "time" and self._clock is not None:
            self.worksheet.write_datetime(
                self.row, index, self._clock.moment(cell), self._styles.get(kind, marked)
            )
            self._fit(index, 21)
        else:
            style = self._styles.get("number" if kind == "text" else kind, marked)
            self.worksheet.write_number(self.row, index, round(cell, 9), style)
            self._fit(index, len(f"{cell:,.2f}") + 4 * (kind == "money"))

    def _fit(self, index: int, characters: int) -> None:
        self._widths[index] = max(self._widths.get(index, NARROWEST), min(characters + 3, WIDEST))
