"""The changes that planners most often try. Each returns new data and leaves the old as it was."""

from collections import defaultdict
from math import isfinite

from floor2door.model import InputError, Problem
from floor2door.tables import Dataset, format_time

DAY = 24 * 60
Row = dict[str, str]


def with_fleet(dataset: Dataset, vehicle: str, count: int) -> Dataset:
    return dataset.with_cell("vehicles", vehicle, "count", str(count))


def with_machine_down(dataset: Dataset, problem: Problem, machine: str, start: float, end: float) -> Dataset:
    if end <= start:
        raise InputError("The stop must end after it begins.")
    row = {"machine": machine, "from": format_time(problem, start), "to": format_time(problem, end)}
    return dataset.with_rows("downtime", [row])


def limited_hours(dataset: Dataset, problem: Problem) -> list[str]:
    """The machines and vehicles whose day could be made longer."""
    named = {row["resource"] for row in _shifts(dataset, problem)}
    machines = [machine.id for machine in problem.machines if {"", machine.id} & named]
    vehicles = [v.id for v in problem.vehicles if {"", v.id} & named or isfinite(v.available_until)]
    return list(dict.fromkeys(machines + vehicles))


def with_longer_day(dataset: Dataset, problem: Problem, resource: str | None, minutes: float) -> Dataset:
    """Overtime for one machine or vehicle, or for all: each day's last shift ends later, and breaks stay."""
    days: dict[tuple[str, str], list[tuple[float, float]]] = defaultdict(list)
    for row in _shifts(dataset, problem):
        if resource is None or row["resource"] in ("", resource):
            days[resource or row["resource"], row.get("days", "")].append(_span(row))
    longer = []
    for (who, which), spans in days.items():
        start, end = max(spans, key=lambda span: span[1])
        end = min(end + minutes, start + DAY)
        longer.append({"resource": who, "days": which, "from": _clock_time(start), "to": _clock_time(end)})
    if longer:
        # Shifts that overlap are joined, so a longer one can simply be added.
        dataset = dataset.with_rows("shifts", longer)
    for vehicle in problem.vehicles:
        if resource in (None, vehicle.id) and isfinite(vehicle.available_until):
            until = format_time(problem, vehicle.available_until + minutes)
            dataset = dataset.with_cell("vehicles", vehicle.id, "available_until", until)
    return dataset


def _shifts(dataset: Dataset, problem: Problem) -> list[Row]:
    """Rows for everyone have an empty resource, however the table says so."""
    names = {*problem.machine, *problem.vehicle}
    return [row if row.get("resource") in names else row | {"resource": ""} for row in dataset.rows("shifts")]


def _span(shift: Row) -> tuple[float, float]:
    """Minutes after the midnight before it starts."""
    start, end = (
        sum(float(part) * 60 / 60**place for place, part in enumerate(shift[column].split(":")))
        for column in ("from", "to")
    )
    start %= DAY
    return start, end if end > start else end + DAY


def _clock_time(minutes: float) -> str:
    seconds = round(minutes * 60) % (DAY * 60)
    return f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}".removesuffix(":00")
