"""What came before and after each step and trip of a plan."""

from functools import cached_property
from itertools import count, pairwise
from math import inf

import numpy as np
from numpy.typing import NDArray

from floor2door.evaluate.case import Case
from floor2door.evaluate.judge import evaluate
from floor2door.evaluate.steps import check_steps
from floor2door.evaluate.trips import UNKNOWN_VEHICLE
from floor2door.evaluate.vehicles import trips_by_unit
from floor2door.model import Plan, Problem, Scenario, Trip, Vehicle
from floor2door.wording import unit_name


class Timeline:
    def __init__(self, problem: Problem, plan: Plan, scenario: Scenario) -> None:
        self.problem, self.plan, self.scenario = problem, plan, scenario
        self.deliveries = evaluate(problem, plan, scenario).deliveries
        self.shop = check_steps(Case(problem, plan, scenario))
        neighbours = [pair for works in self.shop.by_machine.values() for pair in pairwise(works)]
        self.step_before = {b.listed: a for a, b in neighbours}
        self.step_after = {a.listed: b for a, b in neighbours}
        self.trip_after = {a: b for trips in trips_by_unit(plan).values() for a, b in pairwise(trips)}
        self.trip_before = {b: a for a, b in self.trip_after.items()}

    def vehicle(self, trip: Trip) -> Vehicle:
        return self.problem.vehicle.get(trip.vehicle, UNKNOWN_VEHICLE).as_unit(trip.unit)

    def trips_before(self, index: int) -> list[Trip]:
        """The trips that a trip's vehicle makes before it, the latest first."""
        before = []
        while index in self.trip_before:
            index = self.trip_before[index]
            before.append(self.plan.trips[index])
        return before

    def vehicle_name(self, trip: Trip) -> str:
        return unit_name(self.problem, trip.vehicle, trip.unit)

    def not_before(self, ready: float, planned: float) -> float:
        """The first moment for other choices. What was planned after a replan could not begin before it."""
        now = self.plan.now
        return ready if now is None or planned < now else max(ready, now)

    @cached_property
    def units(self) -> dict[str, dict[int, list[Trip]]]:
        """By fleet row, each unit's trips in turn. Of the unused units that are alike, only one is listed."""
        units: dict[str, dict[int, list[Trip]]] = {row.id: {} for row in self.problem.vehicles}
        for (name, unit), indices in trips_by_unit(self.plan).items():
            units.setdefault(name, {})[unit] = [self.plan.trips[index] for index in indices]
        for row in self.problem.vehicles:
            known = {unit: list[Trip]() for unit, _ in row.unit_calendars} | units[row.id]
            unused = next(unit for unit in count(1) if unit not in known)
            listed = {unused: [], **known}
            units[row.id] = {n: trips for n, trips in listed.items() if row.count is None or n <= row.count}
        return units

    @cached_property
    def quickest_drives(self) -> NDArray[np.float64]:
        """From the plant to each site on the fastest vehicle, by way of other sites where that is shorter."""
        problem = self.problem
        legs = problem.travel.minutes
        minutes: NDArray[np.float64] = legs[problem.site_index[problem.plant.id]].copy()
        settled = np.zeros(len(legs))
        for _ in range(len(legs)):
            site = int((minutes + settled).argmin())
            settled[site] = inf
            np.minimum(minutes, minutes[site] + legs[site], out=minutes)
        return minutes * min((vehicle.time_factor for vehicle in problem.vehicles), default=1.0)
