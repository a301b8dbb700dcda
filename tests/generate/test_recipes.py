import numpy as np
import pytest

from floor2door import generate
from floor2door.generate.agent_bound import tardiness_going_first
from floor2door.model import Options
from floor2door.solve import solve
from floor2door.tables import load
from tests.support.cases import CASES

RECIPES = [generate.furniture, generate.windows, generate.agents, generate.carrier, generate.weighted]


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_seed_fixes_the_problem(recipe):
    assert recipe(8, seed=1) == recipe(8, seed=1) != recipe(8, seed=2)


@pytest.mark.parametrize("recipe", RECIPES)
@pytest.mark.parametrize("orders", [1, 9])
def test_travel_is_symmetric_and_covers_every_site(recipe, orders):
    problem = recipe(orders)
    minutes = problem.travel.minutes
    assert len(problem.orders) == orders
    assert minutes.shape == (len(problem.sites),) * 2
    assert np.array_equal(minutes, minutes.T) and not minutes.diagonal().any()
    assert {order.site for order in problem.orders} <= set(problem.site_index)


def test_furniture_keeps_to_the_papers_ranges():
    problem = generate.furniture(200, 5, 10, 80)
    steps = [step for order in problem.orders for step in order.steps]
    assert (len(steps), len(problem.machines), len(problem.vehicles)) == (1000, 10, 80)
    assert {mode.minutes for step in steps for mode in step.modes} == set(range(6, 13))
    assert np.mean([len(step.modes) for step in steps]) == pytest.approx(6, abs=0.2)
    assert all(70 <= order.earliest == order.due - 20 <= 300 for order in problem.orders)
    assert all(10 <= order.size <= 60 for order in problem.orders)


def test_each_window_can_be_met_by_its_order_alone():
    problem = generate.windows(10, machines=3, vehicles=2)
    assert problem.travel.minutes.max() <= 100 * 2 // 3
    for order in problem.orders:
        drive = problem.travel.minutes[0, problem.site_index[order.site]]
        assert order.steps[0].modes[0].minutes + problem.plant.service_minutes + drive <= order.earliest


@pytest.mark.parametrize("case", ["agents-6", "agents-9", "agents-12"])
def test_delta_is_that_of_the_stored_cases(case):
    problem = load(CASES / case)
    assert tardiness_going_first(problem, "A") == problem.scenario.delta["A"]


def test_the_tight_fleet_has_a_tenth_to_spare():
    problem = generate.weighted(50)
    room = sum(vehicle.capacity for vehicle in problem.vehicles)
    assert room / sum(order.size for order in problem.orders) == pytest.approx(1.1, abs=0.01)


def test_the_booked_departures_can_be_met():
    problem = generate.carrier(10, scenario="contract")
    assert len(problem.scenario.departures) == 3
    assert solve(problem, options=Options("rules")).evaluation.valid
