"""Plans written out by hand, and quick valid plans for random problems."""

from dataclasses import replace

from floor2door.evaluate import evaluate
from floor2door.model import Operation, Options, Plan, Result, Scenario, Stop, Trip
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance
from floor2door.solve.methods import construct
from floor2door.solve.methods.construct.drafts import drafts
from floor2door.solve.prepare.diagnose import unplannable
from floor2door.tables import load
from tests.support.cases import CASES
from tests.support.tiny import random_features, random_problem, random_scenario


def case(name):
    return load(CASES / name)


def steps(**orders):
    """`steps(A=[("M1", 0, 5), ("M2", 5, 8)])`: each order's steps as (machine, start, end)."""
    return tuple(
        Operation(order, number, *step)
        for order, made in orders.items()
        for number, step in enumerate(made, 1)
    )


def trip(vehicle, departure, back, unit=1, **stops):
    return Trip(vehicle, unit, departure, back, tuple(Stop(*stop) for stop in stops.items()))


def plan(operations, *trips, **fields):
    return Plan(operations, trips, **fields)


def by_hand(problem, written):
    """The result of a plan that was written out, judged for punctuality. It may break rules."""
    return Result(Scenario(), "manual", "feasible", written, evaluate(problem, written, Scenario()))


def by_rules(problem, scenario, hint=None):
    """The result of the rules of thumb alone, for a problem with no machine or unit pins."""
    run = Run(problem, scenario, Options(time_limit=600))
    run.hint = hint
    construct.run(run)
    return run.result()


def random_days(seeds, orders=6, name=None, **features):
    """(seed, problem, scenario, plan) for those random problems that the first draft solves."""
    for seed in seeds:
        problem = random_problem(seed, orders, **(random_features(seed) | features))
        roomy = (
            replace(v, count=v.count and v.count + 1, available_until=2 * v.available_until)
            for v in problem.vehicles
        )
        problem = replace(problem, vehicles=tuple(roomy))
        scenario = replace(random_scenario(seed, problem, name), epsilon=None)
        departures = (*scenario.departures, 70, 120) if scenario.departures else ()
        scenario = replace(scenario, delta=dict.fromkeys(scenario.delta, 1000), departures=departures)
        if scenario.name == "agent-bound" and not scenario.delta:
            scenario = replace(scenario, name="tradeoff")
        if (
            not unplannable(problem, scenario)
            and not (draft := next(drafts(Instance(problem, scenario)))).left
        ):
            yield seed, problem, scenario, draft.plan()
