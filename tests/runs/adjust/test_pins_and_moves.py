from dataclasses import replace

from floor2door.model import Pins, TripPin, Vehicle, VehiclePin
from floor2door.runs.adjust import movable, pins
from tests.support.plans import showcase
from tests.support.tiny import order, tiny

PROBLEM, PLAN, _ = showcase()


def test_what_began_before_a_replan_can_be_neither_moved_nor_pinned():
    assert movable.movable_orders(PROBLEM, PLAN) == movable.pinnable_orders(PROBLEM, PLAN) == ["A", "B", "C"]
    later = replace(PLAN, now=14)
    assert movable.movable_orders(PROBLEM, later) == movable.pinnable_orders(PROBLEM, later) == ["A", "B"]
    assert movable.open_trips(PROBLEM, later) == [0]
    assert [len(movable.open_steps(later, PROBLEM.order[name])) for name in "AB"] == [0, 1]


def test_one_idle_vehicle_of_each_row_is_offered():
    fleet = replace(PROBLEM, vehicles=(Vehicle("van", 9), Vehicle("truck", 1), Vehicle("sold", 0)))
    assert movable.available_units(fleet, PLAN) == [("van", 1), ("van", 2), ("van", 3), ("truck", 1)]
    assert [pin for pin in pins.vehicle_pins(fleet, PLAN) if pin.unit is None] == [VehiclePin("van")]


def test_a_plan_carries_over_only_to_data_with_one_of_its_orders():
    assert movable.can_carry_over(tiny(order("B"), order("Z")), PROBLEM)
    assert not movable.can_carry_over(tiny(order("Z")), PROBLEM)


def test_a_new_pin_replaces_those_that_contradict_it():
    pinned = replace(PROBLEM, pins=pins.with_vehicle_pin(PROBLEM, "A", VehiclePin("van", 2)))
    pinned = replace(PROBLEM, pins=pins.with_trip_pin(pinned, PLAN.trips[0]))
    assert pinned.pins == Pins(trips=(TripPin(("A", "B"), "van", 1),))
    assert pins.with_vehicle_pin(pinned, "B", VehiclePin("van")) == Pins(vehicles={"B": VehiclePin("van")})


def test_each_pin_can_be_removed_alone():
    machines, vehicles = {("A", 1): "M1"}, {"C": VehiclePin("van")}
    assert dict(pins.each_pin(replace(PROBLEM, pins=Pins(machines, vehicles)))) == {
        "Step 1 of A on M1": Pins(vehicles=vehicles),
        "C on any van": Pins(machines=machines),
    }
