"""Order lines travel on one trip, and collected orders take none: by hand, and against enumeration."""

from dataclasses import replace

import pytest

from floor2door.evaluate import changes, evaluate, explain
from floor2door.model import (
    SCENARIOS,
    InputError,
    Machine,
    MethodError,
    Options,
    Pins,
    Plan,
    Scenario,
    TripPin,
    Unplanned,
    Vehicle,
    VehiclePin,
)
from floor2door.solve import bounds, pareto, solve
from floor2door.solve.edit import move_order, move_step
from floor2door.solve.engine.run import Run
from floor2door.solve.prepare.diagnose import unplannable
from floor2door.solve.replan import replan
from tests.support.brute_force import front, optimum
from tests.support.drafts import plan, steps, trip
from tests.support.methods import AMPLE_SECONDS, ITERATIONS, assert_reaches, solved
from tests.support.tiny import closed, order, random_features, random_problem, random_scenario, tiny

methods = pytest.mark.parametrize("method", ["milp", "search"])
SEARCH = Options("search", AMPLE_SECONDS, workers=1, iterations=ITERATIONS)
KINDS = ({"lines": True}, {"collect": True}, {"lines": True, "collect": True}, {"shop_only": True})


def lines_problem(**fields):
    """Alone, A/1 could be there at 15 and A/2 at 35. Together they leave at 25, and A/1 is 20 late."""
    return tiny(order("A/1", 5, due=15), order("A/2", 20, due=35), order("B", {"M2": 1}, due=11), **fields)


def shop(**fields):
    """P then Q makes Q 2 late, at a weight of 3. Q then P makes P 4 late."""
    orders = order("P", 6, due=6, collect=True), order("Q", 4, due=8, late_weight=3, collect=True)
    return tiny(*orders, machines=[Machine("M1", 2)], service={"plant": 30}, **fields)


def rules_broken(problem, written):
    return [violation.rule for violation in evaluate(problem, written).violations]


@methods
def test_lines_wait_for_each_other(method):
    result = solved(method, lines_problem(), Scenario())
    assert_reaches(result, (20, 40))
    assert optimum(lines_problem(), Scenario()) == (20, 40)
    assert sorted(sorted(t.orders) for t in result.plan.trips) == [["A/1", "A/2"], ["B"]]


@methods
def test_lines_need_not_be_stops_in_a_row(method):
    windows = {"A/1": 10, "B": 20, "A/2": 30}
    problem = tiny(
        *(order(name, earliest=t, due=t) for name, t in windows.items()), vehicles=[Vehicle("van")]
    )
    result = solved(method, problem, Scenario())
    assert_reaches(result, (0, 0))
    assert result.plan.trips[0].orders == tuple(windows)


@methods
def test_a_shop_with_no_deliveries(method):
    problem = shop()
    assert (problem.vehicles, problem.travel.minutes.shape) == ((), (1, 1))
    result = solved(method, problem, Scenario())
    assert_reaches(result, (4, 20))
    assert optimum(problem, Scenario()) == (4, 20)
    assert result.plan.trips == ()
    assert {name: d.time for name, d in result.evaluation.deliveries.items()} == {"P": 10, "Q": 4}
    reasons = explain(problem, result.plan).orders["P"]
    assert [(part.cause, part.minutes) for part in reasons.parts] == [("queue", 4)]


@pytest.mark.parametrize("method", ["milp", "search", "rules"])
@pytest.mark.parametrize(("waiting", "early"), [("anywhere", 0), ("none", 45)])
def test_a_collected_order_is_held_back_for_a_window_that_opens_in_closed_time(method, waiting, early):
    machines = [Machine("M1", calendar=closed((20, 60)))]
    problem = tiny(order("P", 5, earliest=50, due=70, collect=True), machines=machines)
    result = solved(method, problem, Scenario(waiting=waiting))
    assert result.kpis.weighted_et == early
    assert [r.parts[0].cause for r in explain(problem, result.plan, result.scenario).orders.values()] == [
        "no-waiting"
    ] * bool(early)


def test_a_last_step_of_no_minutes_is_held_back_into_closed_time():
    machines = [Machine("M1", calendar=closed((20, 60)))]
    problem = tiny(order("P", 0, earliest=50, due=70, collect=True), machines=machines)
    assert solved("rules", problem, Scenario()).evaluation.deliveries["P"].time == 50


@methods
def test_a_collected_order_takes_no_booking_hire_stock_or_promise(method):
    fees = {"late_penalty": 2, "carrier_penalty": 5, "stock_cost": 1}
    problem = tiny(order("P", {"M2": 30}, due=20, collect=True, **fees), order("A", 4), vehicle_price=7)
    result = solved(method, problem, Scenario("contract", departures=(4,), promise=9))
    assert_reaches(result, (7 + 2 * 10, 20 - 7))
    assert (result.kpis.accounts.refund, result.kpis.accounts.stock_cost) == (0, 0)


def test_collections_from_stock_leave_nothing_to_decide():
    problem = tiny(order("P", release=9, due=5, collect=True), order("Q", earliest=3, collect=True))
    result = solve(problem)
    assert (result.status, result.objective, result.plan) == ("optimal", 7, Plan())
    assert pareto(problem).complete
    assert solve(problem, Scenario("tradeoff", epsilon=6), Options("rules")).status == "infeasible"


@pytest.mark.parametrize("seed", range(7000, 7028))
def test_the_milp_and_the_bounds_against_enumeration(seed):
    problem = random_problem(seed, **random_features(seed, 0.25), **KINDS[seed % 4])
    scenario = random_scenario(seed, problem, SCENARIOS[seed % 7])
    best = optimum(problem, scenario)
    assert_reaches(solved("milp", problem, scenario, warm=seed % 3), best)
    if best is not None:
        run = Run(problem, scenario, Options(time_limit=AMPLE_SECONDS))
        bounds.improve(run)
        assert max(run.bound, bounds.quick_bound(run.instance)) <= best[0] + 1e-5


@pytest.mark.parametrize("seed", range(7000, 7028))
def test_the_search_against_enumeration(seed):
    """Collected orders can't be early here, since the search times those by a heuristic."""
    problem = random_problem(seed, **random_features(seed, 0.25), **KINDS[seed % 4])
    orders = tuple(replace(o, early_weight=0) if o.collect else o for o in problem.orders)
    problem = replace(problem, orders=orders)
    scenario = random_scenario(seed, problem, SCENARIOS[seed % 7])
    assert_reaches(solved("search", problem, scenario), optimum(problem, scenario))


@pytest.mark.parametrize(("seed", "kind"), [(7106, "lines"), (7103, "shop_only")])
def test_a_complete_front_is_that_of_enumeration(seed, kind):
    problem = random_problem(seed, shop="flexible", mixed_fleet=True, **{kind: True})
    found = pareto(problem, Scenario("tradeoff"), Options("milp", AMPLE_SECONDS, points=50))
    expected = front(problem, Scenario("tradeoff"))
    assert found.complete
    assert len(expected) > 1
    assert [(r.kpis.total_cost, r.kpis.weighted_et) for r in found.plans] == [
        pytest.approx(p) for p in expected
    ]


@pytest.mark.parametrize("method", ["rules", "sequential", "search"])
def test_a_larger_mix_is_planned_whole(method):
    orders = [
        order(f"{n}/{line}", 1 + (n + line) % 4, 2, due=20 + 6 * n, collect=n % 4 == 0)
        for n in range(16)
        for line in range(1 + n % 3)
    ]
    problem = tiny(*orders, vehicles=[Vehicle("van", 2, capacity=5, cost_per_minute=1, max_trips=9)])
    result = solve(problem, Scenario("weighted"), replace(SEARCH, method=method))
    assert result.evaluation.valid
    assert len(result.evaluation.deliveries) == len(orders)


@pytest.mark.parametrize("method", ["benders", "hpso"])
@pytest.mark.parametrize(("problem", "rule"), [(lines_problem(), "order lines"), (shop(), "collects")])
def test_the_papers_methods_refuse_by_name(method, problem, rule):
    with pytest.raises(MethodError, match=rule):
        solve(problem, Scenario("agent-bound"), Options(method))


def test_lines_are_left_out_together():
    problem = tiny(
        order("A/1", size=2), order("A/2", size=2), order("B"), vehicles=[Vehicle("van", capacity=3)]
    )
    refused = solve(problem, options=SEARCH)
    assert refused.status == "infeasible"
    assert "lines of order A travel as one. Its size is 4" in refused.reason
    result = solve(problem, options=replace(SEARCH, skip_unplannable=True))
    assert [left.order for left in result.plan.unplanned] == ["A/1", "A/2"]
    half = plan((), trip("van", 0, 30, **{"A/1": 10, "B": 20}), unplanned=(Unplanned("A/2", ""),))
    assert rules_broken(problem, half) == ["lines"]


def test_a_collected_order_for_which_no_time_is_left_takes_its_other_lines_along():
    orders = [order(name, 6, collect=True) for name in ("A/1", "B/1")]
    orders += [order(name, collect=True) for name in ("A/2", "B/2")]
    problem = tiny(*orders, machines=[Machine("M1", calendar=closed((10, float("inf"))))])
    result = solve(problem, options=replace(SEARCH, skip_unplannable=True))
    assert [left.order for left in result.plan.unplanned] in (["A/1", "A/2"], ["B/1", "B/2"])


@pytest.mark.parametrize(
    "pins",
    [
        Pins(trips=(TripPin(("A/1", "B"), "van"),)),
        Pins(vehicles={"A/1": VehiclePin("van", 1), "A/2": VehiclePin("van", 2)}),
        Pins(machines={("A/2", 1): "M2"}),
    ],
)
def test_pins_that_part_lines_are_named(pins):
    assert [left.order for left in unplannable(lines_problem(pins=pins))] == ["A/1", "A/2"]


def test_a_pin_on_one_line_holds_for_all():
    pins = Pins(vehicles={"A/1": VehiclePin("van"), "A/2": VehiclePin("van", 3)})
    result = solve(lines_problem(pins=pins), options=SEARCH)
    assert [sorted(t.orders) for t in result.plan.trips if t.unit == 3] == [["A/1", "A/2"]]
    assert "collects it" in unplannable(shop(pins=Pins(vehicles={"P": VehiclePin("van")})))[0].reason


def test_a_line_moved_by_hand_takes_the_others_along():
    problem = lines_problem()
    old = solve(problem, options=SEARCH).plan
    target = next(k for k, t in enumerate(old.trips) if t.orders == ("B",))
    moved = move_order(problem, old, "A/2", trip=target, position=1)
    assert moved.evaluation.valid
    assert [(t.orders[0], len(t.orders)) for t in moved.plan.trips] == [("B", 3)]


def test_a_collected_order_moves_only_in_the_shop():
    problem, old = shop(), plan(steps(P=[("M1", 0, 6)], Q=[("M1", 6, 10)]))
    with pytest.raises(InputError, match="collected"):
        move_order(problem, old, "P", vehicle="van")
    new = move_step(problem, old, "Q", 1, "M1", position=0).plan
    assert {change.order: change.describe(problem) for change in changes(old, new)} == {
        "P": "Ready 4 min later",
        "Q": "Ready 6 min earlier",
    }


def test_a_replan_keeps_the_time_of_what_is_already_made():
    problem, old = shop(), plan(steps(P=[("M1", 0, 6)], Q=[("M1", 6, 10)]))
    rush = replace(problem, orders=(*problem.orders, order("R", 2, due=11, collect=True)))
    result = replan(rush, old, 8, options=SEARCH)
    assert {name: d.time for name, d in result.evaluation.deliveries.items()} == {"P": 6, "Q": 10, "R": 12}
    assert (result.status, result.objective) == ("optimal", 2 * 3 + 1)


def test_lines_added_after_their_order_left_share_a_later_trip():
    old = plan((), trip("van", 0, 20, **{"A/1": 10, "A/2": 10}))
    problem = tiny(order("A/1"), order("A/2"), order("A/3", due=15), order("A/4", release=8))
    result = replan(problem, old, 5, options=SEARCH)
    assert [sorted(t.orders) for t in result.plan.trips] == [["A/1", "A/2"], ["A/3", "A/4"]]
    assert result.objective == 3


def test_the_milp_takes_a_shop_with_shifts_whose_vehicles_have_nothing_to_carry():
    machines = [Machine("M1", calendar=closed((5, 15)))]
    problem = tiny(order("P", 10, collect=True, due=12), machines=machines, vehicles=[Vehicle("van")])
    result = solved("milp", problem, Scenario())
    assert (result.status, result.objective) == ("optimal", 8)
