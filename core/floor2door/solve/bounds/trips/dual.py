"""The Lagrangian dual of choosing trips, with prices on the orders, the fleet and one limit.

Pricing is slow, so the ascent runs on a pool of the routes found so far. Only a full pricing gives a bound.
"""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from floor2door.solve.bounds.ascent import Ascent
from floor2door.solve.bounds.fleet import day_share, trips_of
from floor2door.solve.bounds.limits import Limit, Line, padded
from floor2door.solve.bounds.route_lp.relaxation import Relaxation
from floor2door.solve.bounds.tardiness import EarliestTimes
from floor2door.solve.bounds.trips.network import Network, Shift
from floor2door.solve.bounds.trips.q_routes import Routes, price
from floor2door.solve.engine.jit import kernel
from floor2door.solve.instance import PLANT, Floats

LARGEST_RADIUS, SMALLEST_RADIUS, GROW, SHRINK = 0.2, 0.02, 1.3, 0.87
"""Of the box in which one round may move the multipliers, as a share of their size."""
STEPS_PER_ROUND, FIRST_RATE, LAST_RATE = 80, 0.2, 0.02
MOST_ROUNDS, PATIENCE = 80, 3
FULL_PRICING_EVERY = 3
"""Rounds. In the others, a shift leaves out the orders whose lateness in it outweighs their price."""
TOLERANCE = 0.002
"""It ends when the bound has been within this share of the pool's value for `PATIENCE` rounds."""
MOST_ROUTES_PER_ORDER = 15
ON_TRIPS, ON_LIMIT = -2, -1


class TripDual:
    """The multipliers are for each order, each type's most trips, the least trips in all, and the limit."""

    def __init__(self, relaxation: Relaxation, limit: Limit) -> None:
        self.relaxation, self.limit, instance, n = relaxation, limit, relaxation.instance, relaxation.n
        departures = EarliestTimes(instance).departure
        self.networks = [Network(relaxation, k, departures) for k in range(len(relaxation.types))]
        rows = [(k, row) for k, group in enumerate(relaxation.types) for row in group]
        self.row_type = np.array([k for k, _ in rows])
        self.row_trips = np.array([trips_of(instance, row) for _, row in rows])
        self.row_cost = np.array(
            [row.fixed_cost / min(n, row.max_trips) + day_share(instance, row) for _, row in rows]
        )
        """A trip's share of its vehicle's fixed and daily cost. `type_cost` is each type's least."""
        self.type_cost = np.array(
            [self.row_cost[self.row_type == k].min() for k in range(len(self.networks))]
        )
        roads, drive = self.networks[-1].roads, self.networks[-1].drive
        alone = self.type_cost[-1] + roads.cost[PLANT, :n] + roads.cost[:n, PLANT]
        prices = alone * roads.sizes / roads.capacity + np.sort(roads.cost[:n], axis=1)[:, min(n, 3)]
        self.multipliers = np.append(prices, np.zeros(len(self.networks) + 2))
        self.scale = np.full(len(self.multipliers), 0.5 * prices.mean())
        self.scale[ON_LIMIT] *= 0.02 / max(1.0, drive.mean()) / (limit.late.mean() or 1.0)
        self.pool = self._blank(0, 0)

    def lines(self, amount: float, stop: Callable[[], bool]) -> Iterator[Line]:
        """Ever better bounds on delivery cost, with the limit set to `amount`."""
        shifts = [network.shifts(self.limit._replace(amount=amount)) for network in self.networks]
        is_priced, scale, multipliers = 0 < amount < inf, self.scale.copy(), self.multipliers.copy()
        self.amount, self.pool = padded(amount) if is_priced else 0.0, self._blank(0, 0)
        scale[ON_LIMIT] *= is_priced
        multipliers[ON_LIMIT] = is_priced * (multipliers[ON_LIMIT] / 2 or 20 * scale[ON_LIMIT])
        bound, radius, bests = self._price(multipliers, shifts, False), LARGEST_RADIUS, [-inf] * PATIENCE
        for number in range(1, MOST_ROUNDS + 1):
            value, multipliers = self._climb_near(multipliers, scale, radius)
            is_full = not is_priced or number % FULL_PRICING_EVERY == 0
            before, bound = bound, self._price(multipliers, shifts, is_full)
            # The radius grows while the pool foretells most of the gain.
            radius *= GROW if bound - before > 0.7 * (value - before) > TOLERANCE * abs(value) else SHRINK
            radius = min(LARGEST_RADIUS, max(SMALLEST_RADIUS, radius))
            bests.append(max(bests[-1], bound) if is_full else bests[-1])
            if bests[-1] > bests[-2]:
                self.multipliers = multipliers
                yield Line(amount, bound, float(multipliers[ON_LIMIT]))
            if stop() or value - bests[-PATIENCE] <= TOLERANCE * abs(value):
                return

    def _climb_near(self, centre: Floats, scale: Floats, radius: float) -> tuple[float, Floats]:
        """The best multipliers for the pool within a box, beyond which the pool can't be trusted."""
        box, is_order = radius * (np.abs(centre) + scale), np.arange(len(scale)) < self.relaxation.n
        ascent = Ascent(centre, scale, np.maximum(centre - box, np.where(is_order, -inf, 0.0)), centre + box)
        return ascent.climb(self._dual, radius * np.geomspace(FIRST_RATE, LAST_RATE, STEPS_PER_ROUND))

    def _without_routes(self, multipliers: Floats) -> tuple[float, Floats, Floats]:
        """The dual's value and subgradient before any route is chosen, and each type's price for a trip."""
        n, least_trips = self.relaxation.n, self.relaxation.least_trips
        trip_prices = self.type_cost + multipliers[n:ON_TRIPS]
        loss = self.row_cost - trip_prices[self.row_type]
        supply = np.bincount(self.row_type, self.row_trips * (loss <= 0))
        value = multipliers[:n].sum() + np.minimum(0.0, loss) @ self.row_trips
        value += multipliers[ON_TRIPS] * least_trips - multipliers[ON_LIMIT] * self.amount
        gradient = np.concatenate([np.ones(n), -supply, [least_trips, -self.amount]])
        return float(value), gradient, trip_prices - multipliers[ON_TRIPS]

    def _dual(self, multipliers: Floats) -> tuple[float, Floats]:
        value, gradient, trip_prices = self._without_routes(multipliers)
        return value + _choose(
            self.pool, multipliers, trip_prices, np.empty(len(self.pool.cost)), gradient
        ), gradient

    def _price(self, multipliers: Floats, shifts: list[list[Shift]], is_full: bool) -> float:
        """Add the routes that beat those of the pool, and return the dual's value."""
        n, pool, on_limit = self.relaxation.n, self.pool, float(multipliers[ON_LIMIT])
        value, gradient, trip_prices = self._without_routes(multipliers)
        reduced, known, least = np.empty(len(pool.cost)), np.full(n, inf), np.zeros(n)
        _choose(pool, multipliers, trip_prices, reduced, gradient)
        np.minimum.at(known, pool.stops[:, 0], reduced)
        parts = [[field[np.argsort(reduced)[: MOST_ROUTES_PER_ORDER * n]] for field in pool]]
        for k, network in enumerate(self.networks):
            own, best = np.full(n, inf), self._blank(n, k)
            for shift in shifts[k]:
                pays = is_full | (on_limit * shift.lateness <= np.maximum(0.0, multipliers[:n]))
                orders = shift.orders[pays[shift.orders]]
                price(network.roads, shift._replace(orders=orders), multipliers, on_limit, own, best)
            least = np.minimum(least, own + trip_prices[k])
            parts.append([field[own + trip_prices[k] < known - 1e-9] for field in best])
        self.pool = Routes(*map(np.concatenate, zip(*parts, strict=True)))
        return value + float(least.sum())

    def _blank(self, count: int, vehicle_type: int) -> Routes:
        longest = max(capacity // int(sizes.min()) for sizes, capacity in self.relaxation.grids)
        return Routes(
            np.full((count, longest), PLANT), np.full(count, vehicle_type), np.zeros(count), np.zeros(count)
        )


@kernel
def _choose(
    pool: Routes, multipliers: Floats, trip_prices: Floats, reduced: Floats, gradient: Floats
) -> float:
    """Take the best route for each last stop if it pays. Fills in `reduced`, and adds to the subgradient."""
    n = len(multipliers) - len(trip_prices) - 2
    least, best = np.zeros(n), np.full(n, -1)
    for route in range(len(reduced)):
        cost = (
            pool.cost[route] + trip_prices[pool.types[route]] + multipliers[ON_LIMIT] * pool.lateness[route]
        )
        for order in pool.stops[route]:
            if order == PLANT:
                break
            cost -= multipliers[order]
        reduced[route], last = cost, pool.stops[route, 0]
        if cost < least[last]:
            least[last], best[last] = cost, route
    for route in best:
        if route >= 0:
            for order in pool.stops[route]:
                gradient[order] -= order != PLANT
            gradient[n + pool.types[route]] += 1
            gradient[ON_TRIPS] -= 1
            gradient[ON_LIMIT] += pool.lateness[route]
    return float(least.sum())
