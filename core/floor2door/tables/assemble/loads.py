"""The room that each order takes, in one unit with the vehicles' capacities."""

from collections.abc import Sequence
from math import inf

from floor2door.tables import units
from floor2door.tables.assemble.lines import Lines
from floor2door.tables.cells.numbers import significant
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.typed import Row
from floor2door.tables.findings import Topic

_SIZES = (
    *(("orders", "size"), ("lines", "size")),
    *(("orders", "size_per_unit"), ("lines", "size_per_unit"), ("products", "size_per_unit")),
)
_CAPACITY = ("vehicles", "capacity")


class Loads:
    """Converts every load to the unit of the first column of sizes."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self.used = [(t, c) for t, c in _SIZES if any(v is not None for v in reader[t].values.get(c, ()))]
        named = {(t, c): reader[t].units.get(c, "") for t, c in (*self.used, _CAPACITY)}
        # A size with no unit is in that of capacity.
        bare = not all(named[each] for each in self.used)
        self.unit = (bare and named[_CAPACITY]) or next(filter(None, named.values()), "")
        self._scales = {each: self._scale(*each, unit) for each, unit in named.items()}

    def _scale(self, table: str, column: str, unit: str) -> float:
        if unit in ("", self.unit):
            return 1.0
        for group in units.LOADS:
            if unit in group and self.unit in group:
                return group[unit] / group[self.unit]
        what = (
            "Capacities are in {}, but the orders' sizes"
            if table == "vehicles"
            else "These are in {}, but other loads"
        )
        message = f"{what.format(unit)} are in {self.unit}."
        self._reader[table].report("error", message, "Give both in the same unit.", column)
        return 1.0

    def capacity(self, vehicle: Row) -> float:
        return significant(vehicle.get("capacity", inf) * self._scales[_CAPACITY])

    def sizes(self, lines: Lines) -> dict[str, float]:
        given = {name: self._size(row) if self.used else None for name, row in lines.rows.items()}
        for names in lines.of_order.values():
            first, *others = names
            if all(given[name] is None for name in others) and (
                given[first] is None or lines.rows[first].filled("size")
            ):
                # The first row's size, or the 1 that stands in for it, is the whole order's.
                given |= dict.fromkeys(others, 0.0)
            else:
                _check_repeated_total([lines.rows[name] for name in names])
        blank = [lines.rows[name] for name, size in given.items() if size is None]
        for row in blank if self.used else ():
            column = "size" if any(c == "size" for _, c in self.used) else "size_per_unit"
            if not row.filled("size") and not row.filled("size_per_unit"):
                row.report("warning", column, "The size is empty, and counts as 1.", "Fill it in.")
        return {name: 1.0 if size is None else size for name, size in given.items()}

    def _size(self, row: Row) -> float | None:
        column = "size" if row.filled("size") else "size_per_unit"
        size: float | None = row[column]
        if size is None:
            return None
        factor = self._scales.get((row.holder(column).typed.table.name, column), 1.0)
        factor *= 1.0 if column == "size" else row.get("quantity", 1.0)
        return size if factor == 1 else significant(size * factor)

    def check_given(self, lines: Lines) -> None:
        """A capacity can count orders, but hardly when it has a unit or the orders have quantities."""
        orders, vehicles = self._reader["orders"], self._reader["vehicles"]
        if self.used or all(row.get("capacity", inf) == inf for row in vehicles):
            return
        if any(row.filled("size") for row in orders):
            return
        if vehicles.units["capacity"] or any(row.get("quantity", 1) != 1 for row in lines.rows.values()):
            message = "No order has a size, so each takes 1 of a vehicle's capacity, whatever its quantity."
            orders.report(
                "warning", message, "Add a size column, in the unit of capacity.", topic=Topic.CAPACITY
            )


def _check_repeated_total(rows: Sequence[Row]) -> None:
    if (
        len({row["size"] for row in rows}) == 1
        and rows[0]["size"]
        and len({row["quantity"] for row in rows}) > 1
    ):
        message = f"Each line of this order counts with the size {rows[0]['size']:g}, whatever its quantity."
        remedy = "Keep an order's total on its first line only. For one unit's size, use size_per_unit."
        rows[0].report("warning", "size", message, remedy)
