"""Column generation: add the routes that the duals ask for, until none is left."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from floor2door.solve.bounds.route_lp.exact_pricing import ExactPricing
from floor2door.solve.bounds.route_lp.master import Master
from floor2door.solve.bounds.route_lp.relaxation import Prices, PricingResult, Relaxation
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import PLANT, Floats

TOLERANCE = 1e-4
"""How close to the LP's value the bound must come."""
ROUTES_PER_STOP = 3
MOST_ROUTES_PER_ORDER = 12
SMOOTHING = 0.6
ARTIFICIAL_FACTORS = (10.0, 100.0, 1000.0)
PRIMAL_SIMPLEX = 4
INTERIOR_ORDERS, INTERIOR_GAP = 250, 0.01
"""Above both, a round changes so much that an interior point beats the simplex's warm start."""
FEWEST_STEPS, MOST_STEPS = 10_000_000, 640_000_000
"""Of one pricing. Early duals are wild, and a full search on them would take minutes to no purpose."""
FIRST_PRICES = (0.004, 0.02, 0.08)
"""Guesses at what delaying an order by one step's length costs, as a share of a trip."""


class ColumnGeneration:
    def __init__(self, relaxation: Relaxation, run: Run, other_costs: float) -> None:
        """`other_costs` bounds the first objective less its delivery cost."""
        self.relaxation, self.run, self.other_costs = relaxation, run, other_costs
        self.master = Master(relaxation)
        self.master.set(simplex_strategy=PRIMAL_SIMPLEX, presolve="off")
        self.pricing = ExactPricing(relaxation)
        self.bound, self.best_duals = -inf, self.master.duals
        """The best Lagrangian bound, and the duals that gave it."""
        self.steps = FEWEST_STEPS
        for share in FIRST_PRICES if relaxation.limit.agent else (0.0,):
            prices = _first_prices(relaxation, share)
            self.master.add(self.pricing.price(prices, ROUTES_PER_STOP, inf, self.steps).routes)
        if best := run.best:
            self.master.add(relaxation.routes_of(best[0]))

    def converge(self) -> bool:
        """Raise the run's bound round by round. False if time ran out, or the routes can't meet the rows."""
        master, factors = self.master, list(ARTIFICIAL_FACTORS)
        while not self.run.done() and self._solve():
            self._drop_worst_routes()
            if self._add_routes() and master.value - self.bound > TOLERANCE * abs(master.value):
                continue
            if not master.uses_artificials or not factors:
                return not master.uses_artificials
            master.scale_artificial_costs(factors.pop(0))
        return False

    def price_among(self, free: NDArray[np.bool_], duals: Floats, keep: int, below: float) -> PricingResult:
        """The best routes that take only free orders."""
        prices = self.master.prices(duals)
        prices = prices._replace(orders=np.where(free, prices.orders, inf))
        return self.pricing.price(prices, keep, below, MOST_STEPS // 4)

    def _solve(self) -> bool:
        master, is_large = self.master, self.relaxation.n > INTERIOR_ORDERS
        master.set(solver="ipm" if is_large and self.bound < (1 - INTERIOR_GAP) * master.value else "simplex")
        solved = master.solve(self.run.remaining())
        master.set(solver="simplex")
        return solved

    def _add_routes(self) -> bool:
        """Price between the master's duals and the best so far, which damps their swings (Wentges)."""
        master = self.master
        for weight in (SMOOTHING, 0.0) if self.bound > -inf else (0.0,):
            duals = weight * self.best_duals + (1 - weight) * master.duals
            priced = self.pricing.price(master.prices(duals), ROUTES_PER_STOP, 0.0, self.steps)
            if (bound := master.bound(duals, priced.least)) > self.bound:
                self.bound, self.best_duals = bound, duals
                if self.other_costs + bound > max(self.run.bound, 0.0):
                    self.run.raise_bound(self.other_costs + bound)
            useful = master.reduced_costs(priced.routes, master.duals) < -1e-9 * abs(master.value)
            added = master.add(priced.routes[useful])
            if priced.cut_short and added < self.relaxation.n // 2 and self.steps < MOST_STEPS:
                self.steps *= 4
                return True
            if added:
                return True
        return False

    def _drop_worst_routes(self) -> None:
        master, most = self.master, MOST_ROUTES_PER_ORDER * max(self.relaxation.n, 50)
        if len(master.routes) > most:
            reduced = master.reduced_costs(master.routes, master.duals)
            worst = np.argsort(reduced)[most // 2 :]
            master.drop(worst[reduced[worst] > 1e-6])


def _first_prices(relaxation: Relaxation, share: float) -> Prices:
    """Prices that favour cheap, full routes of orders that shortest-first makes at about the same time."""
    limit, cost = relaxation.limit, relaxation.leg_cost[-1]
    load = np.maximum(relaxation.sizes / relaxation.capacities[-1, 0], 1 / relaxation.most_stops)
    trip = float(cost[PLANT].mean() + cost[:, PLANT].mean() + cost.mean() / load.mean())
    minute = share * trip / max(1.0, float(limit.work.mean()))
    ratios = minute * np.minimum.outer(limit.edges, limit.work) @ limit.counted
    own = limit.counted * np.interp(limit.work, limit.edges, ratios) - minute * limit.due
    return Prices(-trip * load - own, np.zeros(len(relaxation.types)), minute, ratios)
