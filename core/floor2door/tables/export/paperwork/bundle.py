"""All the papers of a day, of a shift or of the whole plan."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from floor2door.model import Problem
from floor2door.tables.export.agenda import Agenda, NumberedTrip
from floor2door.tables.export.paperwork.paper import Kind, Paper
from floor2door.tables.export.paperwork.periods import (
    MOST_DAYS,
    WHOLE_PLAN,
    Period,
    calendar_of,
    working_days,
)
from floor2door.tables.export.paperwork.road import drivers_sheet, loading_list
from floor2door.tables.export.paperwork.shop import collection_list, work_list
from floor2door.wording import count, names

BROKEN = "This plan breaks rules, so it can't be run as it is."
_NOUNS: dict[Kind, str] = {
    "Work lists": "work list",
    "Loading lists": "loading list",
    "Driver sheets": "driver's sheet",
    "Collection lists": "collection list",
}


class Paperwork(NamedTuple):
    name: str
    """Of the day or shift, or `Whole plan`."""
    papers: list[Paper]
    warning: str
    """For every page; empty if there is nothing to warn of."""

    @property
    def contents(self) -> str:
        """`3 work lists, 1 loading list and 1 driver's sheet.`"""
        kinds = Counter(paper.kind for paper in self.papers)
        listed = names([count(kinds[kind], noun) for kind, noun in _NOUNS.items() if kind in kinds])
        return f"{listed}." if kinds else "There is nothing to hand out."


def paperwork(agenda: Agenda, period: Period | None = None) -> Paperwork:
    """Without a period, the whole plan day by day."""
    periods = [period] if period else _whole_plan(agenda)
    papers = [paper._replace(period=each.name) for each in periods for paper in _papers(agenda, each)]
    return Paperwork((period or WHOLE_PLAN).name, papers, _warning(agenda))


def trip_paperwork(agenda: Agenda) -> Paperwork:
    """Every trip's loading list and driver's sheet."""
    trips = agenda.trips.values()
    papers = [loading_list(agenda, each) for each in trips]
    papers += _drivers_sheets(agenda.problem, trips)
    return Paperwork(WHOLE_PLAN.name, papers, _warning(agenda))


def _drivers_sheets(problem: Problem, trips: Iterable[NumberedTrip]) -> list[Paper]:
    """Vehicle by vehicle, so that each driver gets one pile."""
    by_vehicle = sorted(trips, key=lambda each: (each.trip.vehicle, each.trip.unit))
    return [drivers_sheet(problem, each) for each in by_vehicle]


def _warning(agenda: Agenda) -> str:
    return "" if agenda.evaluation.valid else BROKEN


def _whole_plan(agenda: Agenda) -> list[Period]:
    """A plan that reaches beyond the days that are offered stays in one piece, so that nothing is lost."""
    plan = agenda.plan
    ends = [*(step.end for step in plan.operations), *(trip.departure for trip in plan.trips)]
    ends += [drop.time for drop in agenda.collections]
    is_short = all(abs(end) < (MOST_DAYS - 2) * 1440 for end in ends)
    return list(working_days(agenda).values()) if is_short else [WHOLE_PLAN]


def _papers(agenda: Agenda, period: Period) -> Iterator[Paper]:
    problem, trips = agenda.problem, agenda.trips.values()
    for machine, items in agenda.work.items():
        calendar = calendar_of(problem, machine)
        if shown := [item for item in items if period.shows(item, calendar)]:
            yield work_list(problem, machine, shown, period)
    for each in trips:
        if period.holds(each.figures.loading_start) or period.holds(each.trip.departure):
            yield loading_list(agenda, each)
    yield from _drivers_sheets(problem, [each for each in trips if period.holds(each.trip.departure)])
    if ready := [drop for drop in agenda.collections if period.holds(drop.time)]:
        yield collection_list(problem, ready, period)
