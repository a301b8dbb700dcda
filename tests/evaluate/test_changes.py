from floor2door.evaluate import changes
from tests.support.drafts import plan, steps, trip
from tests.support.tiny import order, tiny

MADE = steps(A=[("M1", 0, 5)])
OLD = plan(MADE, trip("van", 5, 45, A=15, B=25, C=35), trip("van", 50, 80, D=60, E=70))


def described(new):
    problem = tiny(*(order(name) for name in "ABCDF"))
    return {change.order: (change.kind, change.describe(problem)) for change in changes(OLD, new)}


def test_a_plan_does_not_differ_from_itself():
    assert changes(OLD, OLD) == ()


def test_new_cancelled_and_left_out_orders_move_no_others():
    new = plan(MADE, trip("van", 5, 45, F=14, B=25, C=35), trip("van", 50, 70, D=60))
    assert described(new) == {
        "F": ("added", "New, on van 1"),
        "A": ("removed", "Left unplanned"),
        "E": ("removed", "Cancelled"),
    }


def test_moves_are_told_from_shifts_in_time():
    new = plan(steps(A=[("M2", 0, 5)]), trip("van", 5, 35, A=15, C=25), trip("van", 50, 90, D=60, E=70, B=80))
    assert described(new) == {
        "A": ("moved", "Step 1 from M1 to M2"),
        "B": ("moved", "On another trip of van 1; delivered 55 min later"),
        "C": ("retimed", "Delivered 10 min earlier"),
    }


def test_another_vehicle_and_another_place_on_the_trip():
    new = plan(MADE, trip("van", 5, 45, B=15, A=25, C=35), trip("van", 50, 80, 2, D=60, E=70))
    found = described(new)
    assert found["A"] == ("moved", "Now stop 2 of its trip; delivered 10 min later")
    assert found["D"] == ("moved", "From van 1 to van 2")
    assert "C" not in found
