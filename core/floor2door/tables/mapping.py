"""The planner's word on what files and headings mean: in a file of its own, or remembered."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from filelock import FileLock

from floor2door.folders import data_folder
from floor2door.model import InputError
from floor2door.tables.findings import quoted, suggestion
from floor2door.tables.headings import match, setting_name
from floor2door.tables.schema import SCHEMA, SETTINGS
from floor2door.tables.table import Table
from floor2door.tables.words import key

_SHAPE = '{"files": {"export.csv": "orders"}, "columns": {"orders": {"Beleg": "order"}}, "settings": {}}'


@dataclass(frozen=True)
class ColumnMapping:
    files: Mapping[str, str] = field(default_factory=dict)
    """The table that each file or sheet is; empty to skip it."""
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By table and heading: the column, with a unit if need be; empty to ignore it."""
    settings: Mapping[str, str] = field(default_factory=dict)
    """Answers such as `date_order`. They go ahead of the settings table."""

    @classmethod
    def from_json(cls, data: str | bytes) -> "ColumnMapping":
        try:
            mapping = cls(**json.loads(data))
            mapping._check()
        except InputError:
            raise
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise InputError(f"The mapping file can't be read. It should look like {_SHAPE}.") from None
        return mapping

    @classmethod
    def from_path(cls, path: str | os.PathLike[str]) -> "ColumnMapping":
        try:
            return cls.from_json(Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"The mapping file {path} can't be read: {error.strerror}.") from None

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=2, ensure_ascii=False)

    def over(self, other: "ColumnMapping") -> "ColumnMapping":
        tables = {*self.columns, *other.columns}
        columns = {name: {**other.columns.get(name, {}), **self.columns.get(name, {})} for name in tables}
        return ColumnMapping({**other.files, **self.files}, columns, {**other.settings, **self.settings})

    def _check(self) -> None:
        for table in (*filter(None, self.files.values()), *self.columns):
            if table not in SCHEMA:
                raise InputError(
                    f"The mapping names an unknown table {quoted(table)}. {suggestion(table, SCHEMA)}"
                )
        for table, columns in self.columns.items():
            for target in filter(None, columns.values()):
                if match(table, target) is None:
                    hint = suggestion(target, SCHEMA[table].columns)
                    raise InputError(
                        f"The mapping names an unknown column {quoted(target)} of {table}. {hint}"
                    )
        for name, value in self.settings.items():
            if setting_name(name)[0] is None:
                raise InputError(
                    f"The mapping names an unknown setting {quoted(name)}. {suggestion(name, SETTINGS)}"
                )
            if not isinstance(value, str):
                raise InputError(f"In the mapping, put the value of {quoted(name)} in double quotes.")


def chosen_columns(table: Table) -> dict[str, str]:
    """A table's columns as a mapping would name them."""
    fields = () if table.square else zip(table.headings, table.fields, strict=True)
    return {heading: _target(*read_as) for heading, read_as in fields}


def _target(column: str, unit: str) -> str:
    if column and unit:
        return (
            column.replace("minute", "hour") if unit == "h" and "minute" in column else f"{column} ({unit})"
        )
    return column


def _signature(headings: Sequence[str]) -> str:
    return "|".join(
        sorted({key(heading) for heading in headings if not heading.startswith("(column ")} - {""})
    )


class Remembered:
    """Mappings made on screen. Each applies only to files with the very same headings."""

    def __init__(self) -> None:
        self._path = data_folder() / "mappings.json"
        self._entries = self._read()

    def _read(self) -> dict[str, Any]:
        try:
            entries = json.loads(self._path.read_bytes())
            ColumnMapping(columns={entry["table"]: entry["columns"] for entry in entries.values()})._check()
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            return {}
        return dict(entries)

    def recall(self, rows: Sequence[Sequence[str]]) -> tuple[str, dict[str, str]] | None:
        """The table and columns of the first of these rows that is known as headings."""
        for row in rows if self._entries else ():
            if entry := self._entries.get(_signature(row)):
                return entry["table"], entry["columns"]
        return None

    def keep(self, table: Table) -> None:
        self._write(table, {"table": table.name, "columns": chosen_columns(table)})

    def forget(self, table: Table) -> None:
        self._write(table, None)

    def _write(self, table: Table, entry: dict[str, Any] | None) -> None:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self._path.with_suffix(".lock")):
                entries = self._read() | {_signature(table.headings): entry}
                self._entries = {signature: each for signature, each in entries.items() if each}
                draft = self._path.with_suffix(".tmp")
                draft.write_text(json.dumps(self._entries, indent=2), encoding="utf-8")
                draft.replace(self._path)
        except OSError as error:
            raise InputError(
                f"The mapping can't be saved in {self._path.parent}: {error.strerror}."
            ) from None
