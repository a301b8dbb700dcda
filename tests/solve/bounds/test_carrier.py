import random
from dataclasses import replace

import pytest

from floor2door import generate
from floor2door.model import Options, Scenario
from floor2door.solve import bounds
from floor2door.solve.bounds.carrier import grid, rounds
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance
from tests.support.brute_force import optimum
from tests.support.seeds import seeds
from tests.support.tiny import order, random_features, random_problem, random_scenario, rules_of, tiny

SCENARIOS = ("contract", "manufacturer-dominates", "joint")


def bound(problem, scenario):
    run = Run(problem, scenario, Options(time_limit=600))
    bounds.improve(run)
    return run.bound


@pytest.mark.parametrize("seed", seeds(30))
def test_no_bound_exceeds_the_optimum(seed, monkeypatch):
    rng = random.Random(seed)
    features = random_features(seed) | dict.fromkeys(("downtime", "machine_shifts", "vehicle_shifts"), False)
    features |= {name: rng.random() < 0.2 for name in ("lines", "collect", *rules_of("carrier bound"))}
    features |= {"stock_costs": True, "same_sequence": rng.random() < 0.7}
    problem = random_problem(seed, 3, rng.choice(("flow", "flow", "flexible", "single")), **features)
    problem = replace(
        problem, orders=tuple(replace(o, due=o.due * rng.choice((0.5, 1))) for o in problem.orders)
    )
    scenario = random_scenario(seed, problem, SCENARIOS[seed % 3])
    # Few slots make the grid round every time, and a large share leaves orders out of the search.
    monkeypatch.setattr(grid, "MOST_SLOTS", rng.choice((25, 40, 600, 600)))
    monkeypatch.setattr(rounds, "LEFT_OUT_SHARE", rng.choice((0.01, 0.3)))
    monkeypatch.setattr(rounds, "SEARCH_WORK", rng.choice((500, 10**6, 10**6)))
    if best := optimum(problem, scenario):
        assert bound(problem, scenario) <= best[0] + 1e-6


@pytest.mark.parametrize("name", SCENARIOS[:2])
def test_it_meets_the_optimum_of_a_small_flow_shop(name):
    problem = generate.carrier(4, 3, name, promise=10, seed=1)
    assert bound(problem, problem.scenario) == pytest.approx(optimum(problem, problem.scenario)[0])


@pytest.mark.parametrize(("vehicle_price", "least"), [(20, 20 + 2 * 4), (5, 2 * 5)])
def test_orders_pay_stock_to_share_a_departure_or_hire_to_leave_alone(vehicle_price, least):
    orders = (
        order(name, minutes, stock_cost=2, due=10, late_penalty=50) for name, minutes in [("A", 4), ("B", 6)]
    )
    problem = tiny(*orders, vehicle_price=vehicle_price, same_sequence=True)
    assert bound(problem, Scenario("manufacturer-dominates")) == pytest.approx(least)


def test_it_stands_aside_for_a_rest_that_it_would_take_for_stock():
    orders = [order(name, 4, 4, stock_cost=2, wip_cost=1) for name in "AB"]
    assert grid.grid_of(Instance(tiny(*orders), Scenario("joint")))
    orders[0] = order("A", 4, 4, waits=[9], stock_cost=2, wip_cost=1)
    assert not grid.grid_of(Instance(tiny(*orders), Scenario("joint")))
