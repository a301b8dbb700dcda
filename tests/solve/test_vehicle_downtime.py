"""A vehicle off the road, and a holiday: from the table to the plan."""

import pytest

from floor2door import Options, evaluate, solve
from floor2door.solve.edit import move_order
from floor2door.solve.replan import replan
from tests.support.spreadsheets import checked, problem_of, said

PLANT = {
    "orders": "order,x,y,processing_minutes,due\nA,10,0,5,0\nB,0,10,5,0\nC,-10,0,5,0",
    "machines": "machine\nSaw",
    "vehicles": "vehicle,count,capacity\nVan,3,1",
    "sites": "site,role,x,y\nWorks,plant,0,0",
}
RULES = Options("rules")


def plant(downtime, **tables):
    return problem_of(**PLANT | tables, downtime=f"machine,unit,from,to\n{downtime}")


def departures(result):
    return {trip.unit: trip.departure for trip in result.plan.trips}


@pytest.mark.parametrize("method", ["rules", "search", "milp", "hpso", "sequential"])
def test_one_unit_off_the_road_does_not_stop_its_fellows(method):
    result = solve(
        plant("Van,2,0,100"), options=Options(method, 60, workers=1, iterations=2 if method == "hpso" else 50)
    )
    leaves = departures(result)
    assert leaves[2] == 100
    assert max(leaves[1], leaves[3]) <= 15


def test_the_evaluator_holds_only_that_unit_to_its_downtime():
    plan = solve(plant("Saw,,900,901"), options=RULES).plan
    [fault] = evaluate(plant("Van,2,0,100"), plan).violations
    assert fault.rule == "vehicle-hours"
    assert "Van 2" in fault.message
    assert len(evaluate(plant("Van,,0,100"), plan).violations) == 3


def test_a_replan_and_a_manual_move_keep_to_a_units_downtime():
    plan, broken = solve(plant("Saw,,900,901"), options=RULES).plan, plant("Van,3,1,100")
    replanned = replan(broken, plan, 1, options=RULES)
    assert departures(replanned)[3] == 100
    problem = plant("Van,4,0,200", vehicles="vehicle,count,capacity\nVan,4,1")
    assert departures(move_order(problem, plan, "A", vehicle="Van", unit=4))[4] == 200


@pytest.mark.parametrize(
    ("name", "machine", "vehicle"), [("", 1, 1), ("all", 1, 0), ("Saw", 1, 0), ("Van", 0, 1)]
)
def test_an_empty_name_closes_everything(name, machine, vehicle):
    problem = plant(f"{name},,10,20")
    assert problem.machine["Saw"].calendar.closed == ((10, 20),) * machine
    assert problem.vehicle["Van"].calendar.closed == ((10, 20),) * vehicle


@pytest.mark.parametrize(
    ("row", "severity", "words"),
    [
        ("Vna,", "error", 'Unknown machine or vehicle "Vna"'),
        ("Saw,1", "error", "Only a vehicle has a unit"),
        (",1", "error", "Only a vehicle has a unit"),
        ("Van,0", "error", "no unit 0"),
        ("Van,4", "warning", "no unit 4"),
        (",", "note", "closes all of them"),
    ],
)
def test_a_doubtful_row_is_reported(row, severity, words):
    assert words in said(checked(**PLANT, downtime=f"machine,unit,from,to\n{row},0,9"), severity)


def test_a_name_of_both_a_machine_and_a_vehicle_means_the_machine_unless_it_has_a_unit():
    tables = PLANT | {
        "vehicles": "vehicle,count\nSaw,2",
        "downtime": "machine,unit,from,to\nSaw,,0,9\nSaw,2,20,30",
    }
    found = checked(**tables)
    assert "both a machine and a vehicle" in said(found, "warning")
    assert found.problem.machine["Saw"].calendar.closed == ((0, 9),)
    assert [found.problem.vehicle["Saw"].as_unit(n).calendar.closed for n in (1, 2)] == [(), ((20, 30),)]


@pytest.mark.parametrize(
    ("downtime", "words"),
    [
        ("machine,vehicle,from,to\n,Van,0,100\nSaw,,0,5", 'closes everything, but "vehicle" names "Van"'),
        ("machine,from,to\nVan 2,0,100", 'Write "Van" here, and 2 in a column headed unit'),
    ],
)
def test_a_vehicle_that_is_named_in_another_way_is_an_error_with_its_remedy(downtime, words):
    assert words in said(checked(**PLANT, downtime=downtime), "error")
