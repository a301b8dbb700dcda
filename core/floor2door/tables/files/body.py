"""From a grid to a table: the rows under the headings, without totals and other furniture."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from math import isclose

from floor2door.tables import limits
from floor2door.tables.cells.numbers import duration
from floor2door.tables.files.grid import Grid
from floor2door.tables.files.recognise import MATRICES, heading_row, matrix_kind, matrix_row
from floor2door.tables.findings import Finding, Severity, Unreadable, quoted
from floor2door.tables.headings import assign
from floor2door.tables.table import Field, Table, packed

_TOTAL = re.compile(
    r"(grand |sub-? ?|sous-)?(totals?|totaux|totales|sum|summe|gesamt(summe|ergebnis)?|zwischensumme|"
    r"insgesamt|ergebnis|somme|suma)( g[eé]n[eé]ral)? ?:?( ?\(?\d+( \w+)?\)?)?",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_*:+]{3,}")
_INITIALS = frozenset("TtSsGgZzIiEe#-=_*:+")


def table_from(grid: Grid, name: str, chosen: Mapping[str, str]) -> Table:
    """Cut the table `name` out of a grid; with no name, what looks like a table."""
    top = matrix_row(grid) if name in MATRICES else None
    square = top is not None
    if top is None:
        top = heading_row(grid, name)
    most = limits.TRAVEL_ROWS if name in MATRICES else limits.ROWS
    if name and len(grid.rows) - top - 1 > most:
        message = f"It has {len(grid.rows) - top - 1:,} rows; the limit is {most:,}."
        raise Unreadable(message, "Keep only what is to be planned now.")
    body = _Body(grid, top, name)
    kept = body.data_rows()
    columns = list(zip_longest(*(grid.rows[index] for index in kept), fillvalue=""))
    every = zip_longest(grid.rows[top], columns)
    used = [
        (n, head or "", cells or ("",) * len(kept))
        for n, (head, cells) in enumerate(every)
        if head or any(cells or ())
    ]
    headings = tuple(head or ("" if square else f"(column {n + 1})") for n, head, _ in used)
    cells = tuple(column for *_, column in used)
    lines = packed(grid.lines[index] for index in kept)
    findings = (*grid.findings, *body.findings)
    table = Table(
        name, grid.file, headings, (), cells, lines, square, grid.separator, grid.encoding, findings
    )
    if not square:
        return mapped(table, name, chosen)
    name, unit = matrix_kind(grid.title, " ".join([headings[0], *(row[0] for row in grid.rows[:top])]))
    return replace(table, name=name, fields=(Field("minutes" if name == "travel" else "km", unit),))


def mapped(table: Table, name: str, chosen: Mapping[str, str]) -> Table:
    """The same cells as the table `name`, with the planner's `chosen` columns."""
    if table.square:
        return table
    fields = assign(name, table.headings, table.cells, chosen) if name else (Field(),) * len(table.headings)
    return replace(table, name=name, fields=fields)


class _Body:
    def __init__(self, grid: Grid, top: int, name: str) -> None:
        self.grid, self.top, self.name = grid, top, name
        self.headings = grid.rows[top]
        self.width = max(index for index, heading in enumerate(self.headings) if heading) + 1
        self.findings: list[Finding] = []

    def data_rows(self) -> list[int]:
        rows, kept = self.grid.rows, []
        if self.top:
            self._say("note", self.top, "These are the headings; what stands above them was skipped.")
        for index in range(self.top + 1, len(rows)):
            row = rows[index]
            usual = row[0] and row[0][0] not in _INITIALS and len(row) == self.width and index < len(rows) - 5
            if row == self.headings or (not usual and self._is_furniture(index, kept)):
                continue
            if not usual:
                self._check_width(index)
            kept.append(index)
        return kept

    def _is_furniture(self, index: int, kept: list[int]) -> bool:
        row = self.grid.rows[index]
        filled = [cell for cell in row if cell]
        if all(map(_RULE.fullmatch, filled)):
            return True
        if filled[0].startswith("# ") or (len(filled) == 1 and self._is_footer(index, filled[0])):
            self._say("warning", index, f"{quoted(filled[0])} was taken for a remark and skipped.")
            return True
        labelled = bool(_TOTAL.fullmatch(filled[0])) and filled[0] not in self.headings
        last = index == len(self.grid.rows) - 1
        if labelled and (self._adds_up(row, kept) or self._is_sparse(row, kept)):
            self._say("note", index, "This row of totals was skipped.")
            return True
        if labelled and last:
            self._say(
                "warning", index, "This looks like a row of totals, but doesn't add up, so it was kept."
            )
        if (
            not labelled
            and last
            and len(kept) > 1
            and self._lacks_name(row, kept)
            and self._adds_up(row, kept)
        ):
            self._say("note", index, "This row adds up the others, and was skipped.")
            return True
        return False

    def _is_footer(self, index: int, text: str) -> bool:
        """A lone phrase below the table, as in "Printed on 3 March"."""
        rows, lines = self.grid.rows, self.grid.lines
        if self.width < 2 or index < len(rows) - 5 or self.name == "settings":
            return False
        alone = all(sum(map(bool, row)) == 1 for row in rows[index:])
        apart = (
            lines[index] > lines[index - 1] + 1 or sum(map(bool, rows[index - 1])) == 1 != index - self.top
        )
        return alone and (len(text.split()) > 3 or (apart and " " in text))

    def _lacks_name(self, row: Sequence[str], kept: list[int]) -> bool:
        first = next(n for n, cell in enumerate(self.grid.rows[kept[0]]) if cell)
        return not any(row[: first + 1])

    def _is_sparse(self, row: Sequence[str], kept: list[int]) -> bool:
        """Whether the row holds only numbers, and is empty where the rows above all hold something."""
        above = [self.grid.rows[index] for index in kept[-50:]]
        gaps = [n for n in range(self.width) if not any(row[n : n + 1])]
        numbers = all(_amounts(cell) for cell in [cell for cell in row if cell][1:])
        return numbers and any(all(any(other[n : n + 1]) for other in above) for n in gaps)

    def _adds_up(self, row: Sequence[str], kept: list[int]) -> bool:
        for position, cell in enumerate(row):
            above = (self.grid.rows[index][position : position + 1] for index in kept)
            amounts = [_amounts(cells[0]) for cells in above if any(cells)] if _amounts(cell) else []
            for reading, total in enumerate(_amounts(cell) if amounts and all(amounts) else ()):
                if total and isclose(total, sum(each[reading] for each in amounts), rel_tol=1e-3):
                    return True
        return False

    def _check_width(self, index: int) -> None:
        row, grid = self.grid.rows[index], self.grid
        if not grid.separator or len(self.findings) > 200:
            return
        if any(row[len(self.headings) :]) or (any(row[self.width :]) and len(row) != len(self.headings)):
            message = f"This row has {len(row)} cells, but there are {self.width} headings."
            remedy = (
                f"Put a cell that contains {quoted(grid.separator)} in double quotes, or add the heading."
            )
            self._say("error", index, message, remedy)
        elif len(row) < self.width:
            message = f"This row has only {len(row)} of {self.width} cells; the last ones count as empty."
            self._say("warning", index, message, "Check that none is missing and that the file is complete.")

    def _say(self, severity: Severity, index: int, message: str, remedy: str = "") -> None:
        grid = self.grid
        self.findings.append(
            Finding(severity, message, remedy, grid.file, grid.lines[index], table=self.name)
        )


def _amounts(text: str) -> tuple[float, ...]:
    """A cell's value under either decimal mark; nothing if it isn't a number."""
    try:
        return duration(text, lambda _: "."), duration(text, lambda _: ",")
    except Unreadable:
        return ()
