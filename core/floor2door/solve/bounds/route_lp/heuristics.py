"""Plans from the LP's fractional routes: diving, large neighbourhood search, and closing the gap exactly."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floor2door.model import Evaluation
from floor2door.solve.bounds.production import production_bound
from floor2door.solve.bounds.route_lp.branch_and_bound import MOST_ORDERS
from floor2door.solve.bounds.route_lp.column_generation import ColumnGeneration
from floor2door.solve.bounds.route_lp.relaxation import RouteList
from floor2door.solve.bounds.route_lp.subproblem import Subproblem
from floor2door.solve.engine.registry import supports
from floor2door.solve.instance import Floats, Term
from floor2door.solve.schedule import time_layout
from floor2door.solve.schedule.layout import trip_by_trip

LAST_ORDERS = 24
"""The dive leaves so many to the branch and bound."""
RESERVE = 0.0007
"""The dive keeps back as much of δ as is worth this share of the cost, since whole routes use more of it."""
ROUTES_PER_STOP, CLOSING_ROUTES_PER_STOP = 30, 400
CLOSING_ROUNDS, CLOSING_STEPS = 12, 4_000_000_000
FORBIDDEN = 1e12


class Effort(NamedTuple):
    orders: tuple[int, int]
    """The range of a neighbourhood's size."""
    steps: int
    patience: float
    """Neighbourhoods in a row that may bring nothing, for each order."""
    gap: float
    """Below this, the core is better spent on the search."""


QUICK = Effort((18, 40), 5_000_000, 2.0, 0.001)
THOROUGH = Effort((36, 58), 60_000_000, 1.0, 0.005)


def find_plans(generation: ColumnGeneration) -> None:
    """Offer plans after the LP has converged, if routes are all that there is to decide."""
    instance, relaxation = generation.run.instance, generation.relaxation
    cost_alone = instance.objectives[0].keys() == {Term.PRODUCTION, Term.DELIVERY}
    true_to_fleet = len(relaxation.types) == len(instance.fleet)
    if supports("route plans", instance) and cost_alone and true_to_fleet:
        heuristics = _Heuristics(generation)
        heuristics.dive()
        heuristics.search_neighbourhoods(QUICK)
        heuristics.close_gap()
        heuristics.search_neighbourhoods(THOROUGH)


class _Heuristics:
    def __init__(self, generation: ColumnGeneration) -> None:
        self.generation, self.relaxation, self.run = generation, generation.relaxation, generation.run
        self.subproblem, self.production = Subproblem(generation), production_bound(self.run.instance)
        self.rng = np.random.default_rng(self.run.options.seed % 2**32)
        self.routes, self.cost, self.excess = self.relaxation.route_list([]), inf, 0.0
        """The current plan, its delivery cost, and its minutes over δ, which have a rising penalty."""
        self.minute_price = generation.master.prices(self.subproblem.duals).minute
        self.penalty = 4 * self.minute_price + 1e-3
        self.unseen = 0.0
        """The agent's tardiness that the LP doesn't see, such as that of the orders it doesn't count."""
        self.given_up = False
        """A plan broke a rule that the LP doesn't know."""

    def dive(self) -> None:
        """Fix the routes with the largest fractions and price again, until few orders are left."""
        master, free, fixed = self.generation.master, np.ones(self.relaxation.n, bool), self.routes
        if self.minute_price > 0:
            master.tighten(RESERVE * master.value / self.minute_price)
        while free.sum() > LAST_ORDERS:
            chosen = np.array(self._take_largest(free))
            if not len(chosen) or self.run.done():
                return
            fixed += master.routes[chosen]
            master.fix(chosen)
            master.drop(np.flatnonzero((master.routes.total(~free) > 0) & (master.fractions < 1e-9)))
            if not master.solve(self.run.remaining()):
                return
            priced = self.generation.price_among(free, master.duals, 3, -1e-6 * master.value)
            if master.add(priced.routes) and not master.solve(self.run.remaining()):
                return
        alone = [(len(self.relaxation.types) - 1, [order]) for order in np.flatnonzero(free).tolist()]
        self._repair(fixed, self.relaxation.route_list(alone), THOROUGH.steps)

    def search_neighbourhoods(self, effort: Effort) -> None:
        """Take some routes out of the plan and choose the best way to replace them, again and again."""
        n, run, failures = self.relaxation.n, self.run, 0
        pool = self.generation.price_among(
            np.ones(n, bool), self.subproblem.duals, ROUTES_PER_STOP, inf
        ).routes
        reduced = self.subproblem.reduced_costs(pool)
        while failures < effort.patience * n and n > LAST_ORDERS and not self.given_up and not run.done():
            if self._best_cost() < self.cost and (best := run.best):
                self._adopt(self.relaxation.routes_of(best[0]), best[1])
            if self.cost == inf or self._best_cost() <= (1 + effort.gap) * (run.bound - self.production):
                return
            out = self._neighbourhood(pool, reduced, int(self.rng.integers(*effort.orders)))
            failures = 0 if self._repair(self.routes[~out], self.routes[out], effort.steps) else failures + 1
            if failures and self.excess:
                self.penalty = min(FORBIDDEN, self.penalty * 1.05)

    def close_gap(self) -> None:
        """Search all plans below a rising limit. Each search that is completed raises the bound."""
        steps, none = CLOSING_STEPS, self.relaxation.route_list([])
        if self.relaxation.n > MOST_ORDERS or self._best_cost() == inf:
            return
        for limit in np.linspace(self.subproblem.root_bound, self._best_cost(), CLOSING_ROUNDS + 1)[1:]:
            if self.given_up or self.run.done() or self.run.proven():
                return
            outcome = self.subproblem.solve(none, none, limit, CLOSING_ROUTES_PER_STOP, steps, FORBIDDEN, 0.0)
            if outcome.routes is not None:
                self._offer(outcome.routes)
            self.run.raise_bound(float(outcome.bound + self.production))
            steps -= outcome.steps_taken
            if outcome.routes is not None or steps < 2 * outcome.steps_taken:
                return

    def _best_cost(self) -> float:
        """The delivery cost of the best plan, whoever found it."""
        return self.run.best[1].objectives[0] - self.production if self.run.best else inf

    def _take_largest(self, free: NDArray[np.bool_]) -> list[int]:
        """Every whole route and a few with the next largest fractions. Their orders cease to be `free`."""
        master, chosen, fractional = self.generation.master, list[int](), 1 + int(free.sum()) // 60
        for index in np.argsort(-master.fractions)[: np.count_nonzero(master.fractions > 1e-6)].tolist():
            if free[orders := master.routes[index].orders()].all():
                fractional -= int(master.fractions[index] < 0.99)
                if fractional < 0 or free.sum() <= LAST_ORDERS:
                    break
                free[orders] = False
                chosen.append(index)
        return chosen

    def _neighbourhood(self, pool: RouteList, reduced: Floats, size: int) -> NDArray[np.bool_]:
        """Begin with routes of high reduced cost, and add those that good routes of the pool link to them."""
        routes, route_of = self.routes, np.zeros(self.relaxation.n, dtype=np.int64)
        route_of[routes.orders()] = np.nonzero(routes.stops >= 0)[0]
        waste = self.subproblem.reduced_costs(routes)
        usual, out = waste.mean() + 1e-9, np.zeros(len(routes), bool)
        out[np.argsort(-(waste + usual) * self.rng.exponential(size=len(routes)))[:2]] = True
        scores, stops = (reduced + usual) * self.rng.uniform(1, 4, len(pool)), (pool.stops >= 0).sum(axis=1)
        while (free := out[route_of]).sum() < size:
            missing = pool.total(~free)
            links = np.flatnonzero((missing > 0) & (missing < stops))
            if not len(links):
                break
            more = out.copy()
            more[route_of[pool[links[np.argmin(scores[links] * missing[links] ** 2)]].orders()]] = True
            if more[route_of].sum() > MOST_ORDERS:
                break
            out = more
        return out

    def _repair(self, kept: RouteList, known: RouteList, steps: int) -> bool:
        """Cover the orders that are not kept, and say whether that improved the current plan."""
        limit = (self.cost + self.penalty * self.excess) * (1 - 1e-8)
        outcome = self.subproblem.solve(kept, known, limit, ROUTES_PER_STOP, steps, self.penalty, self.unseen)
        if outcome.routes is not None:
            self._adopt(outcome.routes, self._offer(outcome.routes))
        return self.cost + self.penalty * self.excess < limit

    def _offer(self, routes: RouteList) -> Evaluation:
        instance, routes = self.run.instance, self.subproblem.in_sequence(routes)
        trips = [
            (self.subproblem.rows[t], s[s >= 0]) for t, s in zip(routes.types, routes.stops, strict=True)
        ]
        evaluation = self.run.consider(time_layout(instance, trip_by_trip(instance, trips)))
        over_delta = self._tardiness(evaluation) > self.relaxation.limit.delta
        self.given_up = len(evaluation.violations) > over_delta
        return evaluation

    def _tardiness(self, evaluation: Evaluation) -> float:
        agent = self.relaxation.limit.agent
        return 0.0 if agent is None else evaluation.kpis.agent_tardiness[agent]

    def _adopt(self, routes: RouteList, evaluation: Evaluation) -> None:
        self.routes, self.cost = (
            self.subproblem.in_sequence(routes),
            evaluation.objectives[0] - self.production,
        )
        tardiness, limit = self._tardiness(evaluation), self.relaxation.limit
        ready = np.cumsum(self.routes.total(limit.work))
        seen = float(np.maximum(0.0, ready[:, None] + self.relaxation.lateness(self.routes)).sum())
        self.excess, self.unseen = max(0.0, tardiness - limit.delta), max(0.0, tardiness - seen)
