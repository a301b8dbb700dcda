"""Downtime and weekly shifts, written out as the spans in which a resource is closed."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from math import ceil, inf, isfinite

from floor2door.model import Calendar, Clock, Problem
from floor2door.tables.assemble.times import Times
from floor2door.tables.cells.choices import EVERY_DAY, means_all
from floor2door.tables.cells.dates import at
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.typed import Row

Span = tuple[float, float]
Week = tuple[Span, ...]
"""Open spans in wall-clock minutes after Monday 00:00, merged. The last may run into the next week."""

DAY, WEEK = 1440, 7 * 1440
LEAST_WEEKS, MOST_WEEKS = 53, 2600
_ANY_MONDAY = Clock(datetime(2001, 1, 1))


def read_downtime(reader: Reader, machines: Collection[str], times: Times) -> dict[str, list[Span]]:
    spans: dict[str, list[Span]] = defaultdict(list)
    for row in reader["downtime"]:
        known = row.needs("machine") and row.names_one_of("machine", machines, "machine", "machines")
        if not row.needs("from", "to") or not known:
            continue
        start, end = times.of(row, "from", -inf), times.of(row, "to", inf)
        if end < start:
            row.error("to", "The downtime ends before it starts.", "Correct one of the two times.")
        elif end == start:
            remedy = "A date alone means the start of that day: for a whole day, end on the next."
            row.report("warning", "to", "The downtime ends as it starts, so it has no effect.", remedy)
        spans[row["machine"]].append((max(start, 0.0), end))
    return spans


def read_shifts(reader: Reader, resources: Collection[str], clock: Clock | None) -> dict[str, Week]:
    """The working week of each resource that has one: its own rows and those for all."""
    typed = reader["shifts"]
    spans: dict[str | None, list[Span]] = defaultdict(list)
    first_rows: dict[str | None, Row] = {}
    for row in typed:
        name = row["resource"]
        if name and name not in resources and means_all(name):
            name = None
        known = not name or row.names_one_of(
            "resource", resources, "machine or vehicle", "machines or vehicles"
        )
        if row.needs("from", "to") and known:
            start, end = (row[column].total_seconds() / 60 for column in ("from", "to"))
            start %= DAY
            end += DAY if end <= start else 0
            spans[name] += [(day * DAY + start, day * DAY + end) for day in row.get("days", EVERY_DAY)]
            first_rows.setdefault(name, row)
    general = _merged(spans[None])
    weeks = {name: _merged([*general, *spans[name]]) for name in resources}
    for name, row in first_rows.items():
        if name and weeks[name] == general:
            message = (
                "This resource's own shifts add nothing: it also works in the shifts that name no resource."
            )
            row.report("warning", "resource", message, "To shorten its hours, name a resource in every row.")
    if len(typed) and clock is None:
        typed.report("note", "There is no start setting, so minute 0 is taken as Monday 00:00.")
    return {name: week for name, week in weeks.items() if week}


def _merged(spans: Iterable[Span]) -> Week:
    return Calendar.from_spans(spans).closed


def with_calendars(problem: Problem, weeks: dict[str, Week], downtime: dict[str, list[Span]]) -> Problem:
    count = _weeks_needed(problem, weeks, downtime) if weeks else 0
    closed = cache(lambda week: _closed(week, problem.clock or _ANY_MONDAY, count))

    def calendar(name: str, stops: Iterable[Span] = ()) -> Calendar:
        return Calendar.from_spans([*(closed(weeks[name]) if name in weeks else ()), *stops])

    machines = tuple(replace(m, calendar=calendar(m.id, downtime.get(m.id, ()))) for m in problem.machines)
    vehicles = tuple(replace(vehicle, calendar=calendar(vehicle.id)) for vehicle in problem.vehicles)
    return replace(problem, machines=machines, vehicles=vehicles)


def _weeks_needed(problem: Problem, weeks: dict[str, Week], downtime: dict[str, list[Span]]) -> int:
    """Enough to reach the last date and then do all the work, one thing at a time, in the shortest week."""
    times = [time for order in problem.orders for time in (order.earliest, order.due, order.release)]
    times += [end for spans in downtime.values() for _, end in spans]
    times += [*problem.scenario.departures, *(vehicle.available_from for vehicle in problem.vehicles)]
    last = max(filter(isfinite, times))
    setup = max((minutes for machine in problem.machines for minutes in machine.setups.values()), default=0)
    steps = [step for order in problem.orders for step in order.steps]
    work = sum(setup + max(mode.minutes for mode in step.modes) for step in steps)
    plant, minutes = problem.site_index[problem.plant.id], problem.travel.minutes
    stops = [problem.site_index[order.site] for order in problem.orders]
    work += float((minutes[plant, stops] + minutes[stops, problem.site_index[problem.trip_end.id]]).sum())
    shortest = min(sum(end - start for start, end in week) for week in weeks.values())
    needed = ceil(last / WEEK + work / shortest) + 4
    # Whole years, so that a small change to the orders leaves the calendars as they were.
    return min(LEAST_WEEKS * ceil(needed / LEAST_WEEKS), MOST_WEEKS)


def _closed(week: Week, clock: Clock, count: int) -> list[Span]:
    monday = clock.start.date() - timedelta(days=clock.start.weekday())

    def minutes(number: int, offset: float) -> float:
        return clock.minutes(at(monday, timedelta(weeks=number, seconds=round(offset * 60))))

    every = ((minutes(n, start), minutes(n, end)) for n in range(-1, count + 1) for start, end in week)
    working = [span for span in _merged(every) if span[1] > 0]
    if len(working) == 1 and working[0][0] <= 0:
        return []
    ends = [0.0, *(end for _, end in working)]
    return list(zip(ends, [*(start for start, _ in working), inf], strict=True))
