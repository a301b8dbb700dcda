"""A plan's decisions without its times."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from floor2door.model import Operation, Plan, Vehicle, to_second
from floor2door.solve.instance import Instance

StepKey = tuple[str, int]
"""An order and a step number."""
UnitKey = tuple[str, int]
"""A fleet row and a unit."""
Sequences = Mapping[str, tuple[StepKey, ...]]


@dataclass(frozen=True, slots=True)
class Layout:
    machines: Sequences = field(default_factory=dict)
    """Each machine's steps, in sequence."""
    vehicles: Mapping[UnitKey, tuple[tuple[str, ...], ...]] = field(default_factory=dict)
    """Each vehicle's trips, in sequence, as the orders of their stops."""
    booked: Mapping[tuple[str, ...], float] = field(default_factory=dict)
    """Departures by a trip's orders. `contract` keeps to them, and otherwise they suggest each trip's day."""


def layout_of(plan: Plan) -> Layout:
    vehicles = defaultdict(list)
    for trip in sorted(plan.trips, key=lambda trip: (trip.departure, trip.back)):
        vehicles[trip.vehicle, trip.unit].append(trip.orders)
    return Layout(
        sequences_of(plan.operations),
        {unit: tuple(trips) for unit, trips in vehicles.items()},
        {trip.orders: trip.departure for trip in plan.trips},
    )


def trip_by_trip(
    instance: Instance,
    routes: Iterable[tuple[Vehicle, Iterable[int]]],
    machine_of: Mapping[int, str] | None = None,
) -> Layout:
    """Each route gets a vehicle of its own, and the orders are made in the sequence of the routes.

    Orders are given by their index. Without `machine_of`, each step goes on its first machine.
    """
    machines, vehicles, units = defaultdict(list), {}, Counter[str]()
    for row, route in routes:
        orders = {j: instance.problem.orders[j] for j in route}
        for j, order in orders.items():
            for step in order.steps:
                machine = machine_of[j] if machine_of else step.modes[0].machine
                machines[machine].append((order.id, step.number))
        units[row.id] += 1
        vehicles[row.id, units[row.id]] = (tuple(order.id for order in orders.values()),)
    return Layout({machine: tuple(steps) for machine, steps in machines.items()}, vehicles)


def in_time_order(operations: Iterable[Operation]) -> list[Operation]:
    """Steps of zero minutes at one moment stay as listed."""
    return sorted(operations, key=lambda operation: (to_second(operation.start), to_second(operation.end)))


def sequences_of(operations: Iterable[Operation]) -> dict[str, tuple[StepKey, ...]]:
    machines = defaultdict(list)
    for operation in in_time_order(operations):
        machines[operation.machine].append((operation.order, operation.step))
    return {machine: tuple(steps) for machine, steps in machines.items()}


def orders_ahead(operations: Iterable[Operation]) -> dict[str, list[str]]:
    """For each order, those directly before it on some machine. Orders are listed as they start."""
    ordered = in_time_order(operations)
    ahead: dict[str, list[str]] = {operation.order: [] for operation in ordered}
    for sequence in sequences_of(ordered).values():
        for (first, _), (second, _) in pairwise(sequence):
            if first != second:
                ahead[second].append(first)
    return ahead


def common_sequence(operations: Iterable[Operation]) -> list[str]:
    """A sequence of the orders that every machine follows; if there is none, the orders as they start."""
    ahead = orders_ahead(operations)
    try:
        return list(TopologicalSorter(ahead).static_order())
    except CycleError:
        return list(ahead)
