import random
from dataclasses import replace

import pytest

from floor2door.evaluate import has_begun_loading, has_started
from floor2door.model import InputError, Machine, Pins, Scenario, Vehicle
from floor2door.solve.edit import move_order, move_step
from tests.support.drafts import plan, random_days, steps, trip
from tests.support.tiny import order, tiny

PROBLEM = tiny(
    order("A", 10),
    order("B", {"M1": 10, "M2": 12}),
    order("C", 10, {"M1": 1}),
    machines=[Machine("M1", 1), Machine("M2", 2)],
    vehicles=[Vehicle("van", 2, capacity=2, fixed_cost=100, cost_per_minute=1, max_trips=2)],
    legs={("A", "B"): 1},
)
MADE = steps(A=[("M1", 0, 10)], B=[("M1", 10, 20)], C=[("M1", 20, 30), ("M1", 30, 31)])
OLD = plan(MADE, trip("van", 10, 30, A=20), trip("van", 31, 61, B=41, C=51))


def broken(result):
    return [violation.rule for violation in result.evaluation.violations]


def test_an_order_moves_to_another_trip_which_then_waits_for_it():
    result = move_order(PROBLEM, OLD, "B", trip=0, position=1)
    assert result.plan.trips == (trip("van", 20, 41, A=30, B=31), trip("van", 41, 61, C=51))
    assert (result.status, result.kpis.total_cost) == ("feasible", 31 + 100 + 41)


def test_by_default_it_goes_where_it_adds_least_driving_and_an_emptied_trip_is_dropped():
    result = move_order(PROBLEM, OLD, "A", trip=1)
    assert [each.orders for each in result.plan.trips] == [("A", "B", "C")]
    assert (result.status, broken(result)) == ("unknown", ["capacity"])


def test_a_new_trip_takes_an_idle_unit_unless_one_is_named():
    assert move_order(PROBLEM, OLD, "B", vehicle="van").plan.trips[1] == trip("van", 20, 40, 2, B=30)
    assert broken(move_order(PROBLEM, OLD, "B", vehicle="van", unit=1)) == ["max-trips"]


def test_under_a_contract_a_new_trip_takes_an_unused_booking():
    result = move_order(PROBLEM, OLD, "B", Scenario("contract", departures=(10, 15, 25, 31)), vehicle="van")
    assert ([each.departure for each in result.plan.trips], broken(result)) == ([10, 25, 31], [])


def test_a_step_moves_to_another_machine_and_the_rest_closes_up():
    result = move_step(PROBLEM, OLD, "B", 1, "M2")
    assert set(result.plan.operations) == set(
        steps(A=[("M1", 0, 10)], B=[("M2", 0, 12)], C=[("M1", 10, 20), ("M1", 20, 21)])
    )
    pinned = replace(PROBLEM, pins=Pins(machines={("B", 1): "M1"}))
    assert broken(move_step(pinned, OLD, "B", 1, "M2")) == ["pin"]


def test_stock_costs_put_steps_off():
    problem = tiny(order("A", {"M1": 5, "M2": 4}, stock_cost=1))
    old = plan(steps(A=[("M1", 25, 30)]), trip("van", 30, 50, A=40))
    result = move_step(problem, old, "A", 1, "M2", Scenario("contract", departures=(30,)))
    assert result.plan.operations == steps(A=[("M2", 26, 30)])


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda: move_order(PROBLEM, OLD, "Z", trip=0), "no order Z"),
        (lambda: move_order(PROBLEM, OLD, "A", trip=2), "no trip 3"),
        (lambda: move_order(PROBLEM, OLD, "A", trip=1, position=3), "no stop 4"),
        (lambda: move_order(PROBLEM, OLD, "A", vehicle="bike"), "no vehicle bike"),
        (lambda: move_order(PROBLEM, OLD, "A"), "Name either"),
        (lambda: move_step(PROBLEM, OLD, "A", 1, "M2"), "only M1 can"),
        (lambda: move_step(PROBLEM, OLD, "C", 2, "M1", position=0), "wait for each other"),
        (lambda: move_step(PROBLEM, replace(OLD, now=15), "B", 1, "M2"), "has started"),
        (lambda: move_order(PROBLEM, replace(OLD, now=15), "A", trip=1), "has left"),
        (lambda: move_order(PROBLEM, replace(OLD, now=15), "B", trip=0), "has left"),
    ],
)
def test_an_edit_that_makes_no_sense_is_refused(edit, words):
    with pytest.raises(InputError, match=words):
        edit()


def test_edits_of_a_replanned_plan_leave_its_history_alone():
    a_choice_can_break = {
        "capacity",
        "max-trips",
        "fleet",
        "pin",
        "trip-length",
        "vehicle-hours",
        "booking",
        "same-sequence",
        "delta",
    }
    edits = 0
    for seed, problem, scenario, found in random_days(range(80), stock_costs=False):
        rng = random.Random(seed)
        now = rng.randint(0, 25)
        found = replace(found, now=now)
        gone = [each for each in found.trips if has_begun_loading(problem, each, now)]
        begun = [op for op in found.operations if has_started(op, now)]
        results = []
        if ahead := [index for index, each in enumerate(found.trips) if each not in gone]:
            name = rng.choice(found.trips[rng.choice(ahead)].orders)
            results.append(move_order(problem, found, name, scenario, trip=rng.choice(ahead)))
            results.append(move_order(problem, found, name, scenario, vehicle="van", unit=1))
        for op in [op for op in found.operations if op.start > now][:1]:
            machine = problem.order[op.order].steps[op.step - 1].modes[-1].machine
            results.append(move_step(problem, found, op.order, op.step, machine, scenario))
        for result in results:
            assert {each for each in result.plan.trips if has_begun_loading(problem, each, now)} == set(
                gone
            ), seed
            assert {op for op in result.plan.operations if has_started(op, now)} == set(begun), seed
            assert set(broken(result)) <= a_choice_can_break, seed
        edits += len(results)
    assert edits > 100
