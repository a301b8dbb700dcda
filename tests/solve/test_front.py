from collections import namedtuple
from dataclasses import make_dataclass
from itertools import pairwise

import pytest

from floor2door import InputError, Options, Scenario, generate, load, pareto
from floor2door.model import METHODS, Order
from floor2door.solve.engine.spread import undominated, well_spread
from floor2door.solve.pareto.archive import Archive
from tests.support import brute_force
from tests.support.cases import CASES, SOLVING
from tests.support.tiny import order, tiny

Point = namedtuple("Point", "cost lateness")
FURNITURE = load(CASES / "furniture-example")


def figures(front):
    return [(result.kpis.total_cost, round(result.kpis.weighted_et, 6)) for result in front.plans]


def test_dominated_points_and_rounding_twins_go():
    points = [Point(3, 1), Point(1, 9), Point(2, 9), Point(1 + 1e-13, 5), Point(4, 1 - 1e-13)]
    assert undominated(points) == [Point(1 + 1e-13, 5), Point(3, 1)]


def test_a_crowd_at_one_end_does_not_take_all_the_places():
    line = [Point(cost, 100 - cost) for cost in (0, 1, 2, 3, 4, 30, 50, 68, 90, 100)]
    assert [point.cost for point in well_spread(line, 4)] == [0, 50, 90, 100]
    assert well_spread(line, 2) == [line[0], line[-1]]


def test_the_plans_shown_lie_near_the_punctual_end_and_the_knee():
    tail = [Point(100 + k, 100_000 - 10_000 * k) for k in range(9)]
    knee, poor, punctual = (
        Point(110, 3000),
        Point(149, 2900),
        [Point(150, 800), Point(170, 100), Point(200, 0)],
    )
    assert well_spread([*tail, knee, poor, *punctual], 5) == [tail[0], knee, *punctual]


def test_a_front_longer_than_asked_for_keeps_its_proven_ends():
    front = pareto(FURNITURE, Scenario(waiting="dock"), Options("milp", 600, points=3))
    assert (len(front.plans), front.complete) == (3, False)
    assert figures(front)[::2] == [(25460, 34.9), (25728, 16.1)]
    assert {result.status for result in front.plans} == {"optimal"}


def test_epsilon_cuts_the_front_short():
    front = pareto(FURNITURE, Scenario("tradeoff", "dock", epsilon=21), Options("milp", 600))
    assert (figures(front), front.complete) == ([(25520, 20.3), (25728, 16.1)], True)


def test_an_empty_front_says_why():
    front = pareto(FURNITURE, Scenario("tradeoff", "dock", epsilon=16), Options("auto", 600))
    assert (front.plans, front.complete) == ((), True)
    assert "16.1" in front.reason


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"milp", "benders"}))
def test_every_plan_of_a_front_is_valid_and_undominated(method):
    options = Options(method, 600, workers=2, iterations=2 if method == "hpso" else 3000, points=4)
    front = pareto(generate.furniture(10, seed=1), options=options)
    assert 1 <= len(front.plans) <= 4
    assert all(result.evaluation.valid and result.bound <= result.objective for result in front.plans)
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(figures(front)))


def test_a_seed_and_a_count_of_iterations_repeat_the_front():
    problem, options = generate.furniture(12, seed=2), Options("search", 600, workers=2, iterations=8000)
    assert figures(pareto(problem, options=options)) == figures(pareto(problem, options=options))


@pytest.mark.parametrize("method", ["auto", "benders"])
def test_a_short_front_for_an_agent_holds_only_undominated_plans(method):
    problem = load(SOLVING / "agent-front-dominated")
    front = pareto(problem, options=Options(method, 600, points=3), agent="A")
    found = [(each.kpis.total_cost, each.kpis.agent_tardiness["A"]) for each in front.plans]
    whole = brute_force.front(problem, Scenario("agent-bound"), "A")
    assert len(found) == 3 and set(found) < set(whole)
    assert (found[0], found[-1]) == ((170, 380), whole[-1])


def test_an_unknown_agent_is_refused():
    with pytest.raises(InputError, match="Choose one of A, B"):
        pareto(generate.agents(4, seed=3), agent="C")


def test_the_time_of_a_new_rule_refines_the_grid_of_lateness():
    """On too coarse a grid, a gap that hides a plan would pass for empty."""
    cooling = make_dataclass("Cooling", [("cooling_minutes", float, 0.0)], bases=(Order,), frozen=True)

    def margin(**fields):
        return Archive(tiny(cooling("A", "A", **fields)), Scenario("tradeoff"), None).margin

    assert (margin(size=0.3), margin(cooling_minutes=0.5)) == (0.5, 0.25)


@pytest.mark.parametrize("weights", [(0.00004, 0.00002, 0.00001), (1000, 1000, 0.001)])
def test_a_front_is_whole_with_tiny_weights_and_with_weights_far_apart(weights):
    pairs = zip("ABC", weights, strict=True)
    orders = (order(name, due=-600, early_weight=0, late_weight=weight) for name, weight in pairs)
    problem = tiny(*orders, legs={("A", "B"): 12, ("B", "C"): 7, ("plant", "C"): 19})
    front = pareto(problem, options=Options("milp", 600))
    assert front.complete and figures(front) == brute_force.front(problem, Scenario("tradeoff"))
