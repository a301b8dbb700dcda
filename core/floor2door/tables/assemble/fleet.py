"""The vehicles table."""

from datetime import timedelta
from math import inf

from floor2door.model import Vehicle
from floor2door.tables import limits, units
from floor2door.tables.assemble.times import Times
from floor2door.tables.cells.numbers import significant
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.typed import Row
from floor2door.tables.findings import Finding

ASSUMED_FLEET = {"vehicle": "vehicle", "count": "unlimited", "cost_per_minute": "1"}


def read_fleet(reader: Reader, times: Times) -> dict[str, Vehicle]:
    typed = reader["vehicles"]
    if not len(typed.table):
        message = (
            "There is no vehicles table, so vehicles are unlimited in number and size and cost 1 per minute."
        )
        reader.findings.append(
            Finding("note", message, "Add one to plan with your own fleet.", table="vehicles")
        )
        return {ASSUMED_FLEET["vehicle"]: Vehicle(ASSUMED_FLEET["vehicle"], count=None, cost_per_minute=1.0)}
    if times.clock and any(isinstance(row["available_until"], timedelta) for row in typed):
        message = f"Clock times without a date hold for {times.clock.start.date()} only."
        typed.report("note", message, "For hours that repeat daily, use shifts.", "available_until")
    _check_sizes_given(reader)
    scale = _capacity_scale(reader)
    return {name: _vehicle(row, times, scale) for name, row in typed.by_key("vehicle").items()}


def _check_sizes_given(reader: Reader) -> None:
    """A capacity can count orders, but hardly when it has a unit or the orders have quantities."""
    orders, vehicles = reader["orders"], reader["vehicles"]
    if any(row.filled("size") for row in orders) or all(row.get("capacity", inf) == inf for row in vehicles):
        return
    if vehicles.units["capacity"] or any(row.get("quantity", 1) != 1 for row in orders):
        message = "No order has a size, so each takes 1 of a vehicle's capacity, whatever its quantity."
        orders.report("warning", message, "Add a size column, in the unit of capacity.")


def _capacity_scale(reader: Reader) -> float:
    """Converts capacities to the unit of the orders' sizes."""
    size, capacity = reader["orders"].units.get("size"), reader["vehicles"].units.get("capacity")
    if not size or not capacity or size == capacity:
        return 1.0
    for group in units.LOADS:
        if size in group and capacity in group:
            return group[capacity] / group[size]
    message = f"Capacities are in {capacity}, but the orders' sizes are in {size}."
    reader["vehicles"].report("error", message, "Give both in the same unit.", "capacity")
    return 1.0


def _vehicle(row: Row, times: Times, scale: float) -> Vehicle:
    count, trips = row.get("count", 1), row.get("max_trips", 1)
    if limits.VEHICLES < count < inf:
        row.error("count", f"The limit is {limits.VEHICLES:,} vehicles.", "Write unlimited instead.")
    for column in ("max_trips", "time_factor"):
        if row[column] == 0:
            row.error(
                column, f"{column} can't be zero.", "Leave it empty for 1. A count of 0 takes a vehicle out."
            )
    first, last = times.of(row, "available_from", 0.0), times.of(row, "available_until", inf)
    if last < first and row["available_from"] is not None:
        row.error(
            "available_until", "The vehicle's hours end before they start.", "Correct one of the two times."
        )
    return Vehicle(
        row["vehicle"],
        count=None if count == inf else count,
        capacity=significant(row.get("capacity", inf) * scale),
        max_trips=min(trips, limits.ORDERS),  # no vehicle makes more trips than there can be orders
        available_from=max(first, 0.0),
        available_until=last,
        **row.given("fixed_cost", "cost_per_minute", "cost_per_km", "time_factor", "max_trip_minutes"),
    )
