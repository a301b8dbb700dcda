"""Lower bounds on the first objective: quick ones for every scenario, and a linear programme over trips."""

from floor2door.model import Options, Problem, Scenario
from floor2door.solve.bounds.cost import cost_bound, delivery_bound
from floor2door.solve.bounds.example import example
from floor2door.solve.bounds.network import usable_rows
from floor2door.solve.bounds.quick import et_bound, quick_bound
from floor2door.solve.bounds.routing import Routing
from floor2door.solve.run import Run

__all__ = ["can_improve", "cost_bound", "et_bound", "improve", "quick_bound", "warm_up"]

# Beyond these sizes the programme doesn't converge within a usual time limit.
MOST_ORDERS = 700
MOST_ORDERS_TIMES_STOPS = 2000


def can_improve(problem: Problem, scenario: Scenario) -> bool:
    """Whether `improve` is likely to raise the bound by enough to pay for its core."""
    n = len(problem.orders)
    if scenario.name not in ("tradeoff", "agent-bound", "weighted", "joint"):
        return False
    if not 1 < n <= MOST_ORDERS or not usable_rows(problem) or delivery_bound(problem) <= 0:
        return False
    routing = Routing(problem, scenario)
    if routing.least_trips > routing.most_trips:
        return False
    return routing.short or n * n / routing.least_trips <= MOST_ORDERS_TIMES_STOPS


def improve(run: Run) -> None:
    """Raise the bound, and offer plans where the trips decide the whole plan. Needs `can_improve`."""
    from floor2door.solve.bounds import programme

    programme.improve(run)


def warm_up() -> None:
    """Compile the kernels."""
    from floor2door.solve.bounds.generation import first_prices
    from floor2door.solve.bounds.long_trips import LongTrips

    problem = example()
    routing = Routing(problem, problem.scenario)
    LongTrips(routing).price(first_prices(routing, 0.0), 1, 0.0, 0)
    improve(Run(problem, problem.scenario, Options(time_limit=3600.0)))
