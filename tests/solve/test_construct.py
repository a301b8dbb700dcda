import random
from dataclasses import replace

import pytest

from floor2door import generate
from floor2door.model import Machine, Options, Scenario, Vehicle
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance
from floor2door.solve.methods import construct
from floor2door.solve.methods.construct.drafts import drafts, mended
from floor2door.solve.prepare.diagnose import shortage, unplannable
from tests.support.brute_force import optimum
from tests.support.drafts import by_rules, case, plan, steps, trip
from tests.support.tiny import (
    EVERYTHING,
    closed,
    order,
    random_features,
    random_problem,
    random_scenario,
    tiny,
)


def test_the_baseline_of_rohmer_and_billaut():
    result = by_rules(case("carrier-example"), Scenario("contract", departures=(12, 24), promise=7))
    accounts = result.kpis.accounts
    assert [each.orders for each in result.plan.trips] == [("J1", "J2"), ("J3", "J4", "J5", "J6")]
    assert (accounts.estimated_penalty, accounts.inventory_cost, accounts.carrier_cost) == (840, 590, 2541)


def test_the_due_date_shop_takes_cheap_machines_and_fills_gaps():
    problem = tiny(
        order("late", {"M1": 3, "M2": 1}, due=90),
        order("soon", {"M1": 4}, release=5, due=20),
        machines=[Machine("M1", 1), Machine("M2", 9)],
    )
    assert set(construct.due_date_shop(problem)) == set(steps(late=[("M1", 0, 3)], soon=[("M1", 5, 9)]))


def test_a_cheap_machine_that_closes_for_good_is_passed_over():
    machines = [Machine("M1", 1, closed((2, float("inf")))), Machine("M2", 9)]
    assert construct.due_date_shop(tiny(order("A", {"M1": 3, "M2": 3}), machines=machines))[0].machine == "M2"


@pytest.mark.parametrize("name", ["agents-6", "agents-12", None])
def test_the_delta_of_the_recipe_is_met(name):
    problem = case(name) if name else generate.agents(100)
    delta = problem.scenario.delta
    assert by_rules(problem, Scenario("agent-bound", delta=delta)).kpis.agent_tardiness["A"] <= delta["A"]


def test_a_plan_that_breaks_epsilon_is_still_offered():
    run, seen = Run(tiny(order("A", due=1)), Scenario("tradeoff", epsilon=0), Options()), []
    run.on_plan = lambda _plan, evaluation: seen.append(evaluation.kpis.weighted_et)
    construct.run(run)
    assert run.best is None and set(seen) == {9}


@pytest.mark.parametrize("seed", range(6))
def test_a_mixed_fleet_with_no_room_to_spare_is_packed(seed):
    rng = random.Random(seed)
    loads = [[rng.randint(10, 60) for _ in range(rng.randint(2, 4))] for _ in range(7)]
    sizes = rng.sample([size for load in loads for size in load], sum(map(len, loads)))
    orders = [order(f"J{index}", size=size, due=index) for index, size in enumerate(sizes)]
    fleet = [Vehicle(f"V{index}", capacity=sum(load)) for index, load in enumerate(loads)]
    assert by_rules(tiny(*orders, vehicles=fleet), Scenario()).plan


def test_an_order_that_is_only_in_reach_by_way_of_another():
    legs = {("plant", "B"): 50, ("B", "plant"): 2, ("plant", "A"): 2, ("A", "B"): 2}
    problem = tiny(
        order("A", due=9), order("B", due=1), legs=legs, vehicles=[Vehicle("van", 2, max_trip_minutes=6)]
    )
    assert by_rules(problem, Scenario()).plan.trips[0].orders == ("A", "B")


def test_a_plan_is_found_whenever_there_is_one_and_no_proof_says_otherwise():
    found = 0
    for seed in range(120):
        problem = random_problem(seed, 3, **(random_features(seed) if seed % 2 else EVERYTHING))
        problem = replace(problem, orders=tuple(replace(o, wip_cost=0, stock_cost=0) for o in problem.orders))
        scenario = replace(random_scenario(seed, problem), epsilon=None, delta={})
        if by_rules(problem, scenario).plan is None:
            assert optimum(problem, scenario) is None, seed
        else:
            assert not unplannable(problem, scenario) and not shortage(problem, scenario), seed
            found += 1
    assert found > 80


def test_a_hint_is_mended_with_little_change():
    # With nothing due and nothing to pay, no draft is better than the first.
    problem = tiny(order("A", 5), order("B", 5), order("new", 2), vehicles=[Vehicle("van", 3, capacity=2)])
    made = steps(B=[("M1", 0, 5)], gone=[("M1", 5, 6)], A=[("M1", 6, 11)])
    old = plan(made, trip("van", 11, 51, 3, B=21, gone=31, A=41))
    mended = by_rules(problem, Scenario(), old).plan
    assert [op.order for op in mended.operations] == ["B", "A", "new"]
    assert [(each.unit, each.orders) for each in mended.trips] == [(3, ("B", "A")), (1, ("new",))]


def test_a_thousand_orders():
    problem = generate.furniture(1000, 5, 20, 400, last_window=2500)
    assert len(by_rules(problem, Scenario()).evaluation.deliveries) == 1000


def test_hard_windows_are_met_with_few_vehicles():
    # Each van must take every second order: neighbours in time are too far apart.
    orders = [order(f"J{index}", earliest=20 + 6 * index, due=22 + 6 * index) for index in range(8)]
    result = by_rules(tiny(*orders, vehicles=[Vehicle("van", 2)]), Scenario("tradeoff", epsilon=0))
    assert [each.orders for each in result.plan.trips] == [("J0", "J2", "J4", "J6"), ("J1", "J3", "J5", "J7")]


def test_a_hint_is_also_mended_with_a_new_order_rushed_through():
    problem = tiny(
        order("A", 30), order("B", 30), order("rush", 2, due=12), vehicles=[Vehicle("van", max_trips=2)]
    )
    old = plan(steps(B=[("M1", 0, 30)], A=[("M1", 30, 60)]), trip("van", 60, 90, B=70, A=80))
    _, rushed = mended(Instance(problem, Scenario()), old)
    assert rushed.plan().trips == (
        trip("van", 2, 22, rush=12),
        trip("van", 62, 92, B=72, A=82),
    )


def test_the_punctual_draft_makes_first_what_must_leave_first():
    orders = order("near", 30, due=90), order("far", 30, due=100)
    problem = tiny(*orders, vehicles=[Vehicle("van", 2)])
    minutes, far = problem.travel.minutes.copy(), problem.site_index["far"]
    minutes[far, :] = minutes[:, far] = 60
    minutes[far, far] = 0
    problem = replace(problem, travel=replace(problem.travel, minutes=minutes))
    instance = Instance(problem, Scenario())
    assert instance.evaluate(next(drafts(instance)).plan()).kpis.weighted_et == 0
