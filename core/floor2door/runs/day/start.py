"""The new start to propose."""

from datetime import datetime, time, timedelta
from math import ceil, isfinite
from typing import NamedTuple

from floor2door.evaluate.hours import next_open
from floor2door.model import Plan, Problem

_DAY = 1440.0
_QUARTER = timedelta(minutes=15)
_LONGEST_LEAD, _LONGEST_PAUSE = 4 * _DAY, 21 * _DAY
"""A plan that begins further ahead, or ended longer ago, is taken to be an exercise and not the present."""


class Proposal(NamedTuple):
    now: float
    reason: str


def proposed_start(problem: Problem, plan: Plan, data_start: datetime | None, present: datetime) -> Proposal:
    """`problem` and `plan` are those in force. `data_start` is the start of the data now loaded."""
    clock = problem.clock
    if clock is None:
        if _end(plan) <= _DAY:
            return Proposal(0.0, "Enter the minute that the plan in force has reached.")
        return Proposal(_next_morning(problem), "This is the morning after the plan in force began.")
    quarter = datetime.min + ceil((present - datetime.min) / _QUARTER) * _QUARTER
    now, own = clock.minutes(quarter), clock.minutes(data_start) if data_start else 0.0
    is_current = _is_current(plan, now)
    if own > (max(now, 0) if is_current else 0):
        return Proposal(own, "This is the start that the data has.")
    if not is_current:
        return Proposal(
            _next_morning(problem), "This is the first working day after the plan in force began."
        )
    if now < 0:
        return Proposal(0.0, "The plan in force has not begun yet, so its start stays.")
    if (opening := _opening(problem, now)) > now:
        return Proposal(opening, "The plant is closed at the moment, and opens again then.")
    return Proposal(now, "This is the next quarter of an hour.")


def has_passed(problem: Problem, plan: Plan, now: float, present: datetime) -> bool:
    """Whether the plant has been open for over an hour since a new start, and the plan is no exercise."""
    if problem.clock is None:
        return False
    minutes = problem.clock.minutes(present)
    return _is_current(plan, minutes) and _opening(problem, now) < minutes - 60


def _end(plan: Plan) -> float:
    return max((*(op.end for op in plan.operations), *(trip.back for trip in plan.trips)), default=0.0)


def _is_current(plan: Plan, present: float) -> bool:
    return -_LONGEST_LEAD <= present <= _end(plan) + _LONGEST_PAUSE


def _opening(problem: Problem, after: float) -> float:
    """The first moment from then on at which a machine works or, in a plant with none, a vehicle."""
    calendars = [each.calendar for each in problem.machines] or [each.calendar for each in problem.vehicles]
    return min(filter(isfinite, (next_open(calendar, after) for calendar in calendars)), default=after)


def _next_morning(problem: Problem) -> float:
    """When the plant opens on the next working day. One that never closes keeps its time of day."""
    clock, midnight, same_time = problem.clock, _DAY, _DAY
    if clock is not None:
        tomorrow = clock.start + timedelta(days=1)
        midnight, same_time = clock.minutes(datetime.combine(tomorrow, time())), clock.minutes(tomorrow)
    opening = _opening(problem, midnight)
    return opening if opening > midnight else _opening(problem, same_time)
