"""From a plan that is known to the minute to the data for the next one."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from floor2door.evaluate import changes
from floor2door.model import InputError, Operation, Plan, Stop, Trip
from floor2door.runs.day import events
from floor2door.runs.day.day import counts_from_new_start
from floor2door.runs.day.planned import InForce, Running, Stage
from floor2door.runs.day.reports import progress_file, without_progress_file
from floor2door.runs.day.roll import request, rolled
from floor2door.runs.day.rush import RushOrder
from floor2door.runs.day.start import has_passed, proposed_start
from floor2door.runs.day.ticks import still_listed, tick_list
from floor2door.tables import check_dataset, load, read_dataset
from floor2door.tables.versions.merge import merge_export, read_export
from tests.support.days import RULES, day_at, first_plan, next_plan
from tests.support.drafts import by_hand
from tests.support.runs import dataset

HEADINGS = "order,site,product,family,due"
ROWS = {"A": "A,mill,desk,oak,100", "B": "B,mill,desk,ash,200", "C": "C,yard,desk,ash,1600"}
TABLES = {
    "orders": "\n".join([HEADINGS, *ROWS.values()]),
    "operations": "product,step,machine,minutes,wait_minutes\ndesk,1,saw,20,\ndesk,2,booth,10,30",
    "machines": "machine\nsaw\nbooth",
    "setups": "from_family,to_family,minutes,machine\noak,ash,5,saw\nash,oak,5,saw",
    "vehicles": "vehicle,count,max_trips\nvan,2,2",
    "travel": "minutes,plant,mill,yard\nplant,0,30,30\nmill,30,0,30\nyard,30,30,0",
    "settings": "setting,value\nstart,2027-03-08 06:00",
}
STEPS = {"A": (0, 20), "B": (25, 45), "C": (45, 65)}
PLAN = Plan(
    tuple(
        operation
        for name, (saw, booth) in STEPS.items()
        for operation in (
            Operation(name, 1, "saw", saw, saw + 20),
            Operation(name, 2, "booth", booth, booth + 10),
        )
    ),
    (Trip("van", 1, 90, 150, (Stop("A", 120), Stop("B", 120))), Trip("van", 2, 200, 260, (Stop("C", 230),))),
)
MADE, DELIVERED = Stage(2), Stage(2, closed="delivered")


def published(**tables):
    return with_plan(dataset(**TABLES | tables), PLAN)


def with_plan(data, plan):
    problem = load(data)
    result = by_hand(problem, plan)
    assert result.evaluation.valid, result.evaluation.violations
    return InForce(data, problem, result)


IN_FORCE = published()


def exported(in_force, *rows, headings=HEADINGS):
    files = {"next.csv": "\n".join([headings, *rows]).encode()}
    return merge_export(in_force.dataset, read_export(in_force.dataset, files)).dataset


def with_statuses(in_force, **words):
    return exported(
        in_force, *(f"{ROWS[n]},{word}" for n, word in words.items()), headings=f"{HEADINGS},status"
    )


def stages(day, marks=None):
    return {name: tick.stage for name, tick in tick_list(day, marks or {}).items()}


def roll(day, marks=None, *reported):
    data = rolled(day, tick_list(day, marks or {}), reported)
    warnings = (finding.message for finding in check_dataset(data).findings if finding.severity != "note")
    assert [text for text in warnings if "are due before" not in text and "on hold" not in text] == []
    return data


def test_as_planned_a_step_runs_on_and_a_wait_runs_out():
    day = day_at(IN_FORCE, 35)
    assert stages(day) == {"A": MADE, "B": Stage(0, Running("saw", 10)), "C": Stage()}
    problem = load(roll(day))
    assert (problem.order["A"].steps, problem.order["A"].release) == ((), 25)
    assert problem.order["B"].running and problem.order["B"].steps[0].modes[0].minutes == 10
    assert (problem.clock.start, problem.order["C"].due) == (datetime(2027, 3, 8, 6, 35), 1565)


def test_a_machine_stays_set_up_and_a_wait_goes_on_over_two_rolls():
    day = day_at(IN_FORCE, 22)
    assert load(roll(day)).machine["saw"].family == "oak"
    day = day_at(IN_FORCE, 70)
    problem = load(roll(day_at(next_plan(day, roll(day)), 10)))
    assert (problem.machine["saw"].family, problem.order["B"].release) == ("ash", 5)


def test_a_vehicle_that_is_out_is_not_free_and_its_trip_counts_for_that_day_only():
    day = day_at(published(vehicles="vehicle,count,trips_per_day\nvan,2,2"), 100)
    noon = with_plan(roll(day), Plan(trips=(Trip("van", 2, 100, 160, (Stop("C", 130),)),)))
    later = load(roll(day_at(noon, 0)))
    for problem in (noon.problem, later):
        first, second = (problem.vehicle["van"].as_unit(unit) for unit in (1, 2))
        assert (first.calendar.closed, first.earlier_departures) == (((0, 50),), (-10,))
        assert (second.calendar.closed, second.earlier_departures) == ((), ())
    tomorrow = roll(day_at(noon, 1440), {"C": MADE})
    assert "downtime" not in tomorrow.tables and not load(tomorrow).vehicle["van"].unit_departures


def test_a_trip_whose_orders_all_stayed_did_not_leave():
    problem = load(roll(day_at(IN_FORCE, 100), {"A": MADE, "B": MADE}))
    assert list(problem.order) == ["A", "B", "C"] and not problem.vehicle["van"].unit_calendars


def test_a_step_not_done_undoes_what_comes_after_and_a_later_tick_does_those_before():
    tick = tick_list(day_at(IN_FORCE, 100), {})["A"]
    assert [tick.ticked(index, False) for index in range(3)] == [Stage(0), Stage(1), MADE]
    assert [tick.ticked(index, True) for index in range(3)] == [Stage(1), MADE, DELIVERED]


def test_an_overrun_holds_up_what_was_to_follow_on_its_machine():
    day = day_at(IN_FORCE, 100)
    marks = events.overrun(tick_list(day, {})["B"], 0, 15)
    ticks = tick_list(day, marks)
    assert stages(day, marks) == {"A": DELIVERED, "B": Stage(0, Running("saw", 15)), "C": Stage()}
    assert ticks["C"].reason == "saw is still busy with B."
    assert stages(day, marks | {"C": MADE})["C"] == MADE
    with pytest.raises(InputError, match="saw can't be running both B and C"):
        roll(day, marks | {"C": Stage(0, Running("saw", 5))})


def test_a_failed_delivery_waits_for_its_vehicle_even_if_reported_a_plan_later():
    day = day_at(IN_FORCE, 125)
    assert load(roll(day, events.failed_delivery(day, "A", 125))).order["A"].release == 25
    day = day_at(next_plan(day, roll(day)), 1440)
    order = load(roll(day, events.failed_delivery(day, "A", 1500))).order["A"]
    assert (order.steps, order.release) == ((), 60)


def test_stoppages_and_a_rush_order_are_written_into_the_data():
    day = day_at(IN_FORCE, 35)
    reported = (
        events.Stoppage("van", 2, 35, 335),
        events.Stoppage("saw", None, 40, 50),
        events.holiday(day, date(2027, 3, 9), date(2027, 3, 9)),
        RushOrder("R", "C", "C", 1, 1, 300),
    )
    problem, closed = load(roll(day, None, *reported)), (1045, 2485)
    assert problem.machine["saw"].calendar.closed == ((5, 15), closed)
    assert [problem.vehicle["van"].as_unit(n).calendar.closed for n in (1, 2)] == [
        (closed,),
        ((0, 300), closed),
    ]
    assert (problem.order["R"].due, len(problem.order["R"].steps)) == (265, 2)


def test_the_export_outranks_the_plan_and_a_mark_outranks_the_export():
    day = day_at(IN_FORCE, 100, with_statuses(IN_FORCE, A="Packed", B="Not started", C="Shipped"))
    assert stages(day) == {"A": MADE, "B": Stage(), "C": DELIVERED}
    problem = load(roll(day, {"A": Stage(1), "C": MADE}))
    assert [len(problem.order[name].steps) for name in "ABC"] == [1, 2, 0]


def test_yesterdays_statuses_and_progress_are_no_news():
    day = day_at(IN_FORCE, 35, with_statuses(IN_FORCE, A="Packed", B="Not started", C="Not started"))
    assert set(stages(day_at(next_plan(day, roll(day)), 5000)).values()) == {DELIVERED}


def test_an_export_that_calls_every_order_open_says_nothing_about_production():
    day = day_at(IN_FORCE, 100, with_statuses(IN_FORCE, A="Open", B="Shipped", C="Open"))
    assert stages(day) == {"A": MADE, "B": DELIVERED, "C": MADE}


def test_a_held_order_keeps_its_done_steps():
    data = with_statuses(IN_FORCE, A="Shipped", B="Shipped", C="held")
    day = day_at(IN_FORCE, 66, data)
    held = next_plan(day, roll(day))
    assert held.problem.closed["C"] == "held"
    assert stages(day_at(held, 1440, with_statuses(held, C="")))["C"] == Stage(1)


def test_a_progress_file_outranks_the_plan_for_the_orders_that_it_names():
    file = read_dataset({"progress.csv": b"order,step,status,remaining_minutes\nA,2,running,7\nB,,open,"})
    day = day_at(IN_FORCE, 100, IN_FORCE.dataset.updated_by(file))
    assert stages(day) == {"A": Stage(1, Running("booth", 7)), "B": Stage(), "C": Stage(1)}


def test_a_file_of_finished_steps_brings_no_order_back_that_has_left():
    file = read_dataset({"progress.csv": b"order,step,status\nA,2,done\nB,1,done\nZ,1,done"})
    data = exported(IN_FORCE, ROWS["A"], ROWS["C"]).updated_by(file)
    day = day_at(IN_FORCE, 130, data)
    assert stages(day) == {"A": DELIVERED, "B": DELIVERED, "C": MADE}
    assert len(day.doubts) == 1 and '"Z"' in day.doubts[0].message
    assert progress_file(IN_FORCE.dataset, data).file == "progress.csv"
    assert progress_file(IN_FORCE.dataset, without_progress_file(IN_FORCE.dataset, data)) is None


def test_a_status_that_would_have_work_done_twice_is_pointed_out():
    def guesses(now, **words):
        ticks = tick_list(day_at(IN_FORCE, now, with_statuses(IN_FORCE, **words)), {})
        return [name for name, tick in ticks.items() if tick.is_guess and tick.is_touched]

    assert guesses(35, A="Packed", B="Not started", C="Not started") == ["B"]
    assert guesses(35, A="Packed", B="WIP", C="WIP") == ["C"]


def test_a_start_that_has_passed_is_noticed_unless_the_plan_is_an_exercise():
    presents = (datetime(2027, 3, 8, 7), datetime(2027, 3, 9, 7), datetime(2028, 3, 9, 7))
    assert [has_passed(IN_FORCE.problem, PLAN, 30, present) for present in presents] == [False, True, False]


def test_a_missing_order_is_delivered_or_cancelled_as_the_plan_says_until_corrected():
    day = day_at(IN_FORCE, 130, exported(IN_FORCE, ROWS["B"]))
    assert load(roll(day)).closed == {"A": "delivered", "B": "delivered", "C": "cancelled"}
    assert still_listed(day, tick_list(day, {})) == ["B"]
    ticks = tick_list(day, {})
    after = next_plan(
        day, roll(day, {"A": ticks["A"].closed_as(None), "C": ticks["C"].closed_as("delivered")})
    )
    assert (list(after.problem.order), after.problem.order["A"].due) == (["A"], -30)
    found = changes(replace(PLAN, clock=day.clock), replace(after.result.plan, clock=after.problem.clock))
    assert {each.describe(after.problem) for each in found if each.kind == "removed"} == {"Delivered"}


def test_an_order_that_was_taken_as_cancelled_and_comes_back_is_pointed_out():
    day = day_at(IN_FORCE, 0, exported(IN_FORCE, ROWS["A"], ROWS["B"]))
    without = next_plan(day, roll(day))
    ticks = tick_list(day_at(without, 10, exported(without, *ROWS.values(), "D,yard,desk,ash,900")), {})
    assert [name for name, tick in ticks.items() if tick.is_guess] == ["C"]


def test_finished_orders_are_forgotten_a_day_later_and_never_made_again():
    day = day_at(IN_FORCE, 130)
    noon = next_plan(day, roll(day))
    day = day_at(noon, 1440)
    tomorrow = next_plan(day, roll(day, {"C": MADE}))
    assert tomorrow.dataset.tables["orders"].texts("order") == ("C",)
    lagging = exported(tomorrow, *ROWS.values(), "D,yard,desk,oak,500")
    assert list(load(roll(day_at(tomorrow, 1440, lagging, from_now=True))).order) == ["D"]


def test_pins_on_finished_work_go_and_the_others_stay():
    pins = (
        "order,step,machine,vehicle,unit,trip\nA,1,saw,,,\nA,,,van,1,t\nB,,,van,1,t\nC,2,booth,,,\nC,,,van,2,"
    )
    in_force = published(pins=pins)
    left = load(roll(day_at(in_force, 100), {"C": Stage(1)})).pins
    assert (left.machines, list(left.vehicles), left.trips) == ({("C", 2): "booth"}, ["C"], ())


def test_a_site_keeps_the_coordinates_of_an_order_that_is_delivered():
    orders = "order,site,x,y,due\nA,mill,30,0,40\nB,mill,,,5000"
    in_force = first_plan(
        dataset(orders=orders, travel="", machines="", sites="site,role,x,y\nworks,plant,0,0")
    )
    problem = load(roll(day_at(in_force, 100), {"B": Stage()}))
    assert (list(problem.order), problem.sites[problem.site_index["mill"]].x) == (["B"], 30)


def test_a_line_keeps_its_progress_when_its_order_loses_another():
    routing = TABLES["operations"] + "\nshelf,1,saw,20,\nshelf,2,booth,10,"
    in_force = first_plan(
        dataset(
            **TABLES | {"orders": f"{HEADINGS}\n{ROWS['A']}\nA,mill,shelf,oak,100", "operations": routing}
        )
    )
    day = day_at(in_force, min(trip.departure for trip in in_force.result.plan.trips) + 1)
    assert stages(day, {"A/1": MADE}) == {"A/1": MADE, "A/2": MADE}
    day = day_at(in_force, day.now, exported(in_force, "A,mill,shelf,oak,100"))
    assert (stages(day), day.missing) == ({"A/1": DELIVERED, "A/2": DELIVERED}, {"A/2"})


@pytest.mark.parametrize(
    "settings", [TABLES["settings"], "", "setting,value\nstart,2027-03-27 06:00\ntimezone,Europe/Berlin"]
)
def test_every_time_keeps_its_meaning(settings):
    in_force = first_plan(
        dataset(
            orders="order,window,release,processing_minutes\nA,22:00-04:00,,10\nB,,3000,10",
            vehicles="vehicle,count,available_from,available_until\nvan,2,2000,90000",
            downtime="machine,from,to\nsaw,4000,4100",
            shifts="resource,days,from,to\nsaw,Mon-Sat,08:00,16:00",
            settings=settings,
        )
    )

    def times(problem, now):
        van, saw = problem.vehicles[0], problem.machines[0]
        closed = [end for span in saw.calendar.closed for end in span if 2000 < end + now < 20000]
        own = [problem.order["A"].earliest, problem.order["A"].due, problem.order["B"].release]
        return [time + now for time in (*own, van.available_from, van.available_until, *closed)]

    day = day_at(in_force, 1000)
    second = next_plan(day, roll(day))
    third = load(roll(day_at(second, 700)))
    assert times(in_force.problem, 0) == times(second.problem, 1000) == times(third, 1700)


def test_a_new_exports_minutes_count_from_the_start_that_its_old_orders_suggest():
    same, shifted = (
        exported(IN_FORCE, f"C,yard,desk,ash,{due}", "D,mill,desk,oak,500") for due in (1600, 160)
    )
    assert [counts_from_new_start(IN_FORCE, data) for data in (same, shifted, IN_FORCE.dataset)] == [
        False,
        True,
        None,
    ]
    problem = load(roll(day_at(IN_FORCE, 1440, shifted, from_now=True), {"C": MADE}))
    assert (problem.order["C"].due, problem.order["D"].due) == (160, 500)


def test_booked_departures_move_with_the_start():
    day = day_at(published(settings=TABLES["settings"] + "\nscenario,contract\ndepartures,90;200"), 100)
    data = roll(day)
    asked = request(day, data, load(data), day.whole.scenario, RULES)
    assert asked.scenario.departures == load(data).scenario.departures == (100,)


def test_the_start_cannot_go_back():
    with pytest.raises(InputError, match="can't be before"):
        day_at(IN_FORCE, -1)


@pytest.mark.parametrize(
    ("present", "expected"),
    [
        (datetime(2027, 3, 8, 9, 50), datetime(2027, 3, 8, 10)),
        (datetime(2027, 3, 12, 17), datetime(2027, 3, 15, 6)),
        (datetime(2027, 3, 5, 16), datetime(2027, 3, 8, 6)),
        (datetime(2026, 1, 1), datetime(2027, 3, 9, 6)),
        (datetime(2028, 1, 1), datetime(2027, 3, 9, 6)),
    ],
)
def test_the_start_that_is_proposed(present, expected):
    problem = published(shifts="days,from,to\nMon-Fri,06:00,14:00").problem
    assert problem.clock.moment(proposed_start(problem, PLAN, None, present).now) == expected
