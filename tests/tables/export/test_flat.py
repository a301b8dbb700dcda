"""The CSV file for other systems."""

import csv
import io
from dataclasses import replace

from floor2door import load, solve
from floor2door.model import Options, Unplanned
from floor2door.tables.export.flat import COLUMNS, plan_csv
from tests.support.exports import from_csv

SITES = "site,role,x,y\nWorks,plant,0,0"


def planned(**tables):
    dataset = from_csv(**tables)
    problem = load(dataset)
    return problem, solve(problem, options=Options("rules")), dataset


def rows(*arguments):
    return list(csv.DictReader(io.StringIO(plan_csv(*arguments).decode("utf-8-sig"))))


def filled(row):
    return {name: text for name, text in row.items() if text}


def test_steps_and_stops_carry_the_planners_own_columns():
    orders = """order,line,customer,x,y,quantity,processing_minutes,due,Ledger Key,record
        007,10,=Ash,25,0,2000,20,2027-03-08 09:00,0042,@a
        007,20,=Ash,25,0,1.5,0,2027-03-08 09:00,0043,-5"""
    step, first, second = rows(
        *planned(orders=orders, sites=SITES, settings="setting,value\nstart,2027-03-08 08:00")
    )
    line = {
        "order": "007",
        "line": "10",
        "customer": "'=Ash",
        "quantity": "2000",
        "due": "2027-03-08 09:00:00",
    }
    line |= {"Ledger Key": "0042", "record (2)": "'@a"}
    assert filled(step) == line | {
        **{"record": "step", "step": "1", "machine": "M1"},
        **{"start": "2027-03-08 08:00:00", "end": "2027-03-08 08:20:00"},
    }
    assert filled(first) == line | {
        **{"record": "stop", "trip": "1", "vehicle": "vehicle", "unit": "1", "stop": "1", "site": "007"},
        **{"departure": "2027-03-08 08:20:00", "arrival": "2027-03-08 08:50:00"},
        **{"delivery": "2027-03-08 08:50:00", "minutes_late": "0"},
    }
    assert [second[name] for name in ("stop", "quantity", "Ledger Key", "record (2)")] == [
        "1",
        "1.5",
        "0043",
        "-5",
    ]


def test_a_line_has_its_own_columns_and_its_orders():
    orders, lines = (
        "order,x,y,Ledger Key\nA,1,0,01\nB,2,0,02",
        "order,line,quantity,Shelf Tag\nA,1,5,p\nA,2,6,q",
    )
    found = rows(*planned(orders=orders, lines=lines, sites=SITES))
    assert sorted((r["order"], r["line"], r["Ledger Key"], r["Shelf Tag"]) for r in found) == [
        ("A", "1", "01", "p"),
        ("A", "2", "01", "q"),
        ("B", "", "02", ""),
    ]


def test_collections_and_orders_left_out_have_rows_and_times_without_a_date_are_minutes():
    problem, result, _ = planned(orders="order,processing_minutes,due\nA,12.5,10")
    result = replace(result, plan=replace(result.plan, unplanned=(Unplanned("Z", "Too large"),)))
    _, collection, left = map(filled, rows(problem, result))
    assert collection == {
        **{"record": "collection", "order": "A", "quantity": "1"},
        **{"delivery": "12.5", "due": "10", "minutes_late": "2.5"},
    }
    assert left == {"record": "unplanned", "order": "Z", "reason": "Too large"}
    assert plan_csv(problem, replace(result, plan=None)).decode("utf-8-sig").split() == [",".join(COLUMNS)]


def test_a_time_that_comes_twice_has_its_offset():
    settings = "setting,value\nstart,2027-10-31 00:00\ntimezone,Europe/Berlin"
    step = rows(
        *planned(orders="order,processing_minutes,release\nA,20,2027-10-31 02:50+02:00", settings=settings)
    )[0]
    assert (step["start"], step["end"]) == ("2027-10-31 02:50:00+02:00", "2027-10-31 02:10:00+01:00")
