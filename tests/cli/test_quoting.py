import json
from pathlib import Path

import pytest

ORDERS = "order,site,processing_minutes,due\nA,east,10,20\nB,east,10,45\n"
PLAN = {
    "format": 1,
    "scenario": {"name": "on-time"},
    "operations": [
        {"order": "A", "step": 1, "machine": "M1", "start": 0, "end": 10},
        {"order": "B", "step": 1, "machine": "M1", "start": 10, "end": 20},
    ],
    "trips": [
        {"vehicle": "van", "unit": 1, "departure": 10, "return": 30, "stops": [{"order": "A", "time": 20}]},
        {"vehicle": "van", "unit": 2, "departure": 20, "return": 40, "stops": [{"order": "B", "time": 30}]},
    ],
}


@pytest.fixture
def ask(floor2door):
    """Quotes a file against a plan in which A is just on time and B has 15 minutes to spare."""
    Path("shop").mkdir()
    Path("shop/orders.csv").write_text(ORDERS)
    Path("shop/vehicles.csv").write_text("vehicle,count,capacity,cost_per_minute\nvan,3,5,1\n")
    Path("shop/travel.csv").write_text("minutes,plant,east\nplant,0,10\neast,10,0\n")
    Path("plan.json").write_text(json.dumps(PLAN))

    def ask(text, options=""):
        Path("rush.csv").write_text(text)
        return floor2door(
            f"quote shop plan.json rush.csv --iterations 5000 --time-limit 600 --out q.json {options}"
        )

    return ask


def test_a_quote_is_a_plan_file_that_passes_check_with_the_orders_added(ask, floor2door):
    status, out, _ = ask("Order no,Site,Processing hours,Due\nN,east,0.1,21\n")
    written = json.loads(Path("q.json").read_text())
    assert (status, written["quotes"], written["added_cost"]) == (0, [{"order": "N", "time": 26}], 20)
    assert [(each["quotes"][0]["time"], each["later"]) for each in written["sooner"]] == [(16, {"A": 6})]
    assert "N: minute 26, 5 min after its due time" in out and "A by 6 min" in out
    assert Path("shop/orders.csv").read_text() == ORDERS
    Path("shop/orders.csv").write_text(ORDERS + "N,east,6,21\n")
    assert floor2door("check shop q.json").status == 0


def test_now_keeps_what_has_begun(ask):
    assert ask("order,site,processing_minutes\nN,east,6\n", "--now 12").status == 0
    assert json.loads(Path("q.json").read_text())["quotes"] == [{"order": "N", "time": 36}]


def test_an_order_that_fits_no_vehicle_gives_a_file_with_the_reason(ask):
    status, out, _ = ask("order,site,processing_minutes,size\nN,east,6,9\n")
    written = json.loads(Path("q.json").read_text())
    assert (status, written["status"], written["quotes"]) == (3, "infeasible", [])
    assert written["reason"].startswith("Order N:") and written["reason"] in out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "order,site,processing_minutes\nN,east,6\nM,west,6\n",
            ["rush.csv", "row 3", "missing from travel.csv"],
        ),
        ("order,site,processing_minutes\nN,east,soon\n", ["rush.csv", "row 2", "soon"]),
        ("order,site,processing_minutes\nA,east,6\n", ["rush.csv", "row 2", "already"]),
        ("order,site,processing_minutes,status\nN,east,6,cancelled\n", ["rush.csv", "row 2", "status"]),
        ("order,site,processing_minutes\n", ["no orders"]),
    ],
)
def test_a_fault_in_the_new_orders_names_their_file_and_row(ask, text, words):
    status, _, err = ask(text)
    assert status == 2 and [word for word in words if word not in err] == []
