"""How each file was understood: its code page, and the headings that were translated or ignored."""

from collections.abc import Iterator

from floor2door.tables.files.encoding import code_page_doubt
from floor2door.tables.findings import Finding, listed, quoted
from floor2door.tables.headings import SKIPPED, resembles, with_unknown_unit
from floor2door.tables.table import Table
from floor2door.tables.words import key


def remarks(table: Table, encoding: str | None) -> Iterator[Finding]:
    if not table.name:
        message = f"This is no known table, and was not read. Its headings are {listed(table.headings)}."
        yield table.finding("warning", None, "", message, "To use it, name it as its table, or map it.")
        return
    yield from table.findings
    if table.encoding and (doubt := code_page_doubt(table, encoding)):
        yield doubt
    if not len(table) and table.name != "orders" and not table.columns:
        message = f"No headings or rows of the {table.name} table were found."
        yield table.finding("warning", None, "", message, "Check the file, or remove it.")
    if not table.square:
        yield from _translated(table)
        yield from _ignored(table)


def _translated(table: Table) -> Iterator[Finding]:
    readings = [
        f"{quoted(heading)} as {field.column}" + (f" (given in {field.unit})" if field.unit else "")
        for heading, field in zip(table.headings, table.fields, strict=True)
        if field.column
        and key(heading) != key(field.column.replace("minute", "hour"))
        and key(heading) != key(field.column)
    ]
    if readings:
        yield table.finding("note", None, "", f"Read {', '.join(readings)}.")


def _ignored(table: Table) -> Iterator[Finding]:
    skipped = {
        heading for heading, field in zip(table.headings, table.fields, strict=True) if field == SKIPPED
    }
    if chosen := [heading for heading in table.ignored if heading in skipped]:
        yield table.finding("note", None, "", f"These columns were ignored, as mapped: {listed(chosen, 50)}.")
    unknown = []
    for heading in (heading for heading in table.ignored if heading not in skipped):
        column = with_unknown_unit(table.name, heading)
        if column is None or column in table.columns:
            unknown.append(heading)
        else:
            message = f"This looks like {column}, but the unit or remark in its brackets is unknown."
            remedy = "Name a unit such as (min), (h) or (km), or map the column."
            yield table.finding("error", None, heading, message, remedy)
    if unknown:
        near = {heading: resembles(table.name, heading, table.columns) for heading in unknown[:50]}
        hints = "".join(f"Is {quoted(heading)} {column}? " for heading, column in near.items() if column)
        message = f"These columns were ignored: {listed(unknown, 50)}."
        yield table.finding("warning", None, "", message, f"{hints}To use one, rename or map it.")
