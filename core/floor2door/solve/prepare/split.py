"""Gives chosen vehicles a fleet row of their own, so that methods can treat a row's units as alike."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from floor2door.model import Problem, Trip, TripPin, Vehicle, VehiclePin
from floor2door.solve.schedule.layout import UnitKey

Pin = TypeVar("Pin", VehiclePin, TripPin)


class Split:
    """`problem` has one new row for each of `units`; the units left in a row are numbered from 1 again.

    A unit with a calendar of its own is always split off. A pin to any unit of a row still allows the units
    that were split off it.
    """

    def __init__(self, whole: Problem, units: Mapping[UnitKey, Vehicle]) -> None:
        self._whole = whole
        self._rows: dict[UnitKey, Vehicle] = {}
        self._split_off: dict[str, list[int]] = {}
        divided = {vehicle.part_of for vehicle in whole.vehicles}
        taken = set(whole.vehicle)
        for (name, unit), row in sorted({**_with_own_calendar(whole), **units}.items()):
            vehicle = row.as_unit(unit)
            alone = whole.vehicle[name].count == 1 and unit == 1 and name not in divided
            label = name if alone else f"{name} {unit}"
            while not alone and label in taken:
                label += "'"
            taken.add(label)
            self._rows[name, unit] = (
                vehicle if alone else replace(vehicle, id=label, part_of=vehicle.part_of or name)
            )
            self._split_off.setdefault(name, []).append(unit)
        self._units = {row.id: key for key, row in self._rows.items()}
        rest = [self._rest_of(vehicle) for vehicle in whole.vehicles if vehicle.id not in self._units]
        self._fleet = {vehicle.id: vehicle for vehicle in (*rest, *self._rows.values())}
        pins = replace(
            whole.pins,
            trips=tuple(self._pin(pin, pin.orders) for pin in whole.pins.trips),
            vehicles={order: self._pin(pin, (order,)) for order, pin in whole.pins.vehicles.items()},
        )
        self.problem = replace(whole, vehicles=tuple(self._fleet.values()), pins=pins)

    def project(self, trip: Trip) -> Trip:
        vehicle, unit = self._inner(trip.vehicle, trip.unit)
        return replace(trip, vehicle=vehicle, unit=unit)

    def restore(self, trip: Trip) -> Trip:
        vehicle, unit = self._units.get(trip.vehicle, (trip.vehicle, trip.unit))
        if trip.vehicle not in self._units:
            for other in self._split_off.get(vehicle, ()):
                unit += other <= unit
        return replace(trip, vehicle=vehicle, unit=unit)

    def _inner(self, vehicle: str, unit: int) -> UnitKey:
        if (vehicle, unit) in self._rows:
            return self._rows[vehicle, unit].id, 1
        return vehicle, unit - sum(other < unit for other in self._split_off.get(vehicle, ()))

    def _rest_of(self, vehicle: Vehicle) -> Vehicle:
        count = vehicle.count
        if count is not None:
            count -= sum(unit <= count for unit in self._split_off.get(vehicle.id, ()))
        return replace(vehicle, count=count, unit_calendars=(), unit_departures=())

    def _pin(self, pin: Pin, orders: tuple[str, ...]) -> Pin:
        if pin.vehicle not in self._split_off:
            return pin
        unit = pin.unit or self._unit_of_trip(pin.vehicle, orders)
        if unit is None:
            return pin
        row, number = self._inner(pin.vehicle, unit)
        return replace(pin, vehicle=row, unit=None if row in self._units else number)

    def _unit_of_trip(self, vehicle: str, orders: tuple[str, ...]) -> int | None:
        """The unit that another pin names for the trip that these orders are on."""
        pins = self._whole.pins
        whole_trips = [pin for pin in pins.trips if orders[0] in pin.orders]
        together = whole_trips[0].orders if whole_trips else self._whole.lines.get(orders[0], orders)
        others: list[TripPin | VehiclePin] = [
            *whole_trips,
            *(pins.vehicles[o] for o in together if o in pins.vehicles),
        ]
        return next((other.unit for other in others if other.vehicle == vehicle and other.unit), None)


def _with_own_calendar(problem: Problem) -> dict[UnitKey, Vehicle]:
    return {
        (row.id, unit): replace(row, count=1)
        for row in problem.vehicles
        for unit, _ in row.unit_calendars
        if row.count is None or unit <= row.count
    }
