"""The furniture plant through a week in which steps overrun. The test keeps its own books of the work."""

from collections import Counter
from datetime import datetime, timedelta
from random import Random

import pytest

from floor2door.model import Options
from floor2door.runs.day.events import begun_steps, overrun
from floor2door.runs.day.roll import rolled
from floor2door.runs.day.ticks import tick_list
from tests.support.days import day_at, first_plan, next_plan
from tests.support.runs import sample

SEARCH = Options("search", iterations=500, workers=1, time_limit=600)
MONDAY = datetime(2027, 3, 8)
STARTS = [MONDAY + timedelta(days=day, hours=hour) for day in range(5) for hour in (6, 11.5)][1:]
"""Each morning, and once in the middle of each day."""


def overruns(rng, day):
    """For three machines, the last step that they began, which is still running."""
    ticks, latest = tick_list(day, {}), {}
    for name, index in begun_steps(ticks):
        latest.setdefault(ticks[name].planned.operation(index).machine, (ticks[name], index))
    marks = {}
    for machine in rng.sample(sorted(latest), min(3, len(latest))):
        marks |= overrun(*latest[machine], rng.randint(10, 120))
    return marks


def what_happened(plan, now, marks):
    """The steps that were finished and the orders that left, worked out from the plan and the overruns."""
    running = {(n, stage.running.machine): stage for n, stage in marks.items()}
    first_undone = {}
    for op in sorted(plan.operations, key=lambda op: op.step, reverse=True):
        own = [other for other in plan.operations if other.machine == op.machine and other.start < now]
        is_overrun = (op.order, op.machine) in running and op == max(own, key=lambda o: o.start, default=None)
        if op.end > now or is_overrun:
            first_undone[op.order] = op.step
    steps = [(op.order, op.step) for op in plan.operations if op.step < first_undone.get(op.order, 1e9)]
    left = [name for trip in plan.trips if trip.departure < now for name in trip.orders]
    return steps, [name for name in left if name not in first_undone]


@pytest.mark.parametrize("seed", [1])
def test_no_order_is_lost_made_twice_or_planned_in_the_past(seed):
    rng, in_force = Random(seed), first_plan(sample("furniture-plant"), SEARCH)
    first = in_force.problem
    made, delivered, away, overran = Counter(), Counter(), {}, 0
    for start in [*STARTS, MONDAY + timedelta(days=14)]:
        clock, plan = in_force.problem.clock, in_force.result.plan
        day = day_at(in_force, clock.minutes(start))
        marks = overruns(rng, day) if start in STARTS else {}
        steps, left = what_happened(plan, day.now, marks)
        made.update(steps)
        delivered.update(left)
        overran += len(marks)
        away |= {(t.vehicle, t.unit): clock.moment(t.back) for t in plan.trips if {*t.orders} & {*left}}

        in_force = next_plan(day, rolled(day, tick_list(day, marks)), SEARCH, freeze=rng.choice((0, 120)))
        problem, plan = in_force.problem, in_force.result.plan
        assert problem.clock.start == start and not plan.unplanned
        assert min((*(op.start for op in plan.operations), *(t.departure for t in plan.trips), 0)) >= 0
        assert all(
            problem.clock.moment(t.departure) >= away.get((t.vehicle, t.unit), start) for t in plan.trips
        )
        assert made + Counter((op.order, op.step) for op in plan.operations) == Counter(
            (order.id, step.number) for order in first.orders for step in order.steps
        )
        assert delivered + Counter(name for t in plan.trips for name in t.orders) == Counter(
            list(first.order)
        )
        for name, stage in marks.items():
            (mode,) = problem.order[name].steps[0].modes
            assert problem.order[name].running and (mode.machine, mode.minutes) == stage.running
        for order in problem.orders:
            assert problem.clock.moment(order.due) == first.clock.moment(first.order[order.id].due)
    assert len(delivered) == 60 and overran > 15
    assert len(in_force.dataset.tables["orders"]) < 40
