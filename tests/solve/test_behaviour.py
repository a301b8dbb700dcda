"""Tiny cases whose optimum is worked out by hand, on every method that covers all the rules.

Unless a case says otherwise, each leg takes 10 minutes, and vans are unlimited and cost 1 a minute.
Each case gives a problem, a scenario, and the objectives; None if there is no plan.
"""

import pytest

from floor2door.model import Machine, Pins, Scenario, TripPin, Vehicle, VehiclePin
from tests.support.brute_force import optimum
from tests.support.methods import assert_reaches, solved
from tests.support.tiny import closed, order, tiny

CASES = {}
ON_TIME = Scenario("on-time")


def case(function):
    CASES[function.__name__] = function
    return function


def one_van(**fields):
    return [Vehicle("van", 1, cost_per_minute=1, **fields)]


def two_far_apart_windows():
    return tiny(order("A", 5, earliest=30, due=30), order("B", 5, earliest=60, due=60), vehicles=one_van())


@case
def waiting_on_the_road_meets_both_windows():
    return two_far_apart_windows(), ON_TIME, (0, 30)


@case
def waiting_at_the_dock_meets_only_one():
    # The stops are 10 apart and the windows 30, wherever the trip is put.
    return two_far_apart_windows(), Scenario(waiting="dock"), (20, 30)


@case
def without_waiting_both_are_early():
    # The van leaves at 10: A at 20 and B at 30 are 10 + 30 early.
    return two_far_apart_windows(), Scenario(waiting="none"), (40, 30)


def cheap_or_punctual():
    # One trip leaves at 10 for 30, and its second stop is 10 late. Two trips cost 40 and are on time.
    return tiny(order("A", 5, due=20), order("B", 5, due=20))


@case
def epsilon_at_the_cheap_plans_lateness_admits_it():
    return cheap_or_punctual(), Scenario("tradeoff", epsilon=10), (30, 10)


@case
def epsilon_a_hair_below_does_not():
    return cheap_or_punctual(), Scenario("tradeoff", epsilon=9.9999), (40, 0)


@case
def a_low_price_on_lateness_keeps_one_trip():
    return cheap_or_punctual(), Scenario("weighted", et_price=0.5), (35,)


@case
def delta_protects_only_its_own_agent():
    # One trip with A first leaves at 10 and has A on time; B's 10 minutes don't count.
    problem = tiny(order("A", 5, due=20, agent="north"), order("B", 5, due=20, agent="south"))
    return problem, Scenario("agent-bound", delta={"north": 0}), (30,)


@case
def a_delta_below_the_least_tardiness_has_no_plan():
    return tiny(order("A", 5, due=12, agent="north")), Scenario("agent-bound", delta={"north": 2}), None


@case
def a_detour_can_beat_the_direct_leg():
    # B is 50 from the plant, but 20 by way of A; the way home takes 50.
    problem = tiny(order("A"), order("B", due=20), legs={("plant", "B"): 50})
    return problem, ON_TIME, (0, 70)


@case
def one_visit_pays_the_sites_service_once():
    # Loading ends at 2. A is served from 12 for 4 + 1 minutes, so B's turn comes at 17; 10 + 5 + 1 + 10.
    both = (order(name, site="S", service_minutes=1, due=12) for name in "AB")
    return tiny(*both, vehicles=one_van(), service={"plant": 2, "S": 4}), ON_TIME, (5, 26)


@case
def stops_no_time_apart_still_need_a_trip():
    problem = tiny(order("A", site="S"), order("B", site="S"), order("C", site="S"))
    return problem, Scenario("tradeoff"), (20, 0)


@case
def a_step_pauses_over_two_breaks():
    # 4 minutes before 4, 4 between 10 and 14, and the last 2 from 20: made at 22, there at 32.
    problem = tiny(order("A", 10, due=30), machines=[Machine("M1", 1, closed((4, 10), (14, 20)))])
    return problem, ON_TIME, (2, 30)


@case
def a_changeover_counts_only_between_neighbours():
    # x, y, z needs 1 + 1 although x to z needs 30; every other sequence has a 30. 6 + 2 + 20 of driving.
    setups = {(a, b): 30 for a in "xyz" for b in "xyz" if a != b} | {("x", "y"): 1, ("y", "z"): 1}
    orders = (order(name, 2, site="S", family=name, due=18) for name in "zyx")
    return tiny(*orders, machines=[Machine("M1", 1, setups=setups)]), ON_TIME, (0, 28)


@case
def a_changeover_runs_before_its_order_is_released():
    # The 5 minutes from x are over by the release at 6: made at 8, there at 18. 5 + 2 + 20.
    machine = Machine("M1", 1, setups={("x", "y"): 5}, family="x")
    return tiny(order("A", 2, family="y", release=6, due=18), machines=[machine]), ON_TIME, (0, 27)


@case
def the_common_sequence_forbids_overtaking():
    # B then A: B leaves at 11 and A at 12. A then B: A leaves at 2 and B at 12. Due at 10, weights 1 and 20.
    orders = order("A", 1, 1, due=10), order("B", 1, 10, due=10, late_weight=20)
    return tiny(*orders, same_sequence=True), ON_TIME, (12 + 20 * 11, 40)


@case
def a_reload_spares_a_second_vehicle():
    # The van takes one order at a time: 100 once and two round trips. It is back at 20, so B is there at 30.
    vans = [Vehicle("van", 2, capacity=1, fixed_cost=100, cost_per_minute=1, max_trips=2)]
    return tiny(order("A", due=10), order("B", due=10), vehicles=vans), Scenario("tradeoff"), (140, 20)


@case
def a_trip_that_would_outlast_its_shift_takes_the_next():
    # Made at 15, it would be back at 35, after the shift's end at 30. It leaves at 50.
    problem = tiny(order("A", 15, due=25), vehicles=one_van(calendar=closed((30, 50))))
    return problem, Scenario(waiting="none"), (35, 20)


@case
def the_longest_trip_splits_a_route():
    vans = [Vehicle("van", None, cost_per_minute=1, max_trip_minutes=29)]
    return tiny(order("A"), order("B"), vehicles=vans), Scenario("tradeoff"), (40, 0)


@case
def pins_overrule_the_cheaper_choice():
    # The truck takes C for 2 × 20, and the van drives B before A, which is then 10 late.
    vehicles = [*one_van(), Vehicle("truck", 1, cost_per_minute=2)]
    pins = Pins(vehicles={"C": VehiclePin("truck")}, trips=(TripPin(("B", "A"), "van"),))
    problem = tiny(order("A", due=10), order("B"), order("C"), vehicles=vehicles, pins=pins)
    return problem, Scenario("tradeoff"), (70, 10)


def stocked():
    return tiny(order("A", 5, stock_cost=2), order("B", 3, stock_cost=1), vehicle_price=7)


@case
def stock_costs_make_the_machine_idle():
    # A is made last, ending at 20, and B waits 5 minutes for it: 5 + the hire of 7. The carrier: 30 − 7.
    return stocked(), Scenario("contract", departures=(20,)), (12, 23)


@case
def a_booking_is_kept_even_if_nothing_may_idle():
    # B ends at 3 and A at 8: 17 + 2 × 12 + 7.
    return stocked(), Scenario("contract", "none", departures=(20,)), (48, 23)


@case
def the_manufacturer_hires_a_second_vehicle_only_if_it_pays():
    # A second vehicle would save 5 of stock for 7 of hire.
    return stocked(), Scenario("manufacturer-dominates"), (12, 23)


@case
def one_company_counts_driving_but_not_hire():
    # One trip: 30 + 5 of stock. Two trips: 40.
    return stocked(), Scenario("joint"), (35,)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("method", ["milp", "search"])
def test_the_method_finds_the_optimum(method, name):
    problem, scenario, objectives = CASES[name]()
    assert_reaches(solved(method, problem, scenario), objectives)


# Each of these starts processes, so every third case stands for the rest.
@pytest.mark.parametrize("name", list(CASES)[1::3])
def test_auto_proves_the_optimum(name):
    problem, scenario, objectives = CASES[name]()
    assert_reaches(solved("auto", problem, scenario), objectives)


@pytest.mark.parametrize("name", CASES)
def test_brute_force_finds_it_too(name):
    problem, scenario, objectives = CASES[name]()
    assert optimum(problem, scenario) == objectives
