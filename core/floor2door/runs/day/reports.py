"""What a new export or a progress file says has happened. What the plan in force already knew is no news."""

from collections.abc import Mapping
from typing import NamedTuple

from floor2door.model import Order, Problem
from floor2door.runs.day.lines import lines_by_order, new_names
from floor2door.runs.day.planned import Running, Stage
from floor2door.tables import Dataset, Table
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


class Report(NamedTuple):
    stage: Stage
    is_about_steps: bool
    """Its rows only name steps that are done, so they say nothing about its delivery."""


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


def new_statuses(old: Dataset, new: Dataset, is_new: bool) -> dict[str, Status]:
    """Every status of a new export or, without one, those that were edited. A hold lasts until lifted."""
    names, found = new_names(old, new), {}
    was = {names[name]: status for name, status in statuses(old).items() if name in names}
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
    orders = _orders_of_renamed_lines(old, new)
    known = {_filled(row, orders) for row in old.rows("progress")}
    stale = [_filled(row, orders) in known for row in new.rows("progress")]
    # A new file may rightly repeat some of the last one's rows.
    if table.file != OWN_FILE and (table.file != was.file or not all(stale)):
        return new
    return new.with_table("progress" if all(stale) else table.without(stale))


def _orders_of_renamed_lines(old: Dataset, new: Dataset) -> dict[str, str]:
    """By its old and its new name, the order of each line whose order has a renamed or lost line."""
    was, now = lines_by_order(old), lines_by_order(new)
    names = new_names(old, new)
    changed = (order for order in was.keys() & now.keys() if any(names.get(n) != n for n in was[order]))
    return {name: order for order in changed for name in (*was[order], *now[order])}


def progress_file(old: Dataset, new: Dataset) -> Table | None:
    """The progress table of `new`, if it was uploaded since the plan in force."""
    table = new.tables.get("progress")
    is_upload = table is not None and table.file != OWN_FILE
    return table if is_upload and "progress" in with_new_progress(old, new).tables else None


def without_progress_file(old: Dataset, new: Dataset) -> Dataset:
    """`new` with the progress that the plan in force began with, for the orders that it still has."""
    names = {order: order for order in lines_by_order(new)} | new_names(old, new)
    rows = (row | {"order": names[row["order"]]} for row in old.rows("progress") if row.get("order") in names)
    return new.with_table("progress", list(rows))


def reported_stages(dataset: Dataset, problem: Problem, whole: Problem, now: float) -> dict[str, Report]:
    """For the orders that the progress table names. `problem` is read with that table, `whole` without."""
    reader = Reader(dataset.tables)
    lines = read_lines(reader)
    rows = [(name, row["step"]) for row in reader["progress"] for name in lines.named(subject(row))]
    named, as_a_whole = {name for name, _ in rows}, {name for name, step in rows if step is None}
    stages = {
        order.id: _stage(order, problem.order.get(order.id), problem.closed, now)
        for order in whole.orders
        if order.id in named
    }
    return {
        name: Report(stage, not (name in as_a_whole or stage.running or stage.closed))
        for name, stage in stages.items()
    }


def _stage(order: Order, rest: Order | None, closed: Mapping[str, str], now: float) -> Stage:
    if rest is None:
        return Stage(len(order.steps) * (closed[order.id] == "delivered"), closed=closed[order.id])
    done = len(order.steps) - len(rest.steps)
    if rest.running:
        return Stage(done, Running(rest.steps[0].modes[0].machine, rest.steps[0].modes[0].minutes))
    return Stage(done, ready=now + rest.release if done and rest.release else None)


def _filled(row: Mapping[str, str], orders: Mapping[str, str]) -> frozenset[tuple[str, str]]:
    """The row's filled cells, with a line that is among `orders` named by its order."""
    name = row.get("order", "")
    return frozenset(cell for cell in {**row, "order": orders.get(name, name)}.items() if cell[1])
