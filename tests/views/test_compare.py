import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from floor2door.evaluate import evaluate
from floor2door.model import Front, Operation, Options, Plan, Result, Scenario, Stop, Trip
from floor2door.tables import load
from floor2door.views.compare.fronts import fronts_chart
from floor2door.views.compare.inputs import input_differences
from floor2door.views.compare.sides import Side, figure_rows, moves
from floor2door.views.compare.tables import figure_table, moves_summary
from floor2door.views.compare.timelines import timelines
from floor2door.views.compare.workbook import compare_workbook
from floor2door.views.sweep import sweep_chart
from tests.support.runs import TWO_VANS, dataset

SHOP = (Operation("A", 1, "saw", 0, 10), Operation("B", 1, "saw", 10, 20))
APART = Plan(SHOP, (Trip("van", 1, 10, 70, (Stop("A", 40),)), Trip("van", 2, 20, 80, (Stop("B", 50),))))
TOGETHER = Plan(SHOP, (Trip("van", 1, 20, 140, (Stop("A", 50), Stop("B", 110))),))
NO_PLAN = Result(Scenario(), "auto", "infeasible", reason="There is no van.")


def side(name, plan=APART, data=None, label="Run"):
    data = data or dataset()
    problem = load(data)
    result = Result(Scenario(), "auto", "feasible", plan, evaluate(problem, plan, Scenario()))
    return Side(name, label, data, problem, Options(), result)


@pytest.fixture
def sides():
    return [side("A"), side("B", TOGETHER, dataset().with_cell("vehicles", "van", "count", "1"), "=1+1 <b>")]


def test_figures_and_their_differences(sides):
    rows = {row.label: row for row in figure_rows([*(each.result for each in sides), NO_PLAN])}
    assert rows["Total cost"].values == (200, 100, None)
    assert [rows["Total cost"].change(1), rows["Late orders"].change(1), rows["Trips"].change(2)] == [
        -100,
        2,
        None,
    ]


def test_orders_that_moved(sides):
    found = {move.order: (move.kind, move.before, move.after, move.late_after) for move in moves(*sides)}
    assert found == {"A": ("Retimed", 40, 50, 10), "B": ("Moved", 50, 110, 60)}
    another_day = side("B", TOGETHER, dataset(settings="setting,value\nstart,2026-03-02\n"))
    assert moves(sides[0], another_day) == []


def test_only_real_differences_in_the_inputs_are_listed(sides):
    respelt = dataset(vehicles="Truck;Anzahl;Capacity;Fixed cost\nvan;2;2,0;100\n")
    assert input_differences([sides[0], side("B", data=respelt)]) == []
    assert input_differences(sides) == [("vehicles", "van", "count", ("2", "1"))]

    data = dataset(travel=TWO_VANS["travel"].replace("60", "90"), downtime="machine,from,to\nsaw,500,600\n")
    other = replace(side("C", data=data), options=Options(seed=4))
    assert input_differences([sides[0], other]) == [
        ("scenario", "seed", "", ("0", "4")),
        ("downtime", "saw, from 500", "whole row", ("(absent)", "to 600")),
        ("travel", "all legs", "minutes", ("40 on average", "50 on average; 2 legs changed")),
    ]


def test_a_difference_in_the_products_table_is_listed():
    small, large = (dataset(products=f"product,size_per_unit\nchair,{size}\n") for size in (1, 2))
    assert input_differences([side("A", data=small), side("B", data=large)]) == [
        ("products", "chair", "size_per_unit", ("1", "2"))
    ]


def test_loads_are_compared_in_one_unit():
    kg, tonnes, grams = (
        side(unit, data=dataset(products=f"product,size_per_unit ({unit})\nchair,{size}\n"))
        for unit, size in (("kg", 10), ("t", 0.01), ("g", 10))
    )
    assert input_differences([kg, tonnes]) == []
    assert input_differences([kg, grams]) == [("products", "chair", "size_per_unit", ("10 kg", "0.01 kg"))]


def test_fronts_are_overlaid_with_single_plans(sides):
    front = Front((sides[1].result, sides[0].result))
    figure = fronts_chart([replace(sides[0], front=front), sides[1], replace(sides[0], result=NO_PLAN)])
    named = [(list(trace.x), list(trace.y)) for trace in figure.data if trace.name]
    assert named == [([70, 0], [100, 200]), ([70], [100]), ([], [])]
    assert "<b>" not in figure.data[2].name


def test_the_workbook_holds_what_the_page_shows(sides):
    sides[0] = replace(sides[0], front=Front((sides[1].result, sides[0].result)))
    book = load_workbook(io.BytesIO(compare_workbook([*sides, replace(sides[0], name="C", result=NO_PLAN)])))
    rows = {name: list(book[name].values) for name in book.sheetnames}
    assert list(rows) == ["Comparison", "Inputs that differ", "Moved A to B", "Moved A to C", "Fronts"]
    assert ("Total cost", 200, 100, None, -100, None) in rows["Comparison"]
    assert ("vehicles", "van", "count", "2", "1", "2") in rows["Inputs that differ"]
    assert ("B", "Moved", 50, 110, 0, 60) in [row[:2] + row[3:] for row in rows["Moved A to B"]]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_costs_in_different_currencies_are_not_subtracted(sides):
    sides[1] = side("B", TOGETHER, dataset(settings="setting,value\ncurrency,CHF\n"))
    assert ("Total cost", 200, 100, None) in load_workbook(io.BytesIO(compare_workbook(sides)))[
        "Comparison"
    ].values


def test_a_sweep_is_charted_by_value_with_gaps_for_no_plan(sides):
    results = [sides[0].result, NO_PLAN, sides[1].result]
    cost = figure_rows(results)[:1]
    figure = sweep_chart(sides[0].problem, "vans", ["10", "0", "1"], results, cost)
    assert (figure.data[0].x, figure.data[0].y) == ((0, 1, 10), (None, 100, 200))
    assert [note.x for note in figure.layout.annotations if note.text == "no plan"] == [0]
    words = sweep_chart(sides[0].problem, "vans", ["unlimited", "0", "1"], results, cost)
    assert (words.data[0].mode, words.layout.xaxis.ticktext) == ("markers", ("unlimited", "0", "1"))


def test_the_dashboards_tables_and_timelines(sides):
    table = figure_table(sides[:2])
    assert (table["Figure"][0], table["Change"][0]) == ("Total cost", ":green[▼ 100 less (50%)]")
    assert moves_summary(sides[0], sides[0], []) == "no order moved"
    first, second = (figure.layout.xaxis.range for _, figure in timelines(sides[:2]))
    assert first == second
