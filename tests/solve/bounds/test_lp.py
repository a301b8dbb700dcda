import random
from dataclasses import replace
from functools import cache
from math import inf

import pytest

from floor2door import generate
from floor2door.model import Machine, Options, Scenario, Vehicle
from floor2door.solve import bounds
from floor2door.solve.bounds.carrier import dual as carrier_dual
from floor2door.solve.bounds.carrier import search
from floor2door.solve.bounds.limits import limits_of
from floor2door.solve.bounds.route_lp import (
    branch_and_bound,
    column_generation,
    exact_pricing,
    heuristics,
    relaxation,
)
from floor2door.solve.bounds.shop import batches
from floor2door.solve.bounds.shop import dual as shop_dual
from floor2door.solve.bounds.shop.deadlines import deadlines_of
from floor2door.solve.bounds.trips import dual as trip_dual
from floor2door.solve.bounds.trips import q_routes
from floor2door.solve.engine.registry import SUPPORTS
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Feature, Instance
from floor2door.solve.methods import dp
from tests.support.brute_force import optimum
from tests.support.measures import largest_quantity, limit_quantity
from tests.support.tiny import EVERYTHING, order, random_features, random_problem, random_scenario, tiny


def improved(problem, scenario):
    run = Run(problem, scenario, Options(time_limit=600))
    bounds.improve(run)
    return run


def can_improve(problem, scenario):
    return bounds.can_improve(Instance(problem, scenario))


def proven(problem, scenario):
    run = Run(problem, scenario, Options(time_limit=600))
    dp.method_for(run.instance)(run)
    return run.result().objective


@pytest.fixture(params=["exact pricing", "relaxed pricing"])
def _pricing(request, monkeypatch):
    if request.param == "relaxed pricing":
        monkeypatch.setattr(relaxation, "SHORT_ROUTE", 0)
        monkeypatch.setattr(relaxation, "FEW_ORDERS", 0)


@pytest.mark.usefixtures("_pricing")
@pytest.mark.parametrize("name", ["tradeoff", "agent-bound", "weighted", "joint"])
def test_no_bound_exceeds_the_optimum(name):
    checked = 0
    for seed in range(20):
        features = random_features(seed) if seed % 4 else EVERYTHING
        problem = random_problem(seed, **{**features, "agents": True})
        scenario = random_scenario(seed, problem, name)
        if can_improve(problem, scenario) and (best := optimum(problem, scenario)):
            assert improved(problem, scenario).bound <= best[0] + 1e-6, seed
            checked += 1
    assert checked >= 6


@pytest.mark.parametrize("name", ["tradeoff", "on-time", "weighted", "joint"])
def test_no_bound_exceeds_the_optimum_in_an_overloaded_shop(name):
    checked = 0
    for seed in range(40):
        shop = "flexible" if name == "tradeoff" else None
        problem = random_problem(seed, 3, shop, **(random_features(seed) if seed % 4 else EVERYTHING))
        problem = replace(
            problem, orders=tuple(replace(o, earliest=0, due=12 + seed % 5) for o in problem.orders)
        )
        scenario = random_scenario(seed, problem, name)
        if name == "tradeoff":
            scenario = replace(scenario, epsilon=10 + 2 * seed)
        instance = Instance(problem, scenario)
        if (
            checked < 8
            and deadlines_of(instance, limits_of(instance))
            and (best := optimum(problem, scenario))
        ):
            assert improved(problem, scenario).bound <= best[0] + 1e-6, seed
            checked += 1
    assert checked >= 4


def test_the_bound_knows_epsilon():
    # The cheap machine can make only one of the orders on time, so the other costs 30 instead of 10.
    orders = [order(name, {"M1": 10, "M2": 10}, due=10) for name in "AB"]
    problem = tiny(*orders, machines=[Machine("M1", 1), Machine("M2", 3)], travel=0)
    scenario = Scenario("tradeoff", epsilon=0)
    assert bounds.quick_bound(Instance(problem, scenario)) == 20
    assert 38 < improved(problem, scenario).bound <= 40


@cache
def varied(seed):
    """Orders on one machine, with odd sizes and a δ anywhere from out of reach to slack, and the optimum.

    Where nearly all orders may fit on one route there are eight, since pricing then tries every sequence.
    """
    rng = random.Random(seed)
    if seed % 2:
        problem = generate.agents(9, seed=seed)
        delta = {"A": problem.scenario.delta["A"] * rng.uniform(0.75, 1.4)}
    else:
        features = dict.fromkeys(("agents", "asymmetric", "service", "km_cost", "time_factor"), True)
        problem = random_problem(seed, 8, "single", shared_sites=seed % 4 == 0, **features)
        problem = replace(problem, orders=tuple(replace(o, due=o.due / 3) for o in problem.orders))
        fleet = (Vehicle("van", 3, 5, 5, 1, 0.5), Vehicle("truck", None, 7, 20, 1.5, time_factor=1.25))
        problem, delta = replace(problem, vehicles=fleet), {"A": rng.randint(40, 140)}
    orders = tuple(replace(o, size=o.size * rng.choice((1, 1, 0.93, 0.01))) for o in problem.orders)
    problem, scenario = replace(problem, orders=orders), Scenario("agent-bound", delta=delta)
    return problem, scenario, proven(problem, scenario)


@pytest.mark.usefixtures("_pricing")
def test_no_bound_exceeds_a_proof_when_delta_binds():
    checked = 0
    for seed in range(36):
        problem, scenario, best = varied(seed)
        if best:
            assert improved(problem, scenario).bound <= best + 1e-6, seed
            checked += 1
    assert checked >= 20


def test_pricing_that_is_cut_short_still_gives_a_valid_bound(monkeypatch):
    monkeypatch.setattr(column_generation, "FEWEST_STEPS", 2000)
    monkeypatch.setattr(column_generation, "MOST_STEPS", 8000)
    cases = [case for case in map(varied, range(12)) if case[2]]
    assert len(cases) >= 6
    for problem, scenario, best in cases:
        assert improved(problem, scenario).bound <= best + 1e-6


def test_the_bound_knows_delta():
    problem = generate.agents(12, seed=0)
    cheapest = proven(problem, Scenario("agent-bound"))
    assert cheapest < improved(problem, problem.scenario).bound <= proven(problem, problem.scenario) + 1e-6


@pytest.mark.parametrize("orders", [30, 70])
def test_its_own_plans_come_within_three_percent(orders, monkeypatch):
    for name in ("QUICK", "THOROUGH"):
        monkeypatch.setattr(heuristics, name, heuristics.QUICK._replace(patience=0.3))
    problem = generate.agents(orders, seed=1)
    assert improved(problem, problem.scenario).result().gap <= 0.03


def test_long_trips_get_a_better_bound_than_the_quick_one():
    problem = replace(generate.agents(30), vehicles=(Vehicle("truck", None, 60, cost_per_minute=1),))
    scenario = Scenario("tradeoff")
    assert improved(problem, scenario).bound > bounds.quick_bound(Instance(problem, scenario))


def test_a_delta_out_of_reach_gives_no_plan():
    assert improved(generate.agents(30), Scenario("agent-bound", delta={"A": 0})).best is None


def test_it_declines_where_it_has_nothing_to_add():
    orders = [order(name) for name in "ABC"]
    assert can_improve(tiny(*orders), Scenario("tradeoff"))
    assert not can_improve(tiny(*orders), Scenario("on-time"))
    assert not can_improve(tiny(*orders, vehicles=[Vehicle("free")]), Scenario("tradeoff"))
    assert not can_improve(tiny(*(order(str(k)) for k in range(100))), Scenario("tradeoff"))


def test_its_plans_keep_every_measure_of_load(monkeypatch):
    problem = generate.agents(9)
    problem = replace(problem, orders=tuple(replace(o, quantity=1) for o in problem.orders))
    assert largest_quantity(problem, improved(problem, Scenario("agent-bound")).best[0]) > 2
    limit_quantity(monkeypatch, 2)
    run = improved(problem, Scenario("agent-bound"))
    assert largest_quantity(problem, run.best[0]) == 2
    assert run.result().objective == run.result().bound == proven(problem, Scenario("agent-bound"))


@pytest.mark.parametrize(
    ("part", "has_bound", "has_plan"),
    [
        ("quick bounds", False, False),
        ("route LP", False, False),
        ("route plans", True, False),
        ("shop bound", True, True),
    ],
)
def test_each_part_stands_aside_for_a_feature_that_it_has_not_declared(
    monkeypatch, part, has_bound, has_plan
):
    monkeypatch.setitem(SUPPORTS, part, SUPPORTS[part] - {Feature.RELEASES})
    problem = tiny(order("A", 5, release=3, due=1), order("B", 5, due=2))
    run = improved(problem, Scenario("agent-bound"))
    assert (run.bound > -inf, run.best is not None) == (has_bound, has_plan)
    assert (improved(problem, Scenario("on-time")).bound > -inf) == part.startswith("route")
    assert (bounds.quick_bound(run.instance) > -inf) == (part != "quick bounds")


def test_warming_up_compiles_every_kernel():
    bounds.warm_up()
    improved(generate.agents(6), Scenario("tradeoff"))
    improved(generate.carrier(4), Scenario("joint"))
    kernels = (branch_and_bound.search, exact_pricing._search, q_routes.price, trip_dual._choose)
    kernels += (shop_dual._choose, batches._choose, carrier_dual._cheapest_path, search._search)
    assert [len(kernel.signatures) for kernel in kernels] == [1] * 8
