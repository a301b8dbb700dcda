"""Machine counts and groups, and routings as exports write them."""

import pytest

from floor2door import Options, load, solve
from floor2door.tables import check_dataset, read_dataset
from tests.support.cases import READING
from tests.support.spreadsheets import checked, problem_of, said

ORDER = "order,product,quantity,family\nA,P,10,x"
MACHINES = "machine,count,group,time_factor\nPress,2,Forming,\nOld,1,Forming,1.5\nGone,0,Forming,\nSaw,,,"
SHOP = {"orders": ORDER, "machines": MACHINES, "operations": "product,machine,minutes\nP,Forming,10"}


def steps(problem, order="A"):
    return [{mode.machine: mode.minutes for mode in step.modes} for step in problem.order[order].steps]


def test_counted_machines_work_side_by_side():
    problem = load(READING / "machine-count")
    assert list(problem.machine) == ["Press 1", "Press 2", "Press 3"]
    assert sorted(step.end for step in solve(problem, options=Options("rules")).plan.operations) == [
        60,
        60,
        60,
        120,
    ]


def test_the_narrowest_name_gives_a_machine_its_time():
    operations = (
        "product,step,machine,minutes\nP,1,Press 2,7\nP,1,any,40\nP,1,Press,8\nP,1,Forming,10\nP,2,*,2"
    )
    assert steps(problem_of(**SHOP | {"operations": operations})) == [
        {"Press 1": 8, "Press 2": 7, "Old": 15, "Saw": 40},
        {"Press 1": 2, "Press 2": 2, "Old": 3, "Saw": 2},
    ]


def test_other_tables_name_a_machine_its_row_or_its_group():
    problem = problem_of(
        **SHOP,
        setups="from_family,to_family,minutes,machine\nx,y,1,Press 1\nx,y,2,Press\nx,y,3,Forming\nx,y,4,",
        downtime="machine,from,to\nPress,0,10\nPress 2,10,20\nGone,0,99",
        shifts="resource,from,to\nForming,0:00,8:00",
    )
    assert [machine.setups["x", "y"] for machine in problem.machines] == [1, 2, 3, 4]
    assert [m.calendar.closed[:1] for m in problem.machines] == [((0, 10),), ((0, 20),), ((480, 1440),), ()]


def test_a_pin_names_one_machine():
    assert '"Press 1", "Press 2"' in said(checked(**SHOP, pins="order,machine\nA,Press"), "error")
    assert problem_of(**SHOP, pins="order,machine\nA,Press 2").pins.machines == {("A", 1): "Press 2"}


def test_setup_is_added_whatever_the_quantity_and_a_unit_time_may_be_for_many():
    operations = "product,machine,setup_minutes,minutes_per_unit,base_quantity\nP,Saw,30,12,100"
    assert steps(problem_of(orders=ORDER, operations=operations)) == [{"Saw": 31.2}]


def test_rows_with_no_step_column_are_steps_in_turn():
    result = check_dataset(read_dataset(READING / "routing-blank-parent"))
    assert steps(result.problem) == [{"Saw": 20}, {"Drill": 10}, {"Paint": 15}]
    assert steps(result.problem, "B") == [{"Saw": 30}, {"Paint": 25}]
    assert "no step column" in said(result, "note") and not said(result, "warning")


@pytest.mark.parametrize("rows", ["A,Old,1\nA,New,2\nB,New,3\nB,Old,4", "A,M1,1\nA,M2,2\nB,M2,3\nB,M3,4"])
def test_rows_that_look_like_alternatives_are_pointed_out(rows):
    result = checked(orders="order\nA\nB", operations=f"order,machine,minutes\n{rows}")
    assert "machines to choose from" in said(result, "warning")


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"machines": "machine,count\nForming,2\nForming 2,1"}, 'would be called "Forming 2"'),
        ({"machines": "machine,group\nForming,\nPress,Forming"}, "both a group and a machine"),
        ({"machines": "machine,count\nForming,0"}, "No machine is left for step 1"),
        ({"machines": "machine,count\nForming,1000000"}, "The limit is 1,000 machines"),
        ({"machines": "machine,time_factor\nForming,0"}, "can't be zero"),
        ({"downtime": "machine,from,to\nPress 3,0,1"}, 'Unknown machine or vehicle "Press 3"'),
        (
            {"orders": "order,processing_minutes\nA,5", "machines": "machine,count\nM,0", "operations": None},
            "every count is 0",
        ),
    ],
)
def test_errors(tables, cause):
    assert cause in said(checked(**SHOP | tables), "error")
