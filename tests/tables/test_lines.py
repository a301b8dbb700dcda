"""Orders with several lines, and what they take from their order and their product."""

import pytest

from floor2door import Options, load, solve
from floor2door.model import Pins, TripPin, VehiclePin
from floor2door.tables import limits
from tests.support.cases import READING
from tests.support.spreadsheets import checked, problem_of, said

TWO_LINES = "order,product,site\n1,Stool,A\n1,Bench,\n2,Stool,B"
ROUTES = "product,machine,minutes\nStool,Saw,30\nBench,Saw,20"


def each(problem, field):
    return {order.id: getattr(order, field) for order in problem.orders}


def work(problem):
    return {order.id: [step.modes[0].minutes for step in order.steps] for order in problem.orders}


def test_the_lines_of_an_order_are_made_apart_and_travel_together():
    problem = load(READING / "order-lines")
    assert work(problem) == {"5001/1": [30], "5001/2": [20], "5002": [30]}
    assert each(problem, "line_of") == {"5001/1": "5001", "5001/2": "5001", "5002": None}
    trips = [
        {stop.order for stop in trip.stops} for trip in solve(problem, options=Options("rules")).plan.trips
    ]
    assert any({"5001/1", "5001/2"} <= trip for trip in trips)


def test_a_shop_with_no_deliveries_needs_no_vehicles():
    heard = []
    problem = load(READING / "shop-only", on_finding=heard.append)
    assert work(problem) == {"9001": [60], "9002": [30], "9003": [48]}
    assert problem.vehicles == () and all(order.collect for order in problem.orders)
    assert not [finding for finding in heard if "vehicle" in str(finding) or "km/h" in str(finding)]
    plan = solve(problem, options=Options("rules")).plan
    assert (len(plan.operations), plan.trips) == (3, ())


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ("order,line\nA,20\nB,10\nA,10", ["A/20", "A/10", "B"]),
        ("order,line,product\nA,1,P\nA,1,Q", ["A/1", "A/2"]),
        ("order,product,quantity\nA,P,1\nA,P,2", ["A/1", "A/2"]),
        ("order,product,due\nA,P,60\nA,P,90", ["A/1", "A/2"]),
    ],
)
def test_lines_are_named_by_their_number_or_else_by_row(rows, names):
    assert list(problem_of(orders=rows).order) == names


def test_later_lines_take_what_belongs_to_the_order_from_the_first():
    first, second = problem_of(
        orders="""order,product,quantity,family,customer,x,y,due,release,service_minutes,late_penalty,notes
            7,P,5,oak,Smith,3,4,600,60,15,2,Side door
            7,Q,,,,,,,,15,,"""
    ).orders
    assert (second.site, second.customer, second.due, second.release) == ("7", "Smith", 600, 60)
    assert (second.notes, second.quantity, second.family) == ("Side door", 1, None)
    assert [(line.service_minutes, line.late_penalty) for line in (first, second)] == [(0, 2), (15, 0)]


@pytest.mark.parametrize(
    ("rows", "sizes"),
    [
        ("order,product\nA,P\nA,Q", [1, 0]),
        ("order,product,size\nA,P,9\nA,Q,", [9, 0]),
        ("order,product,size\nA,P,9\nA,Q,4", [9, 4]),
        ("order,product,quantity,size,size_per_unit\nA,P,3,9,1\nA,Q,3,,0.1", [9, 0.3]),
    ],
)
def test_sizes_of_lines(rows, sizes):
    assert [order.size for order in problem_of(orders=rows).orders] == sizes


def test_a_lines_table_and_a_products_table():
    result = checked(
        orders="order,site,due,size (kg),service_minutes\n1,A,600,,10\n2,B,700,50,\n3,C,800,,",
        lines="order,product,quantity,due\n1,P,4,\n1,Q,2,500\n2,P,1,\n2,Q,1,\n3,Q,3,\n8,P,1,\n9,P,1,",
        products="product,family,size_per_unit (g),minutes_per_unit,setup_minutes\n"
        "P,oak,500,2,10\nQ,ash,2000,5,",
        vehicles="vehicle,capacity (t)\nVan,1",
    )
    problem = result.problem
    assert work(problem) == {"1/1": [18], "1/2": [10], "2/1": [12], "2/2": [5], "3": [15]}
    assert list(each(problem, "size").values()) == [2, 4, 50, 0, 6]
    assert list(each(problem, "due").values()) == [600, 500, 700, 700, 800]
    assert list(each(problem, "service_minutes").values()) == [0, 10, 0, 0, 0]
    assert (problem.order["1/2"].family, problem.vehicles[0].capacity) == ("ash", 1000)
    assert said(result, "warning").endswith(
        'ignored: "8", "9". If they are still to be made, add the orders.'
    )
    assert len(said(result, "warning").splitlines()) == 1


def test_an_orders_own_time_beats_its_products():
    problem = problem_of(
        orders="order,product,quantity,processing_minutes,minutes_per_unit\nA,P,10,,1\nB,P,10,0,\nC,P,10,,",
        products="product,processing_minutes,minutes_per_unit\nP,5,3",
    )
    assert work(problem) == {"A": [15], "B": [], "C": [35]}


def test_a_headers_processing_time_counts_once():
    problem = problem_of(orders="order,processing_minutes\nA,30", lines="order,line\nA,1\nA,2")
    assert work(problem) == {"A/1": [30], "A/2": []}


def test_operations_name_a_line_an_order_or_an_order_and_product():
    problem = problem_of(
        orders="order,product\nA,P\nA,Q\nA,R\nB,P\nB,Q\nC,P",
        operations="order,product,machine,minutes\nA/1,,M,1\nA,Q,M,2\nA,,M,3\n,P,M,4\n,Q,M,5\nC/1,,M,6",
    )
    assert list(work(problem).values()) == [[1], [2], [3], [4], [5], [6]]


def test_pins_name_a_line_or_the_whole_order():
    tables = {"orders": TWO_LINES, "operations": ROUTES, "vehicles": "vehicle,count\nVan,2"}
    pins = problem_of(**tables, pins="order,machine,vehicle\n1,Saw,\n1/2,,Van").pins
    assert pins == Pins({("1/1", 1): "Saw", ("1/2", 1): "Saw"}, {"1/2": VehiclePin("Van")})
    pins = problem_of(**tables, pins="order,trip\n1/2,north\n2,north").pins
    assert pins.trips == (TripPin(("1/2", "1/1", "2"), "Van"),)


def test_an_order_has_its_sites_notes_too_and_its_phone_if_it_has_none():
    problem = problem_of(
        orders="order,site,notes\n1,A,Ring twice\n2,A,",
        sites="site,role,x,y,notes,phone\nP,plant,0,0,,\nA,,1,1,Gate 4,0113 496 0000",
    )
    assert each(problem, "notes") == {"1": "Ring twice; Gate 4", "2": "Gate 4"}
    assert set(each(problem, "phone").values()) == {"0113 496 0000"}


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"orders": "order,product,due\nA,P,60\nA,P,"}, "row 3, column order: Duplicate"),
        ({"orders": "order,size\nA,1\nA,2"}, "number them in a line column"),
        ({"orders": "order,line,site\n1,1,A\n1,2,B"}, "row 3, column site: The lines of"),
        ({"orders": "order,line,address\nA,1,High St\nA,2,Low St"}, "row 3, column address"),
        ({"orders": "order,line,collect\nA,1,yes\nA,2,no"}, "row 3, column collect"),
        ({"orders": "order,line,site\n1,1,A\n1,2,A\n1/2,,A"}, 'would be called "1/2"'),
        ({"orders": "order\nA\nA", "lines": "order,line\nA,1"}, "orders.csv, row 3"),
        ({"orders": "order,earliest\nA,90", "lines": "order,line,due\nA,1,99\nA,2,60"}, "lines.csv, row 3"),
        ({"orders": "order,x,y\nZ,1,", "lines": "order,line\nZ,1\nZ,2"}, "orders.csv, row 2, column y"),
        ({"orders": "order\nA", "lines": "order,product\nA,Stol", "operations": ROUTES}, "lines.csv, row 2"),
        ({"orders": "order,size (kg),size_per_unit (l)\nA,1,\nB,,1"}, "same unit"),
        ({"orders": TWO_LINES, "pins": "order,trip\n1/1,a\n1/2,b"}, "another pinned trip"),
        (
            {"orders": TWO_LINES, "pins": "order,vehicle,unit\n1/1,vehicle,1\n1/2,vehicle,2"},
            "another vehicle",
        ),
    ],
)
def test_errors_name_the_row_that_holds_the_cell(tables, cause):
    assert cause in said(checked(**tables), "error")


def test_a_total_repeated_on_every_line_is_pointed_out():
    assert "order's total" in said(checked(orders="order,line,quantity,size\nA,1,1,90\nA,2,5,90"), "warning")


def test_the_limit_counts_lines(monkeypatch):
    monkeypatch.setattr(limits, "ORDERS", 2)
    result = checked(orders="order\nA", lines="order,line\nA,1\nA,2\nA,3")
    assert "3 order lines; the limit is 2" in said(result, "error")
