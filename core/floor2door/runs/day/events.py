"""What the planner can report. Events about orders become marks in the tick-list."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from floor2door.model import InputError
from floor2door.runs.day.day import Day
from floor2door.runs.day.planned import Running, Stage
from floor2door.runs.day.rush import RushOrder
from floor2door.runs.day.ticks import Marks, Tick


@dataclass(frozen=True, slots=True)
class Stoppage:
    """A machine that is down, a vehicle that is off the road or, with no resource, a holiday."""

    resource: str
    unit: int | None
    """The vehicle's number. None means every vehicle of its row."""
    since: float
    until: float

    def __post_init__(self) -> None:
        if self.until <= self.since:
            raise InputError("The end must come after the beginning.")


Event = Stoppage | RushOrder


def holiday(day: Day, first: date, last: date) -> Stoppage:
    """Everything is closed on these days and those between."""
    since, end = (datetime.combine(each, time()) for each in (first, last + timedelta(days=1)))
    return Stoppage("", None, day.clock.minutes(since), day.clock.minutes(end))


def begun_steps(ticks: Mapping[str, Tick]) -> list[tuple[str, int]]:
    """The steps that can be overrunning, each as its order and its place in it, the latest first."""
    starts = {
        (name, index): operation.start
        for name, tick in ticks.items()
        for index in range(tick.expected.done + (tick.expected.running is not None))
        if (operation := tick.planned.operation(index)) and tick.stage.closed not in ("cancelled", "held")
    }
    return sorted(starts, key=starts.__getitem__, reverse=True)


def overrun(tick: Tick, index: int, minutes: float) -> Marks:
    """The step at this place in the order is still running, on its planned machine if it has one."""
    return {tick.order.id: Stage(index, Running(tick.planned.machines(index)[0], minutes))}


def failed_delivery(day: Day, name: str, retry: float) -> Marks:
    """All lines of the order come back, and are loaded again no sooner than `retry`."""
    trip = day.planned[name].trip
    ready = max(retry, trip.back) if trip else retry
    lines = (day.whole.order[line] for line in day.whole.lines[name])
    return {line.id: Stage(len(line.steps), ready=ready, returned=True) for line in lines}


def cancellation(day: Day, ticks: Mapping[str, Tick], name: str) -> Marks:
    """All lines of the order are cancelled. A step of theirs that is running stops."""
    return {line: Stage(ticks[line].stage.done, closed="cancelled") for line in day.whole.lines[name]}
