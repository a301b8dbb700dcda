"""The carry_over table: what work before the start means for the machines and vehicles."""

from collections import defaultdict
from dataclasses import replace

from floor2door.model import Problem, Vehicle
from floor2door.tables.assemble.machines import Shop
from floor2door.tables.assemble.times import Times
from floor2door.tables.cells.typed import Row, Typed
from floor2door.tables.findings import quoted, suggestion


def with_carry_over(problem: Problem, typed: Typed, shop: Shop, times: Times) -> Problem:
    families: dict[str, str] = {}
    departures: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row in (row for row in typed if row.needs("resource")):
        name = row["resource"]
        if row["family"] and name in shop.names:
            families |= dict.fromkeys(shop.names[name].machines, row["family"])
        elif row["departure"] is not None and name in problem.vehicle:
            if (departure := _departure(row, problem.vehicle[name], times)) is not None:
                departures[name][row.get("unit", 1)].append(departure)
        else:
            hint = suggestion(name, [*shop.names, *problem.vehicle])
            message = f"{quoted(name)} is no machine with a family and no vehicle with a departure."
            row.report("warning", "resource", f"{message} The row was ignored.", hint)
    if not (families or departures):
        return problem
    machines = tuple(replace(machine, family=families.get(machine.id)) for machine in problem.machines)
    vehicles = tuple(_after_trips(vehicle, departures[vehicle.id]) for vehicle in problem.vehicles)
    return replace(problem, machines=machines, vehicles=vehicles)


def _departure(row: Row, vehicle: Vehicle, times: Times) -> float | None:
    departure, unit = times.of(row, "departure", 0.0), row.get("unit", 1)
    if departure > 0:
        row.error("departure", "This trip leaves after the plan's start.", "Correct it, or delete the row.")
    elif row["unit"] is None and vehicle.count not in (0, 1):
        row.error("unit", f"Which {quoted(vehicle.id)} made this trip?", "Give its number, from 1.")
    elif unit < 1 or (vehicle.count is not None and unit > vehicle.count):
        message = f"There is no unit {unit} of {quoted(vehicle.id)}, so this row has no effect."
        row.report("warning", "unit", message, "Units are numbered from 1 to the vehicle's count.")
    else:
        return departure
    return None


def _after_trips(vehicle: Vehicle, departures: dict[int, list[float]]) -> Vehicle:
    if not departures:
        return vehicle
    calendars = dict.fromkeys(departures, vehicle.calendar) | dict(vehicle.unit_calendars)
    vehicle = replace(
        vehicle,
        unit_calendars=tuple(sorted(calendars.items())),
        unit_departures=tuple((unit, tuple(sorted(own))) for unit, own in sorted(departures.items())),
    )
    return vehicle.as_unit(1) if vehicle.count == 1 else vehicle
