from dataclasses import replace
from math import inf

import pytest

from floor2door import InputError, MethodError, Options, Scenario, Unplanned, evaluate, quote, solve
from floor2door.model import Machine, Pins, Vehicle, VehiclePin
from floor2door.solve.prepare.reduce import only_pins
from floor2door.views.quote import certainty
from tests.support.brute_force import optimum
from tests.support.drafts import plan, steps, trip
from tests.support.seeds import seeds
from tests.support.tiny import (
    ORDER_KINDS,
    order,
    random_features,
    random_problem,
    random_scenario,
    rules_of,
    tiny,
)

SEARCH = Options("search", time_limit=600, iterations=20_000)
HEAVY = 1e6


def two_planned(first_due=20, second_due=45, **fields):
    """A and B take 10 minutes each on M1 and 10 on the road, and arrive at 20 and 30. N takes 5."""
    orders = order("A", 10, due=first_due), order("B", 10, due=second_due), order("N", 5)
    made = steps(A=[("M1", 0, 10)], B=[("M1", 10, 20)])
    second = replace(trip("van", 20, 40, B=30), unit=2)
    return tiny(*orders, **fields), plan(made, trip("van", 10, 30, A=20), second)


def test_a_new_order_overtakes_only_what_can_wait():
    answer = quote(*two_planned(), ["N"], options=SEARCH)
    # N is made from 10 to 15, and B can take it along at no loss: N at 25 needs a trip of its own.
    assert (answer.earliest.times, answer.earliest.later) == ({"N": 25}, {})
    assert answer.earliest.postponed.keys() == {"B"}
    assert answer.earliest.added_cost == 20
    assert answer.result.evaluation.valid and answer.result.status == "feasible"
    assert not answer.proven
    (sooner,) = answer.sooner
    assert (sooner.times, sooner.later) == ({"N": 15}, {"A": 5})


def test_an_order_that_is_late_already_gets_no_later():
    answer = quote(*two_planned(first_due=5, second_due=5), ["N"], options=SEARCH)
    assert answer.earliest.times == {"N": 35}


def test_an_order_without_a_weight_is_not_hurt_either():
    problem, old = two_planned()
    problem = replace(problem, orders=tuple(replace(o, late_weight=0) for o in problem.orders))
    assert quote(problem, old, ["N"], options=SEARCH).earliest.times == {"N": 25}


def test_orders_without_a_due_time_give_way_and_are_named():
    answer = quote(*two_planned(inf, inf), ["N"], options=SEARCH)
    assert (answer.earliest.times, answer.proven, answer.sooner) == ({"N": 15}, True, ())
    assert "A" in answer.earliest.postponed


def test_the_rules_move_nothing():
    problem, old = two_planned()
    answer = quote(problem, old, ["N"], options=Options("rules"))
    assert answer.earliest.times == {"N": 35}
    assert set(old.operations) < set(answer.result.plan.operations)
    assert set(old.trips) < set(answer.result.plan.trips)


@pytest.mark.parametrize("setup, time", [(5, 25), (6, 80)])
def test_the_rules_use_idle_time_that_holds_the_step_and_its_changeover(setup, time):
    saw, van = Machine("M1", setups={("pine", "oak"): setup}), Vehicle("van", max_trips=3)
    orders = order("A", 10, family="pine"), order("B", 20, family="oak"), order("N", 5, family="pine")
    problem = tiny(*orders, machines=[saw], vehicles=[van])
    old = plan(steps(A=[("M1", 0, 10)], B=[("M1", 20, 40)]), trip("van", 40, 70, A=50, B=60))
    answer = quote(problem, old, ["N"], options=Options("rules"))
    # N is made by 15 and leaves at once, or else by 45, when the van is away until 70.
    assert answer.earliest.times == {"N": time}


def test_a_search_that_ran_out_of_time_says_so():
    hurried = quote(*two_planned(), ["N"], options=replace(SEARCH, iterations=1))
    assert hurried.hurried and "ran out of time" in certainty(hurried)
    unproven = quote(*two_planned(first_due=5, second_due=5), ["N"], options=SEARCH)
    assert not unproven.hurried and "not proven" in certainty(unproven)


def test_the_milp_proves_a_time_that_no_simple_bound_reaches():
    answer = quote(*two_planned(), ["N"], options=Options(time_limit=300))
    assert (answer.earliest.times, answer.proven) == ({"N": 25}, True)


def test_what_has_begun_stays():
    problem, old = two_planned(inf, inf)
    for answer in (
        quote(problem, old, ["N"], options=SEARCH, now=12),
        quote(problem, replace(old, now=12), ["N"], options=SEARCH),
    ):
        assert (answer.earliest.times, answer.result.plan.now) == ({"N": 35}, 12)
        assert set(old.operations) < set(answer.result.plan.operations)


def test_a_running_step_is_not_overtaken():
    problem, old = two_planned(inf, inf)
    problem = replace(problem, orders=(replace(problem.orders[0], running=True), *problem.orders[1:]))
    assert quote(problem, old, ["N"], options=SEARCH).earliest.times == {"N": 25}


def test_a_planned_optional_order_stays_and_a_skipped_one_stays_out():
    problem = tiny(
        order("A", 10, due=20, skip_cost=1), order("B", 1, skip_cost=1), order("N", 5, skip_cost=1)
    )
    old = replace(
        plan(steps(A=[("M1", 0, 10)]), trip("van", 10, 30, A=20)), unplanned=(Unplanned.optional("B", ""),)
    )
    answer = quote(problem, old, ["N"], options=SEARCH)
    assert (answer.earliest.times, answer.result.plan.unplanned) == ({"N": 25}, old.unplanned)


@pytest.mark.parametrize("method", ["search", "rules"])
def test_a_full_day_puts_the_delivery_off_to_the_next(method):
    problem = tiny(
        order("A", 10, due=20), order("N", 5), vehicles=[Vehicle("van", max_trips=9, trips_per_day=1)]
    )
    old = plan(steps(A=[("M1", 0, 10)]), trip("van", 10, 30, A=20))
    answer = quote(problem, old, ["N"], options=replace(SEARCH, method=method))
    assert answer.earliest.times == {"N": 1450}


def test_pins_hold():
    fleet = [Vehicle("van", 2), Vehicle("bike", 1, time_factor=2)]
    problem, old = two_planned(vehicles=fleet, pins=Pins(vehicles={"N": VehiclePin("bike")}))
    assert quote(problem, old, ["N"], options=SEARCH).earliest.times == {"N": 35}


def test_the_lines_of_an_order_are_quoted_together():
    problem = tiny(order("A", 10, due=20), order("N/1", 5), order("N/2", 5), order("C", 2, collect=True))
    old = plan(steps(A=[("M1", 0, 10)]), trip("van", 10, 30, A=20))
    assert quote(problem, old, ["N", "C"], options=SEARCH).earliest.times == {"N/1": 32, "N/2": 32, "C": 12}


def test_a_new_order_is_not_delivered_before_its_own_window():
    problem, old = two_planned()
    problem = replace(problem, orders=(*problem.orders[:2], order("N", 5, earliest=100)))
    answer = quote(problem, old, ["N"], options=SEARCH)
    assert (answer.earliest.times, answer.proven) == ({"N": 100}, True)


def test_a_limit_on_lateness_rises_by_what_the_new_order_misses():
    problem, old = two_planned()
    problem = replace(problem, orders=(*problem.orders[:2], order("N", 5, due=18)))
    answer = quote(problem, old, ["N"], Scenario("tradeoff", epsilon=0), SEARCH)
    assert answer.result.scenario.epsilon == 7
    assert evaluate(problem, answer.result.plan, answer.result.scenario).valid


def test_only_booked_departures_are_used():
    answer = quote(*two_planned(), ["N"], Scenario("contract", departures=(10, 20, 28)), SEARCH)
    # N takes B's booking, and B is still on time with the next.
    assert (answer.earliest.times, answer.earliest.later) == ({"N": 30}, {})


def test_where_every_plan_hurts_someone_the_quote_says_whom():
    problem = tiny(order("A", 10, due=20), order("N", 5), vehicles=[Vehicle("van")])
    answer = quote(problem, plan(steps(A=[("M1", 0, 10)]), trip("van", 10, 30, A=20)), ["N"], options=SEARCH)
    assert (answer.earliest, answer.result.plan, answer.result.status) == (None, None, "unknown")
    assert [(offer.time, offer.later) for offer in answer.sooner] == [(35, {"A": 5}), (25, {"A": 15})]


def test_an_order_that_no_plan_can_serve_gets_its_reason():
    problem, old = two_planned(vehicles=[Vehicle("van", 3, capacity=5)])
    problem = replace(problem, orders=(*problem.orders, order("X", site="N", size=9)))
    result = quote(problem, old, ["N", "X"], options=SEARCH).result
    assert result.status == "infeasible" and result.reason.startswith("Order X:")
    answer = quote(problem, old, ["N", "X"], options=replace(SEARCH, skip_unplannable=True))
    assert answer.earliest.times == {"N": 25}
    assert [left.order for left in answer.result.plan.unplanned] == ["X"]


def test_what_cannot_be_quoted_is_refused():
    problem, old = two_planned()
    for names, message in ((["A"], "in the plan already"), (["Z"], "no order Z"), ([], "list of the orders")):
        with pytest.raises(InputError, match=message):
            quote(problem, old, names)
    with pytest.raises(InputError, match="replan before quoting"):
        quote(problem, replace(old, trips=old.trips[:1]), ["N"])
    with pytest.raises(MethodError, match="can't quote"):
        quote(problem, old, ["N"], options=Options("hpso"))


def earliest_by_enumeration(problem, before, new, waiting):
    """The least sum of the new orders' times, or None if every plan hurts someone."""
    orders = [replace(problem.order[name], due=0, late_weight=1, skip_cost=inf) for name in new]
    for name, delivery in before.items():
        old = problem.order[name]
        window = {"earliest": min(old.earliest, delivery.time), "due": max(old.due, delivery.time)}
        orders.append(replace(old, **window, early_weight=HEAVY, late_weight=HEAVY, skip_cost=inf))
    best = optimum(replace(problem, orders=tuple(orders)), Scenario("on-time", waiting))
    return best[0] if best and best[0] < HEAVY / 100 else None


@pytest.mark.parametrize("seed", seeds(12))
def test_the_quote_is_the_earliest_that_enumeration_finds(seed):
    switches = [*ORDER_KINDS[:2], *rules_of("search")]
    features = random_features(seed) | {switches[seed % len(switches)]: True}
    problem = random_problem(seed, 3 + (seed % 4 == 0), **features | {"leading": False})
    new = problem.lines[problem.orders[-1].id]
    orders = (replace(o, earliest=-inf) if o.id in new else o for o in problem.orders)
    problem = replace(problem, orders=tuple(orders))
    planned = {o.id: o for o in problem.orders if o.id not in new}
    earlier = replace(problem, orders=tuple(planned.values()), pins=only_pins(problem.pins, planned))
    scenario = random_scenario(seed, earlier, ("on-time", "weighted", "joint")[seed % 3])
    old = solve(earlier, scenario, replace(SEARCH, iterations=300, workers=1)) if planned else None
    if old is None or old.plan is None:
        return
    answer = quote(problem, old.plan, new, scenario, SEARCH)
    expected = earliest_by_enumeration(problem, old.evaluation.deliveries, new, scenario.waiting)
    assert (answer.earliest and sum(answer.earliest.times.values())) == pytest.approx(expected, abs=1e-3)
    for offer in filter(None, [answer.earliest, *answer.sooner]):
        after = evaluate(problem, offer.result.plan, scenario)
        assert after.valid
        hurt = {
            name
            for name, was in old.evaluation.deliveries.items()
            if after.deliveries[name].tardiness > was.tardiness + 1e-3
            or after.deliveries[name].earliness > was.earliness + 1e-3
        }
        assert hurt == {*offer.later, *offer.earlier}
        assert bool(hurt) == (offer is not answer.earliest)
