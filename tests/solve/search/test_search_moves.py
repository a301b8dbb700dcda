"""Each move, on its own, mends a tiny plan that is wrong in just the way that it is made for."""

from itertools import combinations

import pytest

from floor2door.model import Machine, Scenario, Vehicle
from floor2door.solve.instance import Instance
from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.annealer import Annealer
from floor2door.solve.methods.search.decode import to_plan
from floor2door.solve.methods.search.encode import encode
from floor2door.solve.methods.search.fleet_mix import with_another_mix
from floor2door.solve.methods.search.goal import ranking_of
from floor2door.solve.methods.search.kernels import workspace
from floor2door.solve.schedule import time_layout
from floor2door.solve.schedule.layout import Layout
from tests.support.annealing import started
from tests.support.tiny import closed, order, tiny

VANS = Vehicle("van", 3, cost_per_minute=1)
SHOP = [Machine("M1", 1), Machine("M2", 1), Machine("cheap", 0.5)]


def descend(move, problem, trips, machines=None, scenario=None):
    """The objective before and after. `trips` has each van's routes, and `machines` each queue."""
    instance = Instance(problem, scenario or Scenario("weighted"))
    queues = {
        name: tuple((j, int(name == "M2") + 1) for j in queue) for name, queue in (machines or {}).items()
    }
    routes = {("van", unit): tuple(map(tuple, day.split())) for unit, day in enumerate(trips, 1)}
    plan, encoded = time_layout(instance, Layout(queues, routes)), encode(instance)
    annealer = Annealer(encoded, ranking_of(encoded), (0,))
    annealer.adopt(solution.from_plan(encoded, plan), ranking_of(encoded).improve_first)
    moves = annealer.context.moves
    assert moves["share"][move] > 0
    moves["share"] = moves["chance"] = [k == move for k in range(len(moves))]
    annealer.make_moves(500, 0.0, lambda: True)
    return [instance.evaluate(each).objectives[0] for each in (plan, to_plan(encoded, annealer.best))]


def test_rerouting_puts_neighbours_on_one_trip():
    problem = tiny(order("A"), order("B"), vehicles=[VANS], legs={("A", "B"): 1})
    assert descend(workspace.REROUTE, problem, ["A", "B"]) == [40, 21]


def test_an_exchange_swaps_the_tails_of_two_routes():
    # A and D are neighbours, and so are C and B. The windows keep A and C first.
    orders = [
        order(name, earliest=time, due=time) for name, time in zip("ABCD", (10, 50, 10, 50), strict=True)
    ]
    problem = tiny(*orders, vehicles=[VANS], legs={("A", "D"): 1, ("C", "B"): 1})
    assert descend(workspace.EXCHANGE, problem, ["AB", "CD"]) == [60, 42]


def test_an_exchange_splits_a_route_that_passes_the_plant():
    problem = tiny(order("A", due=99), order("B", due=99), vehicles=[VANS], legs={("A", "B"): 25})
    assert descend(workspace.EXCHANGE, problem, ["AB"]) == [45, 40]


def test_a_vehicle_is_given_up_with_all_its_trips():
    fleet = [Vehicle("van", 2, capacity=1, fixed_cost=100, max_trips=4)]
    problem = tiny(*map(order, "ABCD"), vehicles=fleet)
    assert descend(workspace.CHANGE_TRIP, problem, ["A B", "C D"]) == [200, 100]


def test_a_task_moves_to_a_cheaper_machine():
    problem = tiny(order("A", {"M1": 10, "cheap": 10}), machines=SHOP, vehicles=[VANS])
    assert descend(workspace.MOVE_TASK, problem, ["A"], {"M1": "A"}) == [30, 25]


@pytest.mark.parametrize("move", [workspace.MOVE_ORDER, workspace.GATHER_TRIP, workspace.REMAKE])
def test_an_urgent_order_is_made_first_on_all_its_machines(move):
    # Behind A, B is made at 30 and comes 10 minutes late. The vans can't take both.
    orders = order("A", 10, 10), order("B", 10, 10, due=30)
    problem = tiny(*orders, machines=SHOP, vehicles=[Vehicle("van", 2, capacity=1)])
    assert descend(move, problem, ["A", "B"], {"M1": "AB", "M2": "AB"}) == [50, 40]


def test_an_order_that_costs_more_than_it_saves_is_left_out():
    problem = tiny(order("A"), order("B", skip_cost=4), vehicles=[VANS])
    assert descend(workspace.SKIP_OR_SERVE, problem, ["AB"]) == [30, 24]


def test_a_stop_takes_an_earlier_opening_for_the_sake_of_a_later_stop():
    # Waiting for A's window would make B 90 minutes late. In the opening before, A is 80 early at a tenth.
    first = order("A", earliest=100, due=110, early_weight=0.1, calendar=closed((20, 100)))
    problem = tiny(first, order("B", due=30), vehicles=[Vehicle("van")], legs={("plant", "B"): 50})
    assert descend(workspace.CHANGE_TRIP, problem, ["AB"])[1] == pytest.approx(8)


def test_orders_that_an_urgent_one_pushes_past_their_departure_take_the_next():
    # C fills the time before the first departure, so A and B must both leave it in the same move.
    orders = [order(name, 5, due=due, late_penalty=1) for name, due in (("A", 10), ("B", 10), ("D", 25))]
    problem = tiny(*orders, order("C", 10, due=10, late_penalty=3), machines=SHOP[:1], vehicles=[VANS])
    contract = Scenario("contract", departures=(10, 25), promise=0)
    # Production costs 25. C is 15 minutes late at 3, and after the move A and B are at 1 each.
    assert descend(workspace.MOVE_ORDER, problem, ["AB", "CD"], {"M1": "ABCD"}, contract) == [70, 55]


def test_late_orders_that_find_the_earlier_departure_full_do_not_hold_up_other_changes():
    # B to E are late, and each is ready for the departure before its own, whose van holds only one order.
    dues = dict.fromkeys("ABCDE", 10) | {"F": 70, "G": 60}
    orders = [order(name, 1, due=due, late_penalty=1) for name, due in dues.items()]
    problem = tiny(*orders, machines=SHOP[:1], vehicles=[Vehicle("van", 7, capacity=1)])
    contract = Scenario("contract", departures=tuple(range(10, 80, 10)), promise=0)
    # Production costs 7, and B to E are 100 minutes late. G is 10 late until it changes places with F.
    assert descend(workspace.MOVE_ORDER, problem, list(dues), {"M1": "ABCDEFG"}, contract)[1] == 107


def van_or_truck():
    """By van, 24 trips of 20 minutes cost 490. By truck, three trips of 27 minutes cost 381."""
    names = [f"J{k}" for k in range(24)]
    fleet = [
        Vehicle(name, capacity=capacity, fixed_cost=fixed_cost, cost_per_minute=1, max_trips=24)
        for name, capacity, fixed_cost in (("van", 1, 10), ("truck", 8, 300))
    ]
    problem = tiny(*map(order, names), vehicles=fleet, legs=dict.fromkeys(combinations(names, 2), 1))
    return started(Instance(problem, Scenario("weighted")), ties=False)


def test_a_truck_is_found_that_only_pays_once_it_takes_all_the_trips():
    annealer = van_or_truck()
    assert annealer.rank[1] == 490
    start = with_another_mix(annealer, annealer.best, annealer.goal, 20_000, 1.0, lambda: True)
    annealer.adopt(start, annealer.goal)
    assert annealer.rank[1] == 381


@pytest.mark.parametrize(("heat", "move_limit", "made"), [(0.5, 10**6, 0), (1.0, 100, 100)])
def test_the_start_stays_in_a_cool_cycle_and_where_the_iterations_run_out(heat, move_limit, made):
    annealer = van_or_truck()
    start, annealer.move_limit = annealer.best.copy(), move_limit
    assert with_another_mix(annealer, start, annealer.goal, 20_000, heat, lambda: True) is start
    assert annealer.moves_made == made
