"""From files to a data set."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from floor2door.tables.dataset import Dataset
from floor2door.tables.files.body import table_from
from floor2door.tables.files.grid import TITLE_ROWS, Grid
from floor2door.tables.files.recognise import named_exactly, table_of
from floor2door.tables.files.sources import Sources
from floor2door.tables.findings import Finding, Unreadable
from floor2door.tables.mapping import ColumnMapping, Remembered
from floor2door.tables.schema import SCHEMA
from floor2door.tables.table import Table

Source = str | os.PathLike[str] | Mapping[str, bytes]
MappingSource = str | os.PathLike[str] | ColumnMapping | None


def read_dataset(source: Source, mapping: MappingSource = None) -> Dataset:
    """Read a folder, a zip, a workbook, one CSV file, or uploaded files by their names.

    Whatever is wrong with the files' content is kept for `check_dataset` to report.
    """
    sources = Sources()
    if isinstance(source, Mapping):
        sources.add_files(source)
        name = Path(next(iter(source))).stem if len(source) == 1 else "Upload"
    else:
        path = Path(source).expanduser()
        sources.add_path(path)
        name = path.resolve().name if path.is_dir() else path.stem
    if not isinstance(mapping, ColumnMapping):
        mapping = ColumnMapping() if mapping is None else ColumnMapping.from_path(mapping)
    if sources.mapping is not None:
        mapping = mapping.over(ColumnMapping.from_json(sources.mapping))
    dataset = _dataset(name, sources.grids, mapping, sources.findings)
    for setting, value in ({"encoding": dataset.setting("encoding")} | dict(mapping.settings)).items():
        if value:
            dataset = dataset.with_setting(setting, value)
    return dataset


def _dataset(name: str, grids: list[Grid], mapping: ColumnMapping, findings: list[Finding]) -> Dataset:
    remembered = Remembered()
    tables: dict[str, Table] = {}
    by_name: set[str] = set()
    others: list[Table] = []
    # A file named as its table goes ahead of one that only looks like it.
    for grid in sorted(grids, key=lambda grid: grid.title.casefold() not in SCHEMA):
        table = _table(grid, mapping, remembered, findings)
        if table is None:
            continue
        exact = grid.title.casefold() == table.name
        if table.name in tables:
            findings.append(_twice(table, tables[table.name], certain=table.name in by_name and not exact))
        elif table.name:
            tables[table.name] = table
            by_name.update([table.name] if exact else [])
        else:
            others.append(table)
    ordered = {table: tables[table] for table in SCHEMA if table in tables}
    return Dataset(name, ordered, tuple(others), tuple(findings))


def _table(
    grid: Grid, mapping: ColumnMapping, remembered: Remembered, findings: list[Finding]
) -> Table | None:
    if not grid.rows:
        # Having no breakdowns or pins is normal; an empty fleet is more likely a failed export.
        harmless = named_exactly(grid.title) in (None, "downtime", "setups", "shifts", "pins")
        empty = Finding(
            "warning" if harmless else "error", "The file is empty.", "Export it again, or remove it."
        )
        findings.extend(grid.findings or [replace(empty, file=grid.file)])
        return None
    told = next((mapping.files[name] for name in (grid.file, grid.title) if name in mapping.files), None)
    if told == "":
        return None
    known, columns = remembered.recall(grid.rows[:TITLE_ROWS]) or ("", {})
    if known and (told or named_exactly(grid.title) or known) != known:
        known, columns = "", {}
    name = told or known or table_of(grid, mapping.columns)
    try:
        table = table_from(grid, name, columns | dict(mapping.columns.get(name, {})))
    except Unreadable as error:
        findings.append(Finding("error", error.message, error.remedy, grid.file, table=name))
        return None
    if known:
        note = table.finding("note", None, "", "Its columns were mapped as remembered from an earlier file.")
        table = replace(table, findings=(*table.findings, note))
    return table


def _twice(table: Table, first: Table, certain: bool) -> Finding:
    if certain:
        message = f"This looks like the {table.name} table too. It was not read, since there is {first.file}."
        return Finding("warning", message, "If its rows belong to the plan, move them there.", table.file)
    message = f"This is the {table.name} table, and so is {first.file}."
    return Finding(
        "error", message, "Remove one of the two, or join their rows.", table.file, table=table.name
    )
