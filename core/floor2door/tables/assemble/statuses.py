"""What each status cell means, and the orders that a status takes out of the plan."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from floor2door.model import Pins, Problem
from floor2door.tables.assemble.lines import Lines
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.statuses import CLOSED, FINISHED, MEANINGS, sense_of
from floor2door.tables.cells.typed import Row, Typed
from floor2door.tables.findings import Question, listed, quoted, suggestion
from floor2door.tables.words import key
from floor2door.wording import count

PLANNED_IN_FULL = "are planned in full"
"""What becomes of orders whose status is not understood. The daily routine says otherwise."""
_MOST_ASKED = 12
"""A column of the orders with more unknown words holds remarks, which nobody would explain one by one."""


@dataclass
class Statuses:
    closed: dict[str, str] = field(default_factory=dict)
    """By line: one of `CLOSED`. It also has the orders that only the progress table names."""
    stated: dict[str, str] = field(default_factory=dict)
    """By line: `done` or `running`, where its own row or its order's says so."""
    reported: dict[str, list[tuple[str, Row]]] = field(default_factory=lambda: defaultdict(list))
    """By line: the rows of the progress table that say `done` or `running`, each with that status."""


def read_statuses(reader: Reader, lines: Lines, answers: Mapping[str, str]) -> Statuses:
    """`answers` holds the planner's meaning for some words. Of two statuses, a closing one wins."""
    meanings = {name: _meanings(reader[name], answers) for name in ("orders", "lines", "progress")}
    found = Statuses()
    for name, row in lines.rows.items():
        holder = row.holder("status")
        status = meanings[holder.typed.table.name][holder.index] if row["status"] else None
        if status in CLOSED:
            found.closed[name] = status
            if holder.typed is row.typed and holder.index != row.index:
                message = f"The status of row {holder.line} was taken to hold for this line as well."
                Row(row.typed, row.index).report("warning", "status", message, "If not, write open here.")
        elif status in ("done", "running"):
            found.stated[name] = status
    rows = list(zip(reader["progress"], meanings["progress"], strict=False))
    for row, status in rows:
        if row.needs("order", "status") and status and status != "open":
            _add_reported(found, row, status, lines)
    for row, status in rows:
        if status == "running" or (status == "open" and row["step"] is not None):
            _warn_if_delivered(row, lines, found.closed)
    _say_what_is_left_out(reader["orders"], lines, found.closed)
    return found


def subject(row: Row) -> str:
    """The name of the order or line that a row of the progress table is about."""
    order, line = row.get("order", ""), f"/{row['line']}" if row["line"] else ""
    return f"{order.removesuffix(line)}{line}"


def without_closed(problem: Problem, closed: Mapping[str, str]) -> Problem:
    """Records the closed orders, and drops what only they needed."""
    if not closed:
        return problem
    orders = tuple(order for order in problem.orders if order.id not in closed)
    agents = {order.agent for order in orders}
    delta = {agent: most for agent, most in problem.scenario.delta.items() if agent in agents}
    problem = replace(problem, orders=orders, closed=closed, scenario=replace(problem.scenario, delta=delta))
    return problem if orders else replace(problem, pins=Pins(), leading=())


def _meanings(typed: Typed, answers: Mapping[str, str]) -> list[str | None]:
    """For each row. A word that is in doubt is asked about once."""
    meanings: list[str | None] = []
    doubts: dict[str, Row] = {}
    for row in typed if "status" in typed.values else ():
        word = row["status"] or ""
        sense = sense_of(word)
        if sense == FINISHED and row["step"] is not None:
            meanings.append("done")
        elif key(word) in answers or sense in MEANINGS or not key(word):
            meanings.append(answers.get(key(word), sense))
        else:
            meanings.append("done" if sense and typed.table.name != "progress" else None)
            doubts.setdefault(key(word), row)
    unknown = [row for row in doubts.values() if not sense_of(row["status"])]
    if typed.table.name != "progress" and len(unknown) > _MOST_ASKED:
        words = listed((row["status"] for row in unknown), 3)
        message = f"{len(unknown)} words are no status, such as {words}. Their orders {PLANNED_IN_FULL}."
        typed.report("warning", message, f"Write one of {', '.join(MEANINGS)}.", "status")
        doubts = {word: row for word, row in doubts.items() if sense_of(word)}
    for row in doubts.values():
        _ask(row)
    return meanings


def _ask(row: Row) -> None:
    """The progress table waits for the answer. An export of orders is planned meanwhile, with a warning."""
    word, waits = row["status"], row.typed.table.name == "progress"
    choices = ("done", "delivered") if sense_of(word) else tuple(MEANINGS)
    if sense_of(word):
        message = f"Does the status {quoted(word)} mean made, or delivered as well?"
        meanwhile = " Until you say, such orders count as made, and are put on a trip."
    else:
        message = f"What does the status {quoted(word)} mean?"
        meanwhile = f" Until you say, such orders {PLANNED_IN_FULL}."
    question = Question(f"status.{word}", tuple((status, MEANINGS[status]) for status in choices))
    remedy = (
        f'Answer on the Data page, in the settings table, or with --set "status.{word}=ANSWER", '
        f"where ANSWER is one of {', '.join(choices)}."
    )
    row.report("error" if waits else "warning", "status", message + meanwhile * (not waits), remedy, question)


def _add_reported(found: Statuses, row: Row, status: str, lines: Lines) -> None:
    names = lines.named(subject(row))
    if not names:
        _report_unknown(row, status, lines)
    if status in ("cancelled", "held") and row["step"] is not None:
        remedy = "Empty the step cell to mean the whole order, or take the step out of operations."
        row.error("step", f"A single step can't be {status}.", remedy)
    elif status in CLOSED:
        found.closed |= dict.fromkeys(names or [subject(row)], status)
    else:
        for name in names:
            found.reported[name].append((status, row))


def _report_unknown(row: Row, status: str, lines: Lines) -> None:
    """An order that has left the export does no harm, unless it is said to hold a machine."""
    name = subject(row)
    hint = suggestion(name, lines.rows) if len(row.typed.findings) < 500 else ""
    if row["line"] and lines.named(row["order"]):
        hint += ' If the line is a machine, head its column "machine".'
    if status == "running":
        remedy = f"{hint} Correct it, or add it to the orders table."
        row.error("order", f"Unknown order {quoted(name)}.", remedy.strip())
    else:
        message = f"Unknown order {quoted(name)}: there is nothing to plan for it."
        remedy = f"{hint} If it has left the orders, delete this row."
        row.report("warning", "order", message, remedy.strip())


def _warn_if_delivered(row: Row, lines: Lines, closed: Mapping[str, str]) -> None:
    """The row has work still to do, which is lost if another row calls the whole order delivered."""
    names = lines.named(subject(row))
    if names and all(closed.get(name) == "delivered" for name in names):
        message = f"This work is not planned, since another row has {quoted(subject(row))} delivered."
        row.report("warning", "status", message, "If only a step was finished, write done for it.")


def _say_what_is_left_out(orders: Typed, lines: Lines, closed: Mapping[str, str]) -> None:
    for status in CLOSED:
        if names := [name for name in lines.rows if closed.get(name) == status]:
            some = f"{count(len(names), 'order')} {'is' if len(names) == 1 else 'are'}"
            if status == "held":
                remedy = "To plan one, change its status to open."
                orders.report("warning", f"{some} on hold, and so not planned: {listed(names)}.", remedy)
            else:
                orders.report("note", f"{some} {status}, and so not planned: {listed(names)}.")
