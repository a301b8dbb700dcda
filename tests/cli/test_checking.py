import json
from pathlib import Path

import pytest

from tests.support.furniture import bare_plan


def test_sound_data_and_a_sound_plan(floor2door):
    status, out, _ = floor2door("check data")
    assert status == 0 and "3 orders, 9 steps on 2 machines, 6 vehicles" in out
    status, out, _ = floor2door("check data old.json")
    assert status == 0 and "25,500" in out and "51.3" in out and "J1 by 27 min" in out


def test_every_fault_in_the_data_is_listed(floor2door):
    orders = Path("data/orders.csv")
    orders.write_text(orders.read_text().replace("J1,48", "J1,heavy").replace("J3,35", "J3,-35"))
    status, out, _ = floor2door("check data")
    assert status == 2 and "row 2" in out and "row 4" in out and "2 errors" in out
    status, _, err = floor2door("solve data --out a.json")
    assert status == 2 and "row 2" in err and "row 4" in err and not Path("a.json").exists()


def test_orders_that_no_plan_could_serve(floor2door):
    orders = Path("data/orders.csv")
    orders.write_text(orders.read_text().replace("J2,36", "J2,360"))
    status, out, _ = floor2door("check data")
    assert status == 3 and "J2" in out and "--skip-unplannable" in out


def test_a_broken_rule_in_any_plan_of_a_front(floor2door):
    broken = bare_plan()
    broken["trips"][1]["vehicle"] = "V4"  # It holds 70, and the load is 71.
    Path("front.json").write_text(json.dumps({"plans": [broken, bare_plan()]}))
    status, out, _ = floor2door("check data front.json")
    assert status == 1 and "capacity:" in out and "keeps every rule" in out


def test_options_judge_a_plan_by_another_scenario(floor2door):
    assert floor2door("check data old.json --scenario tradeoff --epsilon 52").status == 0
    assert floor2door("check data old.json --scenario tradeoff --epsilon 51").status == 1


def test_a_wrong_figure_is_noted(floor2door):
    Path("old.json").write_text(json.dumps(bare_plan() | {"kpis": {"total_cost": 1}}))
    status, out, _ = floor2door("check data old.json")
    assert status == 0 and "kpis.total_cost as 1, but it is 25,500" in out


def test_names_reach_the_terminal_as_text(floor2door):
    plan = bare_plan()
    plan["trips"][0]["stops"][0]["order"] = "[/b]:smile:\x1b[2J\nok"
    Path("old.json").write_text(json.dumps(plan))
    out = floor2door("check data old.json").out
    assert r"[/b]:smile:\x1b[2J\nok" in out and "\x1b" not in out


@pytest.mark.parametrize(("booked", "remedy"), [("1", "Book a later one"), ("5000", "hours of Van")])
def test_a_booking_that_is_too_early_is_told_from_one_after_hours(floor2door, booked, remedy):
    Path("data/vehicles.csv").write_text("vehicle,count,available_until\nVan,3,4000\n")
    status, out, _ = floor2door(f"check data --departures {booked}")
    assert status == 3 and remedy in out
