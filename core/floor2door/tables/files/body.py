"""From a grid to a table."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import zip_longest
from operator import itemgetter

from floor2door.tables import limits, units
from floor2door.tables.files.clutter import Body
from floor2door.tables.files.grid import Grid, too_many_rows
from floor2door.tables.files.recognise import MATRICES, heading_row, matrix_corner, matrix_kind
from floor2door.tables.headings import assign, match, setting_name
from floor2door.tables.table import Field, Table, packed
from floor2door.tables.words import words

_UNIT_WORDS = {*units.TIME, *units.LENGTH, *units.LOAD, *units.CURRENCIES, "per", "pcs", "deg", "hh", "mm"}


def table_from(grid: Grid, name: str, chosen: Mapping[str, str]) -> Table:
    """Cut the table `name` out of a grid; with no name, whatever looks like a table."""
    if name == "settings" and _lacks_headings(grid):
        grid = replace(grid, rows=[("setting", "value"), *grid.rows], lines=[0, *grid.lines])
    corner = matrix_corner(grid) if name in MATRICES else None
    top = corner[0] if corner else heading_row(grid, name)
    most = limits.TRAVEL_ROWS if name in MATRICES else limits.ROWS
    if name and len(grid.rows) - top - 1 > most:
        raise too_many_rows(most)
    with_units = None if corner else _with_units(grid, top)
    body = Body(grid, top, name)
    kept = body.data_rows(top + 2 if with_units else top + 1)
    columns = _columns([grid.rows[index] for index in kept])
    every = list(enumerate(zip_longest(with_units or grid.rows[top], columns)))
    if corner:
        every.insert(0, every.pop(corner[1]))
    used = [(number, heading, cells) for number, (heading, cells) in every if heading or any(cells or ())]
    table = Table(
        name,
        grid.file,
        headings=tuple(
            heading or ("" if corner else f"(column {number + 1})") for number, heading, _ in used
        ),
        fields=(),
        cells=tuple(cells or ("",) * len(kept) for *_, cells in used),
        lines=packed(grid.lines[index] for index in kept),
        separator=grid.separator,
        encoding=grid.encoding,
        findings=(*grid.findings, *body.findings),
    )
    return _square(table, grid, top) if corner else mapped(table, name, chosen)


def mapped(table: Table, name: str, chosen: Mapping[str, str]) -> Table:
    """The same cells as the table `name`, with the planner's `chosen` columns."""
    fields = assign(name, table.headings, table.cells, chosen) if name else (Field(),) * len(table.headings)
    return replace(
        table, name=name, fields=fields, findings=tuple(replace(f, table=name) for f in table.findings)
    )


def _columns(rows: list[tuple[str, ...]]) -> Iterable[tuple[str, ...]]:
    widths = set(map(len, rows))
    if len(widths) != 1:
        return zip_longest(*rows, fillvalue="")
    # Several times quicker than zip on a long table, which makes an iterator for every row.
    return (tuple(map(itemgetter(position), rows)) for position in range(widths.pop()))


def _lacks_headings(grid: Grid) -> bool:
    """Whether a list of settings begins with its first setting."""
    first = grid.rows[0]
    named = len(first) > 1 and setting_name(first[0])[0] is not None and setting_name(first[1])[0] is None
    return named and not any(match("settings", row[0]) for row in grid.rows)


def _with_units(grid: Grid, top: int) -> list[str] | None:
    """The headings with their units, if those have a row of their own below."""
    below = grid.rows[top + 1] if top + 2 < len(grid.rows) else ("?",)
    if below[0] not in ("", "-") or not all(_UNIT_WORDS.issuperset(words(cell)) for cell in below):
        return None
    pairs = zip_longest(grid.rows[top], below, fillvalue="")
    return [f"{heading} ({unit.strip('()[]')})" if words(unit) else heading for heading, unit in pairs]


def _square(table: Table, grid: Grid, top: int) -> Table:
    titles = [cell for row in grid.rows[:top] for cell in row if cell]
    name, unit = matrix_kind(table.headings[0], grid.title, " ".join(titles))
    # Headings are often put in capitals; where that leaves no doubt, they are the sites down the side.
    side = set(table.cells[0])
    folded = {site.casefold(): site for site in side}
    if len(folded) == len(side):
        across = (site if site in side else folded.get(site.casefold(), site) for site in table.headings[1:])
        table = replace(table, headings=(table.headings[0], *across))
    return replace(
        table, name=name, fields=(Field("minutes" if name == "travel" else "km", unit),), square=True
    )
