"""Reading what has happened: the progress table, and the orders' own status."""

from math import inf

import pytest

from floor2door.model import Mode
from floor2door.tables import Dataset, check_dataset, read_dataset
from floor2door.tables.setup.columns import mapping_of
from floor2door.tables.versions.merge import merge_export
from tests.support.spreadsheets import checked, problem_of, said

SHOP = {
    "orders": "order,product,quantity\nA,Book,100\nB,Book,10\nC,Book,10",
    "operations": """product,step,machine,minutes,minutes_per_unit,wait_minutes
        Book,10,Press,30,2,45
        Book,20,Binders,50,,
        Book,30,Bench,5,,""",
    "machines": "machine,count,group\nPress,2,\nOld,,Binders\nNew,,Binders\nBench,,",
}
HEADINGS = "order,step,status,machine,remaining_minutes,quantity_done\n"
LINES = "order,line,site,processing_minutes,service_minutes,status\n5,1,A,10,7,{}\n5,2,A,20,,{}\n6,1,B,5,,"


def after(rows, **tables):
    return problem_of(**SHOP | tables, progress=HEADINGS + rows)


def numbers(order):
    return [step.number for step in order.steps]


def with_status(word, **tables):
    return checked(orders=f"order,processing_minutes,Order status\nA,5,{word}\nB,5,Open", **tables)


def test_a_done_step_and_those_before_it_are_not_planned():
    problem = after("A,20,done,,,\nB,,done,,,")
    assert [numbers(order) for order in problem.orders] == [[30], [], [10, 20, 30]]
    assert [order.in_progress for order in problem.orders] == [True, False, False]


@pytest.mark.parametrize(
    ("row", "mode", "left"),
    [
        ("A,10,running,Press 2,25,", Mode("Press 2", 25), [10, 20, 30]),
        ("A,10,running,Press 2,,60", Mode("Press 2", 80), [10, 20, 30]),
        ("A,10,running,Press,,0", Mode("Press 1", 230), [10, 20, 30]),
        ("A,20,WIP,New,,60", Mode("New", 20), [20, 30]),
        ("A,,running,Old,8,60", Mode("Old", 8), [20, 30]),
        ("A,30,running,,,", Mode("Bench", 5), [30]),
    ],
)
def test_a_running_step_keeps_its_machine_and_the_minutes_that_are_left(row, mode, left):
    order = after(row).order["A"]
    assert (order.running, order.steps[0].modes, numbers(order)) == (True, (mode,), left)


def test_a_row_for_identical_machines_takes_the_one_that_no_other_row_names():
    problem = after("A,10,running,Press,5,\nB,10,running,Press 1,5,")
    assert [problem.order[name].steps[0].modes[0].machine for name in "AB"] == ["Press 2", "Press 1"]


def test_the_wait_after_a_done_step_is_over_unless_some_is_said_to_be_left():
    result = checked(**SHOP, progress=HEADINGS + "A,10,done,,,\nB,10,done,,15,")
    assert [order.release for order in result.problem.orders] == [0, 15, 0]
    assert said(result, "warning").count("taken to be over") == 1


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        ("A,30,running,,1,\nB,30,running,,1,", "row 3, column machine", 'row 2 has it running "A"'),
        ("Z,10,running,Press,1,", "row 2, column order", 'Unknown order "Z"'),
        ("A,11,done,,,", "row 2, column step", "Its steps are: 10, 20, 30"),
        ("A,10,running,Pres,1,", "row 2, column machine", 'Did you mean "Press"'),
        ("A,10,running,Bench,1,", "row 2, column machine", "can't do step 10"),
        ("A,20,running,Binders,1,", "row 2, column machine", 'Name one of "Old", "New"'),
        ("A,,running,,1,", "row 2, column step", "Which step"),
        ("A,30,running,,,101", "row 2, column quantity_done", "101 is more than the 100"),
        ("A,30,done,,,\nA,20,running,Old,1,", "row 3, column status", "is done, according to row 2"),
        ("A,10,running,Press,1,\nA,20,running,Old,1,", "row 3, column status", "in row 2 as well"),
        ("A,20,cancelled,,,", "row 2, column step", "A single step can't be cancelled"),
        ("A,,Complete,,,", "row 2, column status", "mean made, or delivered"),
        ("A,10,Paused,,,", "row 2, column status", '--set "status.Paused=ANSWER"'),
        ("A,10,,,,", "row 2, column status", "cell is empty"),
    ],
)
def test_a_contradiction_is_an_error_at_its_cell(rows, place, words):
    (error,) = checked(**SHOP, progress=HEADINGS + rows).errors
    assert f"progress.csv, {place}" in str(error)
    assert words in str(error)
    assert error.remedy


def test_a_running_step_needs_hours_to_finish_in():
    shifts = "date,from,to\n2027-03-08,06:00,07:00"
    result = checked(**SHOP, shifts=shifts, progress=HEADINGS + "A,30,running,,61,")
    assert "closes for good" in said(result, "error")


def test_real_headings_are_recognised():
    files = {f"{name}.csv": text.replace(" ", "").encode() for name, text in SHOP.items()}
    files["Job progress.csv"] = (
        b"Job No,Op No,Work centre,Op status,Hours left,Qty done\n"
        b"A,20,Old,In progress,0.5,\nB,10,,Complete,,10"
    )
    problem = check_dataset(read_dataset(files)).problem
    assert problem.order["A"].steps[0].modes == (Mode("Old", 30),)
    assert numbers(problem.order["B"]) == [20, 30]


def test_an_export_of_orders_that_is_named_for_their_status_is_still_the_orders():
    files = {"Order status.csv": b"Order,Status,Processing time,Due\nA,Open,5,60\nB,Shipped,5,60"}
    assert list(check_dataset(read_dataset(files)).problem.order) == ["A"]


@pytest.mark.parametrize(
    ("word", "status"), [("Shipped", "delivered"), ("GELIEFERT", "delivered"), ("Storniert", "cancelled")]
)
def test_delivered_and_cancelled_orders_are_not_planned(word, status):
    problem = with_status(word).problem
    assert (list(problem.order), problem.closed) == (["B"], {"A": status})


def test_a_closed_order_needs_no_place_and_no_steps_and_may_keep_its_pin():
    result = checked(
        orders="order,product,status\nA,Book,\nZ,Gone,shipped",
        operations="product,machine,minutes\nBook,M,5",
        pins="order,machine\nZ,M",
    )
    assert list(result.problem.order) == ["A"]
    assert not said(result, "warning")


def test_the_site_of_a_closed_order_is_not_taken_for_the_plant():
    travel = ",W,A,B\nW,0,1,2\nA,1,0,1\nB,2,1,0"
    assert with_status("shipped", travel=travel, sites=None).problem.plant.id == "W"


def test_an_order_in_production_runs_only_if_its_step_and_machine_are_plain():
    assert with_status("WIP").problem.order["A"].running
    result = with_status("WIP", machines="machine\nM\nN")
    assert not result.problem.order["A"].running
    assert "all their work is planned" in said(result, "warning")


def test_a_doubtful_word_is_asked_about_once_and_the_answer_serves_the_next_export():
    def export(*words):
        rows = "".join(f"\n{number},5,{word}" for number, word in enumerate(words))
        return read_dataset({"orders.csv": f"order,processing_minutes,status{rows}".encode()})

    dataset = export("Complete", "On hold", "complete", "Open")
    result = check_dataset(dataset)
    asked = [finding for finding in result.findings if finding.question]
    assert [each.question.setting for each in asked] == ["status.Complete", "status.On hold"]
    assert [numbers(order) for order in result.problem.orders] == [[], [1], [], [1]]

    dataset = dataset.with_answer(asked[0], "delivered").with_answer(asked[1], "held")
    result = check_dataset(merge_export(dataset, export("Open", "COMPLETE", "on hold")).dataset)
    assert result.problem.closed == {"1": "delivered", "2": "held"}
    assert not any(finding.question for finding in result.findings)
    assert mapping_of(dataset).settings == {"status.Complete": "delivered", "status.On hold": "held"}


def test_a_status_column_of_remarks_gets_one_warning_and_changes_nothing():
    rows = "".join(f"\n{number},5,call back {number}" for number in range(20))
    result = checked(orders=f"order,processing_minutes,status{rows}", sites=None)
    assert len(result.problem.orders) == 20
    assert said(result, "warning").count("\n") == 0


def test_a_line_that_is_left_keeps_its_name_and_its_orders_service_time():
    problem = problem_of(orders=LINES.format("shipped", "open"))
    assert [(order.id, order.service_minutes) for order in problem.orders] == [("5/2", 7), ("6", 0)]


def test_a_status_holds_for_all_lines_unless_one_is_named():
    assert list(problem_of(orders=LINES.format("shipped", "")).order) == ["6"]
    orders = LINES.format("", "")
    assert list(problem_of(orders=orders, progress="order,status\n5,cancelled").order) == ["6"]
    problem = problem_of(orders=orders, progress="order,status\n5/2,done")
    assert [numbers(order) for order in problem.orders] == [[1], [], [1]]


def test_what_has_happened_overrules_pins_releases_and_skip_costs():
    orders = "order,product,release,skip_cost\nA,Book,500,9\nB,Book,500,9"
    problem = after("A,20,running,New,5,", orders=orders, pins="order,step,machine\nA,20,Old\nA,30,Bench")
    assert [(order.release, order.skip_cost) for order in problem.orders] == [(0, inf), (500, 9)]
    assert problem.pins.machines == {("A", 30): "Bench"}


def test_with_one_sequence_the_orders_under_way_lead_by_how_far_they_are():
    rows = "A,10,running,Press,5,\nB,10,done,,0,\nC,20,running,Old,5,"
    assert after(rows, settings="setting,value\nsame_sequence,yes").leading == ("C", "B", "A")
    rows = "C,10,done,,0,\nA,10,done,,0,"
    assert after(rows, settings="setting,value\nsame_sequence,yes").leading == ("C", "A")


def test_a_stored_data_set_goes_on_ignoring_the_status_column_that_it_ignored():
    dataset = read_dataset({"orders.csv": b"order,processing_minutes,Status\nA,5,Shipped\nB,5,Open"})
    stored = Dataset.from_json(dataset.to_json().replace('["status",""]', '["",""]'))
    result = check_dataset(stored)
    assert list(result.problem.order) == ["A", "B"]
    (asked,) = (finding for finding in result.findings if finding.question)
    assert list(check_dataset(stored.with_answer(asked, "status")).problem.order) == ["B"]


@pytest.mark.parametrize("heading", ["line", "Order line", "Position"])
def test_a_line_column_names_one_line_of_the_order(heading):
    rows = f"order,{heading},status\n5,1,delivered\n6,1,done"
    problem = problem_of(orders=LINES.format("", ""), progress=rows)
    assert {order.id: numbers(order) for order in problem.orders} == {"5/2": [1], "6": []}


def test_a_line_column_that_holds_machines_is_pointed_out():
    result = checked(**SHOP, progress="order,line,status\nA,Bench,done")
    assert 'head its column "machine"' in said(result, "warning")


@pytest.mark.parametrize("status", ["open", "running"])
def test_a_delivered_order_with_work_still_to_do_gets_a_warning(status):
    result = checked(**SHOP, progress=f"order,step,status\nA,10,delivered\nA,30,{status}")
    assert "row 3, column status: This work is not planned" in said(result, "warning")
