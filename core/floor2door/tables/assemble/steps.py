"""The steps of each order."""

from collections.abc import Sequence

from floor2door.model import Mode, Step, to_second
from floor2door.tables import limits
from floor2door.tables.assemble.lines import WORK, Lines
from floor2door.tables.assemble.machines import Shop
from floor2door.tables.assemble.routings import RoutedStep, Routings, routing_of
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.typed import Row
from floor2door.tables.findings import Severity, Topic, listed, quoted, suggestion


def read_steps(reader: Reader, lines: Lines, shop: Shop, routings: Routings) -> dict[str, tuple[Step, ...]]:
    """Each order's steps: its own operations, else its product's, else its processing time."""
    factors = [(machine, shop.time_factor(machine)) for machine in shop.machines]
    columns = [c for c in WORK if any(c in reader[t].values for t in ("orders", "lines", "products"))]
    steps: dict[str, tuple[Step, ...]] = {}
    lacking, overruled = [], {}
    for name, row in lines.rows.items():
        timed = next((column for column in columns if row[column]), None)
        if routings and (routing := routing_of(routings, name, row)) is not None:
            steps[name] = tuple(_routed(step, row) for step in routing)
            if timed:
                overruled[name] = timed
        elif timed:
            steps[name] = (_on_any_machine(row, timed, factors),)
        elif not any(map(row.filled, columns)):
            lacking.append(row)
    for name, column in list(overruled.items())[:1]:
        message = f"The operations table takes the place of this time for {listed(overruled)}."
        typed = lines.rows[name].holder(column).typed
        typed.report("warning", message, "Give each order only one of the two.", column)
    if not lines.rows or any(reader[table].broken for table in ("operations", "lines", "products")):
        return steps
    if len(lacking) < len(lines.rows) or routings:
        products = [product for order, product in routings if product and not order]
        for row in lacking:
            _report_lacking(row, products, columns)
    else:
        # Machines with nothing to do suggest a table or a column that is missing.
        severity: Severity = "warning" if shop.machines else "note"
        message = "No order has production data, so all ship from stock."
        remedy = "To plan production, add an operations table or a processing_minutes column."
        reader["orders"].report(severity, message, remedy, topic=Topic.NO_PRODUCTION)
    return steps


def _routed(step: RoutedStep, order: Row) -> Step:
    if not step.options:
        message = (
            f"No machine is left for step {step.number}: the count of {quoted(step.row['machine'])} is 0."
        )
        step.row.error("machine", message, "Raise the count, or add a row for another machine.")
    quantity = order.get("quantity", 1.0)
    times = [(machine, fixed + each * quantity) for machine, fixed, each in step.options]
    return _step(step.number, times, order, step.wait_minutes)


def _on_any_machine(order: Row, column: str, factors: Sequence[tuple[str, float]]) -> Step:
    if not factors:
        message = "There is no machine to make the orders on: every count is 0."
        order.holder(column).typed.report("error", message, "Raise a count in the machines table.", column)
    minutes = order.get("processing_minutes", 0.0) + order.get("setup_minutes", 0.0)
    minutes += order.get("minutes_per_unit", 0.0) * order.get("quantity", 1.0)
    return _step(1, [(machine, minutes * factor) for machine, factor in factors], order)


def _step(number: int, times: Sequence[tuple[str, float]], order: Row, wait: float = 0.0) -> Step:
    modes = []
    for machine, minutes in times:
        if minutes > limits.LONGEST_MINUTES:
            order.error("quantity", f"Step {number} would take over a hundred years.", "Check the quantity.")
        modes.append(Mode(machine, to_second(minutes)))
    return Step(number, tuple(modes), wait)


def _report_lacking(row: Row, products: list[str], columns: Sequence[str]) -> None:
    stock = "If it ships from stock, set its processing_minutes to 0."
    if row["product"] and products:
        hint = suggestion(row["product"], products) if len(row.typed.findings) < 500 else ""
        message = f"Unknown product {quoted(row['product'])}: it has no operations."
        row.report("error", "product", message, f"{hint} {stock}".strip(), topic=Topic.NO_STEPS)
    else:
        own = [column for column in columns if column in row.holder(column).typed.values]
        message = f"Order {quoted(row['order'])} has no production data, though there is some for others."
        remedy = f"Give it operations or a processing time. {stock}"
        row.report("error", own[0] if own else "order", message, remedy, topic=Topic.NO_STEPS)
