"""A proof that the machines close for good before all the work can be done."""

from collections import defaultdict
from math import inf

from floor2door.model import Calendar, Problem
from floor2door.solve.schedule.hours import NOISE, open_spans
from floor2door.wording import amount, exact_when, names


def shop_shortage(problem: Problem) -> str | None:
    """None means only that no proof was found."""
    ending = {
        m.id: m.calendar for m in problem.machines if m.calendar.closed and m.calendar.closed[-1][1] == inf
    }
    work: dict[frozenset[str], float] = defaultdict(float)
    for step in (step for order in problem.orders for step in order.steps) if ending else ():
        if step.modes and (able := frozenset(mode.machine for mode in step.modes)) <= ending.keys():
            work[able] += min(mode.minutes for mode in step.modes)
    total = sum(work.values())
    # Machines share their calendars, and these are long.
    calendars = {id(calendar): calendar for calendar in ending.values()}
    hours = {key: _open_minutes(calendar, total) for key, calendar in calendars.items()}
    for able in work:
        available = sum(hours[id(ending[name])] for name in able)
        if (
            available < total
            and (needed := sum(m for others, m in work.items() if others <= able)) > available + NOISE
        ):
            end = exact_when(problem, max(ending[name].closed[-1][0] for name in able))
            return (
                f"The shifts run out before the work does. They end on {end} and give {names(sorted(able))} "
                f"{amount(available / 60)} hours, for {amount(needed / 60)} hours of work. Add later shifts."
            )
    return None


def _open_minutes(calendar: Calendar, enough: float) -> float:
    """Counted only until there are `enough`, since weekly shifts go on for years."""
    minutes = 0.0
    for start, end in open_spans(calendar, 0.0):
        minutes += end - start
        if minutes >= enough:
            break
    return minutes
