"""The orders table."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from math import inf

from floor2door.model import Order, Step
from floor2door.tables.assemble.spelling import warn_of_lookalikes
from floor2door.tables.assemble.times import Times
from floor2door.tables.cells.typed import Row, Typed
from floor2door.tables.cells.values import value_text

_AS_GIVEN = (
    *("size", "quantity", "service_minutes", "early_weight", "late_weight"),
    *("wip_cost", "stock_cost", "late_penalty", "carrier_penalty"),
    *("customer", "product", "family", "agent"),
)


def read_orders(
    rows: Mapping[str, Row], sites: Mapping[str, str], steps: Mapping[str, tuple[Step, ...]], times: Times
) -> dict[str, Order]:
    orders = {}
    for name, row in rows.items():
        earliest, due = times.of(row, "earliest", -inf), times.of(row, "due", inf)
        if due < earliest:
            ends, starts = value_text(row["due"]), value_text(row["earliest"])
            remedy = "Correct one of the two times. A window that runs past midnight needs its dates."
            row.error("due", f"The window ends ({ends}) before it starts ({starts}).", remedy)
        orders[name] = Order(
            name,
            sites[name],
            steps.get(name, ()),
            earliest=earliest,
            due=due,
            release=max(times.of(row, "release", 0.0), 0.0),
            **row.given(*_AS_GIVEN),
        )
    return orders


def check_orders(typed: Typed, orders: Mapping[str, Order], times: Times) -> None:
    """Point out what is readable, but probably not what was meant."""
    for column in ("size", "quantity"):
        blank = [row for row in typed if not row.filled(column)]
        for row in blank if len(blank) < len(typed) else ():
            row.report("warning", column, f"The {column} is empty, and counts as 1.", "Fill it in.")
    for column in ("agent", "family"):
        warn_of_lookalikes(typed, column)
    _check_dates(typed, orders, times)


def _check_dates(typed: Typed, orders: Mapping[str, Order], times: Times) -> None:
    dues = [value for value in typed.values.get("due", ()) if value is not None]
    if dues and all(isinstance(due, datetime) and due.time() == time() for due in dues):
        message = "Every due time is 00:00, which is the start of that day."
        typed.report("warning", message, "If the whole day is meant, give the dates without a time.", "due")
    if {date, datetime} <= set(map(type, dues)):
        typed.report("note", "Some due dates have no clock time, and mean the end of that day.", column="due")
    if any(isinstance(due, timedelta) for due in dues):
        day = (
            f"on {times.clock.start.date()}, the day the plan starts"
            if times.clock
            else "with minute 0 as midnight"
        )
        typed.report("note", f"Clock times without a date were read {day}.", column="due")
    small = dues and all(isinstance(due, float) and due <= 24 for due in dues)
    if small and times.clock and not typed.units["due"]:
        message = "These small numbers were read as minutes after the start."
        typed.report("warning", message, "If they are clock times, write them as 08:30.", "due")
    if overdue := sum(order.due < 0 for order in orders.values()):
        message = f"{overdue} of {len(orders)} orders are due before the plan starts, and will be late."
        typed.report("warning", message, "Check the start setting.", "due")
    elif times.clock and 60 * 1440 < min((order.due for order in orders.values()), default=inf) < inf:
        message = (
            f"The plan starts on {times.clock.start.date()}, over 60 days before the first order is due."
        )
        typed.report("warning", message, "Check the start setting.", "due")
