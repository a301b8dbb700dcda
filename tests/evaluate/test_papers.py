"""Whole plans from the papers, with the figures they must have."""

import pytest

from floor2door.evaluate import evaluate
from floor2door.model import Scenario
from tests.support.drafts import case, plan, steps, trip


def figures(evaluation):
    assert evaluation.violations == ()
    kpis = evaluation.kpis
    return kpis.production_cost, kpis.delivery_cost, kpis.total_cost, kpis.weighted_et


def test_mohammadi_table_8():
    made = steps(
        J1=[("M1", 0, 10), ("M2", 13, 22), ("M1", 23, 29)],
        J2=[("M2", 0, 7), ("M1", 10, 16), ("M2", 22, 30)],
        J3=[("M2", 7, 13), ("M1", 16, 23), ("M1", 29, 37)],
    )
    table = plan(made, trip("V3", 29, 205, J1=117), trip("V5", 37, 191, J3=82, J2=120))
    assert figures(evaluate(case("furniture-example"), table)) == pytest.approx((24950, 550, 25500, 51.3))


def test_mohammadi_table_9():
    made = steps(
        J1=[("M1", 0, 10), ("M2", 13, 22), ("M1", 23, 29)],
        J2=[("M2", 6, 13), ("M1", 17, 23), ("M2", 32, 40)],
        J3=[("M2", 0, 6), ("M1", 10, 17), ("M2", 22, 32)],
    )
    table = plan(made, trip("V3", 32, 240, J1=120, J3=195), trip("V5", 40, 182, J2=111))
    assert figures(evaluate(case("furniture-example"), table)) == pytest.approx((26150, 570, 26720, 21))


def flow_shop(problem, **ends):
    """Rohmer and Billaut give each order's end on the two machines."""
    return steps(
        **{
            name: [
                (step.modes[0].machine, end - step.modes[0].minutes, end)
                for step, end in zip(problem.order[name].steps, both, strict=True)
            ]
            for name, both in ends.items()
        }
    )


def test_rohmer_table_1():
    problem = case("carrier-example")
    made = flow_shop(problem, J1=(11, 12), J2=(7, 11), J3=(3, 8), J4=(23, 24), J5=(16, 19), J6=(18, 23))
    trips = trip("truck", 12, 30, J3=17, J1=19, J2=21), trip("truck", 24, 41, 2, J4=30, J5=32, J6=35)
    judged = evaluate(problem, plan(made, *trips), Scenario("contract", departures=(12, 24), promise=7))
    accounts = judged.kpis.accounts
    assert judged.valid
    assert (accounts.wip_cost, accounts.stock_cost, accounts.estimated_penalty, accounts.hire) == (
        20,
        220,
        360,
        300,
    )
    assert (accounts.manufacturer_cost, judged.kpis.tardiness) == (500, 11)
    assert judged.objectives == (900, 435)


def test_rohmer_table_3():
    problem = case("carrier-example")
    made = flow_shop(problem, J1=(11, 12), J2=(4, 7), J3=(14, 19), J4=(22, 23), J5=(17, 22), J6=(7, 11))
    table = plan(
        made, trip("truck", 12, 38, J1=17, J2=19, J6=32), trip("truck", 23, 47, 2, J4=29, J5=31, J3=42)
    )
    judged = evaluate(problem, table, Scenario("manufacturer-dominates"))
    assert judged.valid
    assert (*judged.objectives, judged.kpis.accounts.manufacturer_cost) == (540, 6250, -4580)
    assert evaluate(problem, table, Scenario("joint")).objectives == (6250 - 4580,)
