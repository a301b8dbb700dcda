"""The downtime table: when a machine, a vehicle or the whole plant is out of action."""

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass, field

from floor2door.model import Vehicle
from floor2door.tables.assemble.machines import Shop
from floor2door.tables.assemble.shifts import Span
from floor2door.tables.assemble.times import Times
from floor2door.tables.cells.choices import means_all
from floor2door.tables.cells.typed import Row, Typed
from floor2door.tables.findings import quoted


@dataclass
class Downtime:
    machines: dict[str, list[Span]] = field(default_factory=lambda: defaultdict(list))
    vehicles: dict[str, list[Span]] = field(default_factory=lambda: defaultdict(list))
    """By fleet row, for all of its units."""
    units: dict[str, dict[int, list[Span]]] = field(default_factory=lambda: defaultdict(dict))
    """By fleet row and unit."""
    last_end: float = 0.0


def read_downtime(typed: Typed, shop: Shop, fleet: Mapping[str, Vehicle], times: Times) -> Downtime:
    downtime = Downtime()
    for row in typed:
        stopped = _stopped(row, shop, fleet, downtime)
        if not row.needs("from", "to"):
            continue
        start, end = times.span(row, "from", "to")
        if end < start:
            row.error("to", "The downtime ends before it starts.", "Correct one of the two times.")
        elif end == start:
            remedy = "A date alone means the start of that day: for a whole day, end on the next."
            row.report("warning", "to", "The downtime ends as it starts, so it has no effect.", remedy)
        downtime.last_end = max(downtime.last_end, end)
        for spans in stopped:
            spans.append((max(start, 0.0), end))
    return downtime


def _stopped(row: Row, shop: Shop, fleet: Mapping[str, Vehicle], downtime: Downtime) -> list[list[Span]]:
    """The lists in `downtime` to which the row's span belongs."""
    name, unit = row["machine"], row["unit"]
    if name in fleet and name in shop.names:
        taken = "the machine" if unit is None else "the vehicle, since it has a unit"
        message = f"{quoted(name)} is the name of both a machine and a vehicle. This row stops {taken}."
        row.report("warning", "machine", message, "Rename one of the two.")
    if name in fleet and unit is not None:
        return [downtime.units[name].setdefault(unit, [])] if _has_unit(row, fleet[name]) else []
    if name in fleet and name not in shop.names:
        return [downtime.vehicles[name]]
    if name and name not in shop.names and not means_all(name):
        _report_unknown(row, shop, fleet)
        return []
    if not name and _is_named_elsewhere(row, {*shop.names, *fleet}):
        return []
    if unit is not None:
        remedy = 'Name the vehicle, or leave the unit empty. One of several machines is named as "Press 2".'
        row.error("unit", "Only a vehicle has a unit, and this row names no vehicle.", remedy)
    machines = [downtime.machines[machine] for machine in shop.names.get(name, shop.every).machines]
    if name:
        return machines
    row.report("note", "machine", "This row names no machine or vehicle, so it closes all of them.")
    return [*machines, *(downtime.vehicles[vehicle] for vehicle in fleet)]


def _report_unknown(row: Row, shop: Shop, fleet: Mapping[str, Vehicle]) -> None:
    vehicle, _, unit = row["machine"].rpartition(" ")
    if vehicle in fleet and unit.isdecimal():
        remedy = f"Write {quoted(vehicle)} here, and {unit} in a column headed unit."
        row.error("machine", f"{quoted(row['machine'])} is one vehicle of a kind.", remedy)
    else:
        row.names_one_of("machine", [*shop.names, *fleet], "machine or vehicle", "machines or vehicles")


def _is_named_elsewhere(row: Row, known: Container[str]) -> bool:
    """Reports a row that would close everything only because its name is in a column that is not read."""
    table = row.typed.table
    for heading, read_as, cells in zip(table.headings, table.fields, table.cells, strict=True):
        if not read_as.column and (name := cells[row.index]) in known:
            message = f"An empty cell here closes everything, but {quoted(heading)} names {quoted(name)}."
            row.error("machine", message, "Move that name here. This column takes vehicles as well.")
            return True
    return False


def _has_unit(row: Row, vehicle: Vehicle) -> bool:
    """A unit beyond the count is no error, so that the fleet can be made smaller, as in a sweep."""
    unit, remedy = row["unit"], "Units are numbered from 1 to the vehicle's count; leave it empty for all."
    if unit < 1:
        row.error("unit", f"There is no unit {unit} of {quoted(vehicle.id)}.", remedy)
    elif vehicle.count is not None and unit > vehicle.count:
        message = f"There is no unit {unit} of {quoted(vehicle.id)}, so this row has no effect."
        row.report("warning", "unit", message, remedy)
    else:
        return True
    return False
