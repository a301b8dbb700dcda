import random
from dataclasses import replace
from math import inf, nan

import pytest

from floor2door import load, read_plan, save
from floor2door.evaluate import changes, evaluate, has_left, has_started
from floor2door.model import InputError, Machine, Options, Pins, Scenario, Vehicle, VehiclePin
from floor2door.solve.replan import replan
from floor2door.solve.replan.rest import Rest
from floor2door.solve.replan.units import with_old_units
from tests.support.cases import SOLVING
from tests.support.drafts import plan, random_days, steps, trip
from tests.support.tiny import closed, order, tiny

RULES = Options(method="rules", time_limit=600)
A, B, C = order("A", 10, due=22), order("B", {"M1": 10, "M2": 12}, due=44), order("C", 10, due=54)
VAN = Vehicle("van", capacity=2, fixed_cost=100, cost_per_minute=1, max_trips=3)
MADE = steps(A=[("M1", 0, 10)], B=[("M1", 10, 20)], C=[("M1", 20, 30)])
FIRST, SECOND = trip("van", 12, 32, A=22), trip("van", 34, 64, B=44, C=54)
OLD = plan(MADE, FIRST, SECOND)


def day(*orders, vehicles=(VAN,), **fields):
    return tiny(*(orders or (A, B, C)), vehicles=vehicles, service={"plant": 2}, **fields)


def replanned(problem, now, old=OLD, scenario=None, options=RULES):
    result = replan(problem, old, now, scenario, options)
    assert evaluate(problem, result.plan, scenario).violations == ()
    assert result.plan.now == now
    return result.plan


def step_of(found, name):
    return next((op.machine, op.start, op.end) for op in found.operations if op.order == name)


@pytest.mark.parametrize("now", [-60, 0, 11, 15, 33, 34, 500])
def test_with_nothing_to_gain_the_plan_stays_exactly_as_it_was(now):
    assert replanned(day(), now) == replace(OLD, now=now)


@pytest.mark.parametrize(("down", "now", "end"), [((15, 45), 15, 50), ((18, 45), 15, 47), ((18, 45), 20, 47)])
def test_a_breakdown_lengthens_the_step_in_progress(down, now, end):
    new = replanned(day(machines=[Machine("M1", calendar=closed(down))]), now)
    assert (step_of(new, "A"), step_of(new, "B")) == (("M1", 0, 10), ("M1", 10, end))
    assert new.trips[0] == FIRST


def test_a_step_on_a_machine_that_is_lost_for_good_starts_again_elsewhere():
    broken = day(A, B, machines=[Machine("M1", calendar=closed((15, inf)))])
    removed = day(order("A", {"M2": 10}), order("B", {"M2": 12}))
    for problem in (broken, removed):
        new = replanned(problem, 15)
        assert (step_of(new, "A"), step_of(new, "B")) == (("M1", 0, 10), ("M2", 15, 27))


def test_a_rush_order_starts_no_earlier_than_now():
    new = replanned(day(A, B, C, order("rush", {"M2": 3}, due=40)), 15)
    assert step_of(new, "rush") == ("M2", 15, 18)
    assert changes(OLD, new)[0].kind == "added"


def test_cancelling_a_started_order_frees_its_machine_now():
    """C gains by it only on the second van, which takes the search to find."""
    problem = day(A, replace(C, due=0), vehicles=[replace(VAN, count=2)])
    new = replanned(problem, 15, options=Options("search", workers=1, iterations=500))
    assert step_of(new, "C") == ("M1", 15, 25)


def test_the_vehicle_of_a_cancelled_order_is_still_away():
    new = replanned(day(B, C), 25)
    assert new.trips[0] == replace(FIRST, stops=())
    assert new.trips[1].departure == 34
    assert replanned(day(B, C), 30, new).trips == new.trips


def test_a_trip_being_loaded_keeps_its_departure_if_it_can():
    assert replanned(day(A, C), 33).trips[1] == trip("van", 34, 54, C=44)
    heavier = replanned(day(A, B, replace(C, size=2)), 33)
    assert [(each.departure, len(each.stops)) for each in heavier.trips] == [(12, 1), (35, 1), (57, 1)]


def test_a_vehicle_that_has_left_stays_in_the_plan_when_it_is_taken_out_of_the_fleet():
    new = replanned(day(vehicles=[Vehicle("truck", 2)]), 15)
    assert new.trips[0] == FIRST and {each.vehicle for each in new.trips[1:]} == {"truck"}


def test_trips_already_made_count_against_max_trips():
    result = replan(day(vehicles=[replace(VAN, max_trips=1)]), OLD, 15, options=RULES)
    assert result.status == "infeasible" and "No vehicle is left" in result.reason
    skipped = replanned(
        day(vehicles=[replace(VAN, max_trips=1)]), 15, options=replace(RULES, skip_unplannable=True)
    )
    assert [entry.order for entry in skipped.unplanned] == ["B", "C"] and step_of(skipped, "B") == (
        "M1",
        10,
        20,
    )


def test_a_changeover_under_way_is_not_begun_again_but_none_is_backdated():
    machine = Machine("M1", setups={("x", "y"): 8})
    x, y = order("A", 10, family="x"), order("B", 10, family="y")
    old = plan(steps(A=[("M1", 0, 10)], B=[("M1", 18, 28)]), trip("van", 30, 60, A=40, B=50))
    assert step_of(replanned(day(x, y, order("new"), machines=[machine]), 15, old), "B") == ("M1", 18, 28)
    without_b = plan(old.operations[:1], FIRST)
    assert step_of(replanned(day(x, y, machines=[machine]), 15, without_b), "B") == ("M1", 23, 33)


def test_a_rush_order_gains_nothing_from_a_changeover_to_another_family(tmp_path):
    folder = SOLVING / "replan-changeover"
    problem = load(folder / "after")
    old = read_plan(folder / "old.json", load(folder / "before")).plan
    result = replan(problem, old, 65, options=Options("milp", 600))
    assert (result.status, step_of(result.plan, "R")) == ("optimal", ("M1", 125, 135))

    def broken_rules(plan):
        save(tmp_path / "new.json", problem, replace(result, plan=plan))
        return [each.rule for each in read_plan(tmp_path / "new.json", problem).evaluation.violations]

    assert broken_rules(result.plan) == []
    sooner = [replace(op, start=70, end=80) if op.order == "R" else op for op in result.plan.operations]
    backdated = replace(result.plan, operations=tuple(sooner))
    assert broken_rules(backdated) == ["changeover"]
    assert broken_rules(replace(backdated, begun=None)) == []  # As the first release wrote its replans.


def test_a_changeover_for_a_cancelled_order_helps_no_other():
    machine = Machine("M1", setups={("x", "y"): 8, ("x", "z"): 8})
    made = steps(A=[("M1", 0, 10)], B=[("M1", 18, 19)], C=[("M1", 19, 29)])
    old = plan(made, trip("van", 40, 80, A=50, B=60, C=70))
    problem = day(order("A", 10, family="x"), order("C", 10, family="z", due=0), machines=[machine])
    assert step_of(replanned(problem, 15, old), "C")[1] == 23


def test_the_paid_minutes_of_a_changeover_under_way_leave_the_bound_valid():
    machine = Machine("M1", 1, setups={("x", "y"): 60, ("x", "z"): 20, ("y", "z"): 1, ("z", "y"): 1})
    orders = [order(name, 10, family=family, collect=True) for name, family in zip("ABC", "xyz", strict=True)]
    old = plan(steps(A=[("M1", 0, 10)], B=[("M1", 70, 80)]))
    result = replan(tiny(*orders, machines=[machine]), old, 65, Scenario("tradeoff"), Options("milp", 600))
    assert result.bound <= 30 + 20 + 1 <= result.objective  # By way of z.


def test_limits_cover_the_whole_day():
    problem = day(replace(A, due=17), B, replace(C, due=50))
    assert replan(problem, OLD, 15, Scenario("tradeoff", epsilon=4), RULES).status == "infeasible"
    assert Rest(problem, Scenario("tradeoff", epsilon=12), OLD, 15).scenario.epsilon == 7


def test_a_booking_is_used_once():
    scenario = Scenario("contract", departures=(12, 34))
    assert Rest(day(), scenario, OLD, 15).scenario.departures == (34,)
    result = replan(day(A, B, C, order("rush")), OLD, 40, scenario, RULES)
    assert result.status == "infeasible" and "No booked departure is left" in result.reason


def test_a_pin_on_a_vehicle_in_use_is_kept():
    problem = day(
        vehicles=[replace(VAN, count=2)],
        pins=Pins(vehicles={"A": VehiclePin("van", 2), "C": VehiclePin("van", 2)}),
    )
    new = replanned(problem, 15)
    assert {name: each.unit for each in new.trips for name in each.orders if name != "B"} == {"A": 1, "C": 2}


def test_the_bound_and_the_progress_are_for_the_whole_plan():
    problem, seen = day(machines=[Machine("M1", 2, closed((15, 20)))]), []
    result = replan(problem, OLD, 15, Scenario("tradeoff"), Options("milp", 600), on_progress=seen.append)
    # 30 minutes at 2, the van's 100, and trips of 20 and 30 minutes.
    assert (result.status, result.objective, result.bound) == ("optimal", 210, 210)
    assert seen and all(len(each.best.evaluation.deliveries) == 3 for each in seen if each.best)


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="time to replan from"):
        replan(day(), OLD, nan)
    overlapping = replace(OLD, operations=steps(A=[("M1", 0, 10)], B=[("M1", 5, 15)], C=[("M1", 20, 30)]))
    with pytest.raises(InputError, match="can't have happened"):
        replan(day(), overlapping, 16)


def test_the_rest_of_a_valid_plan_is_valid_for_the_rest_and_merges_back():
    for seed, problem, scenario, found in random_days(range(120)):
        now = random.Random(seed).randint(0, 50)
        rest = Rest(problem, scenario, found, now)
        assert evaluate(rest.problem, rest.start, rest.scenario).violations == (), seed
        assert changes(found, rest.merge(with_old_units(rest.problem, rest.start, rest.start))) == (), seed


def after_an_event(problem, now, rng):
    orders, machines = list(problem.orders), list(problem.machines)
    if rng.random() < 0.5:
        orders.append(replace(rng.choice(orders), id=f"rush {now}", due=now + 15, in_progress=False))
    if rng.random() < 0.5:
        orders.remove(rng.choice([each for each in orders if each.id not in problem.leading]))
    if machines and rng.random() < 0.6:
        index, since = rng.randrange(len(machines)), now + rng.randint(-3, 3)
        calendar = closed(*machines[index].calendar.closed, (since, since + 10))
        machines[index] = replace(machines[index], calendar=calendar)
    return replace(problem, orders=tuple(orders), machines=tuple(machines))


def test_random_days_with_two_events_keep_their_history():
    made = 0
    for seed, problem, scenario, old in random_days(range(70), leading=False, in_progress=False):
        rng, now = random.Random(seed), 0
        for _ in range(2):
            now += rng.randint(1, 20)
            problem = after_an_event(problem, now, rng)
            result = replan(problem, old, now, scenario, RULES)
            if result.plan is None:
                assert "follows on" not in result.reason, seed
                break
            new, made = result.plan, made + 1
            assert evaluate(problem, new, scenario).violations == (), seed
            before = {
                (op.order, op.step, op.machine, op.start)
                for op in old.operations
                if op.order in problem.order and has_started(op, now)
            }
            after = {
                (op.order, op.step, op.machine, op.start) for op in new.operations if has_started(op, now)
            }
            assert after <= before and all(start >= now - 3 for *_, start in before - after), seed
            gone = [
                {(t.vehicle, t.unit, t.departure, t.back) for t in each.trips if has_left(t, now)}
                for each in (old, new)
            ]
            assert gone[0] == gone[1], seed
            old = new
    assert made > 80


def test_a_new_step_for_an_order_that_has_left_is_refused_by_name():
    with pytest.raises(InputError, match="Order A has left, but the data gives it a step"):
        replan(day(order("A", 10, 5), B, C), OLD, 15)
