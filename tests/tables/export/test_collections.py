"""Collected orders, order lines and paperwork in plan files, workbooks, DataFrames and views."""

import io
from dataclasses import replace
from datetime import datetime

import openpyxl

from floor2door.model import Clock, Result, Scenario
from floor2door.tables.export import result_from_json, result_to_json
from floor2door.tables.export.workbook import plan_workbook
from floor2door.views.gantt import gantt, row_names
from floor2door.views.orders import order_table
from floor2door.views.route_map import route_map
from tests.support.drafts import by_hand, plan, steps, trip
from tests.support.tiny import order, tiny

COLLECTED = order("P", 4, due=3, collect=True, customer="Ash", phone="+44 20 7946 0000")


def judged(problem, written):
    result = by_hand(problem, written)
    assert result.evaluation.valid, result.evaluation.violations
    return problem, result


def mixed(**fields):
    problem = tiny(order("A/1", 2, notes="=1+1"), order("A/2", due=20), COLLECTED, **fields)
    problem = replace(problem, sites=(problem.plant, replace(problem.sites[1], address="@Mill Lane 2")))
    made = steps(**{"P": [("M1", 0, 4)], "A/1": [("M1", 4, 6)]})
    return judged(problem, plan(made, trip("van", 6, 26, **{"A/1": 16, "A/2": 16})))


def shop_only():
    return judged(tiny(COLLECTED), plan(steps(P=[("M1", 0, 4)])))


def workbook(problem, result):
    return openpyxl.load_workbook(io.BytesIO(plan_workbook(problem, result)))


def texts(sheet):
    return {cell.value for row in sheet.iter_rows() for cell in row if cell.data_type == "s"}


def test_plan_files_are_read_back():
    from_stock = judged(tiny(order("P", collect=True)), plan(()))
    for problem, result in (mixed(), shop_only(), from_stock):
        assert result_from_json(result_to_json(result), problem) == result


def test_the_lists_carry_the_paperwork_as_text():
    book = workbook(*mixed())
    assert {"Address", "@Mill Lane 2", "Notes", "=1+1"} <= texts(book["Trip 1 van 1"])
    assert "Phone" not in texts(book["Trip 1 van 1"])
    assert {"P", "Ash", "+44 20 7946 0000"} <= texts(book["Collections"])


def test_a_shop_with_no_deliveries_shows_nothing_of_the_road():
    problem, result = shop_only()
    book = workbook(problem, result)
    assert book.sheetnames == ["Summary", "Planned orders", "Machine M1", "Collections"]
    assert not {"Trips", "Vehicles used", "Vehicle"} & (
        texts(book["Summary"]) | texts(book["Planned orders"])
    )
    table = order_table(problem, result.plan, result.evaluation)
    assert list(table) == ["Order", "Customer", "Status", "Ready", "Late (min)", "Due"]


def test_a_collected_order_has_a_mark_on_the_gantt_and_none_on_the_map():
    problem, result = mixed()
    assert row_names(problem, result.plan) == ["M1", "van 1", "Ready to collect"]
    late = next(
        trace for trace in gantt(problem, result.plan, result.evaluation, "P").data if trace.name == "Late"
    )
    assert (list(late.x), "Ready to collect" in late.hovertext[0]) == ([4], True)
    assert "Ash" not in route_map(problem, result.plan, result.evaluation).get_root().render()


def test_steps_and_stops_as_data_frames():
    problem, result = mixed(clock=Clock(datetime(2026, 3, 2, 8)))
    assert result.steps_frame().to_numpy().tolist() == [["P", 1, "M1", 0, 4], ["A/1", 1, "M1", 4, 6]]
    stops = result.stops_frame(problem).set_index("order")
    assert stops["collected"].to_dict() == {"A/1": False, "A/2": False, "P": True}
    assert stops.loc["A/2", ["line_of", "trip", "stop", "time", "due"]].tolist() == ["A", 1, 2, 16, 20]
    assert stops.loc["P", ["time_at", "tardiness"]].tolist() == [datetime(2026, 3, 2, 8, 4), 1]
    assert stops.loc["P", ["trip", "vehicle", "departure", "earliest", "departure_at"]].isna().all()


def test_without_a_plan_the_frames_have_their_columns_and_no_rows():
    problem, result = mixed(clock=Clock(datetime(2026, 3, 2, 8)))
    for frame in (Result.steps_frame, Result.stops_frame):
        for data in (None, problem):
            empty = frame(Result(Scenario(), "auto", "unknown"), data)
            assert empty.empty
            assert empty.dtypes.equals(frame(result, data).dtypes)
