"""The steps for hours, machines, products and vehicles: what they store, and what they leave alone."""

from datetime import timedelta
from math import inf

import pytest

from floor2door.model import InputError
from floor2door.tables import load, read_dataset
from floor2door.tables.setup.form import Pace
from floor2door.tables.setup.hours import ROUND_THE_CLOCK, WEEKDAYS, has_hours, weekly_shifts, with_shifts
from floor2door.tables.setup.machines import NEW_MACHINE, machine_form, machines, with_machines
from floor2door.tables.setup.products import NEW_STEP, all_from_stock, products, with_steps, with_stock
from floor2door.tables.setup.vehicles import (
    FIRST_VEHICLE,
    Handling,
    Roads,
    handling,
    roads,
    unused_columns,
    vehicles,
    with_handling,
    with_vehicles,
)
from floor2door.tables.template import dataset_zip
from tests.support.exports import from_csv, with_next_orders

ORDERS = "order,product,quantity,size (kg)\nA,Stool,10,5\nB,Bench,30,8\nC,Stool,20,2"
SAW = NEW_STEP.changed(machine="Saw", setup_minutes=10.0)


def data(**texts):
    return from_csv(**{"orders": ORDERS} | texts)


def typed(dataset, name):
    return [dataset.tables[name].headings, *dataset.tables[name].rows()]


def minutes(dataset):
    return {order.id: [step.modes[0].minutes for step in order.steps] for order in load(dataset).orders}


def test_a_rate_typed_per_hour_stays_per_hour():
    dataset = with_machines(data(), [NEW_MACHINE.changed(machine="Saw", cost_per_minute=45.0), NEW_MACHINE])

    assert typed(dataset, "machines") == [("machine", "count", "cost_per_hour"), ("Saw", "1", "45")]
    assert (machines(dataset)[0]["cost_per_minute"], machine_form(dataset).unit("cost_per_minute")) == (
        45,
        "h",
    )
    assert load(dataset).machines[0].cost_per_minute == 0.75


def test_saving_a_form_unchanged_changes_nothing():
    dataset = data(
        machines="machine;cost_per_minute;group;Owner\nSaw;0,75;Wood;Ann\nDrill;oops;Wood;Bo",
        vehicles="vehicle,capacity (t),time_factor\nVan,1.5,1.2",
        shifts="resource,days,from,to\n,Mon-Fri,6:00,14:00\nSaw,Sat,6:00,10:00",
        operations="product,step,machine,hours\nStool,1,Saw,1\nStool,1,Drill,2\nBench,1,Saw,1",
    )
    saved = with_vehicles(with_machines(dataset, machines(dataset)), vehicles(dataset))
    saved = with_steps(with_shifts(saved, weekly_shifts(saved)), ["Stool"], products(saved)[0].steps)

    assert saved.fingerprint == dataset.fingerprint


def test_a_change_is_written_as_the_file_writes_numbers_and_keeps_its_other_columns():
    dataset = data(machines="machine;cost_per_hour;Owner\nSaw;12,5;Ann\nDrill;1.500;Bo")
    saw, drill = machines(dataset)
    saved = with_machines(dataset, [saw.changed(cost_per_minute=1.125), drill])

    assert typed(saved, "machines")[1:] == [("Saw", "1,1250", "Ann"), ("Drill", "1.500", "Bo")]
    assert [each["cost_per_minute"] for each in machines(saved)] == [1.125, 1500]


def test_a_renamed_machine_keeps_its_steps_and_one_in_use_cannot_be_removed():
    dataset = with_steps(data(machines="machine\nSaw\nDrill"), ["Stool", "Bench"], [SAW])
    saw, drill = machines(dataset)

    problem = load(with_machines(dataset, [saw.changed(machine="Band saw"), drill]))
    assert {order.steps[0].modes[0].machine for order in problem.orders} == {"Band saw"}
    with pytest.raises(InputError, match='run on "Saw"'):
        with_machines(dataset, [drill])
    with pytest.raises(InputError, match="twice"):
        with_machines(dataset, [saw, drill.changed(machine="Saw")])


def test_run_times_read_as_they_were_typed():
    paces = [Pace(2.0, "min"), Pace(45.0, "per h"), Pace(30.0, "s")]
    steps = [SAW.changed(step=number, minutes_per_unit=pace) for number, pace in enumerate(paces, 1)]
    dataset = with_next_orders(with_steps(data(), ["Stool", "Bench"], steps), data())

    assert [row[-3:] for row in typed(dataset, "operations")[:4]] == [
        ("minutes_per_unit", "units_per_hour", "seconds_per_unit"),
        ("2", "", ""),
        ("", "45", ""),
        ("", "", "30"),
    ]
    assert [step["minutes_per_unit"] for step in products(dataset)[0].steps] == paces
    assert (
        minutes(dataset)["B"]
        == minutes(read_dataset({"data.zip": dataset_zip(dataset)}))["B"]
        == [70, 50, 25]
    )


def test_a_product_goes_to_stock_and_back_without_touching_another():
    dataset = with_steps(data(), ["Stool", "Bench"], [SAW, SAW.changed(step=2, setup_minutes=5.0)])
    stocked = with_stock(dataset, ["Bench"])
    assert minutes(stocked) == {"A": [10, 5], "B": [], "C": [10, 5]}
    assert [(each.name, each.orders, each.from_stock) for each in products(stocked)] == [
        ("Stool", 2, False),
        ("Bench", 1, True),
    ]

    again = with_steps(stocked, ["Bench"], products(stocked)[0].steps[:1])
    assert minutes(again) == {"A": [10, 5], "B": [10], "C": [10, 5]}
    assert all_from_stock(with_stock(again, ["Stool", "Bench"])) and not all_from_stock(data())


def test_orders_with_no_product_get_steps_that_hold_for_tomorrows_too():
    dataset = data(orders="order,processing_minutes\nA,\nB,25")
    assert [(each.name, each.orders) for each in products(dataset)] == [("Standard", 1)]

    dataset = with_steps(dataset, ["Standard"], [SAW])
    assert minutes(dataset) == {"A": [10], "B": [25]}
    assert minutes(with_next_orders(dataset, data(orders="order,quantity\nC,1"))) == {"C": [10]}


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([NEW_STEP], "at least one step"),
        ([SAW.changed(machine="")], "machine for step 1"),
        ([SAW.changed(setup_minutes=None)], "set-up time or a run time"),
        ([SAW.changed(minutes_per_unit=Pace(0.0, "per h"))], "never end"),
        ([SAW, SAW], "same step number"),
    ],
)
def test_incomplete_steps_are_refused(steps, message):
    with pytest.raises(InputError, match=message):
        with_steps(data(), ["Stool"], steps)


def test_a_first_van_reloads_and_takes_the_orders_unit():
    dataset = data(orders="order,size (kg),x,y\nA,5,1,1", sites="site,role,x,y\nP,plant,0,0")
    assert roads(dataset) == Roads(50, 1.3)
    dataset = with_vehicles(dataset, [FIRST_VEHICLE.changed(count=2, capacity=400.0)])

    van = load(dataset).vehicles[0]
    assert (van.count, van.capacity, van.cost_per_minute, van.max_trips > 1000) == (2, 400, 0.5, True)
    assert "capacity (kg)" in dataset.tables["vehicles"].headings
    assert vehicles(dataset)[0]["max_trips"] == inf


def test_the_form_shows_the_limits_on_trips_that_hold():
    dataset = data(vehicles="vehicle,max_trips,trips_per_day\nA,,\nB,2,\nC,,3")

    limits = [(record["max_trips"], record["trips_per_day"]) for record in vehicles(dataset)]
    assert limits == [(1, inf), (2, inf), (inf, 3)]
    assert with_vehicles(dataset, vehicles(dataset)) == dataset
    assert unused_columns(dataset) == {"fixed_cost"}


@pytest.mark.parametrize("in_all", [1, inf])
def test_a_daily_limit_leaves_the_limit_for_the_whole_plan_as_it_is_on_screen(in_all):
    dataset = data(vehicles="vehicle\nVan")
    saved = with_vehicles(dataset, [vehicles(dataset)[0].changed(trips_per_day=2, max_trips=in_all)])

    assert (vehicles(saved)[0]["trips_per_day"], vehicles(saved)[0]["max_trips"]) == (2, in_all)


def test_loading_and_handover_times_are_stored_and_hold_for_tomorrow():
    dataset = data(orders="order,x,y\nA,1,1", sites="site,role,x,y,service_hours\nP,plant,0,0,")
    dataset = with_next_orders(with_handling(dataset, Handling(30.0, 5.0)), data(orders="order,x,y\nB,2,2"))

    problem = load(dataset)
    assert (problem.plant.service_minutes, problem.orders[0].service_minutes) == (30, 5)
    assert handling(data(orders="order,x,y,service_minutes\nA,1,1,5\nB,2,2,9")) == Handling(None, None)


def test_weekly_hours_leave_a_machines_own_shift_alone():
    dataset = data(machines="machine\nSaw", shifts="resource,days,from,to\nSaw,Sat,06:00,10:00")
    saved = with_shifts(dataset, [WEEKDAYS.changed(to=timedelta(hours=16, minutes=30))])

    assert typed(saved, "shifts")[1:] == [("Saw", "Sat", "06:00", "10:00"), ("", "Mon-Fri", "08:00", "16:30")]


def test_the_machines_own_hours_are_not_enough_if_vans_go_out():
    machines = "machine,from,to\nSaw,06:00,14:00"

    assert has_hours(data(machines=machines))
    assert not has_hours(data(machines=machines, orders="order,x,y\nA,1,1"))


def test_round_the_clock_is_said_in_the_data_and_closes_nothing():
    dataset = with_steps(data(), ["Stool", "Bench"], [SAW])
    saved = with_shifts(dataset, [ROUND_THE_CLOCK])

    assert (has_hours(dataset), has_hours(saved)) == (False, True)
    assert load(saved).machines[0].calendar.closed == ()
