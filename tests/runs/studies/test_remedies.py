from dataclasses import replace

import pytest

from floor2door import Options, Scenario, evaluate, explain, load, replan, solve
from floor2door.runs.studies.batch import run_batch
from floor2door.runs.studies.remedies import likely_remedies
from floor2door.runs.studies.remedy_trials import LONGER, PUNCTUAL, RemedyTrials
from floor2door.views.lateness import findings
from tests.support.drafts import by_hand, plan, steps, trip
from tests.support.runs import dataset

SEARCH = Options("search", iterations=2000, workers=1)
ONE_TRIP = {
    "orders": "order,site,processing_minutes,due\nA,east,10,30\nB,east,100,200\n",
    "vehicles": "vehicle,count,max_trips,fixed_cost,cost_per_minute\nvan,1,1,100,1\n",
    "travel": "minutes,plant,east\nplant,0,10\neast,10,0\n",
}
"""A is made by 10, but must wait until 110 for the van's only trip."""
ONE_SAW = {
    "orders": "order,processing_minutes,due,collect\nA,60,60,yes\nB,60,60,yes\n",
    "vehicles": "",
    "travel": "",
}


def measured(data, old=None, scenario=None, stop=lambda: False):
    problem = load(data)
    old = old or solve(problem, scenario, SEARCH)
    remedies = likely_remedies(data, problem, explain(problem, old.plan, old.scenario))
    trials = RemedyTrials(data, old, remedies, SEARCH)
    rows = trials.ranked(run_batch(trials.request(), 1, on_progress=lambda _: None, stop=stop))
    for row in (row for row in rows if row.figures):
        assert evaluate(load(row.dataset), row.result.plan, row.result.scenario).valid
    return rows


def gains(rows):
    return [(row.label, row.gain) for row in rows]


def test_another_trip_comes_ahead_of_another_van_which_gains_as_much_for_more():
    rows = measured(dataset(**ONE_TRIP))
    assert gains(rows) == [("2 trips in all for each van", 90), ("One more van (2 in all)", 90), (LONGER, 0)]
    assert [row.result.kpis.total_cost - row.control.kpis.total_cost for row in rows] == [20, 120, 0]


def test_a_limit_that_hides_behind_a_queue_is_named_and_tried():
    data = dataset(**ONE_TRIP)
    problem, made = load(data), steps(B=[("saw", 0, 100)], A=[("saw", 100, 110)])
    written = plan(made, trip("van", 110, 130, A=120, B=120))
    old = by_hand(problem, written)
    said = findings(problem, old.scenario, explain(problem, written))
    assert "machine saw" in said[0] and "van (1 trip in the whole plan)" in said[1]
    assert "bottleneck" not in said[0]
    assert gains(measured(data, old))[:2] == [
        ("2 trips in all for each van", 90),
        ("One more machine like saw", 10),
    ]


@pytest.mark.parametrize("machines", ["machine\nsaw\n", ""])
def test_another_machine_cures_a_queue(machines):
    name = "saw" if machines else "M1"
    rows = measured(dataset(**ONE_SAW, machines=machines))
    assert gains(rows) == [(f"One more machine like {name}", 60), (LONGER, 0)]


def test_longer_hours_that_gain_nothing_are_shown_as_such():
    shifts = {
        "shifts": "resource,from,to\nsaw,00:00,08:00\n",
        "settings": "setting,value\nstart,2027-03-08\n",
    }
    assert dict(gains(measured(dataset(**ONE_SAW, **shifts)))) == {
        "One more machine like saw": 60,
        "2 h more a day for saw": 0,
        LONGER: 0,
    }


def test_an_earlier_release_is_tried():
    orders = "order,processing_minutes,release,due,collect\nA,60,100,130,yes\n"
    rows = measured(dataset(**ONE_SAW | {"orders": orders}))
    assert gains(rows)[0] == ("Release 1 order up to 60 min earlier (A)", 30)


def test_lateness_that_saves_cost_is_cured_by_planning_for_punctuality():
    rows = measured(dataset(), scenario=Scenario("tradeoff"))
    assert (
        gains(rows)[0] == (PUNCTUAL, rows[0].control.kpis.tardiness) and rows[0].result.kpis.total_cost == 200
    )
    assert [row.gain for row in rows[1:]] == [0] * (len(rows) - 1)


def test_what_a_longer_search_finds_is_not_credited_to_a_remedy():
    orders = "order,processing_minutes,due,collect\nA,60,70,yes\nB,10,10,yes\n"
    data = dataset(**ONE_SAW | {"orders": orders})
    problem = load(data)
    poor = solve(
        replace(problem, orders=(replace(problem.orders[0], due=1), replace(problem.orders[1], due=99))),
        options=SEARCH,
    )
    poor = replace(poor, status="feasible", evaluation=evaluate(problem, poor.plan))
    assert gains(measured(data, poor)) == [(LONGER, 60), ("One more machine like saw", 0)]


def test_a_remedy_cannot_change_what_has_happened():
    data = dataset(**ONE_SAW)
    problem = load(data)
    old = replan(problem, solve(problem, options=SEARCH).plan, 20, options=SEARCH)
    assert gains(measured(data, old))[0] == ("One more machine like saw", 40)


def test_a_remedy_that_was_stopped_is_not_said_to_gain_nothing():
    rows = measured(dataset(**ONE_TRIP), stop=lambda: True)
    assert len(rows) == 3 and not any(row.is_tried or row.figures for row in rows)


def test_a_daily_limit_gets_another_trip_a_day():
    data = dataset(**ONE_TRIP | {"vehicles": "vehicle,trips_per_day,fixed_cost\nvan,1,100\n"})
    assert gains(measured(data))[0] == ("2 trips a day for each van", 90)


ONE_ORDER = ONE_TRIP | {
    "orders": "order,site,processing_minutes,due\nA,east,10,30\n",
    "settings": "setting,value\nstart,2027-03-08 08:00\n",
}
"""A could arrive at 20."""


@pytest.mark.parametrize(
    "tables, closed, remedy",
    [
        ({"downtime": "machine,from,to\nsaw,0,100\n"}, "machine saw", ("No downtime for saw", 90)),
        (
            {
                "machines": "machine,group\nsaw,cutting\n",
                "downtime": "machine,from,to\ncutting,0,100\nall,0,60\n",
            },
            "machine saw",
            ("No downtime for cutting and all", 90),
        ),
        ({"downtime": "machine,from,to\nvan,0,100\n"}, "vehicle van", ("No downtime for van", 80)),
        ({"downtime": "machine,from,to\n,0,100\n"}, "machine saw", ("No closing of the whole plant", 90)),
        (
            {"shifts": "resource,from,to\nsaw,09:00,12:00\nsaw,13:00,17:00\n"},
            "machine saw",
            ("Start 2 h", 50),
        ),
        ({"vehicles": "vehicle,available_from\nvan,100\n"}, "vehicle van", ("Start 2 h", 80)),
        (
            {"vehicles": "vehicle,available_from,available_until\nvan,09:00,17:00\n"},
            "vehicle van",
            ("Start 2 h", 40),
        ),
    ],
)
def test_what_is_closed_is_no_bottleneck_and_is_opened_rather_than_doubled(tables, closed, remedy):
    data = dataset(**ONE_ORDER | tables)
    problem = load(data)
    old = solve(problem, options=SEARCH)
    said = findings(problem, old.scenario, explain(problem, old.plan))[0]
    assert f"{closed} is off shift or down" in said
    rows = measured(data, old)
    assert rows[0].label.startswith(remedy[0]) and rows[0].gain == remedy[1]
    assert not any(row.label.startswith("One more") for row in rows)


def test_a_van_that_made_a_trip_before_the_start_has_no_downtime():
    data = dataset(
        carry_over="resource,unit,departure\nvan,2,2027-03-08 06:00\n",
        downtime="machine,unit,from,to\nvan,1,0,600\n",
        settings=ONE_ORDER["settings"],
    )
    problem = load(data)
    old = solve(problem, options=SEARCH)
    assert "downtime of van 1**" in findings(problem, old.scenario, explain(problem, old.plan))[-1]


def test_a_van_off_the_road_is_named_though_orders_wait_for_the_other():
    data = dataset(downtime="machine,unit,from,to\nvan,1,0,600\n")
    problem = load(data)
    old = solve(problem, options=SEARCH)
    assert "downtime of van 1" in findings(problem, old.scenario, explain(problem, old.plan))[-1]
    assert dict(gains(measured(data, old)))["No downtime for van"] == old.kpis.tardiness > 0


@pytest.mark.parametrize(
    "tables, part, sentence",
    [
        ({"opening_hours": "from,to\n10:00,17:00\n"}, ("opening-hours", 90), "wait for customers to open"),
        (
            {
                "orders": "order,site,due\nA,east,30\n",
                "operations": "order,step,machine,minutes,wait_minutes\nA,1,saw,10,60\n",
            },
            ("resting", 50),
            "the waits after their steps",
        ),
    ],
)
def test_a_cause_that_no_machine_or_vehicle_bears_is_named(tables, part, sentence):
    problem = load(dataset(**ONE_ORDER | tables))
    explanation = explain(problem, solve(problem, options=SEARCH).plan)
    assert [(each.cause, each.minutes) for each in explanation.orders["A"].parts] == [part]
    assert sentence in findings(problem, Scenario(), explanation)[0]
