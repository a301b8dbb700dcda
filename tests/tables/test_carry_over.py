"""Work before the start: a machine's family, a vehicle's trips that day, and goods on their way back."""

import pytest

from floor2door.evaluate import evaluate
from floor2door.model import Operation, Plan, Stop, Trip
from floor2door.tables import check_dataset, load
from tests.support.runs import dataset


def data(**tables):
    usual = {
        "orders": "order,x,y,family,processing_minutes\nA,10,0,oak,10",
        "sites": "site,role,x,y\nworks,plant,0,0",
        "machines": "machine\nsaw",
        "setups": "from_family,to_family,minutes\nash,oak,20",
        "vehicles": "vehicle,count,trips_per_day,cost_per_day\nvan,2,1,50",
        "settings": "setting,value\nstart,2027-03-08 12:00\nspeed_kmh,60",
        "travel": "",
        "operations": "",
    }
    return dataset(**usual | tables)


def judged(problem, start=20, unit=1):
    trip = Trip("van", unit, 30, 50, (Stop("A", 40),))
    return evaluate(problem, Plan((Operation("A", 1, "saw", start, start + 10),), (trip,)), problem.scenario)


def test_the_first_changeover_starts_from_the_machines_family():
    problem = load(data(carry_over="resource,family\nsaw,ash"))
    assert judged(problem).valid
    assert [violation.rule for violation in judged(problem, start=0).violations] == ["changeover"]


def test_an_earlier_trip_counts_for_its_own_vehicle_and_day():
    problem = load(data(carry_over="resource,unit,departure\nvan,2,08:00\nvan,1,2027-03-07 08:00"))
    first, second = judged(problem, unit=1), judged(problem, unit=2)
    assert (first.valid, first.kpis.delivery_cost) == (True, 50)
    assert ([violation.rule for violation in second.violations], second.kpis.delivery_cost) == (
        ["max-trips"],
        0,
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("van,1,14:00", "leaves after the plan's start"),
        ("van,,08:00", "made this trip?"),
        ("van,3,08:00", "no unit 3"),
        ("lorry,1,08:00", "The row was ignored"),
    ],
)
def test_a_row_that_makes_no_sense_is_reported(row, message):
    findings = check_dataset(data(carry_over=f"resource,unit,departure\n{row}")).findings
    assert any(message in each.message and each.row == 2 for each in findings)


@pytest.mark.parametrize("minutes", [10, 0])
def test_a_finished_order_can_be_held_back_from_loading(minutes):
    orders = f"order,x,y,processing_minutes\nA,10,0,{minutes}"
    order = load(data(orders=orders, progress="order,status,remaining_minutes\nA,done,90")).order["A"]
    assert (order.steps, order.release) == ((), 90)
