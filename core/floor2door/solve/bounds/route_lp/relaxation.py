"""The part of an instance that the route LP and the trip bound see: routes, the fleet and one agent's δ."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floor2door.model import Plan, Vehicle
from floor2door.solve.bounds.delivery import delivery_bound
from floor2door.solve.bounds.fleet import best_legs, least_trips, most_stops, most_trips
from floor2door.solve.bounds.quick import can_bound
from floor2door.solve.bounds.route_lp.agent_limit import tightest_limit
from floor2door.solve.instance import PLANT, Floats, Instance, Ints, Term

# Beyond these sizes the bound doesn't converge within a usual time limit.
MOST_EXACT_ORDERS = 700
MOST_ORDERS_TIMES_STOPS, FEW_STOPS = 4000, 10
"""One of the two must hold. Stops are counted as the mean over the least number of trips."""
MOST_WORK = 1.5e8
"""Of one pricing by q-routes: the legs times the steps of load."""
MOST_TYPES = 6
SHORT_ROUTE, FEW_ORDERS = 5, 10
"""Pricing is exact if routes have at most so many stops, or if there are at most so many orders."""
EXACT_GRID, RELAXED_GRID = 40, 300
"""The most steps in which each kind of pricing counts a load."""


@dataclass(frozen=True)
class RouteList:
    types: Ints
    """Each route's type of vehicle."""
    stops: Ints
    """By (route, position), padded with `PLANT`."""

    def __len__(self) -> int:
        return len(self.types)

    def __getitem__(self, which: NDArray[Any]) -> "RouteList":
        return RouteList(self.types[which], self.stops[which])

    def __add__(self, other: "RouteList") -> "RouteList":
        return RouteList(np.concatenate([self.types, other.types]), np.vstack([self.stops, other.stops]))

    def orders(self) -> Ints:
        return np.asarray(self.stops[self.stops != PLANT])

    def total(self, values: NDArray[Any]) -> Floats:
        """The sum of a value over each route's orders."""
        return np.asarray(np.append(values, 0.0)[self.stops].sum(axis=1))


class Prices(NamedTuple):
    """Dual values, signed so that each one adds to a route's reduced cost."""

    orders: Floats
    """Infinite for an order that no route may take."""
    types: Floats
    minute: float
    """Of the agent's tardiness."""
    ratios: Floats
    """By edge of a band: for each of the agent's orders on a route with that ratio."""


class PricingResult(NamedTuple):
    routes: RouteList
    least: Floats
    """For each order, a bound on the reduced cost of the routes that end with it."""
    complete_below: float = -inf
    """Every route with a lower reduced cost is listed."""
    cut_short: bool = False


class Relaxation:
    """Rows of the fleet are merged into a few types, each as large, cheap and quick as any of its rows."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.n, self.sizes = instance, len(instance.loads), instance.loads[:, 0]
        rows = sorted(instance.fleet, key=lambda row: (instance.capacity(row), row.cost_per_minute))
        groups = np.array_split(np.arange(len(rows)), min(len(rows), MOST_TYPES))
        self.types: list[list[Vehicle]] = [[rows[index] for index in group] for group in groups]
        self.capacities = np.array(
            [np.max(list(map(instance.capacity, rows)), axis=0) for rows in self.types]
        )
        self.most_stops = most_stops(self.sizes, self.capacities[-1, 0])
        self.is_exact = (
            self.most_stops <= SHORT_ROUTE and self.n <= MOST_EXACT_ORDERS
        ) or self.n <= FEW_ORDERS
        self.grids = [self._grid(capacity) for capacity in self.capacities[:, 0]]
        self.least_trips, self.most_trips = least_trips(instance), most_trips(instance)
        self.limit = tightest_limit(
            instance, instance.scenario.delta if self.is_exact else {}, self.most_stops
        )

    @cached_property
    def leg_cost(self) -> Floats:
        """By (type, from, to)."""
        return np.array([best_legs(self.instance, rows).cost for rows in self.types])

    @cached_property
    def leg_minutes(self) -> Floats:
        """By (type, from, to): the least time from one delivery, or the departure, to the next."""
        legs = [best_legs(self.instance, rows) for rows in self.types]
        # The service at a stop depends on the stop before it, so take the least that it can be.
        service = legs[0].stay.min(axis=0, where=~np.eye(self.n + 1, dtype=bool), initial=inf)
        return np.array([table.minutes + service[:, None] for table in legs])

    def route_list(self, routes: Sequence[tuple[int, list[int]]]) -> RouteList:
        """From each route's type and stops."""
        stops = [route + [PLANT] * (self.most_stops - len(route)) for _, route in routes]
        types = np.array([vehicle_type for vehicle_type, _ in routes], dtype=np.int64)
        return RouteList(types, np.array(stops, dtype=np.int64).reshape(-1, self.most_stops))

    def routes_of(self, plan: Plan) -> RouteList:
        index, trips = self.instance.order_index, (trip for trip in plan.trips if trip.stops)
        type_of = {row.id: number for number, rows in enumerate(self.types) for row in rows}
        return self.route_list([(type_of[t.vehicle], [index[name] for name in t.orders]) for t in trips])

    def driving_cost(self, routes: RouteList) -> Floats:
        return np.asarray(_along(self.leg_cost, routes).sum(axis=1))

    def lateness(self, routes: RouteList) -> Floats:
        """Of each stop if its route were ready at minute 0, and minus infinity for one that isn't counted."""
        due = np.append(np.where(self.limit.counted, self.limit.due, inf), inf)
        return np.asarray(np.cumsum(_along(self.leg_minutes, routes), axis=1)[:, :-1] - due[routes.stops])

    def total_lateness(self, routes: RouteList) -> Floats:
        lateness = self.lateness(routes)
        return np.asarray(lateness.sum(axis=1, where=lateness > -inf))

    def _grid(self, capacity: float) -> tuple[Ints, int]:
        """Sizes and the capacity in whole steps, each at least 1, such that every valid load still fits."""
        if capacity >= self.sizes.sum():
            return np.ones(self.n, dtype=np.int64), self.n
        most = EXACT_GRID if self.is_exact else RELAXED_GRID
        step = 1.0 if capacity <= most and not (self.sizes % 1).any() else capacity / most
        sizes = (self.sizes / step).astype(np.int64)
        tiny = sizes == 0
        return sizes + tiny, int(capacity / step + 1e-9) + min(self.most_stops, int(tiny.sum()))


def _along(legs: Floats, routes: RouteList) -> Floats:
    """A table's value for the leg to each stop, then for the leg home, then zeros."""
    path = np.pad(routes.stops, ((0, 0), (1, 1)), constant_values=PLANT)
    values = legs[routes.types[:, None], path[:, :-1], path[:, 1:]]
    return np.where((path[:, :-1] != PLANT) | (path[:, 1:] != PLANT), values, 0.0)


def relaxation_of(instance: Instance) -> Relaxation | None:
    """None if the LP does not apply, if the first objective has no delivery cost, or if it would not pay."""
    if not can_bound("route LP", instance) or instance.objectives[0].get(Term.DELIVERY) != 1:
        return None
    n = len(instance.carried.problem.orders)
    if n < 2 or delivery_bound(instance) <= 0:
        return None
    relaxation = Relaxation(instance.carried)
    stops, work = n / relaxation.least_trips, n * n * max(capacity for _, capacity in relaxation.grids)
    converges = relaxation.is_exact or (
        work <= MOST_WORK and stops <= max(FEW_STOPS, MOST_ORDERS_TIMES_STOPS / n)
    )
    return relaxation if converges and relaxation.least_trips <= relaxation.most_trips else None
