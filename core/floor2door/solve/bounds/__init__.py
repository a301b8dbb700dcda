"""Lower bounds: quick ones for any objective, and stronger ones for the first.

Each stands aside where the instance has a feature that `engine/registry.py` does not list for it.
The stronger ones are imported only when they are run, since Numba is slow to load.
"""

import time
from dataclasses import replace
from math import inf

import numpy as np

from floor2door.model import Options, Scenario
from floor2door.solve.bounds.carrier.grid import grid_of
from floor2door.solve.bounds.limits import Limit, limit_on, limits_of
from floor2door.solve.bounds.quick import quick_bound
from floor2door.solve.bounds.route_lp.relaxation import Relaxation, relaxation_of
from floor2door.solve.bounds.shop.deadlines import deadlines_of
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance, Term
from floor2door.solve.instance.example import example

__all__ = ["can_improve", "improve", "improve_front", "quick_bound", "warm_up"]

MOST_ORDERS = 2000
"""With more, the search needs every core."""
FIRST_MINUTES, RATIO, MOST_AMOUNTS = 3.0, 6.0, 8
"""A front's bounds are worked out for an ε of 0, then of so many minutes for each order, then ever larger."""
FRONT_SECONDS = 6.0
"""Of processor time, after which a front's bounds are worked out for no further amount."""
STEPS_BETWEEN = 24
"""A front keeps its bounds as steps, so each line is reported at so many amounts."""
FLAT = 0.003
"""A limit that adds less than this share to the bound is the last to be tried."""


def can_improve(instance: Instance) -> bool:
    """Whether `improve` is likely to raise the bound by enough to pay for its core."""
    if len(instance.problem.orders) > MOST_ORDERS:
        return False
    return bool(grid_of(instance) or relaxation_of(instance) or deadlines_of(instance, limits_of(instance)))


def improve(run: Run) -> None:
    """Raise the bound, and offer plans where the routes decide the whole plan."""
    from floor2door.solve.bounds.carrier import rounds
    from floor2door.solve.bounds.lines import Lines

    instance, limits = run.instance, limits_of(run.instance)
    lines, amount = Lines(instance, limits), limits[0].amount if limits else inf
    for bound in lines.improve(amount, run.done):
        run.raise_bound(bound)
    _exact_routes(run, lines.relaxation, lines.rest_bound(amount))
    if grid := grid_of(instance):
        rounds.raise_bound(run, grid, quick_bound(instance, {Term.PRODUCTION: 1.0}))


def improve_front(agent: str | None, run: Run) -> None:
    """Bound the cost of a front's plans within every ε, or every δ of an agent. Both ends come first."""
    from floor2door.solve.bounds.lines import Lines

    limits, until = limits_of(run.instance), time.process_time() + FRONT_SECONDS
    # The scenario's own ε is the most that the front may reach, and not a second limit.
    most = limits.pop(0).amount if agent is None and limits else inf
    traded = limit_on(run.instance, agent, most)
    lines, below = Lines(run.instance, [traded, *limits]), 0.0
    for bound in lines.improve(most, run.done):
        run.raise_bound(bound)
    for amount in _amounts(traded):
        for bound in lines.improve(amount, run.done):
            run.report("raise_bound_within", amount, bound)
        for between in np.linspace(below, amount, STEPS_BETWEEN + 1)[1:-1] if amount else ():
            run.report("raise_bound_within", float(between), lines.bound(between))
        if lines.bound(amount) <= (1 + FLAT) * lines.bound(most) or time.process_time() > until:
            break
        below = amount
    _exact_routes(run, lines.relaxation, lines.rest_bound(most))


def _amounts(limit: Limit) -> list[float]:
    rising = FIRST_MINUTES * limit.late.sum() * RATIO ** np.arange(MOST_AMOUNTS)
    return sorted({min(limit.amount, amount) for amount in [0.0, *rising.tolist()]})


def _exact_routes(run: Run, relaxation: Relaxation | None, other_costs: float) -> None:
    from floor2door.solve.bounds.route_lp import column_generation, heuristics

    if relaxation and relaxation.is_exact and not run.done():
        generation = column_generation.ColumnGeneration(relaxation, run, other_costs)
        if generation.converge():
            heuristics.find_plans(generation)


def warm_up() -> None:
    """Compile the kernels."""
    plain = example()
    machines = (replace(plain.machines[0], cost_per_minute=1.0, setups={("a", "b"): 0.5, ("b", "a"): 0.5}),)
    orders = (replace(o, family="ab"[k % 2], due=3.0, stock_cost=1.0) for k, o in enumerate(plain.orders))
    problem = replace(plain, orders=tuple(orders), machines=machines, same_sequence=True)
    for scenario in (plain.scenario, Scenario("tradeoff", epsilon=0.0), Scenario("joint")):
        improve(Run(problem, scenario, Options(time_limit=3600.0)))
