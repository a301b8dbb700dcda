import random
from dataclasses import replace

from floor2door.evaluate import evaluate
from floor2door.model import Pins, Scenario, TripPin, Unplanned, Vehicle, VehiclePin
from floor2door.solve.reduce import reduce
from tests.support.drafts import by_rules, plan, random_days, trip
from tests.support.tiny import order, tiny


def test_without_pins_nothing_changes():
    problem = tiny(order("A", 1))
    assert reduce(problem, Scenario()).problem is problem


def test_a_pinned_unit_gets_a_row_of_its_own_and_the_others_keep_their_numbers():
    fleet = [Vehicle("van", 3), Vehicle("van 2")]
    problem = tiny(*map(order, "ABCD"), vehicles=fleet, pins=Pins(vehicles={"B": VehiclePin("van", 2)}))
    reduction = reduce(problem, Scenario(), [Unplanned("D", "Too far")])
    assert [(v.id, v.count) for v in reduction.problem.vehicles] == [("van", 2), ("van 2", 1), ("van 2'", 1)]
    assert reduction.problem.pins.vehicles == {"B": VehiclePin("van 2'")} and reduction.exact
    trips = [trip("van", 0, 20, unit, **{name: 10}) for unit, name in enumerate("ABC", 1)]
    inner = reduction.project(plan((), *trips, trip("van 2", 0, 20, D=10)))
    assert [(each.vehicle, each.unit) for each in inner.trips] == [("van", 1), ("van 2'", 1), ("van", 2)]
    assert reduction.restore(inner) == plan((), *trips, unplanned=(Unplanned("D", "Too far"),))


def test_narrowing_an_open_pin_is_owned_up_to():
    pins = Pins(vehicles={"A": VehiclePin("van", 1), "B": VehiclePin("van")})
    assert not reduce(tiny(order("A"), order("B"), vehicles=[Vehicle("van", 2)], pins=pins), Scenario()).exact
    assert reduce(tiny(order("A"), order("B"), vehicles=[Vehicle("van", 1)], pins=pins), Scenario()).exact


def test_plans_keep_their_validity_and_figures_both_ways():
    for seed, problem, scenario, found in random_days(range(50), pins=False):
        rng = random.Random(seed)
        first, last = found.trips[0], found.trips[-1]
        pins = Pins(
            {(op.order, op.step): op.machine for op in found.operations if rng.random() < 0.5},
            {first.orders[0]: VehiclePin(first.vehicle, rng.choice((first.unit, None)))},
            (TripPin(last.orders, last.vehicle, rng.choice((last.unit, None))),),
        )
        problem = replace(problem, pins=pins)
        reduction = reduce(problem, scenario, start=found)
        inner = evaluate(reduction.problem, reduction.project(found), scenario)
        assert inner.valid and inner.objectives == evaluate(problem, found, scenario).objectives, seed
        other = by_rules(reduction.problem, scenario, reduction.project(found)).plan
        assert evaluate(problem, reduction.restore(other), scenario).violations == (), seed
