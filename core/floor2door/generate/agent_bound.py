"""One machine and two agents, after Gharaei and Jolai."""

from dataclasses import replace

from floor2door.generate.draw import Draw, names, one_step, plant_and_customers
from floor2door.model import Machine, Order, Problem, Scenario, Travel, Vehicle


def agents(orders: int, *, seed: int = 0) -> Problem:
    """The least delivery cost that keeps agent A, who has the odd-numbered orders, within its δ."""
    draw = Draw(seed)
    shop = (Machine("M1"),)
    book = tuple(
        Order(
            name,
            name,
            one_step(shop, draw.whole(150, 300)),
            size=draw.whole(5, 8),
            due=draw.whole(325, 1300),
            agent="AB"[index % 2],
        )
        for index, name in enumerate(names("J", orders))
    )
    problem = Problem(
        book,
        shop,
        (Vehicle("truck", None, capacity=20.0, fixed_cost=200.0, cost_per_minute=1.0),),
        plant_and_customers(order.site for order in book),
        Travel(draw.symmetric_minutes(orders + 1, 250, 600)),
    )
    return replace(
        problem, scenario=Scenario("agent-bound", delta={"A": tardiness_going_first(problem, "A")})
    )


def tardiness_going_first(problem: Problem, agent: str) -> float:
    """A δ that can be met, as the paper gives none: the agent's orders go first, and fill truck by truck."""
    made = tardiness = 0.0
    for load in _loads(problem, agent):
        made += sum(_minutes(order) for order in load)
        time, here = made, problem.site_index[problem.plant.id]
        for order in load:
            there = problem.site_index[order.site]
            time, here = time + float(problem.travel.minutes[here, there]), there
            tardiness += max(0.0, time - order.due)
    return tardiness


def _loads(problem: Problem, agent: str) -> list[list[Order]]:
    loads: list[list[Order]] = [[]]
    for order in sorted((order for order in problem.orders if order.agent == agent), key=_minutes):
        if order.size + sum(other.size for other in loads[-1]) > problem.vehicles[0].capacity:
            loads.append([])
        loads[-1].append(order)
    return loads


def _minutes(order: Order) -> float:
    return order.steps[0].modes[0].minutes
