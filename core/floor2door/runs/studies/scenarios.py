"""From the goal that a planner chose to the solves that answer it."""

from dataclasses import replace
from math import ceil

from floor2door.model import Front, Options, Pins, Plan, Problem, Scenario
from floor2door.runs.requests import ParetoRequest, SolveRequest
from floor2door.runs.studies.joining import cheapest_within
from floor2door.solve import solve
from floor2door.tables import Dataset

PROMISES = 6


def is_complete(scenario: Scenario) -> bool:
    """Whether a scenario has the departures or limits that it needs."""
    needs = {"contract": scenario.departures, "agent-bound": scenario.delta}
    return bool(needs.get(scenario.name, True))


def has_limit(scenario: Scenario) -> bool:
    """Whether a scenario limits lateness, by ε or by an agent's δ."""
    return scenario.epsilon is not None or bool(scenario.delta)


def asks_for_front(scenario: Scenario) -> bool:
    """In the dashboard, a trade-off with no limit asks for a whole front and not for one plan."""
    return scenario.name == "tradeoff" and scenario.epsilon is None


def warm_start(plan: Plan | None) -> Plan | None:
    """The plan as a start for a new solve. A replanned plan won't do, since it has part of the day fixed."""
    return plan if plan and plan.now is None else None


def front_request(
    dataset: Dataset, chosen: Scenario, options: Options, agent: str | None, start: Plan | None
) -> ParetoRequest:
    """A front of cost against all orders' punctuality, or one agent's while the others keep their limits."""
    others = {name: most for name, most in chosen.delta.items() if agent and name != agent}
    scenario = Scenario("agent-bound" if agent else "tradeoff", chosen.waiting, delta=others)
    return ParetoRequest(dataset, scenario, options, agent, warm_start(start))


def refine_request(
    dataset: Dataset, front: Front, picked: Scenario, options: Options, limit: float
) -> SolveRequest:
    """A solve for one limit on a front. It starts from the cheapest plan within it, or the most punctual."""
    if front.agent:
        scenario = Scenario("agent-bound", picked.waiting, delta={**picked.delta, front.agent: limit})
    else:
        scenario = Scenario("tradeoff", picked.waiting, epsilon=limit)
    return SolveRequest(dataset, scenario, options, front.plans[cheapest_within(front, limit)].plan)


def longest_ride(plan: Plan) -> float:
    """The most minutes from a departure to one of its deliveries."""
    return max((stop.time - trip.departure for trip in plan.trips for stop in trip.stops), default=0.0)


def promises_up_to(longest: int) -> list[int]:
    """A few whole promises, evenly spread from 0."""
    return sorted({round(longest * step / (PROMISES - 1)) for step in range(PROMISES)})


def rough_tardiness_range(problem: Problem, agent: str) -> tuple[int, int] | None:
    """An agent's tardiness in two quick plans, one of its orders alone and one of all orders, lower first."""
    own = tuple(order for order in problem.orders if order.agent == agent)
    ends = []
    for orders in (own, problem.orders):
        part = replace(problem, orders=orders, pins=Pins())
        kpis = solve(part, Scenario("tradeoff"), Options("rules", skip_unplannable=True)).kpis
        if kpis is None:
            return None
        ends.append(ceil(kpis.agent_tardiness.get(agent, 0)))
    return min(ends), max(ends)
