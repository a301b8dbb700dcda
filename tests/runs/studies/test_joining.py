from dataclasses import replace

import pytest

from floor2door.evaluate import evaluate
from floor2door.model import Front, Plan, Result, Scenario, Stop, Trip, Unplanned, Vehicle
from floor2door.runs.studies.joining import improved_by, joined, standing_in
from tests.support.tiny import order, tiny

COSTS = (1000, 1050, 1100, 1200, 2000)
PROBLEM = tiny(
    order("A", due=10, agent="X"),
    order("B", due=20, late_weight=0, agent="Y"),
    vehicles=[Vehicle(str(cost), fixed_cost=cost) for cost in COSTS],
)


def found(late, cost, scenario=None, bound=None, method="auto"):
    """Both orders are so many minutes late, on a vehicle of this cost."""
    scenario = scenario or Scenario("tradeoff", epsilon=late)
    plan = Plan((), (Trip(str(cost), 1, late, late + 30, (Stop("A", late + 10), Stop("B", late + 20))),))
    evaluation = evaluate(PROBLEM, plan, scenario)
    assert evaluation.valid
    status = "optimal" if bound == evaluation.objectives[0] else "feasible"
    return Result(scenario, method, status, plan, evaluation, bound)


def points(front):
    return [(result.kpis.weighted_et, result.kpis.total_cost) for result in front.plans]


def claims(front):
    return [(result.status, result.bound) for result in front.plans]


FRONT = Front((found(100, 1000, bound=800), found(20, 1100, bound=900), found(0, 2000, bound=950)))


@pytest.mark.parametrize(
    ("new", "expected", "index"),
    [
        ((50, 1050), [(100, 1000), (50, 1050), (20, 1100), (0, 2000)], 1),
        ((20, 1000), [(20, 1000), (0, 2000)], 0),
        ((30, 1200), [(100, 1000), (20, 1100), (0, 2000)], 1),
        ((0, 2000), [(100, 1000), (20, 1100), (0, 2000)], 2),
    ],
)
def test_a_plan_joins_unless_it_is_beaten_and_removes_those_that_it_beats(new, expected, index):
    front = joined(PROBLEM, FRONT, [found(*new)])
    assert (points(front), standing_in(front, found(*new))) == (expected, index)


def test_a_proof_of_punctuality_is_no_proof_of_cost():
    front = joined(PROBLEM, FRONT, [found(0, 1200, Scenario("on-time"), bound=0)])
    assert claims(front)[-1] == ("feasible", 950)
    assert (front.plans[-1].scenario, front.plans[-1].objective) == (Scenario("tradeoff", epsilon=0), 1200)


def test_a_bound_on_another_objective_is_not_taken_over():
    front = joined(PROBLEM, FRONT, [found(50, 1050, Scenario("weighted"), bound=1040)])
    assert claims(front) == [("feasible", 800), ("feasible", 800), ("feasible", 900), ("feasible", 950)]


def test_a_bound_holds_for_tighter_limits_only():
    front = joined(PROBLEM, FRONT, [found(20, 1100, Scenario("tradeoff", epsilon=60), bound=1100)])
    assert claims(front) == [("feasible", 800), ("optimal", 1100), ("feasible", 1100)]


def test_a_front_stays_complete_only_while_its_plans_do():
    complete = replace(FRONT, complete=True)
    assert joined(PROBLEM, complete, [found(30, 1200)]).complete
    assert not joined(PROBLEM, complete, [found(50, 1050)]).complete


def test_plans_under_other_rules_stay_out():
    best = found(0, 1000, bound=1000)
    others = [
        found(0, 1000, Scenario("tradeoff", "dock"), bound=1000),
        replace(best, plan=replace(best.plan, now=0.0)),
        replace(best, plan=replace(best.plan, unplanned=(Unplanned("C", "No room."),))),
        Result(Scenario(), "auto", "unknown"),
    ]
    assert joined(PROBLEM, FRONT, others) == FRONT
    assert points(joined(PROBLEM, FRONT, [best])) == [(0, 1000)]


def test_a_baselines_front_takes_only_its_own_plans():
    front = Front((found(20, 1100, method="hpso"),))
    assert joined(PROBLEM, front, [found(0, 1000)]) == front
    assert points(joined(PROBLEM, front, [found(0, 1000, method="hpso")])) == [(0, 1000)]


def test_an_agents_front_keeps_the_other_agents_limits():
    front = Front((found(10, 2000, Scenario("agent-bound", delta={"X": 10, "Y": 40})),), agent="X")
    front = joined(PROBLEM, front, [found(50, 1000), found(30, 1100, bound=1100)])
    assert points(front) == [(30, 1100), (10, 2000)]
    assert front.plans[0].scenario.delta == {"X": 30, "Y": 40}
    assert claims(front) == [("feasible", None)] * 2


def test_a_new_front_takes_only_the_earlier_plans_that_beat_its_own():
    new = Front((found(50, 1050), found(30, 1200)))
    assert points(improved_by(PROBLEM, new, FRONT)) == [(50, 1050), (20, 1100)]
