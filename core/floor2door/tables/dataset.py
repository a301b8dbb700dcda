"""A data set: the planner's tables as text, before they are checked."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from floor2door.model import InputError, Pins
from floor2door.tables import stored
from floor2door.tables.assemble.fleet import ASSUMED_FLEET
from floor2door.tables.assemble.pins import pin_rows
from floor2door.tables.assemble.times import earliest_day
from floor2door.tables.cells.reader import Reader
from floor2door.tables.files.encoding import recoded
from floor2door.tables.findings import Finding, quoted, suggestion
from floor2door.tables.headings import match, setting_name
from floor2door.tables.options import split_delta
from floor2door.tables.schema import SCHEMA, SETTINGS
from floor2door.tables.table import Field, Table, packed
from floor2door.tables.tidy import tidy

Rows = Sequence[Mapping[str, str]]


@dataclass(frozen=True)
class Dataset:
    """Edits return a new data set. They and `rows` use the schema's spelling, whatever the files' was."""

    name: str = ""
    tables: Mapping[str, Table] = field(default_factory=dict)
    others: tuple[Table, ...] = ()
    """Files and sheets that weren't recognised, kept so that the planner can say what they are."""
    findings: tuple[Finding, ...] = ()
    """About files that gave no table."""

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the tables' content, and not with names of files or of the data set."""
        digest = hashlib.sha256()
        for name, table in sorted(self.tables.items()):
            digest.update(json.dumps([name, table.headings, table.fields, table.cells]).encode())
        return digest.hexdigest()[:16]

    def to_json(self) -> str:
        return stored.dump(self.name, [*self.tables.values(), *self.others], self.findings)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Dataset":
        name, tables, findings = stored.restore(text)
        known = {table.name: table for table in tables if table.name}
        return cls(name, known, tuple(table for table in tables if not table.name), findings)

    def rows(self, table: str) -> list[dict[str, str]]:
        if table not in self.tables:
            return []
        clean = tidy(self.tables, table)
        columns = clean.headings if clean.square else [each.column for each in clean.fields]
        return [{name: text for name, text in zip(columns, row, strict=True) if name} for row in clean.rows()]

    def setting(self, name: str) -> str | None:
        wanted = setting_name(name)
        rows = self.rows("settings")
        return next(
            (row.get("value") for row in rows if setting_name(row.get("setting", "")) == wanted), None
        )

    def renamed(self, name: str) -> "Dataset":
        return replace(self, name=name)

    def with_table(self, table: str | Table, rows: Rows = ()) -> "Dataset":
        """Replace a table: by one that was read, or by name with `rows`. No rows remove it."""
        if isinstance(table, str):
            if not rows:
                return replace(self, tables={name: t for name, t in self.tables.items() if name != table})
            table = _appended(Table.from_rows(_known(table), []), rows)
        tables = {**self.tables, table.name: table}
        return replace(self, tables={name: tables[name] for name in SCHEMA if name in tables})

    def with_setting(self, name: str, text: str) -> "Dataset":
        """Set a value, or remove it with an empty text. `delta.A` leaves the other agents' bounds alone."""
        setting, scope = setting_name(name)
        if setting is None:
            raise InputError(f"Unknown setting {quoted(name)}. {suggestion(name, SETTINGS)}")
        # Values stay as typed: they are read one by one, in the habit of the file they came from.
        table = self.tables.get("settings", Table.from_rows("settings", []))
        names, values = table.texts("setting"), table.texts("value")
        same = [
            setting_name(each) == (setting, scope) or (setting_name(each)[0] == setting == "delta")
            for each in names
        ]
        rows = (
            [{"setting": f"{setting}.{scope}" if scope else setting, "value": text}] if text.strip() else []
        )
        if setting == "delta" and scope:
            old = [
                (setting_name(n)[1], value)
                for n, value, drop in zip(names, values, same, strict=True)
                if drop
            ]
            kept = [pair for agent, value in old for pair in split_delta(value, agent) if pair[0] != scope]
            rows = [{"setting": f"delta.{agent}", "value": bound} for agent, bound in kept] + rows
        elif [value for value, drop in zip(values, same, strict=True) if drop] == [text]:
            return self._recoded(text) if setting == "encoding" else self
        changed = self.with_table(_appended(_without(table, same), rows))
        return changed._recoded(text) if setting == "encoding" else changed

    def with_cell(self, table: str, key: str, column: str, text: str) -> "Dataset":
        """Change `column` in the rows whose first column is `key`."""
        dataset, clean = self._editable(table)
        found = _field(table, column)
        keys = clean.texts(SCHEMA[table].key)
        if table == "operations":
            keys = tuple(
                order or product for order, product in zip(keys, clean.texts("product"), strict=True)
            )
        if key not in keys:
            raise InputError(f"The {table} table has no {quoted(key)}. {suggestion(key, filter(None, keys))}")
        clean = _with_columns(clean, [found.column])
        position = clean.positions(found.column)[0]
        new = _converted(table, found, text)
        column_cells = tuple(
            new if each == key else old for each, old in zip(keys, clean.cells[position], strict=True)
        )
        cells = (*clean.cells[:position], column_cells, *clean.cells[position + 1 :])
        return dataset.with_table(replace(clean, cells=cells))

    def with_rows(self, table: str, rows: Rows) -> "Dataset":
        dataset, clean = self._editable(table)
        return dataset.with_table(_appended(clean, rows))

    def without_rows(self, table: str, column: str, value: str) -> "Dataset":
        if table not in self.tables:
            return self
        dataset, clean = self._editable(table)
        return dataset.with_table(_without(clean, [text == value for text in clean.texts(column)]))

    def with_pins(self, pins: Pins) -> "Dataset":
        return self.with_table("pins", pin_rows(pins))

    def _editable(self, table: str) -> tuple["Dataset", Table]:
        """The table in the schema's spelling, in a data set whose minute 0 no edit can move."""
        dataset = self
        if not self.setting("start") and (day := earliest_day(Reader(self.tables))):
            dataset = self.with_setting("start", day.isoformat())
        if _known(table) == "vehicles" and not self.tables.get(table):
            return dataset, Table.from_rows(table, [ASSUMED_FLEET])
        clean = tidy(self.tables, table)
        if clean.square:
            raise InputError("Single cells of a square matrix can't be changed here. Edit the file instead.")
        return dataset, clean

    def _recoded(self, encoding: str) -> "Dataset":
        return replace(self, tables={name: recoded(table, encoding) for name, table in self.tables.items()})


def _known(table: str) -> str:
    if table not in SCHEMA:
        raise InputError(f"Unknown table {quoted(table)}. {suggestion(table, SCHEMA)}")
    return table


def _field(table: str, column: str) -> Field:
    if found := match(table, column):
        return found.field
    raise InputError(
        f"The {table} table has no column {quoted(column)}. {suggestion(column, SCHEMA[table].columns)}"
    )


def _converted(table: str, found: Field, text: str) -> str:
    """A cell given under a heading with a unit, such as cost_per_hour, in the schema's own unit."""
    if not found.unit:
        return text.strip()
    alone = Table(table, table, (found.column,), (found,), ((text.strip(),),), range(1))
    return tidy({table: alone}, table).cells[0][0]


def _with_columns(table: Table, columns: Sequence[str]) -> Table:
    new = tuple(column for column in dict.fromkeys(columns) if column not in table.columns)
    return replace(
        table,
        headings=table.headings + new,
        fields=table.fields + tuple(map(Field, new)),
        cells=table.cells + (("",) * len(table),) * len(new),
    )


def _appended(table: Table, rows: Rows) -> Table:
    fields = {column: _field(table.name, column) for row in rows for column in row}
    clean = [
        {fields[c].column: _converted(table.name, fields[c], text) for c, text in row.items()} for row in rows
    ]
    table = _with_columns(table, [each.column for each in fields.values()])
    pairs = zip(table.cells, table.fields, strict=True)
    cells = tuple(old + tuple(row.get(each.column, "") for row in clean) for old, each in pairs)
    last = table.lines[-1] if len(table) else 1
    return replace(table, cells=cells, lines=packed([*table.lines, *range(last + 1, last + 1 + len(rows))]))


def _without(table: Table, dropped: Sequence[bool]) -> Table:
    kept = [index for index, drop in enumerate(dropped) if not drop]
    lines = packed(table.lines[index] for index in kept)
    return replace(
        table,
        cells=tuple(tuple(column[index] for index in kept) for column in table.cells),
        lines=lines,
        findings=tuple(found for found in table.findings if found.severity != "error" or found.row in lines),
    )
