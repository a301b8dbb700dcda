"""Limits and costs by the day, in cases worked by hand. `test_against_brute_force.py` has the seeded ones."""

from datetime import datetime
from math import inf

import pytest

from floor2door import evaluate, solve
from floor2door.evaluate import explain
from floor2door.evaluate.vehicles import day_of, with_room
from floor2door.model import SCENARIOS, Clock, MethodError, Options, Scenario, Vehicle
from floor2door.solve.bounds import quick_bound
from floor2door.solve.edit import move_order
from floor2door.solve.engine.faults import broken_rule
from floor2door.solve.instance import Instance
from floor2door.solve.instance.days import Days
from floor2door.solve.methods.construct.drafts import drafts
from floor2door.solve.prepare.reduce import reduce
from floor2door.solve.replan import replan
from floor2door.solve.schedule.best_times import best_times
from tests.support.brute_force import optimum
from tests.support.drafts import trip
from tests.support.methods import AMPLE_SECONDS, solved
from tests.support.spreadsheets import checked, problem_of, said
from tests.support.tiny import closed, order, random_features, random_problem, random_scenario, tiny

DAY = 1440
CHEAPEST, ON_TIME = Scenario("tradeoff"), Scenario("on-time")
METHODS = ["rules", "search", "milp", "hpso", "sequential"]
OPTIMISERS = ["search", "milp"]


def options(method):
    iterations = {"rules": None, "milp": None, "hpso": 2}.get(method, 300)
    return Options(method, AMPLE_SECONDS, workers=1, iterations=iterations)


def planned(method, problem, scenario):
    """The MILP runs in this process, since starting another would take longer than the solve."""
    if method != "milp":
        return solve(problem, scenario, options(method))
    reduction = reduce(problem, scenario)
    return solved(method, reduction.problem, scenario)


def van(**fields):
    """Each order is a trip of its own, which takes 20 minutes."""
    return [Vehicle("van", capacity=1, max_trips=99, **fields)]


def departures(result):
    return sorted(trip.departure for trip in result.plan.trips)


def urgent(names="ABC", **fields):
    return tiny(*(order(name, due=10) for name in names), **fields)


@pytest.mark.parametrize("waiting", ["anywhere", "none"])
@pytest.mark.parametrize("method", METHODS)
def test_a_trip_that_finds_its_day_full_waits_for_the_next(method, waiting):
    problem = urgent(vehicles=van(trips_per_day=2, cost_per_day=100), service={"plant": 5})
    result = planned(method, problem, Scenario("on-time", waiting))
    assert departures(result) == [5, 30, DAY]
    assert (result.kpis.tardiness, result.kpis.delivery_cost) == (5 + 30 + DAY, 200)


@pytest.mark.parametrize("method", OPTIMISERS)
def test_a_trip_is_held_back_to_share_a_paid_day_unless_punctuality_comes_first(method):
    problem = tiny(order("A", due=60), order("B", release=3 * DAY), vehicles=van(cost_per_day=100))
    cheapest, punctual = (planned(method, problem, aim) for aim in (CHEAPEST, ON_TIME))
    assert (departures(cheapest), cheapest.objective) == ([3 * DAY, 3 * DAY + 20], 100)
    assert (punctual.kpis.tardiness, punctual.kpis.delivery_cost) == (0, 200)


def test_the_milp_proves_that_it_pays_to_wait_for_a_longer_shift():
    short_days = closed(*((day * DAY + 30, (day + 1) * DAY) for day in range(4)))
    result = solved("milp", urgent("AB", vehicles=van(cost_per_day=100, calendar=short_days)), CHEAPEST)
    assert (result.status, result.objective, departures(result)) == ("optimal", 100, [4 * DAY, 4 * DAY + 20])


@pytest.mark.parametrize(
    ("start", "hours"), [(datetime(2027, 3, 27, 6), 23), (datetime(2027, 10, 30, 6), 25)]
)
@pytest.mark.parametrize("method", METHODS)
def test_days_follow_the_time_zone_across_a_change_of_the_clocks(method, start, hours):
    problem = urgent(vehicles=van(trips_per_day=1, cost_per_day=7), clock=Clock(start, "Europe/Berlin"))
    result = planned(method, problem, ON_TIME)
    assert (departures(result), result.kpis.delivery_cost) == ([0, 18 * 60, (18 + hours) * 60], 21)


def test_the_milp_has_a_proof_although_no_shift_holds_all_the_trips():
    nights = closed(*((day * DAY + 45, (day + 1) * DAY) for day in range(400)), (400 * DAY, inf))
    result = solved("milp", urgent(vehicles=van(cost_per_day=100, calendar=nights)), CHEAPEST)
    assert (result.status, result.objective) == ("optimal", 200)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin", "America/Havana", "America/Santiago"])
def test_the_methods_and_the_evaluator_agree_on_every_midnight_of_a_year(zone):
    """In Havana and Santiago the clocks change at midnight itself."""
    problem = urgent(clock=Clock(datetime(2027, 1, 1, 7, 30), zone))
    days = Days(problem.clock)
    for day in range(1, 366):
        for moment in days.span(day):
            assert days.of(moment) == day_of(problem, moment) == day


def test_the_evaluator_counts_and_charges_each_unit_and_day():
    plan = solve(urgent(vehicles=van()), ON_TIME, options("rules")).plan
    late_start = Clock(datetime(2027, 3, 1, 23, 20))  # The third trip leaves at midnight.
    fleet = van(trips_per_day=2, cost_per_day=100, fixed_cost=1)
    [fault] = evaluate(urgent(vehicles=fleet), plan).violations
    assert "its trip 3 of that day, but it may make 2 a day" in fault.message
    judged = evaluate(urgent(vehicles=fleet, clock=late_start), plan)
    assert (judged.valid, [trip.cost for trip in judged.trips]) == (True, [101, 0, 100])


def test_the_best_times_leave_each_departure_on_its_day():
    """Without days, B would leave at 2 * DAY - 10."""
    orders = order("A", due=10), order("B", earliest=2 * DAY)
    plan = planned("milp", tiny(*orders, vehicles=van()), Scenario("on-time", "none")).plan
    timed = best_times(
        Instance(tiny(*orders, vehicles=van(cost_per_day=9)), Scenario("on-time", "dock")), plan
    )
    assert [trip.departure for trip in timed.trips] == [0, pytest.approx(DAY - 1 / 60)]


@pytest.mark.parametrize("method", ["rules", "search"])
@pytest.mark.parametrize("now", [10, 30])
def test_a_replan_counts_the_trips_and_the_day_that_are_used(method, now):
    problem = urgent(vehicles=van(trips_per_day=2, cost_per_day=100))
    old = solve(urgent(vehicles=van()), ON_TIME, options("rules")).plan
    result = replan(problem, old, now, ON_TIME, options(method))
    assert (departures(result), result.kpis.delivery_cost) == ([0, 20, DAY], 200)


@pytest.mark.parametrize("method", OPTIMISERS)
def test_a_replan_prefers_the_unit_whose_day_is_paid(method):
    fleet = van(count=2, cost_per_day=100)
    old = solve(urgent("A", vehicles=fleet), CHEAPEST, options("rules")).plan
    result = replan(urgent("AB", vehicles=fleet), old, 5, CHEAPEST, options(method))
    assert (result.objective, {trip.unit for trip in result.plan.trips}) == (100, {1})


def test_a_trip_that_is_moved_by_hand_to_a_full_day_waits_for_the_next():
    problem = urgent("AB", vehicles=van(count=2, trips_per_day=1))
    plan = solve(problem, ON_TIME, options("rules")).plan
    other = next(trip.unit for trip in plan.trips if "A" in trip.orders)
    moved = move_order(problem, plan, "B", ON_TIME, vehicle="van", unit=other)
    assert (moved.status, departures(moved)) == ("feasible", [0, DAY])


def test_a_move_by_hand_keeps_trips_on_the_day_that_they_share():
    orders = order("A", due=60), order("B", release=3 * DAY), order("C", release=3 * DAY)
    problem = tiny(*orders, vehicles=van(cost_per_day=100))
    plan = solved("milp", problem, CHEAPEST).plan
    moved = move_order(problem, plan, "B", CHEAPEST, vehicle="van", unit=1, departure=3 * DAY + 500)
    assert (moved.status, moved.objective) == ("feasible", 100)


@pytest.mark.parametrize("waiting", ["anywhere", "none"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("earlier", "left"), [((-700,), [0, 20]), ((-700, -60), [0, 840]), ((-90, -60), [840, 860])]
)
def test_trips_before_the_start_count_only_on_their_own_day(method, waiting, earlier, left):
    fleet = van(trips_per_day=2, cost_per_day=100, earlier_departures=earlier)
    problem = urgent("AB", vehicles=fleet, clock=Clock(datetime(2027, 3, 1, 10)))
    result = planned(method, problem, Scenario("on-time", waiting))
    assert (departures(result), result.kpis.delivery_cost) == (left, 100)


@pytest.mark.parametrize(("shift_end", "cause"), [(600, "full-day"), (30, "closed")])
def test_lateness_is_put_down_to_a_full_day_only_if_the_trip_could_have_gone(shift_end, cause):
    problem = urgent("AB", vehicles=van(trips_per_day=1, calendar=closed((shift_end, DAY + 360))))
    [late] = explain(problem, solve(problem, ON_TIME, options("rules")).plan).orders.values()
    assert (late.parts[0].cause, late.parts[0].minutes) == (cause, DAY + 340)


def test_too_few_days_are_given_as_the_reason_for_having_no_plan():
    result = solve(urgent(vehicles=van(trips_per_day=1, available_until=DAY + 600)), options=options("rules"))
    assert result.status == "infeasible"
    assert "trips_per_day" in result.reason


def test_the_quick_bound_counts_the_days_that_the_trips_need():
    assert quick_bound(Instance(urgent(vehicles=van(trips_per_day=2, cost_per_day=100)), CHEAPEST)) == 200


def test_benders_refuses_by_name():
    problem = tiny(order("A", 1, agent="X"), vehicles=[Vehicle("van", trips_per_day=1, cost_per_day=5)])
    with pytest.raises(MethodError, match="a limit on trips per day and a cost per day"):
        solve(problem, Scenario("agent-bound", delta={"X": 5}), Options("benders"))


@pytest.mark.parametrize("seed", range(14))
def test_every_draft_keeps_the_rules_and_none_beats_enumeration(seed):
    switches = {"daily_trips": seed % 3, "daily_cost": seed % 3 != 1, "opening_hours": seed % 4 == 0}
    problem = random_problem(seed, shop="single", **random_features(seed, 0.15) | switches | {"agents": True})
    scenario = random_scenario(seed, problem, SCENARIOS[seed % len(SCENARIOS)])
    instance, best = Instance(problem, scenario), optimum(problem, scenario)
    judged = [instance.evaluate(draft.plan()) for draft in drafts(instance) if not draft.left]
    assert judged or best is None
    assert not any(map(broken_rule, judged))
    assert all(each.objectives[0] >= best[0] - 1e-6 for each in judged if each.valid)


ORDERS = "order\nA"


@pytest.mark.parametrize(
    ("trips", "cost"),
    [
        ("Trips per day", "Day rate"),
        ("Touren pro Tag", "Tagespauschale"),
        ("Max trips/day", "Daily cost (EUR)"),
    ],
)
def test_real_headings_are_recognised(trips, cost):
    [row] = problem_of(orders=ORDERS, vehicles=f"vehicle,{trips},{cost}\nVan,2,90").vehicles
    assert (row.trips_per_day, row.cost_per_day, row.fixed_cost) == (2, 90, 0)


def test_trips_per_day_lifts_the_default_of_one_trip_in_the_whole_plan():
    table = "vehicle,max_trips,trips_per_day\nA,,\nB,,2\nC,3,2\nD,unlimited,\nE,,unlimited"
    fleet = problem_of(orders=ORDERS, vehicles=table).vehicles
    limits = [(min(row.max_trips, 1000), row.trips_per_day) for row in fleet]
    assert limits == [(1, None), (1000, 2), (3, 2), (1000, None), (1000, None)]
    assert "can't be zero" in said(checked(orders=ORDERS, vehicles="vehicle,trips_per_day\nA,0"), "error")


def test_a_full_day_beyond_the_calendar_still_has_a_midnight():
    fleet, far = Vehicle("van", max_trips=2, trips_per_day=1), 70_000_000 * DAY
    problem = tiny(order("A"), vehicles=[fleet], clock=Clock(datetime(2027, 3, 8, 6)))
    assert with_room(problem, fleet, [trip("van", far, far + 20, A=far + 10)], far + 20) == far + DAY
