"""Downtime and working hours, written out as the spans in which a resource or a site is closed."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from math import ceil, inf, isfinite

from floor2door.model import Calendar, Clock, Problem, Vehicle
from floor2door.tables.assemble.downtime import Downtime
from floor2door.tables.assemble.shifts import WEEK, Hours, Rota, Span, merged
from floor2door.tables.cells.dates import at

LEAST_WEEKS, MOST_WEEKS = 53, 2600
_ANY_MONDAY = Clock(datetime(2001, 1, 1))


def with_calendars(problem: Problem, rota: Rota, downtime: Downtime) -> Problem:
    every = [*rota.machines.values(), *rota.vehicles.values(), *rota.daily.values(), *rota.sites.values()]
    count = _weeks_needed(problem, every, downtime) if any(hours.week for hours in every) else 0
    clock = problem.clock or _ANY_MONDAY

    @cache
    def calendar(*hours: Hours | None) -> Calendar:
        return Calendar.from_spans(span for each in hours if each for span in _closed(each, clock, count))

    @cache
    def visiting(hours: Hours) -> Calendar:
        """A site takes a delivery at the moment of closing, so one that starts closed did not close at 0."""
        return Calendar(tuple((since or -inf, until) for since, until in calendar(hours).closed))

    orders = tuple(
        replace(o, calendar=visiting(rota.sites[o.site])) if o.site in rota.sites else o
        for o in problem.orders
    )
    machines = tuple(
        replace(m, calendar=_with_stops(calendar(rota.machines.get(m.id)), downtime.machines.get(m.id, ())))
        for m in problem.machines
    )
    vehicles = tuple(
        _vehicle_with(v, calendar(rota.vehicles.get(v.id), rota.daily.get(v.id)), downtime)
        for v in problem.vehicles
    )
    return replace(problem, orders=orders, machines=machines, vehicles=vehicles)


def _vehicle_with(vehicle: Vehicle, hours: Calendar, downtime: Downtime) -> Vehicle:
    shared = _with_stops(hours, downtime.vehicles.get(vehicle.id, ()))
    units = sorted(downtime.units.get(vehicle.id, {}).items())
    own = tuple((unit, _with_stops(shared, stops)) for unit, stops in units)
    vehicle = replace(vehicle, calendar=shared, unit_calendars=own)
    return vehicle.as_unit(1) if vehicle.count == 1 else vehicle


def _with_stops(calendar: Calendar, stops: Sequence[Span]) -> Calendar:
    """Only the spans up to the last stop are merged again, since a calendar can hold years of them."""
    if not stops:
        return calendar
    reach = bisect(calendar.closed, (max(end for _, end in stops), inf))
    return Calendar(merged([*calendar.closed[:reach], *stops]) + calendar.closed[reach:])


def _weeks_needed(problem: Problem, every: Sequence[Hours], downtime: Downtime) -> int:
    """Enough to reach the last date and then do all the work, one thing at a time, in the shortest week."""
    times = [time for order in problem.orders for time in (order.earliest, order.due, order.release)]
    times += [downtime.last_end]
    times += [hours.dated[-1][1] for hours in every if hours.dated]
    times += [*problem.scenario.departures, *(vehicle.available_from for vehicle in problem.vehicles)]
    last = max(filter(isfinite, times))
    setup = max((minutes for machine in problem.machines for minutes in machine.setups.values()), default=0)
    steps = [step for order in problem.orders for step in order.steps]
    work = sum(setup + max(mode.minutes for mode in step.modes) + step.wait_minutes for step in steps)
    plant, minutes = problem.site_index[problem.plant.id], problem.travel.minutes
    stops = [problem.site_index[order.site] for order in problem.orders]
    work += float((minutes[plant, stops] + minutes[stops, problem.site_index[problem.trip_end.id]]).sum())
    shortest = min(sum(end - start for start, end in hours.week) for hours in every if hours.week)
    needed = ceil(last / WEEK + work / shortest) + 4
    # Whole years, so that a small change to the orders leaves the calendars as they were.
    return min(LEAST_WEEKS * ceil(needed / LEAST_WEEKS), MOST_WEEKS)


def _closed(hours: Hours, clock: Clock, count: int) -> list[Span]:
    monday = clock.start.date() - timedelta(days=clock.start.weekday())

    def minutes(number: int, offset: float) -> float:
        return clock.minutes(at(monday, timedelta(weeks=number, seconds=round(offset * 60))))

    every = ((minutes(n, start), minutes(n, end)) for n in range(-1, count + 1) for start, end in hours.week)
    working = [span for span in merged([*every, *hours.dated]) if span[1] > 0]
    if len(working) == 1 and working[0][0] <= 0 and hours.week:
        return []
    ends = [0.0, *(end for _, end in working)]
    return list(zip(ends, [*(start for start, _ in working), inf], strict=True))
