"""What a new export or a progress file says has happened. What the plan in force already knew is no news."""

from collections.abc import Mapping
from typing import NamedTuple

from floor2door.model import Order, Problem
from floor2door.runs.day.planned import Running, Stage
from floor2door.tables import Dataset
from floor2door.tables.assemble.lines import read_lines
from floor2door.tables.assemble.settings import Settings
from floor2door.tables.assemble.statuses import subject
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.statuses import FINISHED, sense_of
from floor2door.tables.words import key

OWN_FILE = "progress"
"""The file name of a progress table that was not uploaded."""


class Status(NamedTuple):
    word: str
    meaning: str | None
    """One of the `MEANINGS`, or None for an empty cell or a word that has not been explained."""


def is_new_export(old: Dataset, new: Dataset) -> bool:
    def cells(dataset: Dataset) -> list[object]:
        return [table.cells for table in dataset.as_uploaded.values()]

    return cells(old) != cells(new)


def statuses(dataset: Dataset) -> dict[str, Status]:
    """For each line, what its status cell says."""
    reader = Reader(dataset.tables)
    answers, found = Settings(reader).status_words, {}
    for name, row in read_lines(reader).rows.items():
        word = row["status"] or ""
        meaning = answers.get(key(word), sense_of(word)) if key(word) else None
        found[name] = Status(word, "done" if meaning == FINISHED else meaning)
    return found


def new_statuses(old: Dataset, new: Dataset) -> dict[str, Status]:
    """Every status of a new export or, without one, those that were edited. A hold lasts until lifted."""
    was, is_new, found = statuses(old), is_new_export(old, new), {}
    for name, status in statuses(new).items():
        before = was.get(name, Status("", None))
        if status.meaning and (is_new or status != before or status.meaning == "held"):
            found[name] = status
        elif before.meaning == "held":
            found[name] = Status(status.word, "open")
    return found


def with_new_progress(old: Dataset, new: Dataset) -> Dataset:
    """`new` without the rows of its progress table that describe the start of the plan in force."""
    was, table = old.tables.get("progress"), new.tables.get("progress")
    if was is None or table is None:
        return new
    known = {_filled(row) for row in old.rows("progress")}
    stale = [_filled(row) in known for row in new.rows("progress")]
    # A new file may rightly repeat some of the last one's rows.
    if table.file != OWN_FILE and (table.file != was.file or not all(stale)):
        return new
    return new.with_table("progress" if all(stale) else table.without(stale))


def reported_stages(dataset: Dataset, problem: Problem, whole: Problem, now: float) -> dict[str, Stage]:
    """For the orders that the progress table names. `problem` is read with that table, `whole` without."""
    reader = Reader(dataset.tables)
    lines = read_lines(reader)
    named = {name for row in reader["progress"] for name in lines.named(subject(row))}
    return {
        order.id: _stage(order, problem.order.get(order.id), problem.closed, now)
        for order in whole.orders
        if order.id in named
    }


def _stage(order: Order, rest: Order | None, closed: Mapping[str, str], now: float) -> Stage:
    if rest is None:
        return Stage(len(order.steps) * (closed[order.id] == "delivered"), closed=closed[order.id])
    done = len(order.steps) - len(rest.steps)
    if rest.running:
        return Stage(done, Running(rest.steps[0].modes[0].machine, rest.steps[0].modes[0].minutes))
    return Stage(done, ready=now + rest.release if done and rest.release else None)


def _filled(row: Mapping[str, str]) -> frozenset[tuple[str, str]]:
    return frozenset((column, text) for column, text in row.items() if text)
