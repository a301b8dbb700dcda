from dataclasses import replace
from itertools import pairwise

import pytest

from floor2door.evaluate import evaluate
from floor2door.model import Front, Iteration, Operation, Plan, Result, Scenario, Stop, Trip
from floor2door.views.agents import agents_chart
from floor2door.views.benders import benders_chart
from floor2door.views.carrier import accounts_chart, books, penalties, promise_chart
from floor2door.views.cases import cases_chart
from floor2door.views.front import balanced, front_chart
from floor2door.views.stock import stock_levels
from tests.support.plans import result_with, showcase
from tests.support.tiny import order, tiny

PROBLEM, PLAN, EVALUATION = showcase()


FRONT = Front((result_with(100, 1000), result_with(20, 1100), result_with(0, 2000)))


def test_the_balanced_plan_is_the_knee():
    assert balanced(FRONT) == 1
    assert balanced(Front(FRONT.plans[:1])) == 0
    assert balanced(Front((result_with(100, 1000), result_with(40, 1004), result_with(0, 1010)))) == 2


def test_the_balanced_plan_does_not_make_many_orders_late_to_save_a_little():
    def plan(minutes, cost, late_orders):
        made = result_with(minutes, cost)
        kpis = replace(made.kpis, late_orders=late_orders)
        return replace(made, evaluation=replace(made.evaluation, kpis=kpis))

    front = Front((plan(480_000, 15_100, 50), plan(11_500, 16_220, 15), plan(200, 16_460, 0)))
    assert balanced(front) == 2


def test_the_front_chart_rings_the_pick_and_names_each_point():
    _, ring, plans = front_chart(PROBLEM, replace(FRONT, agent="A"), 1).data
    assert (ring.x, ring.y) == ((40,), (1100,))
    assert (plans.x, plans.customdata) == ((200, 40, 0), ([0], [1], [2]))


def test_agents_stand_against_their_own_bounds():
    bars, limits = agents_chart(replace(EVALUATION.kpis, agent_tardiness={"B": 7, "A": 5}), {"B": 9}).data
    assert (bars.x, limits.x, limits.y) == ((5, 7), (9,), (1,))


def test_benders_bounds_may_begin_without_a_plan():
    upper, lower = benders_chart(PROBLEM, [Iteration(5, None, 0.1), Iteration(8, 8, 0.2)]).data
    assert (upper.y, lower.y) == ((None, 8), (5, 8))


def test_cases_are_compared_on_cost_and_lateness():
    figure = cases_chart(PROBLEM, {"one": result_with(3, 10).kpis, "two": result_with(1, 12).kpis})
    assert [trace.x for trace in figure.data[:2]] == [(10, 12), (3, 1)]


@pytest.fixture
def shipment():
    """Four units wait 3 minutes between steps and 5 when finished; they leave at 12 and arrive at 22."""
    costs = {"wip_cost": 1, "stock_cost": 2, "late_penalty": 6, "carrier_penalty": 10}
    problem = tiny(order("A", 2, 2, quantity=4, due=15, **costs), vehicle_price=50)
    steps = (Operation("A", 1, "M1", 0, 2), Operation("A", 2, "M2", 5, 7))
    plan = Plan(steps, (Trip("van", 1, 12, 32, (Stop("A", 22),)),))
    return problem, plan, evaluate(problem, plan, Scenario("joint", promise=7))


def test_each_book_adds_up_to_the_evaluators_cost(shipment):
    problem, _, evaluation = shipment
    kpis, accounts = evaluation.kpis, evaluation.kpis.accounts
    entries = books(kpis, accounts).values()
    costs = [accounts.manufacturer_cost, accounts.carrier_cost]
    assert [sum(entry.amount for entry in book) for book in entries] == costs == [114, 0]
    assert sum(entry.amount for book in entries for entry in book if entry.payment) == 0
    assert [
        bar.y[0] for bar in accounts_chart(problem, kpis, accounts).data if bar.name == "Net cost"
    ] == costs


def test_penalties_by_order_match_the_accounts(shipment):
    accounts = shipment[2].kpis.accounts
    assert (
        penalties(*shipment, 7)
        == {"A": (accounts.estimated_penalty, accounts.late_penalty)}
        == {"A": (24, 42)}
    )


def test_the_area_under_the_stock_is_what_the_accounts_charge(shipment):
    levels = stock_levels(*shipment)
    assert levels == [(2, 4, 0), (5, 0, 0), (7, 0, 4), (12, 0, 0)]
    charged = sum((after[0] - now[0]) * (now[1] + 2 * now[2]) for now, after in pairwise(levels))
    assert charged == shipment[2].kpis.accounts.inventory_cost


def test_a_promise_without_a_plan_is_left_out(shipment):
    problem, plan, evaluation = shipment
    results = [
        Result(Scenario("joint", promise=0), "auto", "unknown"),
        Result(Scenario("joint", promise=7), "auto", "feasible", plan, evaluation),
    ]
    assert [(line.x, line.y) for line in promise_chart(problem, results).data] == [
        ((7,), (114,)),
        ((7,), (0,)),
        ((7,), (114,)),
    ]
