"""What differs between the inputs of several plans, whatever the spelling of their files."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from floor2door.model import Problem
from floor2door.tables import OPTION_NAMES, SCHEMA, SETTING_NAMES, Dataset, units
from floor2door.tables.cells.reader import Reader
from floor2door.tables.export.wording import WAITING, aim
from floor2door.views.compare.sides import Side
from floor2door.wording import count, number, when

ABSENT, BLANK = "(absent)", "(blank)"
_BY_ROW = [name for name in SCHEMA if name not in ("settings", "travel", "distances")]
"""The tables that are compared row by row."""
Row = dict[str, str]


class Difference(NamedTuple):
    table: str
    row: str
    column: str
    values: tuple[str, ...]
    """One for each side."""


def input_differences(sides: Sequence[Side]) -> list[Difference]:
    choices = [_choices(side) for side in sides]
    found = [Difference(*key, "", tuple(each[key] for each in choices)) for key in choices[0]]
    for table in _BY_ROW:
        sources = [(side.dataset.tables.get(table), side.dataset.tables.get("settings")) for side in sides]
        if any(source != sources[0] for source in sources):
            found += _table(table, [_keyed(table, _rows(side.dataset, table)) for side in sides])
    found += _travel([side.problem for side in sides])
    return [difference for difference in found if len(set(difference.values)) > 1]


def _choices(side: Side) -> dict[tuple[str, str], str]:
    """The scenario, options and settings that the plan was made with."""
    problem, scenario, options = side.problem, side.result.scenario, side.options
    now = side.result.plan.now if side.result.plan else None
    settings = {
        name: side.dataset.setting(name) or BLANK for name in SETTING_NAMES if name not in OPTION_NAMES
    }
    settings["start"] = f"{problem.clock.start:%Y-%m-%d %H:%M}" if problem.clock else BLANK
    return {
        ("scenario", "aim"): aim(problem, scenario),
        ("scenario", "waiting"): WAITING[scenario.waiting],
        ("scenario", "replanned at"): "never" if now is None else when(problem, now),
        ("scenario", "method"): side.result.method,
        ("scenario", "time limit"): f"{number(options.time_limit)} s",
        ("scenario", "seed"): str(options.seed),
        ("scenario", "leave out unplannable orders"): "yes" if options.skip_unplannable else "no",
    } | {("settings", name): text for name, text in settings.items()}


def _rows(dataset: Dataset, table: str) -> list[Row]:
    """With each weight in kg and each volume in m3. All other cells are in one unit already."""
    rows, typed = dataset.rows(table), Reader(dataset.tables)[table]
    for column, unit in typed.units.items():
        for group in (group for group in units.LOADS if unit in group):
            common = next(iter(group))
            for row, value in zip(rows, typed.values[column], strict=True):
                if value is not None:
                    row[column] = f"{value * group[unit] / group[common]:.10g} {common}"
    return rows


def _keyed(table: str, rows: list[Row]) -> dict[str, Row]:
    keyed: dict[str, Row] = {}
    seen: Counter[str] = Counter()
    row_key = SCHEMA[table].row_key
    for row in rows:
        parts = [(column, row[column]) for column in row_key if row.get(column)]
        key = ", ".join(text if column == SCHEMA[table].key else f"{column} {text}" for column, text in parts)
        seen[key] += 1
        name = key if seen[key] == 1 else f"{key} ({seen[key]})"
        keyed[name] = {column: text for column, text in row.items() if text and column not in row_key}
    return keyed


def _table(table: str, versions: list[dict[str, Row]]) -> Iterator[Difference]:
    for key in dict.fromkeys(key for rows in versions for key in rows):
        if all(key in rows for rows in versions):
            for column in dict.fromkeys(column for rows in versions for column in rows[key]):
                yield Difference(table, key, column, tuple(rows[key].get(column, BLANK) for rows in versions))
        else:
            yield Difference(table, key, "whole row", tuple(_whole(rows.get(key)) for rows in versions))


def _whole(row: Row | None) -> str:
    if row is None:
        return ABSENT
    return ", ".join(f"{column} {text}" for column, text in row.items()) or "present"


def _travel(problems: Sequence[Problem]) -> Iterator[Difference]:
    """A matrix is too large to list, so legs between the sites that all sides share are counted."""
    shared = [site.id for site in problems[0].sites if all(site.id in p.site_index for p in problems)]
    for column in ("minutes", "km"):
        matrices = []
        for problem in problems:
            matrix, at = getattr(problem.travel, column), [problem.site_index[site] for site in shared]
            matrices.append(np.zeros((len(at), len(at))) if matrix is None else matrix[np.ix_(at, at)])
        differing = [int(np.count_nonzero(~np.isclose(matrix, matrices[0]))) for matrix in matrices]
        if any(differing):
            texts = (
                f"{number(float(matrix.sum()) / (len(shared) * (len(shared) - 1)))} on average"
                + (f"; {count(legs, 'leg')} changed" if legs else "")
                for matrix, legs in zip(matrices, differing, strict=True)
            )
            yield Difference("travel", "all legs", column, tuple(texts))
