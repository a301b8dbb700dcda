"""How the machines and vehicles stand at the new start, as rows of the tables."""

from collections.abc import Iterator, Mapping

from floor2door.evaluate import has_left
from floor2door.model import Trip
from floor2door.runs.day.day import Day
from floor2door.runs.day.events import Stoppage
from floor2door.runs.day.ticks import Tick
from floor2door.runs.day.times import time_text

Ticks = Mapping[str, Tick]


def driven(day: Day, ticks: Ticks) -> list[Trip]:
    """The trips that have left. One whose orders all stayed at the plant did not."""
    stayed: dict[Trip | None, int] = {}
    for tick in ticks.values():
        if not (tick.stage.closed == "delivered" or tick.stage.returned or tick.source == "missing"):
            stayed[tick.planned.trip] = stayed.get(tick.planned.trip, 0) + 1
    return [
        trip
        for trip in day.plan.trips
        if has_left(trip, day.now)
        and stayed.get(trip, 0) < len(trip.stops)
        and trip.vehicle in day.whole.vehicle
    ]


def still_out(day: Day, ticks: Ticks) -> list[Stoppage]:
    """The vehicles that are on the road, until they are back."""
    trips = (trip for trip in driven(day, ticks) if trip.back > day.now)
    return [Stoppage(trip.vehicle, trip.unit, trip.departure, trip.back) for trip in trips]


def carry_over_rows(day: Day, ticks: Ticks) -> list[dict[str, str]]:
    families = _families(day, ticks)
    rows = [
        {"resource": machine.id, "family": family}
        for machine in day.whole.machines
        if machine.setups and (family := families.get(machine.id))
    ]
    today = day.new_clock.start.date()
    for name, unit, departure in _departures(day, ticks):
        vehicle = day.whole.vehicle.get(name)
        is_counted = vehicle is not None and (vehicle.trips_per_day is not None or vehicle.cost_per_day)
        if is_counted and day.clock.moment(departure).date() == today:
            rows.append({"resource": name, "unit": str(unit), "departure": time_text(day.clock, departure)})
    return rows


def _families(day: Day, ticks: Ticks) -> dict[str, str | None]:
    """By machine, the family of the last step that it finished. A running step says this itself."""
    families = {machine.id: machine.family for machine in day.in_force.problem.machines}
    finished = [
        (operation, tick.order.family)
        for tick in ticks.values()
        for index in range(tick.stage.done)
        if (operation := tick.planned.operation(index))
    ]
    for operation, family in sorted(finished, key=lambda each: each[0].start):
        families[operation.machine] = family
    return families | {tick.stage.running.machine: None for tick in ticks.values() if tick.stage.running}


def _departures(day: Day, ticks: Ticks) -> Iterator[tuple[str, int, float]]:
    """Those before the plan in force, and then its own."""
    for vehicle in day.in_force.problem.vehicles:
        for unit, times in ((1, vehicle.earlier_departures), *vehicle.unit_departures):
            yield from ((vehicle.id, unit, time) for time in times)
    yield from ((trip.vehicle, trip.unit, trip.departure) for trip in driven(day, ticks))
