from dataclasses import replace
from datetime import datetime

import pytest

from floor2door.evaluate import Bottleneck, evaluate, explain
from floor2door.model import Clock, Machine, Pins, Scenario, Vehicle
from floor2door.views.lateness import findings
from tests.support.drafts import plan, random_days, steps, trip
from tests.support.tiny import closed, order, tiny


def causes(problem, written, name, scenario=None):
    assert evaluate(problem, written, scenario).violations == ()
    return {
        part.text: pytest.approx(part.minutes)
        for part in explain(problem, written, scenario).orders[name].parts
    }


def test_every_delay_is_named():
    # Alone, B needs 5 minutes on M2 and 10 on the road, and is due after 12.
    problem = tiny(
        order("A", 10, family="x"),
        order("B", {"M1": 6, "M2": 5}, family="y", release=4, due=12),
        order("C", {"M2": 40}),
        machines=[Machine("M1", calendar=closed((14, 21)), setups={("x", "y"): 2})],
        vehicles=[Vehicle("van", available_from=40)],
    )
    made = steps(A=[("M1", 0, 10)], B=[("M1", 12, 25)], C=[("M2", 0, 40)])
    written = plan(made, trip("van", 48, 88, A=58, B=68, C=78))
    assert causes(problem, written, "B") == {
        "Impossible even alone": 3,
        "Waiting for its release": 4,
        "Queue at M1": 6,
        "Changeover at M1": 2,
        "Closed hours or downtime of M1": 7,
        "Made on the slower M1": 1,
        "Waiting for order C on its trip": 15,
        "A planned wait": 8,
        "Earlier stops of van": 10,
    }
    bottleneck = explain(problem, written).bottleneck
    assert (bottleneck.kind, bottleneck.name, bottleneck.minutes) == ("machine", "M1", 15)


def test_spare_time_is_shared_among_the_delays():
    # B waits 20 minutes for the van and 10 for its shift, and had 15 to spare.
    van = Vehicle("van", max_trips=2, calendar=closed((25, 30)))
    problem = tiny(order("A"), order("B", due=25), vehicles=[van])
    written = plan((), trip("van", 0, 20, A=10), trip("van", 30, 50, B=40))
    assert causes(problem, written, "B") == {"Waiting for van": 10, "Closed hours or downtime of van": 5}
    assert explain(problem, written).bottleneck.kind == "vehicle"


def test_an_order_is_not_impossible_alone_if_a_way_round_is_quick_enough():
    problem = tiny(order("A"), order("B", due=5), legs={("plant", "A"): 2, ("A", "B"): 2})
    written = plan((), trip("van", 0, 14, B=10, A=12))
    assert causes(problem, written, "B") == {"Slower vehicle or longer road": 5}


def test_a_wait_for_another_order_counts_against_the_machine_that_held_it_up():
    van = Vehicle("van", available_from=35)
    problem = tiny(order("A", 30), order("B", 5), order("C", due=10), vehicles=[van])
    written = plan(steps(A=[("M1", 0, 30)], B=[("M1", 30, 35)]), trip("van", 35, 75, C=45, A=55, B=65))
    bottleneck = explain(problem, written).bottleneck
    assert (bottleneck.name, bottleneck.minutes, bottleneck.orders) == ("M1", 30, ("C",))


def waiting_for_one_trip(van, *more):
    """A, B and C are made by 10, 20 and 100, and all leave at 100. B is due at 40, and arrives at 110."""
    orders = order("A", 10), order("B", 10, due=40), order("C", 80)
    made = steps(A=[("M1", 0, 10)], B=[("M1", 10, 20)], C=[("M1", 20, 100)])
    return tiny(*orders, vehicles=[van, *more]), plan(made, trip("van", 100, 140, B=110, A=120, C=130))


@pytest.mark.parametrize(("earlier", "limits"), [((-60,), {"van": "trips_per_day"}), ((-600, -500), {})])
def test_trips_before_the_start_count_towards_the_limit_of_that_day_alone(earlier, limits):
    van = Vehicle("van", max_trips=9, trips_per_day=2, earlier_departures=earlier)
    problem, written = waiting_for_one_trip(van)
    assert explain(replace(problem, clock=Clock(datetime(2027, 3, 8, 6))), written).limits == limits


@pytest.mark.parametrize(
    ("van", "text", "reason", "sentence"),
    [
        (Vehicle("van"), "no more trips in this plan", "max_trips", "van may make 1 trip in the whole plan"),
        (
            Vehicle("van", max_trips=9, trips_per_day=1),
            "no more trips that day",
            "trips_per_day",
            "1 trip a day",
        ),
    ],
)
def test_a_limit_on_trips_is_blamed_and_not_the_machine(van, text, reason, sentence):
    problem, written = waiting_for_one_trip(van)
    assert causes(problem, written, "B") == {f"van stood idle, but may make {text}": 70}
    explanation = explain(problem, written)
    assert (
        explanation.holdups
        == (explanation.bottleneck,)
        == (Bottleneck("vehicle", "van", 70, ("B",), reason),)
    )
    (said,) = findings(problem, Scenario(), explanation)
    assert sentence in said and "M1" not in said


def test_a_vehicle_with_a_trip_left_is_a_choice_and_no_bottleneck():
    problem, written = waiting_for_one_trip(Vehicle("van"), Vehicle("truck", available_from=50))
    assert causes(problem, written, "B") == {
        "Not taken by truck, which stood idle": 50,
        "van stood idle, but may make no more trips in this plan": 20,
    }
    assert explain(problem, written).bottleneck is None


@pytest.mark.parametrize(
    "truck",
    [
        Vehicle("truck", capacity=0.5),
        Vehicle("truck", max_trip_minutes=19),
        Vehicle("truck", available_until=39),
        Vehicle("truck", calendar=closed((39, 500))),
        Vehicle("truck", count=0),
        Vehicle("truck", unit_calendars=((1, closed((0, 500))),)),
    ],
)
def test_a_vehicle_that_could_not_have_gone_is_not_called_idle(truck):
    problem, written = waiting_for_one_trip(Vehicle("van", available_from=100), truck)
    assert [(each.name, each.reason) for each in explain(problem, written).holdups] == [("M1", "busy")]


def queue_at_the_cheap_machine(busy_from=None, **fields):
    either = {"M1": 30, "M2": 30}
    orders = [order("A", either, collect=True), order("B", either, collect=True, due=35, family="x")]
    made = steps(A=[("M1", 0, 30)], B=[("M1", 30, 60)])
    if busy_from is not None:
        orders.append(order("C", {"M2": 50}, collect=True, family="y"))
        made += steps(C=[("M2", busy_from, busy_from + 50)])
    return tiny(*orders, machines=[Machine("M2", 9, setups={("x", "y"): 5})], **fields), plan(made)


def test_a_cheap_machine_is_not_blamed_while_a_dearer_one_stands_idle():
    problem, written = queue_at_the_cheap_machine()
    scenario = Scenario("tradeoff")
    assert causes(problem, written, "B", scenario) == {"Not made on M2, which stood idle": 25}
    explanation = explain(problem, written, scenario)
    assert explanation.bottleneck is None
    goal, idle = findings(problem, scenario, explanation)
    assert "saves cost" in goal and "machine M2 stands idle" in idle and "M1" not in idle


def test_a_machine_is_idle_only_if_the_step_and_its_changeover_fit():
    assert causes(*queue_at_the_cheap_machine(35), "B") == {"Not made on M2, which stood idle": 25}
    assert causes(*queue_at_the_cheap_machine(34), "B") == {"Queue at M1": 25}
    assert causes(*queue_at_the_cheap_machine(pins=Pins({("B", 1): "M1"})), "B") == {"Queue at M1": 25}


@pytest.mark.parametrize(
    ("waiting", "until", "expected"),
    [
        ("none", 99, {"No waiting is allowed": 20}),
        ("dock", 99, {"It could wait, but this plan doesn't": 4, "Waiting would make order A late": 16}),
        ("anywhere", 99, {"It could wait, but this plan doesn't": 20}),
        ("anywhere", 35, {"It could wait, but this plan doesn't": 5, "The hours or longest trip of van": 15}),
    ],
)
def test_why_an_order_is_early(waiting, until, expected):
    problem = tiny(
        order("A", due=14), order("B", earliest=40), vehicles=[Vehicle("van", available_until=until)]
    )
    assert (
        causes(problem, plan((), trip("van", 0, 30, A=10, B=20)), "B", Scenario(waiting=waiting)) == expected
    )


def test_the_parts_add_up_for_every_late_and_early_order():
    seen = set()
    for seed, problem, scenario, found in random_days(range(150)):
        found = replace(found, now=15) if seed % 5 == 0 else found
        deliveries = evaluate(problem, found, scenario).deliveries
        explanation = explain(problem, found, scenario)
        missed = {
            name: d.tardiness + d.earliness for name, d in deliveries.items() if d.tardiness + d.earliness
        }
        assert explanation.orders.keys() == missed.keys()
        for name, reasons in explanation.orders.items():
            assert sum(part.minutes for part in reasons.parts) == pytest.approx(missed[name], abs=1e-9)
            assert all(part.minutes > 0 for part in reasons.parts)
            seen |= {part.cause for part in reasons.parts}
        if explanation.bottleneck:
            assert explanation.bottleneck.minutes <= sum(d.tardiness for d in deliveries.values()) + 1e-6
    assert len(seen) >= 15
