"""Times each vehicle's trips for given completion times."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple

from floor2door.model import Order, Scenario, Trip
from floor2door.solve.instance import Instance, closed_times
from floor2door.solve.schedule.delays import Target, Tour, best_delays
from floor2door.solve.schedule.hours import NOISE, last_visit, next_visit
from floor2door.solve.schedule.layout import Layout
from floor2door.solve.schedule.route import Drive, Times, best_window, drive

BOUNDED_AGENT_WEIGHT = 1e6
"""Added to the late weight under a δ, so that curing earliness never costs such an agent a minute."""


class Untimed(NamedTuple):
    """A trip that is to be given its times."""

    way: Drive
    made: float
    """When the last of its orders is complete."""
    booked: float | None


def time_trips(instance: Instance, layout: Layout, completion: Mapping[str, float]) -> tuple[Trip, ...]:
    problem, trips = instance.problem, []
    for (name, unit), routes in layout.vehicles.items():
        day = [
            Untimed(
                drive(instance, problem.vehicle[name], [problem.order[order] for order in route]),
                max((completion[order] for order in route), default=-inf),
                None if instance.bookings is None else layout.booked.get(route),
            )
            for route in routes
        ]
        timed = _time_unit(instance, day, problem.vehicle[name].available_from)
        trips += [each.way.trip(unit, times) for each, times in zip(day, timed, strict=True)]
    return tuple(sorted(trips, key=lambda trip: trip.departure))


def _time_unit(instance: Instance, day: Sequence[Untimed], free: float) -> list[Times]:
    """The times are the best there are, unless a site is closed at one of those."""
    soonest, fits = _soonest(instance, day, free)
    timeless = not day or soonest[-1].back == inf or not all(each.way.orders for each in day)
    # The carrier scenarios put no price on earliness, so nothing is gained by waiting.
    if instance.scenario.waiting == "none" or instance.has_carrier or timeless:
        return soonest
    if not any(closed_times(order).closed for each in day for order in each.way.orders):
        return _best_if_open(instance, day, soonest)
    if not fits:
        return soonest
    wished = _best_if_open(instance, day, soonest)
    stops = (
        stop
        for each, times in zip(day, wished, strict=True)
        for stop in zip(each.way.orders, times.deliveries, strict=True)
    )
    if all(next_visit(closed_times(order), time) <= time + NOISE for order, time in stops):
        return wished
    return _within_hours(instance, day, wished, free)


def _soonest(instance: Instance, day: Sequence[Untimed], free: float) -> tuple[list[Times], bool]:
    """Each trip at its earliest, and whether all fit. One that doesn't leaves as soon as it is loaded."""
    timed, fits = [], True
    for way, made, booked in day:
        if (times := way.earliest(instance, max(free, made), booked)) is None:
            loaded = max(free, made) + instance.loading
            times, fits = way.leaving(loaded if booked is None else max(loaded, booked)), False
        timed.append(times)
        free = times.back
    return timed, fits


def _best_if_open(instance: Instance, day: Sequence[Untimed], soonest: Sequence[Times]) -> list[Times]:
    """The least earliness and tardiness, where opening hours only narrow each order's window."""
    tours, base, loading = [], 0.0, instance.loading
    for (way, _, _), times in zip(day, soonest, strict=True):
        stops = zip(way.orders, way.offsets, strict=True)
        targets = [_target(instance.scenario, order, base + offset) for order, offset in stops]
        spare = instance.longest_wait(way.vehicle, way.minutes)
        tours.append(Tour(way.vehicle, loading, way.minutes, base, times.departure - base, spare, targets))
        base += way.minutes + loading
    return [
        Times(
            tour.base + delays[0],
            [tour.base + delay + offset for delay, offset in zip(delays, each.way.offsets, strict=True)],
            tour.base + delays[-1] + tour.minutes,
        )
        for each, tour, delays in zip(day, tours, best_delays(tours), strict=True)
    ]


def _within_hours(
    instance: Instance, day: Sequence[Untimed], wished: Sequence[Times], free: float
) -> list[Times]:
    """Each trip takes the first open times from those wished for, or its earliest if that is better."""
    timed = []
    for k, ((way, made, _), wish) in enumerate(zip(day, wished, strict=True)):
        ready = max(free, made)
        held = way.earliest(instance, max(ready, wish.departure - instance.loading), wishes=wish.deliveries)
        options = [
            _closed_up(instance, way, times) for times in (held, way.earliest(instance, ready)) if times
        ]
        timed.append(min((_outlook(instance, day[k:], times), times) for times in options)[1])
        free = timed[-1].back
    return timed


def _outlook(instance: Instance, day: Sequence[Untimed], first: Times) -> float:
    """The first trip's earliness and tardiness at these times, plus the least tardiness of the later ones."""
    later, fits = _soonest(instance, day[1:], first.back)
    cost = 0.0 if fits else inf
    for each, times in zip(day, [first, *later], strict=True):
        for order, time in zip(each.way.orders, times.deliveries, strict=True):
            target = _target(instance.scenario, order, 0.0)
            cost += target.cost(time if times is first else max(time, target.opens))
    return cost


def _closed_up(instance: Instance, way: Drive, times: Times) -> Times:
    """Move waits from the road to the dock wherever the site is open and nobody gets later than due."""
    deliveries = list(times.deliveries)
    for k in reversed(range(len(deliveries) - 1)):
        order, latest = way.orders[k], deliveries[k + 1] - (way.offsets[k + 1] - way.offsets[k])
        due = _target(instance.scenario, order, 0.0).closes
        deliveries[k] = max(deliveries[k], last_visit(closed_times(order), min(latest, due)))
    return Times(deliveries[0] - way.offsets[0], deliveries, times.back)


def _target(scenario: Scenario, order: Order, offset: float) -> Target:
    late_weight = order.late_weight + (BOUNDED_AGENT_WEIGHT if order.agent in scenario.delta else 0.0)
    opens, due = best_window(order)
    return Target(opens - offset, due - offset if late_weight > 0 else inf, order.early_weight, late_weight)
