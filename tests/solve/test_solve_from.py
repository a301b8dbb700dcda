"""Planning on from an older plan: other starts, worthwhile gains, and frozen minutes."""

import random
from dataclasses import replace
from datetime import datetime

import pytest

from floor2door import InputError, Options, Scenario, changes, evaluate, replan, solve_from
from floor2door.model import Clock, Machine, Mode, Pins, Vehicle
from tests.support.brute_force import optimum
from tests.support.drafts import plan, random_days, steps, trip
from tests.support.seeds import seeds
from tests.support.tiny import RULES as FURTHER_RULES
from tests.support.tiny import closed, order, rules_of, tiny

RULES, MILP = Options("rules"), Options("milp", workers=1)
SEARCH = Options("search", workers=1, iterations=2000)
CHEAPEST = Scenario("tradeoff")
VAN = Vehicle("van", 2, max_trips=3)
EITHER = {"M1": 10, "M2": 10}
A, B, C = order("A", EITHER), order("B", EITHER), order("C", EITHER)
OLD = plan(
    steps(A=[("M1", 0, 10)], B=[("M1", 10, 20)], C=[("M1", 20, 30)]),
    trip("van", 10, 30, 2, A=20),
    trip("van", 30, 60, 1, B=40, C=50),
)
"""Every leg takes 10 minutes."""


def shop(*orders, other_rate=100, van=VAN, m1=None, **fields):
    machines = [m1 or Machine("M1", 100), Machine("M2", other_rate)]
    return tiny(*orders, machines=machines, vehicles=[van], **fields)


def at(hour, minute=0, zone=None):
    return Clock(datetime(2027, 3, 8, hour, minute), zone)


def running(each, machine, minutes):
    first = replace(each.steps[0], modes=(Mode(machine, minutes),))
    return replace(each, steps=(first, *each.steps[1:]), running=True, in_progress=True)


def turns(result, machine):
    own = sorted((op for op in result.plan.operations if op.machine == machine), key=lambda op: op.start)
    return [op.order for op in own]


def rides(result):
    return {each.orders: (each.unit, each.departure) for each in result.plan.trips}


@pytest.mark.parametrize("options", [RULES, SEARCH, MILP], ids=lambda options: options.method)
def test_a_gain_of_half_a_percent_moves_nothing_and_is_not_called_optimal(options):
    problem = shop(A, B, C, other_rate=99.5)
    for result in (solve_from(problem, OLD, CHEAPEST, options), replan(problem, OLD, 0, CHEAPEST, options)):
        assert (set(result.plan.operations), result.plan.trips) == (set(OLD.operations), OLD.trips)
        assert (result.status, result.objective) == ("feasible", 3000)
        assert result.bound == pytest.approx(2985)


def test_a_worthwhile_gain_moves_only_the_orders_that_it_takes():
    """Each order saves 24 on M2. Two bring the cost within 1% of the best, which is 2,928."""
    result = solve_from(shop(A, B, C, other_rate=97.6), OLD, CHEAPEST, SEARCH)
    assert (result.objective, len(turns(result, "M2"))) == (pytest.approx(2952), 2)
    assert {orders: unit for orders, (unit, _) in rides(result).items()} == {("A",): 2, ("B", "C"): 1}


def test_a_day_that_went_as_planned_goes_on_unchanged_at_a_later_start():
    old = replace(OLD, clock=at(6))
    problem = shop(running(B, "M1", 5), C, clock=at(6, 15), closed={"A": "delivered"})
    result = solve_from(problem, old, CHEAPEST, SEARCH)
    assert result.plan.operations == steps(B=[("M1", 0, 5)], C=[("M1", 5, 15)])
    assert (rides(result), result.notes) == ({("B", "C"): (1, 15)}, ())
    (change,) = changes(old, result.plan)
    assert (change.order, change.time_before, change.describe(problem)) == ("A", 5, "Delivered")
    assert change.describe(replace(problem, closed={})) == "Taken as delivered"


def test_work_that_was_not_done_is_planned_again_from_the_start():
    old = replace(OLD, clock=at(6))
    problem = shop(A, B, clock=at(6, 15))
    result = solve_from(problem, old, CHEAPEST, RULES)
    assert result.plan.operations == steps(A=[("M1", 0, 10)], B=[("M1", 10, 20)])
    assert "is planned again: A." in result.notes[0]
    described = {change.order: change.describe(problem) for change in changes(old, result.plan)}
    assert described == {"C": "Cancelled", "A": "Delivered 15 min later", "B": "Delivered 5 min later"}


def test_starts_are_compared_as_moments():
    berlin, london = at(7, zone="Europe/Berlin"), at(6, zone="Europe/London")
    assert (berlin.start_of(london), at(7).start_of(london)) == (0, -60)
    before = Clock(datetime(2027, 3, 27, 6), "Europe/Berlin")
    assert replace(before, start=datetime(2027, 3, 28, 6)).start_of(before) == -23 * 60


def test_an_older_plan_with_no_start_is_said_to_share_the_datas():
    result = solve_from(shop(A, B, C, clock=at(6)), OLD, CHEAPEST, RULES)
    assert result.plan.trips == OLD.trips
    assert "does not record its start" in result.notes[0]


@pytest.mark.parametrize("options", [SEARCH, MILP], ids=lambda options: options.method)
def test_frozen_work_keeps_its_machine_turn_and_trip_and_proves_nothing(options):
    result = solve_from(shop(A, B, C, other_rate=1), OLD, CHEAPEST, options, freeze=15)
    assert (turns(result, "M1"), turns(result, "M2"), rides(result)["A",]) == (["A", "B"], ["C"], (2, 10))
    assert (result.status, result.objective, result.bound) == ("feasible", 2010, 30)
    assert result.notes == ("Frozen for the first 15 min: 2 steps and 1 trip.",)
    assert result.plan.now is None


def test_an_overrun_delays_frozen_work_and_a_rush_order_waits_its_turn():
    rush = order("R", 1, due=0)
    result = solve_from(shop(running(A, "M1", 18), B, C, rush), OLD, options=SEARCH, freeze=15)
    assert (turns(result, "M1")[:3], rides(result)["A",]) == (["A", "B", "R"], (2, 18))
    assert "M1 and van 2 only begins after that time" in result.notes[1]


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"van": replace(VAN, count=1)}, "Order A could not stay frozen. The plan uses van"),
        ({"van": replace(VAN, id="bike")}, "Order A could not stay frozen. van is no longer in the fleet."),
        ({"m1": Machine("M1", calendar=closed((12, float("inf"))))}, "Order B could not stay frozen. M1 clo"),
        ({"pins": Pins(machines={("B", 1): "M2"})}, "Order B could not stay frozen. Step 1 can't be on"),
    ],
)
def test_what_can_no_longer_be_frozen_is_let_go_by_name(changed, words):
    result = solve_from(shop(A, B, C, **changed), OLD, CHEAPEST, RULES, freeze=15)
    assert result.evaluation.valid
    assert turns(result, "M1")[0] == "A"
    assert result.notes[1].startswith(words)


def test_a_frozen_trip_waits_for_its_own_vehicle():
    van = replace(VAN, unit_calendars=((2, closed((0, 40))),))
    assert rides(solve_from(shop(A, B, C, van=van), OLD, CHEAPEST, RULES, freeze=15))["A",] == (2, 40)


def test_a_trip_does_not_wait_for_a_repair_that_would_make_it_late():
    van = replace(VAN, unit_calendars=((2, closed((0, 40))),))
    result = solve_from(shop(replace(A, due=25), B, C, van=van), OLD, options=SEARCH, freeze=15)
    assert (rides(result)["A",], result.kpis.tardiness) == ((1, 10), 0)
    assert result.notes[1].startswith("Order A could not stay frozen. The trip would be late, since van 2")


def test_with_no_plan_around_the_frozen_work_nothing_is_frozen():
    """The one van has one trip, which must take the new order too."""
    old = plan(steps(A=[("M1", 0, 10)]), trip("van", 10, 30, A=20))
    result = solve_from(shop(A, B, van=Vehicle("van")), old, CHEAPEST, RULES, freeze=15)
    assert sorted(result.plan.trips[0].orders) == ["A", "B"]
    assert result.notes == ("Nothing was frozen, since no plan was found around the frozen work.",)


def test_with_one_sequence_nothing_is_frozen_ahead_of_an_order_under_way():
    old = plan(steps(A=[("M1", 0, 10)], B=[("M1", 20, 30)]), trip("van", 30, 60, A=40, B=50))
    problem = shop(order("A", 10), order("B", 10, in_progress=True), same_sequence=True, leading=("B",))
    result = solve_from(problem, old, CHEAPEST, RULES, freeze=15)
    assert turns(result, "M1") == ["B", "A"]
    assert result.notes[1].startswith("Order A could not stay frozen. All machines take the orders in one")


def test_a_cancellation_leaves_all_other_times_alone():
    old = plan(OLD.operations, OLD.trips[1], trip("van", 40, 60, 2, A=50))
    problem = shop(A, C)
    for result in (solve_from(problem, old, CHEAPEST, SEARCH), replan(problem, old, 5, CHEAPEST, SEARCH)):
        assert set(result.plan.operations) == {OLD.operations[0], OLD.operations[2]}
        assert rides(result) == {("C",): (1, 30), ("A",): (2, 40)}


@pytest.mark.parametrize("freeze", [0, 100])
def test_an_older_plan_that_lists_everything_twice_is_mended(freeze):
    twice = replace(OLD, operations=2 * OLD.operations, trips=2 * OLD.trips)
    assert solve_from(shop(A, B, C), twice, CHEAPEST, SEARCH, freeze=freeze).evaluation.valid


def test_a_negative_freeze_is_refused():
    with pytest.raises(InputError, match="freeze is -1"):
        solve_from(shop(A), OLD, freeze=-1)


def test_an_order_that_gains_a_line_keeps_its_history():
    lines = [order("A/1", {"M1": 3}, site="A", line_of="A"), replace(A, id="A/2", line_of="A")]
    result = replan(shop(*lines, B, C), OLD, 15, CHEAPEST, RULES)
    assert steps(**{"A/2": [("M1", 0, 10)]})[0] in result.plan.operations
    assert rides(result)["A/2",] == (2, 10)


def with_lines_of_a():
    made = steps(**{"A/1": [("M1", 0, 10)], "A/2": [("M1", 10, 20)], "A/3": [("M1", 20, 23)]})
    return plan(made, trip("van", 23, 43, 2, **{"A/1": 33, "A/2": 33, "A/3": 33}))


@pytest.mark.parametrize(
    ("line", "minutes", "start"), [("1", 10, 0), (None, 10, 10), (None, 3, 20), ("4", 10, 25)]
)
def test_an_order_that_is_down_to_one_line_keeps_the_history_of_that_line(line, minutes, start):
    result = replan(shop(order("A", {"M1": minutes}, line=line)), with_lines_of_a(), 25, CHEAPEST, RULES)
    assert result.plan.operations == steps(A=[("M1", start, start + minutes)])
    assert rides(result)["A",][1] == (35 if line == "4" else 23)


def test_a_replan_calls_an_order_cancelled_only_if_it_had_not_left():
    problem = shop(replace(B, line="2"))
    old = plan((), trip("van", 10, 30, 2, A=20), trip("van", 30, 60, 1, **{"B/2": 40, "C": 50}))
    new = replan(problem, old, 15, CHEAPEST, RULES).plan
    fates = {each.order: each.describe(problem) for each in changes(old, new) if each.kind == "removed"}
    assert fates == {"A": "Taken as delivered", "B/2": "Goes on as B", "C": "Cancelled"}


def test_a_collected_order_that_has_left_the_data_is_among_the_changes():
    problem, old = shop(), plan(steps(A=[("M1", 0, 10)]))
    (change,) = changes(old, plan(()), evaluate(problem, old), evaluate(problem, plan(())))
    assert (change.order, change.describe(problem)) == ("A", "Cancelled")


def a_day_later(problem, old, rng):
    """With a new order, one less, a breakdown, and other lengths for the steps that are under way."""
    orders, machines = dict(problem.order), list(problem.machines)
    for op in {op.machine: op for op in old.operations if op.start == 0 < op.end}.values():
        if rng.random() < 0.5 and not problem.same_sequence and op.step == orders[op.order].steps[0].number:
            orders[op.order] = running(orders[op.order], op.machine, rng.randint(1, 12))
    if rng.random() < 0.5:
        orders["new"] = replace(rng.choice(problem.orders), id="new", due=15)
    if rng.random() < 0.5:
        del orders[rng.choice(problem.orders).id]
    if machines and rng.random() < 0.5:
        index, since = rng.randrange(len(machines)), rng.randint(0, 9)
        calendar = closed(*machines[index].calendar.closed, (since, since + 10))
        machines[index] = replace(machines[index], calendar=calendar)
    return replace(problem, orders=tuple(orders.values()), machines=tuple(machines))


def test_random_days_keep_what_is_frozen_unless_a_note_says_otherwise():
    kept = 0
    for seed in seeds(90):
        rng = random.Random(seed)
        further = {name: rng.random() < 0.25 for name in (*rules_of("rules"), "lines", "collect")}
        for _, problem, scenario, old in random_days([seed], leading=False, pins=False, **further):
            problem, minutes = a_day_later(problem, old, rng), rng.randint(1, 40)
            result = solve_from(problem, old, scenario, RULES, freeze=minutes)
            if result.plan is None:
                continue
            assert evaluate(problem, result.plan, scenario).violations == (), seed
            if any("could not stay" in note or "Nothing was" in note for note in result.notes):
                continue
            kept += 1
            for machine in problem.machine:
                first = frozen_turns(problem, old, machine, minutes)
                assert frozen_turns(problem, result.plan, machine)[: len(first)] == first, seed
            loaded = [t for t in old.trips if t.departure - problem.plant.service_minutes < minutes]
            for before in loaded:
                if orders := tuple(name for name in before.orders if name in problem.order):
                    same = (t for t in result.plan.trips if t.orders == orders)
                    assert [(t.vehicle, t.unit) for t in same] == [(before.vehicle, before.unit)], seed
    assert kept > 40


def frozen_turns(problem, whole, machine, minutes=float("inf")):
    """A machine's steps that begin in time, without those that take no time and so have no turn."""
    own = sorted(
        (op.start, op.order, op.step)
        for op in whole.operations
        if op.machine == machine and op.end > op.start
    )
    return [(name, step) for start, name, step in own if start < minutes and name in problem.order]


@pytest.mark.parametrize("options", [SEARCH, MILP], ids=lambda options: options.method)
def test_tiny_days_end_within_a_percent_of_the_optimum_and_claim_no_more(options):
    days = random_days(seeds(3), 3, "weighted", **dict.fromkeys(FURTHER_RULES, False))
    for seed, problem, scenario, old in days:
        best = optimum(problem, scenario)[0]
        result = solve_from(problem, old, scenario, options)
        assert best - 1e-6 <= result.objective <= 1.01 * best + 1e-6, seed
        frozen = solve_from(problem, old, scenario, replace(options, method="rules"), freeze=8)
        for each in (result, frozen):
            assert (each.bound or 0) <= best + 1e-6, seed
            assert each.status == "feasible" or each.objective == pytest.approx(best), seed
