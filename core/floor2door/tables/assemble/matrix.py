"""Travel minutes or kilometres between the sites in use, from a square or a long table."""

from collections.abc import Collection, Sequence
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from floor2door.model import Site
from floor2door.tables.assemble.geometry import Matrix
from floor2door.tables.cells.reader import Reader, read_distinct
from floor2door.tables.cells.typed import Row, Typed
from floor2door.tables.findings import Unreadable, listed, quoted
from floor2door.tables.schema import SCHEMA

_MOST_REPORTED = 50


def sites_named(typed: Typed) -> Collection[str]:
    table = typed.table
    if typed.broken:
        return ()
    ends = (table.headings[1:], table.cells[0]) if table.square else (table.texts("from"), table.texts("to"))
    return {name: None for names in ends for name in dict.fromkeys(names) if name}


def read_matrix(reader: Reader, typed: Typed, column: str, sites: Sequence[Site]) -> Matrix | None:
    """None if the table doesn't give this column. Gaps are reported, and left as zero."""
    if not len(typed) or column not in typed.table.columns:
        return None
    index = {site.id: number for number, site in enumerate(sites)}
    matrix = np.full((len(sites), len(sites)), np.nan)
    if typed.table.square:
        _fill_square(reader, typed, column, index, matrix)
    elif any(value is not None for value in typed.values[column]) or typed.unread:
        _fill_long(typed, column, index, matrix)
    else:
        return None
    np.fill_diagonal(matrix, 0)
    _close_gaps(typed, column, sites, matrix)
    matrix[np.isnan(matrix)] = 0
    return matrix


def _fill_square(reader: Reader, typed: Typed, column: str, index: dict[str, int], matrix: Matrix) -> None:
    table = typed.table
    for names in (table.headings[1:], table.cells[0]):
        if len(set(names)) < len(names):
            twice = [name for name in dict.fromkeys(names) if name and names.count(name) > 1]
            if twice:
                typed.report(
                    "error",
                    f"Duplicate sites in the matrix: {listed(twice)}.",
                    "Keep one row and column each.",
                )
    rows = [row for row, name in enumerate(table.cells[0]) if name in index]
    targets = [index[table.cells[0][row]] for row in rows]
    read = reader.cell_reader(table, 1, SCHEMA[table.name].columns[column], table.fields[0].unit)
    values: dict[str, float | None] = {}
    errors: dict[str, Unreadable] = {}
    reported = 0
    for heading, cells in zip(table.headings[1:], table.cells[1:], strict=True):
        if heading not in index:
            continue
        texts = [cells[row] for row in rows]
        if len(values) > 200_000:
            values.clear()
        new, new_errors = read_distinct(set(texts).difference(values), read)
        values |= new | dict.fromkeys(new_errors, 0.0)
        errors |= new_errors
        matrix[targets, index[heading]] = np.array([values[text] for text in texts], dtype=float)
        for row, text in zip(rows, texts, strict=True) if errors else ():
            if text in errors and table.cells[0][row] != heading and reported < _MOST_REPORTED:
                error = errors[text]
                Row(typed, row).error(heading, error.message, error.remedy, error.question)
                reported += _MOST_REPORTED if error.question else 1


def _fill_long(typed: Typed, column: str, index: dict[str, int], matrix: Matrix) -> None:
    starts, ends = (
        np.fromiter(map(index.get, typed.values[side], repeat(-1)), dtype=np.intp) for side in ("from", "to")
    )
    values = np.array(typed.values[column], dtype=float)
    values[[row for row, name in typed.unread if name == column]] = 0
    rows = np.flatnonzero((starts >= 0) & (ends >= 0) & (starts != ends) & ~np.isnan(values))
    matrix[starts[rows], ends[rows]] = values[rows]
    for row in rows[matrix[starts[rows], ends[rows]] != values[rows]][:_MOST_REPORTED]:
        message = "A later row gives another value for the same two sites."
        Row(typed, int(row)).error(column, message, "Keep one of the two rows.")


def _close_gaps(typed: Typed, column: str, sites: Sequence[Site], matrix: Matrix) -> None:
    gaps = np.isnan(matrix)
    if not gaps.any():
        return
    if (gaps ^ gaps.T).sum() == len(sites) * (len(sites) - 1):
        typed.report("note", f"Each pair is given one way only, so the way back takes the same {column}.")
        matrix[gaps] = matrix.T[gaps]
    unused = _never_driven(sites) & np.isnan(matrix)
    matrix[unused] = np.nan_to_num(matrix.T[unused])
    # A site that is absent altogether is reported once, where it is named.
    named = sites_named(typed)
    present = np.array([site.id in named for site in sites])
    gaps = np.isnan(matrix) & present & present[:, None]
    starts = np.flatnonzero(gaps.any(axis=1)).tolist()
    for start in starts[:_MOST_REPORTED]:
        _report_gap(
            typed, column, sites[start].id, [sites[end].id for end in np.flatnonzero(gaps[start]).tolist()]
        )
    if len(starts) > _MOST_REPORTED:
        typed.report("error", f"In all, {gaps.sum():,} pairs of sites lack their {column}.")


def _report_gap(typed: Typed, column: str, start: str, ends: list[str]) -> None:
    table, row = typed.table, None
    message = f"There is a gap: the {column} from {quoted(start)} to {listed(ends)} are missing."
    remedy = "Fill in every pair of sites, both ways."
    if table.square and start in table.cells[0]:
        row, column = table.cells[0].index(start), ends[0]
    elif table.square:
        column, remedy = "", f"No row begins with {quoted(start)}. Add one, or correct its name."
    typed.findings.append(table.finding("error", row, column, message, remedy))


def _never_driven(sites: Sequence[Site]) -> NDArray[np.bool_]:
    """With a carrier, no trip leaves its depot, returns to the plant, or has no stop between the two."""
    legs = np.zeros((len(sites), len(sites)), dtype=bool)
    if len(sites) > 1 and sites[1].role == "carrier":
        legs[1, :] = legs[:, 0] = legs[0, 1] = True
    return legs
