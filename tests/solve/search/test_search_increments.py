"""What a move updates piecemeal equals what is worked out afresh, also where estimates rule moves out."""

import random
from dataclasses import replace

import numpy as np
import pytest

from floor2door import generate
from floor2door.model import Calendar, Scenario
from floor2door.solve.instance import Instance
from floor2door.solve.methods.search.decode import to_plan
from floor2door.solve.methods.search.goal import ranking_of
from floor2door.solve.methods.search.kernels.join_trip import MANY_WITH_TIMES
from tests.benchmarks.weeks import week
from tests.support.annealing import check_figures, random_instance, started

DAY = 1440
CONTRACT = generate.carrier(20, scenario="contract", seed=1)


def with_every_rule(problem):
    rng, mornings = random.Random(0), Calendar.from_spans((DAY * k + 420, DAY * (k + 1)) for k in range(40))
    orders = tuple(
        replace(
            order,
            steps=tuple(replace(step, wait_minutes=rng.choice((0, 0, 45))) for step in order.steps),
            calendar=rng.choice((order.calendar, mornings)),
            skip_cost=rng.choice((order.skip_cost, 300)),
        )
        for order in problem.orders
    )
    return replace(problem, orders=orders)


CASES = {
    "a week": lambda: Instance(week(60, 1)[0], Scenario("weighted", et_price=0.1)),
    "only the nearest trips": lambda: Instance(week(MANY_WITH_TIMES + 10, 1)[0], Scenario("weighted")),
    "no waiting": lambda: Instance(week(40, 2)[0], Scenario("weighted", "none")),
    "every rule": lambda: Instance(with_every_rule(week(40, 3)[0]), Scenario("weighted", et_price=0.05)),
    "a shared sequence": lambda: Instance(generate.weighted(25, seed=1), Scenario("weighted")),
    "a carrier": lambda: Instance(generate.carrier(20, seed=1), Scenario("joint")),
    "booked departures": lambda: Instance(CONTRACT, CONTRACT.scenario),
}


@pytest.mark.parametrize("name", CASES)
def test_times_and_figures_equal_fresh_ones(name):
    annealer = started(CASES[name]())
    fresh, context = started(annealer.encoded.instance), annealer.context
    for temperature in (100.0, 10.0, 1.0):
        annealer.make_moves(1000, temperature, lambda: True)
        assert context.control["current_violation"] == 0
        check_figures(annealer, to_plan(annealer.encoded, context.current))
        fresh.adopt(context.current, ranking_of(fresh.encoded).improve_first)
        in_shop = context.stops["in_shop"][context.tasks["order"]]
        for field in ("start", "end", "done", "rank"):
            assert np.array_equal(
                fresh.context.operations[field][in_shop], context.operations[field][in_shop]
            )
        assert fresh.context.figures["current"][:3] == pytest.approx(context.figures["current"][:3])


@pytest.mark.parametrize("name", [*CASES, *range(12)])
def test_no_change_escapes_the_journal(name):
    annealer = started(CASES[name]() if name in CASES else random_instance(name))
    context = annealer.context
    for _ in range(300):
        annealer.make_batch(20.0, 1)
        assert np.array_equal(context.raw, context.current)
    if annealer.keeps_rules:
        objective = annealer.encoded.instance.evaluate(to_plan(annealer.encoded, annealer.best)).objectives[0]
        hire = annealer.encoded.instance.problem.vehicle_price * len(context.bookings)
        assert annealer.rank[1] + hire == pytest.approx(objective)


def test_six_times_the_orders_do_not_double_the_work_of_a_move():
    """The kernels count their work, so this is no test of the clock."""
    efforts = []
    for orders in (100, 600):
        annealer = started(Instance(week(orders, 1)[0], Scenario("weighted", et_price=0.0)), ties=False)
        before = annealer.context.control["effort"]
        annealer.make_moves(10 * orders, 5.0, lambda: True)
        efforts.append((annealer.context.control["effort"] - before) / annealer.moves_made)
    assert efforts[1] < 2 * efforts[0]
