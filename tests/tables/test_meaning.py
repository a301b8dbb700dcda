"""What the tables mean together."""

from math import inf

import pytest

from floor2door.model import Mode, Pins, Step, TripPin, VehiclePin
from tests.support.spreadsheets import checked, problem_of, said

DAY, WEEK = 1440, 10080
SHOP = {"orders": "order,processing_minutes\nA,5", "machines": "machine\nSaw\nMill"}


def test_assumptions_are_stated():
    result = checked(orders="order,processing_minutes\nA,5")
    (vehicle,) = result.problem.vehicles
    assert (vehicle.count, vehicle.capacity, vehicle.cost_per_minute) == (None, inf, 1)
    assert result.problem.orders[0].steps == (Step(1, (Mode("M1", 5),)),)
    assert result.problem.travel.minutes[0, 1] == 6
    assert all(text in said(result, "note") for text in ("no vehicles table", "one machine", "50 km/h"))


def test_steps_come_from_the_order_then_the_product_then_the_processing_time():
    problem = problem_of(
        orders="order,site,product,quantity,processing_minutes\n1,A,P,100,\n2,A,P,1,\n3,A,,1,7\n4,A,,1,0",
        operations="order,product,step,machine,minutes,minutes_per_unit\n,P,20,Mill,1,\n,P,10,Saw,2,0.004\n2,,5,Mill,9,",
    )
    assert [order.steps for order in problem.orders] == [
        (Step(10, (Mode("Saw", 2.4),)), Step(20, (Mode("Mill", 1),))),
        (Step(5, (Mode("Mill", 9),)),),
        (Step(1, (Mode("Mill", 7), Mode("Saw", 7))),),
        (),
    ]
    assert [site.id for site in problem.sites] == ["plant", "A"]


def test_a_machines_own_setups_override_the_general_ones():
    problem = problem_of(**SHOP, setups="from_family,to_family,minutes,machine\nx,y,9,Mill\nx,y,5,\ny,x,2,")
    assert problem.machine["Saw"].setups == {("x", "y"): 5, ("y", "x"): 2}
    assert problem.machine["Mill"].setups == {("x", "y"): 9, ("y", "x"): 2}


def test_travel_from_latitude_and_longitude():
    travel = problem_of(
        orders="order,lat,lon\nA,1,10",
        sites="site,role,lat,lon\nP,plant,0,10",
        settings="setting,value\nspeed_kmh,60\ndetour,2",
    ).travel
    assert travel.km[0, 1] == pytest.approx(2 * 111.195, abs=0.001)
    assert travel.minutes[0, 1] == 222 + 23 / 60


@pytest.mark.parametrize(
    "travel",
    [
        "hours,A,depot\ndepot,0.5,0\nA,-,0.75",
        "DEPOT,a,minutes\n0,30,depot\n45,0,A",
        "Von;Nach;Fahrzeit (min)\ndepot;A;30\nA;depot;45",
        "km,depot,A\ndepot,0,25\nA,37.5,0",
    ],
)
def test_travel_tables_keep_their_direction(travel):
    problem = problem_of(orders="order\nA", sites=None, travel=travel)
    assert problem.plant.id == "depot"
    assert problem.travel.minutes.tolist() == [[0, 30], [45, 0]]


def test_half_a_matrix_is_mirrored():
    problem = problem_of(orders="order\nA\nB", travel=",plant,A,B\nplant,0,,\nA,1,0,\nB,2,3,0")
    assert problem.travel.minutes.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


@pytest.mark.parametrize(
    "days", ["Mon-Fri", "Mo-Fr", "lun. à ven.", "L-V", "1-5", '"Mon, Tue, Wed to Fri"', "weekdays"]
)
def test_weekly_shifts(days):
    problem = problem_of(**SHOP, shifts=f"days,from,to\n{days},6:00,14h30")
    closed = problem.machine["Saw"].calendar.closed
    assert closed[:2] == ((0, 360), (870, DAY + 360))
    assert closed[5] == (4 * DAY + 870, WEEK + 360)
    assert closed[-1][0] >= 53 * WEEK and closed[-1][1] == inf
    assert problem.vehicles[0].calendar.closed == closed


def test_a_night_shift_keeps_the_wall_clock_across_a_clock_change():
    problem = problem_of(
        **SHOP,
        shifts="resource,days,from,to\nSaw,Fri-Sun,22:00,06:00",
        downtime="machine,from,to\nSaw,60,90\nMill,2027-03-27 01:00,2:00",
        settings="setting,value\nstart,2027-03-27\ntimezone,Europe/Berlin",
    )
    # Friday's shift is still running at the start, and Saturday's is an hour short.
    assert problem.machine["Saw"].calendar.closed[:3] == ((60, 90), (360, 1320), (1320 + 420, DAY + 1260))
    assert problem.machine["Mill"].calendar.closed == ((60, 120),)


def test_own_shifts_add_to_the_general_ones():
    problem = problem_of(**SHOP, shifts="resource,days,from,to\n,Mon,6:00,14:00\nSaw,Mon,14:00,22:00")
    assert [machine.calendar.closed[1][0] for machine in problem.machines] == [1320, 840]


def test_shifts_round_the_clock_never_close():
    assert problem_of(**SHOP, shifts="days,from,to\nMon-Sun,0:00,24:00").machines[0].calendar.closed == ()


def test_shifts_are_written_out_as_far_as_the_work_needs():
    problem = problem_of(orders="order,processing_hours\nA,100", shifts="days,from,to\nMon,6:00,7:00")
    assert problem.machines[0].calendar.closed[-1][0] > 100 * WEEK


def test_pins():
    problem = problem_of(
        orders="order,processing_minutes\nA,5\nB,5\nC,5",
        machines=SHOP["machines"],
        vehicles="vehicle,count\nvan,2",
        pins="order,step,machine,vehicle,unit,trip\nA,1,Mill,van,,\nC,,,van,2,north\nB,,,,,north",
    )
    assert problem.pins == Pins(
        {("A", 1): "Mill"}, {"A": VehiclePin("van")}, (TripPin(("C", "B"), "van", 2),)
    )


@pytest.mark.parametrize(
    ("table", "rows", "names"),
    [
        ("operations", "product,step,machine,minutes\n07,1,Saw,5\n7,2,Saw,5", '"7" and "07"'),
        ("operations", "product,step,machine,minutes\n07,1,Saw,5\n07,1,SAW,5", '"SAW" and "Saw"'),
        ("setups", "from_family,to_family,minutes\noak,ash,5\nash,Oak,5", '"Oak" and "oak"'),
    ],
)
def test_a_name_spelled_two_ways_is_not_lost_in_silence(table, rows, names):
    tables = {"operations": "product,step,machine,minutes\n07,1,Saw,5", table: rows}
    result = checked(orders="order,product,family\nA,07,oak", **tables)
    (finding,) = (found for found in result.findings if found.severity == "warning")
    assert (finding.table, finding.row) == (table, 3) and names in finding.message


def test_a_routings_setup_time_is_its_fixed_part():
    problem = problem_of(
        orders="order,product,quantity\nA,P,4",
        operations="Material,Operation,Work Center,Setup time (min),Run time per unit (s)\nP,0010,Saw,10,30",
    )
    assert problem.orders[0].steps == (Step(10, (Mode("Saw", 12),)),)


@pytest.mark.parametrize(
    ("orders", "capacity", "warned"),
    [
        ("order,quantity\nA,40", "capacity", True),
        ("order,quantity\nA,1", "capacity (kg)", True),
        ("order,quantity\nA,1", "capacity", False),
        ("order,quantity,size\nA,40,2", "capacity (kg)", False),
    ],
)
def test_a_capacity_that_only_counts_orders_is_pointed_out(orders, capacity, warned):
    result = checked(orders=orders, vehicles=f"vehicle,{capacity}\nVan,10")
    assert ("No order has a size" in said(result, "warning")) == warned
