import gc
import io
import re
import zipfile
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from xlsxwriter.worksheet import Worksheet

from floor2door import generate
from floor2door.evaluate import evaluate
from floor2door.model import Clock, Front, Machine, Options, Result, Scenario, Unplanned, Vehicle
from floor2door.solve import solve
from floor2door.tables import load, read_dataset, samples
from floor2door.tables.export import result_from_json
from floor2door.tables.export.workbook import plan_workbook, sweep_workbook
from tests.support.furniture import FOLDER, bare_plan
from tests.support.tiny import order, tiny

NO_PLAN = Result(Scenario(), "auto", "infeasible", reason="Too little fleet.")


@pytest.fixture(scope="module")
def problem():
    return load(FOLDER)


@pytest.fixture(scope="module")
def result(problem):
    return result_from_json(bare_plan(), problem)


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def by_rules(problem):
    return opened(plan_workbook(problem, solve(problem, options=Options("rules"))))


def table(sheet, first_heading):
    """The rows under a heading, as dictionaries."""
    rows = iter(sheet.values)
    headings = next(row for row in rows if row[0] == first_heading)
    return [dict(zip(headings, row, strict=True)) for row in rows if any(row)]


def test_the_quick_worksheet_writes_what_the_librarys_own_does(problem, result, monkeypatch):
    def parts():
        with zipfile.ZipFile(
            io.BytesIO(plan_workbook(problem, result, dataset=read_dataset(FOLDER)))
        ) as file:
            names = (name for name in file.namelist() if name.startswith("xl/"))
            return {name: re.sub(rb' spans="\d+:\d+"', b"", file.read(name)) for name in names}

    quick = parts()
    monkeypatch.setattr("floor2door.tables.export.workbook.book.QuickWorksheet", Worksheet)
    assert quick == parts()
    assert gc.isenabled()


def test_the_sheets_hold_the_plan(problem, result):
    book = opened(plan_workbook(problem, result))
    assert book.sheetnames == [
        *("Summary", "Planned orders", "Machine M1", "Machine M2", "Trips", "Trip 1 V3", "Trip 2 V5"),
        *("Loading lists", "Driver sheets"),
    ]
    figures = {row["Figure"]: row["Value"] for row in table(book["Summary"], "Figure")}
    assert (figures["Total cost"], figures["Weighted earliness and tardiness"]) == (25500, 51.3)
    orders = [(r["Outcome"], r["Minutes late"], r["Trip"]) for r in table(book["Planned orders"], "Order")]
    assert orders == [("Late", 27, 1), ("On time", 0, 2), ("Early", 0, 2)]
    steps = [
        (r["Start (min)"], r["Order"], r["Goes next to"]) for r in table(book["Machine M2"], "Start (min)")
    ]
    assert steps == [(0, "J2", "M1"), (7, "J3", "M1"), (13, "J1", "M1"), (22, "J2", "Dispatch")]
    stops = [(row["Time (min)"], row["Site"]) for row in table(book["Trip 2 V5"], "Stop")]
    assert stops == [(37, "plant"), (82, "J3"), (120, "J2"), (191, "plant")]
    assert sum(row["Cost"] for row in table(book["Trips"], "Trip")) == 550


def test_dates_are_real_and_follow_a_clock_change(problem, result):
    dated = replace(problem, clock=Clock(datetime(2026, 3, 29, 1), "Europe/Berlin"), currency='EU"R')
    book = opened(plan_workbook(dated, result))
    times = [row["Time"] for row in table(book["Trip 1 V3"], "Stop")]
    assert times[:2] == [datetime(2026, 3, 29, 1, 29), datetime(2026, 3, 29, 3, 57)]
    formats = {cell.number_format for row in book["Summary"] for cell in row if cell.value == 25500}
    assert formats == {'#,##0.00" EUR"'}


def test_names_stay_text_and_sheet_names_are_legal():
    names = [
        "=1+1",
        "{=A1}",
        "<r>x</r>",
        "http://a.example",
        "007",
        "O'Neil'",
        "a/b",
        "A?B",
        "x" * 40,
        "x" * 41,
    ]
    problem = tiny(*(order(name, {name: 5}) for name in names), vehicles=[Vehicle("=[v]'", None, capacity=1)])
    book = by_rules(problem)
    assert [row["Order"] for row in table(book["Planned orders"], "Order")] == names
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert len({name.lower() for name in book.sheetnames}) == 5 + 2 * len(names)
    assert max(map(len, book.sheetnames)) == 31


def test_many_trips_share_a_sheet_with_a_page_each():
    book = by_rules(tiny(*(order(f"J{n}") for n in range(70)), vehicles=[Vehicle("van", None, capacity=1)]))
    assert book.sheetnames == ["Summary", "Planned orders", "Trips", "Stops"]
    assert len(book["Stops"].row_breaks.brk) == 69
    link = book["Trips"].cell(book["Trips"].max_row, 1).hyperlink.location
    assert book["Stops"][link.split("!")[1]].value.startswith("Trip 70 van")


def test_changeovers_are_on_the_machines_list():
    saw = Machine("M1", setups={("oak", "pine"): 4})
    book = by_rules(tiny(order("A", 5, family="oak", due=1), order("B", 5, family="pine"), machines=[saw]))
    rows = [(row["Start (min)"], row["Work"]) for row in table(book["Machine M1"], "Start (min)")]
    assert rows == [(0, "oak"), (5, "Changeover from oak to pine"), (9, "pine")]


def test_the_accounts_add_up():
    *items, total = table(by_rules(generate.carrier(6))["Accounts"], "Item")
    for column in ("Manufacturer's estimate", "Manufacturer's cost", "Carrier's cost"):
        assert sum(item[column] or 0 for item in items) == pytest.approx(total[column])


def test_broken_rules_and_orders_left_out_are_shown(problem, result):
    plan = replace(result.plan, trips=result.plan.trips[:1], unplanned=(Unplanned("J3", "Too large"),))
    other = replace(
        problem, orders=problem.orders[1:], machines=problem.machines, vehicles=problem.vehicles[:2]
    )
    book = opened(plan_workbook(other, replace(result, plan=plan, evaluation=evaluate(other, plan))))
    assert {"Too large", "missing"} <= {cell for row in book["Summary"].values for cell in row}
    assert {row["Outcome"] for row in table(book["Planned orders"], "Order")} == {"Left out"}


def test_the_front_is_listed_and_charted(problem, result):
    other = solve(problem, options=Options("rules"))
    sheet = opened(plan_workbook(problem, result, Front((other, result))))["Front"]
    assert [row["Total cost"] for row in table(sheet, "Plan")] == [other.kpis.total_cost, 25500]
    assert sheet["A3"].value == "The other sheets show plan 2." and len(sheet._charts) == 1


def test_a_sweep_keeps_values_without_a_plan(problem, result):
    sheet = opened(sweep_workbook(problem, "count", ["1", "2"], [NO_PLAN, result]))["Sweep"]
    rows = table(sheet, "count")
    assert [(row["Total cost"], row["Standing"]) for row in rows[:2]] == [
        (None, "No plan exists"),
        (25500, "Not proven optimal"),
    ]
    assert rows[2]["count"] == "count = 1: Too little fleet."


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.name)
def test_a_workbook_uploads_as_the_same_problem(sample):
    dataset = read_dataset(sample.folder)
    problem = load(dataset)
    content = plan_workbook(problem, solve(problem, options=Options("rules")), dataset=dataset)
    assert load(read_dataset({"plan.xlsx": content})) == problem


def test_inputs_keep_every_digit():
    dataset = read_dataset(FOLDER).with_cell("machines", "M1", "cost_per_minute", repr(10 / 60))
    content = plan_workbook(load(dataset), NO_PLAN, dataset=dataset)
    assert load(read_dataset({"plan.xlsx": content})) == load(dataset)
