"""The bounds that use ε: on the shop, on its batches, on trips, and along a front."""

import random
from dataclasses import replace
from math import inf

import pytest

from floor2door.model import Machine, Options, Scenario, Vehicle
from floor2door.solve import bounds
from floor2door.solve.bounds.limits import limits_of
from floor2door.solve.bounds.lines import Lines
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance
from floor2door.solve.pareto.archive import FrontRun
from tests.support import brute_force
from tests.support.seeds import seeds
from tests.support.tiny import closed, order, random_features, random_problem, rules_of, tiny


def within(epsilon):
    return Scenario("tradeoff", epsilon=epsilon)


def bound(problem, epsilon, stop=lambda: False):
    """The shop's and the trips' bounds, without the exact routes."""
    instance = Instance(problem, within(epsilon))
    lines = Lines(instance, limits_of(instance))
    return max([lines.bound(epsilon), *lines.improve(epsilon, stop)])


def front_bounds(problem, scenario, agent=None):
    run = FrontRun(problem, scenario, Options(time_limit=600), lambda: False, agent)
    bounds.improve_front(agent, run)
    return run.archive


def mixed_problem(seed):
    rng = random.Random(f"mixed {seed}")
    others = {name: rng.random() < 0.25 for name in ("lines", "collect", *rules_of("shop bound", "route LP"))}
    return random_problem(seed, **random_features(seed) | others | {"agents": True})


@pytest.mark.parametrize("seed", seeds(24))
def test_no_bound_exceeds_a_plan_of_the_front(seed):
    problem, agent = mixed_problem(seed), None if seed % 4 else "A"
    scenario = Scenario("agent-bound", delta={"B": 25}) if agent else within(None if seed % 3 else 40)
    archive = front_bounds(problem, scenario, agent)
    for cost, lateness in brute_force.front(problem, scenario, agent):
        assert archive.bound(lateness) <= cost + 1e-6
        if agent is None:
            assert bound(problem, lateness) <= cost + 1e-6
            assert (
                bound(problem, lateness, iter([False] * (seed % 3 + 1) + [True] * 9).__next__) <= cost + 1e-6
            )


@pytest.mark.parametrize("seed", seeds(24))
def test_no_bound_exceeds_the_optimum_of_a_busy_shop_with_changeovers(seed):
    rng = random.Random(seed)
    features = {
        name: rng.random() < 0.3 for name in ("machine_state", "downtime", "releases", "zeros", "lags")
    }
    shop = rng.choice(("single", "parallel"))
    problem = random_problem(seed, 5, shop, changeovers=True, shop_only=True, **features)
    setups = {(a, b): rng.randint(1, 4) for a in "xyz" for b in "xyz" if a != b}
    orders = [
        replace(o, earliest=0, due=rng.randint(3, 22), late_weight=rng.choice((0, 1, 1, 1, 1, 2)))
        for o in problem.orders
    ]
    machines = [replace(m, setups=setups, cost_per_minute=rng.randint(1, 3)) for m in problem.machines]
    problem = replace(problem, orders=tuple(orders), machines=tuple(machines))
    # Move the due dates to those of the most punctual plan, so that ε = 0 can be met.
    for shift in range(0, 80, 4):
        later = replace(problem, orders=tuple(replace(o, due=o.due + shift) for o in orders))
        if best := brute_force.optimum(later, within(seed % 2)):
            assert bound(later, seed % 2) <= best[0] + 1e-6
            return
    pytest.fail("No due dates could be met.")


def test_each_further_family_costs_a_changeover():
    machine = Machine("M1", 2, setups={(a, b): 5 for a in "xyz" for b in "xyz" if a != b})
    orders = [order(name, 1, family=name, collect=True) for name in "xyz"]
    assert bounds.quick_bound(Instance(tiny(*orders, machines=[machine]), within(None))) == 6 + 20
    bridged = tiny(*orders, order("plain", 1, collect=True), machines=[machine])
    assert bounds.quick_bound(Instance(bridged, within(None))) == 8 + 10


def test_deadlines_force_a_machine_to_change_back_and_forth():
    # On M1 the orders must go x, y, x, y, x, y, with five changeovers. M2 is far too dear.
    machines = [Machine("M1", 1, setups={("x", "y"): 2, ("y", "x"): 2}), Machine("M2", 100)]
    orders = [
        order(str(k), {"M1": 10, "M2": 10}, family="xy"[k % 2], due=10 + 12 * k, collect=True)
        for k in range(6)
    ]
    problem = tiny(*orders, machines=machines)
    assert bounds.quick_bound(Instance(problem, within(0))) == pytest.approx(60 + 2)
    assert 60 + 6 < bound(problem, 0) <= 60 + 10


def two_days():
    """One trip costs 21 and two cost 40. It takes one trip only if B is over 300 minutes early."""
    van = Vehicle("van", None, cost_per_minute=1, calendar=closed((100, 400)))
    orders = order("A", due=90, late_weight=10), order("B", earliest=420, due=490)
    return tiny(*orders, vehicles=[van], legs={("A", "B"): 1})


def test_orders_for_different_shifts_share_a_trip_only_if_epsilon_allows():
    assert bound(two_days(), 0) == pytest.approx(40, rel=0.01)
    assert bound(two_days(), 300) == pytest.approx(40, rel=0.01)
    assert bound(two_days(), 400) <= 21


def test_windows_that_are_too_close_for_one_trip_need_two():
    problem = tiny(order("A", earliest=50, due=55), order("B", earliest=50, due=55))
    assert bound(problem, 0) == pytest.approx(40, rel=0.01)
    assert bound(problem, 5) <= 30


def test_a_front_has_a_bound_for_each_epsilon():
    archive = front_bounds(two_days(), within(None))
    assert archive.bound(0) == pytest.approx(40, rel=0.01)
    assert archive.bound(100) == pytest.approx(40, rel=0.01)
    assert archive.bound(inf) == pytest.approx(21)


def test_the_search_keeps_its_cores_on_thousands_of_orders(monkeypatch):
    run = Run(two_days(), within(0), Options())
    assert bounds.can_improve(run.instance)
    monkeypatch.setattr(bounds, "MOST_ORDERS", 1)
    assert not bounds.can_improve(run.instance)
