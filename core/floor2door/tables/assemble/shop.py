"""Machines, the steps of each order, and changeovers."""

from collections import defaultdict
from collections.abc import Mapping

from floor2door.model import Machine, Mode, Step, to_second
from floor2door.tables import limits
from floor2door.tables.assemble.spelling import warn_of_lookalikes
from floor2door.tables.cells.choices import means_all
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.typed import Row
from floor2door.tables.findings import Finding, Severity, listed, nearest, quoted, suggestion

ASSUMED_MACHINE = "M1"

Routing = dict[int, dict[str, Row]]
"""By step and machine."""


def read_machines(reader: Reader) -> dict[str, Machine]:
    typed = reader["machines"]
    if len(typed):
        rows = typed.by_key("machine")
        return {name: Machine(name, **row.given("cost_per_minute")) for name, row in rows.items()}
    warn_of_lookalikes(reader["operations"], "machine")
    names = list(dict.fromkeys(filter(None, reader["operations"].values.get("machine", ()))))
    message = (
        f"There is no machines table, so the machines are those in operations, at no cost: {listed(names)}."
    )
    if not names and any(reader["orders"].values.get("processing_minutes", ())):
        names, message = (
            [ASSUMED_MACHINE],
            f"There is no machines table, so one machine, {ASSUMED_MACHINE}, is assumed.",
        )
    if names and not typed.broken:
        reader.findings.append(Finding("note", message, table="machines"))
    return {name: Machine(name) for name in names}


def read_steps(
    reader: Reader, orders: Mapping[str, Row], machines: Mapping[str, Machine]
) -> dict[str, tuple[Step, ...]]:
    """Each order's steps: its own operations, else its product's, else its processing time."""
    routings = _routings(reader, machines)
    _check_owners(reader, orders, routings)
    steps: dict[str, tuple[Step, ...]] = {}
    lacking, overruled = [], []
    for name, row in orders.items():
        routing = routings.get(("order", name))
        if routing is None:
            routing = routings.get(("product", row["product"]))
        if routing is not None:
            steps[name] = tuple(_step(number, routing[number], row) for number in sorted(routing))
            overruled += [name] if row["processing_minutes"] else []
        elif row["processing_minutes"]:
            steps[name] = (Step(1, tuple(Mode(machine, row["processing_minutes"]) for machine in machines)),)
        elif not row.filled("processing_minutes"):
            lacking.append(row)
    if overruled:
        message = f"The operations table takes the place of this time for {listed(overruled)}."
        reader["orders"].report(
            "warning", message, "Give each order only one of the two.", "processing_minutes"
        )
    if reader["operations"].broken or not orders:
        return steps
    if len(lacking) < len(orders) or routings:
        products = [name for kind, name in routings if kind == "product"]
        for row in lacking:
            _report_lacking(row, products)
    else:
        # Machines with nothing to do suggest a table or a column that is missing.
        severity: Severity = "warning" if machines else "note"
        remedy = "To plan production, add an operations table or a processing_minutes column."
        reader["orders"].report(severity, "No order has production data, so all ship from stock.", remedy)
    return steps


def _routings(reader: Reader, machines: Mapping[str, Machine]) -> dict[tuple[str, str], Routing]:
    routings: dict[tuple[str, str], Routing] = {}
    numbered = "step" in reader["operations"].values
    for row in reader["operations"]:
        kind = "order" if row["order"] else "product"
        if row[kind] is None:
            column = "order" if "order" in row.typed.values else "product"
            row.error(
                column, "The row names neither an order nor a product.", "Fill in one, or delete the row."
            )
            continue
        routing = routings.setdefault((kind, row[kind]), {})
        if not row.filled("minutes") and not row.filled("minutes_per_unit"):
            row.error("minutes", "The step has no time.", "Give minutes, minutes_per_unit or both.")
        if routing and not numbered:
            remedy = "Add a step column: rows with the same number are alternatives."
            row.error("step", f"{quoted(row[kind])} has several rows, but there is no step column.", remedy)
        named = row.needs("machine") and row.names_one_of("machine", machines, "machine", "machines")
        if (numbered and not row.needs("step")) or not named:
            continue
        first = routing.setdefault(row.get("step", 1), {}).setdefault(row["machine"], row)
        if first is not row and numbered:
            same = first.given("minutes", "minutes_per_unit") == row.given("minutes", "minutes_per_unit")
            message = f"Duplicate: this step is on this machine in row {first.line} as well."
            row.report("warning" if same else "error", "machine", message, "Keep one of the two rows.")
    return routings


def _check_owners(
    reader: Reader, orders: Mapping[str, Row], routings: Mapping[tuple[str, str], Routing]
) -> None:
    """Steps of an order that is gone do no harm, but a slip in its name would lose a step."""
    on_order = [row["product"] for row in orders.values() if row["product"]]
    warn_of_lookalikes(reader["operations"], "product", on_order)
    unknown = [
        (name, steps) for (kind, name), steps in routings.items() if kind == "order" and name not in orders
    ]
    for count, (name, routing) in enumerate(unknown if orders else ()):
        near = nearest(name, orders) if count < 50 else None
        for row in [row for step in routing.values() for row in step.values()][:1]:
            remedy = f"Did you mean {quoted(near)}?" if near else "Delete them, or add the order."
            row.report("warning", "order", f"Unknown order {quoted(name)}: its rows were ignored.", remedy)


def _step(number: int, rows: Mapping[str, Row], order: Row) -> Step:
    modes = []
    for machine, row in rows.items():
        minutes = row.get("minutes", 0.0) + row.get("minutes_per_unit", 0.0) * order.get("quantity", 1.0)
        if minutes > limits.LONGEST_MINUTES:
            order.error("quantity", f"Step {number} would take over a hundred years.", "Check the quantity.")
        modes.append(Mode(machine, to_second(minutes)))
    return Step(number, tuple(modes))


def _report_lacking(row: Row, products: list[str]) -> None:
    stock = "If it ships from stock, set its processing_minutes to 0."
    if row["product"] and products:
        hint = suggestion(row["product"], products) if len(row.typed.findings) < 500 else ""
        row.error(
            "product",
            f"Unknown product {quoted(row['product'])}: it has no operations.",
            f"{hint} {stock}".strip(),
        )
    else:
        column = "processing_minutes" if "processing_minutes" in row.typed.values else "order"
        message = f"Order {quoted(row['order'])} has no production data, though there is some for others."
        row.error(column, message, f"Give it operations or a processing time. {stock}")


def read_setups(reader: Reader, machines: Mapping[str, Machine]) -> dict[str, dict[tuple[str, str], float]]:
    """Each machine's changeovers: the general ones, overridden by its own."""
    rows: dict[str | None, dict[tuple[str, str], Row]] = defaultdict(dict)
    for row in reader["setups"]:
        machine = row["machine"]
        if machine and machine not in machines and means_all(machine):
            machine = None
        if (machine and not row.names_one_of("machine", machines, "machine", "machines")) or not row.needs(
            "from_family", "to_family", "minutes"
        ):
            continue
        first = rows[machine].setdefault((row["from_family"], row["to_family"]), row)
        if first["minutes"] != row["minutes"]:
            row.error(
                "minutes", f"Row {first.line} gives another time for this changeover.", "Keep one of the two."
            )
    _check_families(reader, {family for pairs in rows.values() for pair in pairs for family in pair})
    return {
        name: {pair: row["minutes"] for pair, row in (rows[None] | rows[name]).items()} for name in machines
    }


def _check_families(reader: Reader, known: set[str]) -> None:
    if not known or not len(reader["orders"]):
        return
    first_rows = {row["family"]: row for row in reversed(list(reader["orders"])) if row["family"]}
    for column in ("from_family", "to_family"):
        warn_of_lookalikes(reader["setups"], column, first_rows)
    if not first_rows:
        reader["setups"].report(
            "warning", "No order has a family, so no changeover applies.", "Add a family column to orders."
        )
    for family, row in first_rows.items():
        if family not in known:
            message = f"The family {quoted(family)} is not in setups, so it needs no changeovers."
            row.report("warning", "family", message, suggestion(family, sorted(known)))
