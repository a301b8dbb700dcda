from dataclasses import replace

import pytest

from floor2door.evaluate import evaluate, explain
from floor2door.model import Machine, Scenario, Vehicle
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
    )
    made = steps(A=[("M1", 0, 10)], B=[("M1", 12, 25)], C=[("M2", 0, 40)])
    written = plan(made, trip("van", 48, 88, A=58, B=68, C=78))
    assert causes(problem, written, "B") == {
        "Impossible even alone": 3,
        "Waiting for its release": 4,
        "Queue at M1": 6,
        "Changeover at M1": 2,
        "Closed hours of M1": 7,
        "Made on the slower M1": 1,
        "Waiting for order C on its trip": 15,
        "A planned wait": 8,
        "Earlier stops of van 1": 10,
    }
    bottleneck = explain(problem, written).bottleneck
    assert (bottleneck.kind, bottleneck.name, bottleneck.minutes) == ("machine", "M1", 15)


def test_spare_time_is_shared_among_the_delays():
    # B waits 20 minutes for the van and 10 for its shift, and had 15 to spare.
    van = Vehicle("van", max_trips=2, calendar=closed((25, 30)))
    problem = tiny(order("A"), order("B", due=25), vehicles=[van])
    written = plan((), trip("van", 0, 20, A=10), trip("van", 30, 50, B=40))
    assert causes(problem, written, "B") == {"Waiting for van": 10, "Closed hours of van": 5}
    assert explain(problem, written).bottleneck.kind == "vehicle"


def test_an_order_is_not_impossible_alone_if_a_way_round_is_quick_enough():
    problem = tiny(order("A"), order("B", due=5), legs={("plant", "A"): 2, ("A", "B"): 2})
    written = plan((), trip("van", 0, 14, B=10, A=12))
    assert causes(problem, written, "B") == {"Slower vehicle or longer road": 5}


def test_a_wait_for_another_order_counts_against_the_machine_that_held_it_up():
    problem = tiny(order("A", 30), order("B", 5), order("C", due=10))
    written = plan(steps(A=[("M1", 0, 30)], B=[("M1", 30, 35)]), trip("van", 35, 75, C=45, A=55, B=65))
    bottleneck = explain(problem, written).bottleneck
    assert (bottleneck.name, bottleneck.minutes, bottleneck.orders) == ("M1", 30, ("C",))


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
