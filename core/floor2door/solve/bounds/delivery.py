"""A lower bound on delivery cost, whatever the times."""

import numpy as np

from floor2door.solve.bounds.fleet import best_legs, daily_costs, fixed_costs, least_trips
from floor2door.solve.instance import Floats, Instance, shortest_from_plant


def delivery_bound(instance: Instance) -> float:
    """The best of three bounds on driving, plus fixed and daily costs, at the cheapest number of trips."""
    instance = instance.carried
    if not instance.problem.orders:
        return 0.0
    cost = best_legs(instance, instance.fleet).cost
    # A trip costs at least the round trip to any of its orders, so also their mean by share of the load.
    shares = instance.loads[:, 0] / max(instance.capacity(row)[0] for row in instance.fleet)
    by_round_trips = shares @ (shortest_from_plant(cost) + shortest_from_plant(cost.T))
    driving = np.maximum(np.maximum(_by_legs_in(cost), _by_legs_in(cost.T)), by_round_trips)
    fixed = fixed_costs(instance) + daily_costs(instance)
    totals = fixed + driving[: len(fixed)]
    return float(totals[min(least_trips(instance), len(totals)) - 1 :].min())


def _by_legs_in(cost: Floats) -> Floats:
    """For 1, 2, ... trips k: k orders are reached from the plant, the rest from their nearest order."""
    n = len(cost) - 1
    nearest = cost[:n, :n].min(axis=0, where=~np.eye(n, dtype=bool), initial=np.inf if n > 1 else 0.0)
    firsts, lasts = np.sort(cost[n, :n] - nearest), np.sort(cost[:n, n])
    return np.asarray(nearest.sum() + np.cumsum(firsts + lasts))
