"""XlsxWriter's worksheet with a quicker way to write plain cells, of which a week has hundreds of thousands.

It relies on some of XlsxWriter's private methods. A test holds its files to those of the library's own class.
"""

from functools import cache
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

_letters = cache(xl_col_to_name)


class QuickWorksheet(Worksheet):  # type: ignore[misc]
    # The public methods also take a cell's name, such as A1, and spend time on finding out which they got.
    write_string = Worksheet._write_string
    write_number = Worksheet._write_number
    write_blank = Worksheet._write_blank

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        kind = type(cell).__name__
        if kind in ("Number", "Datetime"):
            rest = f"><v>{cell.number:.16G}</v></c>"
        elif kind == "String":
            rest = f' t="s"><v>{cell.string}</v></c>'  # The text's number in the table of shared strings.
        else:
            rest = "/>" if kind == "Blank" else ""
        if rest and cell.format:
            style = cell.format.xf_index or cell.format._get_xf_index()
            self.fh.write(f'<c r="{_letters(col)}{row + 1}" s="{style}"{rest}')
        else:
            super()._write_cell(row, col, cell)

    def _calculate_spans(self) -> None:
        """Leave out the optional hints about which columns each block of rows uses."""
        self.row_spans: dict[int, str] = {}
