"""The figures that the kernels keep up move by move are those that the evaluator finds for the plan."""

from dataclasses import replace

import pytest

from floor2door.model import SCENARIOS, Options, Pins, Scenario, TripPin, Vehicle
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance
from floor2door.solve.methods import search
from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.decode import to_plan
from floor2door.solve.methods.search.goal import ranking_of
from floor2door.solve.methods.search.kernels import workspace
from floor2door.solve.schedule.layout import layout_of
from tests.support.annealing import check_figures, random_instance, started, walk
from tests.support.measures import largest_quantity, limit_quantity
from tests.support.tiny import order, tiny

MOVES = (
    "REROUTE",
    "REMAKE",
    "MOVE_TASK",
    "MOVE_ORDER",
    "GATHER_TRIP",
    "CHANGE_TRIP",
    "EXCHANGE",
    "SKIP_OR_SERVE",
)


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_figures_are_the_evaluators(name):
    checked = 0
    for seed in range(25):
        annealer = started(random_instance(seed, name))
        for plan in walk(annealer):
            check_figures(annealer, plan)
            checked += 1
    assert checked >= 40


@pytest.mark.parametrize("move", MOVES)
def test_each_move_on_its_own_changes_plans_and_keeps_the_figures_right(move):
    changed = 0
    for seed in range(100, 120):
        annealer = started(random_instance(seed))
        moves, plans = annealer.context.moves, set()
        if moves["share"][getattr(workspace, move)] > 0:
            moves["chance"] = [name == move for name in MOVES]
            for plan in walk(annealer):
                check_figures(annealer, plan)
                plans.add(plan)
        changed += len(plans) > 1
    assert changed >= 4


def test_a_plan_keeps_its_layout_when_it_is_loaded():
    checked = 0
    for seed in range(30):
        annealer = started(random_instance(seed, zeros=False))
        encoded = annealer.encoded
        for plan in list(walk(annealer, samples=1)):
            annealer.adopt(solution.from_plan(encoded, plan), ranking_of(encoded).improve_first)
            old, new = layout_of(plan), layout_of(to_plan(encoded, annealer.context.current))
            assert new.machines == old.machines
            assert sorted(new.vehicles.values()) == sorted(old.vehicles.values())
            checked += 1
    assert checked >= 15


def test_every_measure_of_a_load_is_kept(monkeypatch):
    orders = [order(name, 2, site="town", size=1, quantity=3) for name in "ABCDEF"]
    fleet = [Vehicle(name, 2, capacity=10, fixed_cost=50, cost_per_minute=1, max_trips=2) for name in "uv"]
    problem = tiny(*orders, vehicles=fleet)
    options = Options("search", workers=1, iterations=300)
    search.run(unlimited := Run(problem, Scenario("agent-bound"), options))
    assert largest_quantity(problem, unlimited.best[0]) == 18

    limit_quantity(monkeypatch, 7)
    plans = list(walk(started(Instance(problem, Scenario("agent-bound"))), samples=20))
    assert max(largest_quantity(problem, plan) for plan in plans) == 6
    run = Run(problem, Scenario("agent-bound"), replace(options, seed=1))
    run.hint = unlimited.best[0]
    search.run(run)
    assert [len(trip.stops) for trip in run.best[0].trips] == [2, 2, 2]


def test_a_trip_waits_at_the_dock_if_that_only_delays_an_order_whose_lateness_is_free():
    orders = order("A", 2, due=20, late_weight=0), order("B", 2, earliest=200)
    problem = tiny(*orders, pins=Pins(trips=(TripPin(("A", "B"), "van"),)))
    annealer = started(Instance(problem, Scenario("weighted")))
    plan = to_plan(annealer.encoded, annealer.best)
    assert plan.trips[0].departure == 180
    check_figures(annealer, plan)


def test_a_collected_order_is_held_back_for_as_long_as_a_trip_waits_at_the_dock():
    orders = order("P", 5, earliest=100, collect=True), order("A", 2), order("B", 2, earliest=200)
    problem = tiny(
        *orders, same_sequence=True, leading=("P",), pins=Pins(trips=(TripPin(("A", "B"), "van"),))
    )
    annealer = started(Instance(problem, Scenario("weighted")))
    assert annealer.context.figures["current"][workspace.WEIGHTED_ET] == 0
    check_figures(annealer, to_plan(annealer.encoded, annealer.best))
