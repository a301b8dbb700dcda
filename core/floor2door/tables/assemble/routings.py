"""The operations table: for each order or product, its steps and the machines that can do them."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from floor2door.model import to_second
from floor2door.tables.assemble.lines import Lines
from floor2door.tables.assemble.machines import Named, Shop
from floor2door.tables.assemble.spelling import warn_of_lookalikes
from floor2door.tables.cells.typed import Row, Typed
from floor2door.tables.findings import Question, listed, nearest, quoted

_TIMES = ("minutes", "minutes_per_unit", "setup_minutes")


Owner = tuple[str | None, str | None]
"""An order, a product, or both for the lines of that order that have that product."""


class Option(NamedTuple):
    """One machine's time for a step."""

    machine: str
    minutes: float
    minutes_per_unit: float


class RoutedStep(NamedTuple):
    number: int
    options: tuple[Option, ...]
    row: Row
    wait_minutes: float


Routings = Mapping[Owner, tuple[RoutedStep, ...]]


def read_routings(typed: Typed, lines: Lines, shop: Shop, alternatives: bool | None) -> Routings:
    """`alternatives` is the planner's word on rows with no step number, if there is one."""
    rows: dict[Owner, list[Row]] = defaultdict(list)
    for row in typed:
        if owner := _owner(row, lines):
            rows[owner].append(row)
        if not any(map(row.filled, _TIMES)) and not typed.table.asks_for(*_TIMES):
            row.error("minutes", "The step has no time.", "Give minutes, minutes_per_unit or both.")
    numbered = any(row.filled("step") for row in typed)
    if not numbered and alternatives is None:
        _check_unnumbered(typed, rows, shop)
    _check_owners(typed, rows, lines)
    return {owner: _routing(own, numbered, bool(alternatives), shop) for owner, own in rows.items()}


def routing_of(routings: Routings, name: str, row: Row) -> tuple[RoutedStep, ...] | None:
    """A line's own steps, else its order's, else its product's."""
    order, product = row["order"], row["product"]
    for owner in ((name, None), (order, product), (order, None), (None, product)):
        if (routing := routings.get(owner)) is not None:
            return routing
    return None


def _owner(row: Row, lines: Lines) -> Owner | None:
    order = row["order"]
    if order in lines.of_order:
        return order, row["product"]
    if order:
        return next(iter(lines.named(order)), order), None
    if row["product"]:
        return None, row["product"]
    column = "order" if "order" in row.typed.values else "product"
    row.error(column, "The row names neither an order nor a product.", "Fill in one, or delete the row.")
    return None


def _routing(rows: Sequence[Row], numbered: bool, alternatives: bool, shop: Shop) -> tuple[RoutedStep, ...]:
    steps: dict[int, dict[Named, Row]] = defaultdict(dict)
    for position, row in enumerate(rows, 1):
        named = shop.named(row)
        number = row["step"] if numbered else 1 if alternatives else position
        if (number is None and not row.needs("step")) or named is None:
            continue
        first = steps[number].setdefault(named, row)
        if first is not row and named.machines:
            same = first.given(*_TIMES) == row.given(*_TIMES)
            message = f"Duplicate: this step is on this machine in row {first.line} as well."
            row.report("warning" if same else "error", "machine", message, "Keep one of the two rows.")
    return tuple(
        RoutedStep(number, _options(own, shop), next(iter(own.values())), _wait(own.values()))
        for number, own in sorted(steps.items())
    )


def _wait(rows: Collection[Row]) -> float:
    """A step has one wait, whichever of its machines does it."""
    given = [row for row in rows if row["wait_minutes"] is not None]
    minutes = {row["wait_minutes"] for row in given}
    if len(minutes) > 1:
        message = "The rows of this step differ in the wait. The longest counts, on every machine."
        given[0].report("warning", "wait_minutes", message, "Give the wait on one row of the step.")
    return to_second(max(minutes, default=0.0))


def _options(rows: Mapping[Named, Row], shop: Shop) -> tuple[Option, ...]:
    narrowest: dict[str, Named] = {}
    for named in rows:
        for machine in named.machines:
            if named.scope < narrowest.setdefault(machine, named).scope:
                narrowest[machine] = named
    options = []
    for machine, named in narrowest.items():
        row, factor = rows[named], shop.time_factor(machine)
        fixed = row.get("minutes", 0.0) + row.get("setup_minutes", 0.0)
        each = row.get("minutes_per_unit", 0.0) / (row["base_quantity"] or 1)
        options.append(Option(machine, fixed * factor, each * factor))
    return tuple(options)


def _check_unnumbered(typed: Typed, rows: Mapping[Owner, Sequence[Row]], shop: Shop) -> None:
    """With no step column, rows are steps in turn. Say so, and loudly if they look like alternatives."""
    several = [own for own in rows.values() if len(own) > 1]
    machines = [frozenset(row["machine"] or "" for row in own) for own in several]
    remedy = "Add a step column: rows with the same number are alternatives."
    message = "There is no step column, so the rows of each order or product are its steps, in their order"
    if all(len(names) == 1 for names in machines):
        for row in (row for own in several for row in own[1:]):
            owner = quoted(row["order"] or row["product"])
            row.error(
                "step", f"{owner} has several rows for one machine, but there is no step column.", remedy
            )
    elif (len(set(machines)) == 1 and len(several) == len(rows)) or all(_alike(m, shop) for m in machines):
        example = listed(row["machine"] or "" for row in several[0])
        message += f": it passes through all of {example}. But these look like machines to choose from."
        question = Question(
            "alternatives", (("yes", "any one of them makes it"), ("no", "it needs them all, in turn"))
        )
        typed.findings.append(typed.table.finding("warning", None, "", message, question=question))
    else:
        typed.report("note", f"{message}.", remedy)


def _alike(names: Collection[str], shop: Shop) -> bool:
    """Whether machines share a group, or differ only by a number."""
    groups = (shop.rows[name]["group"] if name in shop.rows else None for name in names)
    return len({group or re.sub(r"\d+", "", name) for name, group in zip(names, groups, strict=True)}) == 1


def _check_owners(typed: Typed, rows: Mapping[Owner, Sequence[Row]], lines: Lines) -> None:
    """Steps of an order that is gone do no harm, but a slip in its name would lose a step."""
    if not rows or not lines.rows:
        return
    warn_of_lookalikes(typed, "product", [row["product"] for row in lines.rows.values() if row["product"]])
    unknown = 0
    for (order, product), (row, *_) in rows.items():
        if order and not lines.named(order):
            unknown += 1
            near = nearest(order, lines.rows) if unknown <= 50 else None
            remedy = f"Did you mean {quoted(near)}?" if near else "Delete them, or add the order."
            row.report("warning", "order", f"Unknown order {quoted(order)}: its rows were ignored.", remedy)
        elif order and product and all(lines.rows[name]["product"] != product for name in lines.named(order)):
            message = f"No line of {quoted(order)} has the product {quoted(product)}: its rows were ignored."
            row.report("warning", "product", message, "Correct the product, or name the line as the order.")
