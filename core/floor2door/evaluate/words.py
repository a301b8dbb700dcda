"""Times, amounts and names as they appear in messages."""

from collections.abc import Sequence
from contextlib import suppress

from floor2door.model import Problem, Trip

NAMES_SHOWN = 5


def amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def span(minutes: float) -> str:
    return f"{amount(minutes)} min"


def when(problem: Problem, minutes: float) -> str:
    """A date and time if the problem has a clock, else the minute."""
    if problem.clock is not None:
        with suppress(OverflowError, ValueError):
            moment = problem.clock.moment(minutes)
            seconds = f":{moment:%S}" if moment.second else ""
            return f"{moment:%a} {moment.day} {moment:%b %H:%M}{seconds}"
    return f"minute {amount(minutes)}"


def names(items: Sequence[str]) -> str:
    """`a, b and c`, cut short when there are many."""
    if len(items) > NAMES_SHOWN + 1:
        return f"{', '.join(items[:NAMES_SHOWN])} and {len(items) - NAMES_SHOWN} more"
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def unit_name(problem: Problem, vehicle: str, unit: int | None) -> str:
    """The fleet row's name, with the unit's number unless it is the only one."""
    row = problem.vehicle.get(vehicle)
    alone = row is not None and row.count == 1 and unit == 1
    return vehicle if alone or unit is None else f"{vehicle} {unit}"


def trip_name(problem: Problem, trip: Trip) -> str:
    return f"The trip of {unit_name(problem, trip.vehicle, trip.unit)} at {when(problem, trip.departure)}"
