"""Times that some optimal plan stays within. Every big-M follows from them.

A rule that only removes plans without delaying any needs nothing here. One that can delay work does, since
too near a horizon gives false proofs: it adds its longest delay to `_longest_work` for a task or to
`Row.longest` for a trip, and its last fixed moment to `_all_available`.
"""

from math import inf, isfinite
from typing import NamedTuple

from floor2door.model import Calendar, Order, Problem
from floor2door.solve.instance import Instance, Term
from floor2door.solve.methods.milp.fleet_rows import Row
from floor2door.solve.methods.milp.level import Level
from floor2door.solve.schedule.collection import can_be_early
from floor2door.solve.schedule.hours import finish
from floor2door.solve.schedule.linear_hours import Span, shifts

MOST_EXTRA_SPANS = 40


class Horizon(NamedTuple):
    made: float
    departure: float
    back: float
    proven: bool = True
    """False if it was cut short, which leaves the model's plans valid but not its bounds."""


def find_horizon(level: Level, rows: list[Row]) -> Horizon:
    """Without stock costs the shop shifts left at no loss, and so do trips once every window is open."""
    instance, problem = level.instance, level.instance.problem
    opened = windows_open(level)
    made = _left_shifted_shop(instance, opened if any(map(can_be_early, problem.orders)) else 0.0)
    if instance.bookings is not None:
        last = max(instance.bookings, default=0.0)
        opened = max(opened, last)
        if not problem.has_collections:  # Collected orders may be made after the last departure.
            return Horizon(last if level.counts_stock else made, last, opened + longest_trip(rows))
    ends = [_left_shifted_trips(row, instance.loading, max(made, opened)) for row in rows] or [(made, made)]
    near = Horizon(made, max(end[0] for end in ends), max(made, *(end[1] for end in ends)))
    if not level.counts_stock or instance.scenario.waiting == "none":
        return near
    most = ceilings(level)
    needed = max(
        min(delivery_range(level, o, most)[1], last_departure(level, o, most)) for o in problem.orders
    )
    if sum(near.back < edge < needed for edge in _calendar_edges(problem)) > 2 * MOST_EXTRA_SPANS:
        return Horizon(near.back, near.back, near.back, proven=False)
    far = _without_standstill(instance, rows, opened)
    return Horizon(far, far, far)


def windows_open(level: Level) -> float:
    """The time after which no delivery gains by waiting."""
    return max(order.earliest for order in level.instance.problem.orders) if level.counts_earliness else 0.0


def longest_trip(rows: list[Row]) -> float:
    return max((row.longest(row.most_stops) for row in rows), default=0.0)


def _longest_work(instance: Instance) -> list[dict[str, float]]:
    """For each task and machine, its minutes with the longest changeover before it and the lag after it."""
    problem = instance.problem

    def setup(machine: str, order: Order) -> float:
        setups = problem.machine[machine].setups.items()
        return max((minutes for (_, family), minutes in setups if family == order.family), default=0.0)

    return [
        {m.machine: setup(m.machine, problem.orders[task.order]) + m.minutes + task.lag for m in task.modes}
        for task in instance.tasks
    ]


def _all_available(problem: Problem) -> float:
    """When every order is released and every machine is ready."""
    return max([0.0, *(order.release for order in problem.orders), *(m.ready for m in problem.machines)])


def _left_shifted_shop(instance: Instance, idle_until: float) -> float:
    """The last task ends a chain of tasks that each wait only for the one before, or for opening time.

    The chain advances whenever all machines are open. Also, no link takes longer than the slowest could.
    """
    machines, works = instance.problem.machines, _longest_work(instance)
    time = max(idle_until, _all_available(instance.problem))
    all_open = Calendar.from_spans(span for m in machines for span in m.calendar.closed)
    together = finish(all_open, time, sum(max(work.values(), default=0.0) for work in works))
    slowest = [(m.calendar, max((work.get(m.id, 0.0) for work in works), default=0.0)) for m in machines]
    lag = max((task.lag for task in instance.tasks), default=0.0)  # It runs on after a machine has closed.
    for _ in works:
        time = lag + max(
            [time, *(min(finish(hours, time, work), _closes_for_good(hours)) for hours, work in slowest)]
        )
    return min(together, time)


def _closes_for_good(calendar: Calendar) -> float:
    return calendar.closed[-1][0] if calendar.closed and calendar.closed[-1][1] == inf else inf


def _left_shifted_trips(row: Row, loading: float, time: float) -> Span:
    """The latest departure and return of a vehicle that has no reason to wait after `time`."""
    vehicle, trips = row.vehicle, row.most_trips
    time = max(time, vehicle.available_from)
    length = loading + min(row.longest(row.most_stops), vehicle.max_trip_minutes)
    if not vehicle.calendar.closed:
        back = time + min(trips * length, trips * loading + row.longest(len(row.orders), trips))
        return min(back, time + (trips - 1) * length + loading), back
    spans, start = shifts(vehicle), time
    for _ in range(trips):
        # The first shift that takes the longest trip, or else the longest shift, takes any trip that can go.
        rooms = [(min(length, shuts - max(opens, time)), -max(opens, time)) for opens, shuts in spans]
        start = -max(rooms, default=(0.0, -time))[1]
        time = start + length
    return start + loading, time


def _calendar_edges(problem: Problem) -> set[float]:
    calendars = {m.calendar for m in problem.machines} | {v.calendar for v in problem.vehicles}
    return {edge for calendar in calendars for span in calendar.closed for edge in span if isfinite(edge)}


def _without_standstill(instance: Instance, rows: list[Row], opened: float) -> float:
    """Once calendars stop changing, a moment in which nothing at all happens can be cut out at no loss."""
    problem, count = instance.problem, len(instance.problem.orders)
    moments = (*_calendar_edges(problem), *(vehicle.available_from for vehicle in instance.fleet))
    shop = sum(max(work.values(), default=0.0) for work in _longest_work(instance))
    driving = sorted((row.longest(count, count) for row in rows), reverse=True)
    return (
        max(opened, _all_available(problem), *moments)
        + shop
        + count * instance.loading
        + sum(driving[:count])
    )


def ceilings(level: Level) -> dict[Term, float]:
    """The most that each term can be in a plan that keeps to ε and is as good as the best known."""
    instance, epsilon = level.instance, level.instance.scenario.epsilon
    most = dict.fromkeys(Term, inf) | {Term.WEIGHTED_ET: inf if epsilon is None else epsilon}
    for objective, value in zip(level.objectives, level.known, strict=False):
        if min(objective.values()) > 0:
            # The margin keeps the rounding of a large cost from eating into a small remainder.
            spare = value - objective.get(Term.PRODUCTION, 0.0) * _least_production(instance) * (1 - 1e-9)
            most |= {
                t: min(most[t], spare / weight) for t, weight in objective.items() if t is not Term.PRODUCTION
            }
    return most


def _least_production(instance: Instance) -> float:
    rate = {machine.id: machine.cost_per_minute for machine in instance.problem.machines}
    return sum(min((rate[m.machine] * m.minutes for m in task.modes), default=0.0) for task in instance.tasks)


def delivery_range(level: Level, order: Order, most: dict[Term, float]) -> Span:
    """When a plan within these ceilings can deliver an order."""
    tardiness = min(
        level.instance.scenario.delta.get(order.agent or "", inf),
        _minutes(most[Term.WEIGHTED_ET], order.late_weight),
        _minutes(most[Term.LATE_PENALTY], order.late_penalty),
    )
    return order.earliest - _minutes(most[Term.WEIGHTED_ET], order.early_weight), order.due + tardiness


def last_departure(level: Level, order: Order, most: dict[Term, float]) -> float:
    """When a plan within these ceilings must send an order off, going by the manufacturer's estimate."""
    promise = 0.0 if order.collect else level.instance.scenario.promise
    return order.due - promise + _minutes(most[Term.ESTIMATED_PENALTY], order.late_penalty)


def _minutes(amount: float, per_minute: float) -> float:
    return amount / per_minute if per_minute > 0 else inf
