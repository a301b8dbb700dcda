"""Planning from the state at the start: steps that are done or running, and orders that are gone."""

from dataclasses import replace

import pytest

from floor2door import Operation, Options, Scenario, evaluate, move_step, replan, solve, solve_from
from floor2door.model import MethodError
from tests.support.brute_force import optimum
from tests.support.seeds import seeds
from tests.support.spreadsheets import problem_of
from tests.support.tiny import random_problem, random_scenario

TABLES = {
    "orders": "order,family,due\nA,red,500\nB,blue,40\nC,red,500",
    "operations": "order,step,machine,minutes\nA,1,M,100\nA,2,N,10\nB,1,M,20\nC,1,M,7",
    "machines": "machine,cost_per_minute\nM,2\nN,1",
    "setups": "from_family,to_family,minutes\nred,blue,15\nblue,red,15",
    "travel": ",plant,A,B,C\nplant,0,5,5,5\nA,5,0,20,20\nB,5,20,0,20\nC,5,20,20,0",
    "progress": "order,step,status,remaining_minutes\nA,1,running,30\nC,,delivered,",
}
RUNNING = Operation("A", 1, "M", 0, 30)


def planned(method="rules", scenario=None, options=None, **tables):
    problem = problem_of(**TABLES | tables)
    options = replace(options or Options(), method=method, workers=1, iterations=50)
    return problem, solve(problem, scenario, options)


@pytest.mark.parametrize("method", ["rules", "search", "milp", "hpso", "sequential", "auto"])
def test_a_running_step_goes_first_and_leaves_its_family_on_the_machine(method):
    _, result = planned(method)
    # B follows a changeover: 30 + 15 + 20, and 5 on the road. Production costs 2 * 65 + 10.
    assert {RUNNING, Operation("B", 1, "M", 45, 65)} <= set(result.plan.operations)
    assert (result.kpis.tardiness, result.kpis.production_cost) == (30, 140)
    assert sorted(order for trip in result.plan.trips for order in trip.orders) == ["A", "B"]
    assert not result.plan.unplanned


def test_a_proof_counts_the_running_steps_cost():
    _, result = planned("milp", Scenario("tradeoff"))
    assert (result.status, result.objective, result.bound) == ("optimal", 160, 160)


def test_a_running_step_pauses_while_its_machine_is_closed():
    _, result = planned(downtime="machine,from,to\nM,0,10\nM,20,60")
    assert Operation("A", 1, "M", 10, 80) in result.plan.operations


@pytest.mark.parametrize(
    "first", [[("A", 1, "M", 1, 31)], [("B", 1, "M", 0, 20), ("A", 1, "M", 20, 50)], [("A", 1, "N", 0, 30)]]
)
def test_a_plan_that_delays_or_moves_a_running_step_breaks_a_rule(first):
    problem, result = planned()
    steps = {(op.order, op.step): op for op in (*result.plan.operations, *(Operation(*e) for e in first))}
    broken = evaluate(problem, replace(result.plan, operations=tuple(steps.values())))
    assert "running" in {violation.rule for violation in broken.violations}


def test_a_running_step_holds_its_machine_even_if_its_order_is_left_out():
    tables = {"orders": "order,size\nA,9\nB,1\nC,1", "vehicles": "vehicle,capacity\nVan,5"}
    _, result = planned(options=Options(skip_unplannable=True), **tables)
    assert [left.order for left in result.plan.unplanned] == ["A"]
    assert result.plan.operations == (RUNNING, Operation("B", 1, "M", 30, 50))


@pytest.mark.parametrize("now", [0, 10, 35])
def test_a_replan_keeps_the_running_step(now):
    problem, result = planned()
    again = replan(problem, result.plan, now, options=Options("rules"))
    assert again.evaluation.valid
    assert RUNNING in again.plan.operations


def test_no_step_can_be_put_ahead_of_a_running_one_by_hand():
    problem, result = planned()
    moved = move_step(problem, result.plan, "B", 1, "M", position=0)
    assert moved.evaluation.valid
    assert RUNNING in moved.plan.operations


def test_a_running_step_needs_no_changeover_ahead_of_frozen_work():
    problem, result = planned(carry_over="resource,family\nM,blue")
    frozen = solve_from(problem, result.plan, options=Options("rules"), freeze=60)
    assert RUNNING in frozen.plan.operations
    assert not any("could not stay" in note for note in frozen.notes)


def test_benders_refuses_a_running_step_by_name():
    with pytest.raises(MethodError, match=r"benders can't honour .*work that is under way"):
        planned("benders", Scenario("agent-bound"))


def test_with_every_order_gone_the_plan_is_empty():
    _, result = planned("auto", progress="order,status\nA,delivered\nB,cancelled\nC,delivered")
    assert (result.status, result.kpis.total_cost, result.plan.trips) == ("optimal", 0, ())


def with_a_running_step(problem):
    """The problem with its first order running, and the same written as a busy machine and a release."""
    first, *others = problem.orders
    step, mode = first.steps[0], first.steps[0].modes[-1]
    steps = (replace(step, modes=(mode,)), *first.steps[1:])
    whole = replace(problem, orders=(replace(first, steps=steps, release=0, running=True), *others))
    busy = replace(problem.machine[mode.machine], ready=mode.minutes, family=first.family)
    rest = replace(
        problem,
        orders=(replace(first, steps=steps[1:], release=mode.minutes + step.wait_minutes), *others),
        machines=tuple((problem.machine | {busy.id: busy}).values()),
    )
    return whole, rest, busy.cost_per_minute * mode.minutes


@pytest.mark.parametrize("method", ["rules", "search", "milp", "hpso", "sequential"])
def test_every_method_keeps_a_running_step_on_tiny_problems(method):
    for seed in seeds(2):
        further = {} if method == "hpso" else {"lags": seed % 2, "collect": seed % 3 == 0}
        problem = random_problem(seed, changeovers=True, releases=True, reloads=True, **further)
        scenario = random_scenario(seed, problem, "weighted")
        whole, rest, cost = with_a_running_step(problem)
        best = optimum(rest, scenario)
        result = solve(
            whole, scenario, Options(method, workers=1, iterations=20 if method == "hpso" else 3000)
        )
        if result.plan is None:
            assert best is None or method in ("rules", "hpso", "sequential"), seed
            continue
        assert evaluate(whole, result.plan, scenario).valid, seed
        assert (result.bound or 0) - 1e-6 <= best[0] + cost <= result.objective + 1e-6, seed
        assert method not in ("search", "milp") or result.objective == pytest.approx(best[0] + cost), seed
