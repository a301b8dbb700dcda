"""Defaults and dates that are valid, but that a planner would not expect."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from itertools import pairwise
from math import inf, isfinite

from floor2door.model import Clock, Order, Problem
from floor2door.tables.assemble.lines import Lines
from floor2door.tables.assemble.shifts import DAY, Rota
from floor2door.tables.assemble.times import dated_cells, has_clock_times
from floor2door.tables.cells.dates import day_of
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.typed import Row
from floor2door.tables.findings import Finding, Topic
from floor2door.wording import names, when

_FAR = timedelta(days=300)
"""A gap that a slip in the year makes, and an order book hardly does."""
_SMALL_HOURS = 6 * 60
_BEGINNINGS = {"release", "available_from", "date", "from"}


def assumed_start(reader: Reader, lines: Lines, orders: Mapping[str, Order], clock: Clock) -> Finding:
    """A note where the earliest date says when work can begin, and a warning where it does not."""
    day = clock.start.date()
    first = {
        (typed.table.name, column) for typed, column, _, value in dated_cells(reader) if day_of(value) <= day
    }
    opening = any(table in ("shifts", "machines") for table, _ in first)
    begins = any(column in _BEGINNINGS and table != "downtime" for table, column in first)
    free = [order for name, order in orders.items() if not lines.rows[name].filled("release")]
    tight = any(
        order.due < _SMALL_HOURS or (order.steps and order.due < _least_work(order) + DAY) for order in free
    )
    wanted = any(column in ("earliest", "due") for _, column in first)
    arbitrary = not begins and (not wanted or any(order.steps for order in free))
    message = f"With no start setting, the plan starts at 00:00 on {day}, the earliest date."
    if opening or not (tight or arbitrary):
        return Finding("note", message, "Set start if work can begin at another time.", topic=Topic.NO_START)
    message += " Nothing is done before then, so orders may be late that need not be."
    return Finding("warning", message, "Set start to when work can begin.", topic=Topic.NO_START)


def _least_work(order: Order) -> float:
    return sum(min((mode.minutes for mode in step.modes), default=0.0) for step in order.steps)


def far_dates(reader: Reader, clock: Clock, has_start: bool) -> Iterator[Finding]:
    """Dates of orders that lie far from most others, and any such date that becomes the start."""
    cells = dated_cells(reader)
    counts = Counter(day_of(value) for typed, _, _, value in cells if typed.table.name in ("orders", "lines"))
    if not counts:
        return
    days = sorted(counts)
    runs = [[days[0]]]
    for before, day in pairwise(days):
        if day - before > _FAR:
            runs.append([])
        runs[-1].append(day)
    anchor = clock.start.date() if has_start else days[-1]
    usual = max(runs, key=lambda run: (sum(counts[day] for day in run), -abs(run[0] - anchor)))
    for typed, column, index, value in cells:
        day = day_of(value)
        early, late = day < usual[0] - _FAR, day > usual[-1] + _FAR
        # An old release or opening of a window limits nothing, unless it becomes the start.
        matters = typed.table.name in ("orders", "lines") and (late or column == "due")
        if (early or late) and (matters or (early and not has_start)):
            yield _far_date(Row(typed, index), column, day, usual[0] if early else usual[-1])


def _far_date(row: Row, column: str, day: date, nearest: date) -> Finding:
    years = round(abs(day - nearest).days / 365)
    gap = f"about {'a year' if years == 1 else f'{years} years'} {'before' if day < nearest else 'after'}"
    return row.typed.table.finding(
        "warning", row.index, column, f"{day} is {gap} the other dates.", "Check its year."
    )


def unexpected_defaults(reader: Reader, problem: Problem, rota: Rota) -> Iterator[Finding]:
    """Data in plain minutes is a model problem, in which days and nights mean nothing."""
    if problem.clock or rota.machines or rota.vehicles or has_clock_times(reader):
        yield from _round_the_clock(problem, rota)
        yield from _single_trips(reader, problem)


def _round_the_clock(problem: Problem, rota: Rota) -> Iterator[Finding]:
    used = {mode.machine for order in problem.orders for step in order.steps for mode in step.modes}
    machines = [m.id for m in problem.machines if m.id in used and m.id not in rota.machines]
    timed = {*rota.vehicles, *rota.daily}
    vehicles = [
        v.id for v in problem.vehicles if v.count != 0 and v.id not in timed and v.available_until == inf
    ]
    if all(order.collect or order.due - order.earliest < DAY for order in problem.orders):
        vehicles = []  # the windows say when they drive
    who = [
        "the machines" if machines and len(machines) == len(used) else names(machines),
        "the vehicles" if vehicles and len(vehicles) == len(problem.vehicles) else names(vehicles),
    ]
    if machines or vehicles:
        message = (
            f"With no working hours for {' and for '.join(filter(None, who))}, "
            "the plan uses them round the clock, nights and weekends included."
        )
        yield Finding(
            "warning", message, "Give the hours in a shifts table, as Mon-Fri 07:00 to 17:00.", table="shifts"
        )


def _single_trips(reader: Reader, problem: Problem) -> Iterator[Finding]:
    vehicles = [vehicle for vehicle in problem.vehicles if vehicle.count != 0]
    single = [vehicle.id for vehicle in vehicles if vehicle.max_trips == 1]
    if not single or any(vehicle.count is None for vehicle in vehicles):
        return
    orders = [order for order in problem.orders if not order.collect]
    trips = [(vehicle.count or 0) * vehicle.max_trips for vehicle in vehicles]
    if len({order.line_of or order.id for order in orders}) <= sum(trips):
        return
    dues = [order.due for order in orders if isfinite(order.due)]
    spread = bool(dues) and max(dues) - min(dues) >= DAY * 3 / 4
    room = sum(count * vehicle.capacity for count, vehicle in zip(trips, vehicles, strict=True))
    if spread or any(order.steps for order in orders) or sum(order.size for order in orders) > room:
        who = "Each vehicle" if len(single) == len(vehicles) else f"Each {names(single)}"
        message = f"{who} makes only one trip in the whole plan, not one a day."
        remedy = "To let it reload, give trips_per_day and leave max_trips empty, or raise max_trips."
        yield reader["vehicles"].table.finding("warning", None, "max_trips", message, remedy)


def last_shift(problem: Problem, rota: Rota) -> Iterator[Finding]:
    """A resource whose shifts all have dates is closed for good after them."""
    every = [
        *rota.machines.values(),
        *(rota.vehicles[v.id] for v in problem.vehicles if v.id in rota.vehicles),
    ]
    if ends := [hours.dated[-1][1] for hours in every if hours.dated and not hours.week]:
        message = f"Shifts with dates do not repeat: the last ends on {when(problem, max(ends))}."
        yield Finding(
            "note", message, "For work after that, add later shifts or a weekly row.", table="shifts"
        )
