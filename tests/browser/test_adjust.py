"""Moves by hand and pins, on the furniture example."""

import pytest
from playwright.sync_api import expect

from floor2door.solve import pareto
from floor2door.tables import load
from tests.support.pages import SEARCH
from tests.support.runs import sample


def moved(planner):
    """The table of what moved, as screen readers get it."""
    return planner.page.get_by_test_id("stDataFrame").locator("table")


@pytest.fixture(scope="module")
def front():
    return pareto(load(sample("furniture-example")), options=SEARCH)


@pytest.fixture
def adjusting(open_saved, front):
    return open_saved(sample("furniture-example"), front).go("Adjust")


def test_a_move_by_hand_is_judged_and_undone_and_a_pin_is_solved_around(adjusting):
    planner = adjusting
    cost = planner.metric("Total cost")
    planner.pick("Move by hand").choose("Order", "J1").choose("To trip", "J2").click("Move order")
    planner.sees("This plan breaks 1 rule")
    assert planner.metric("Total cost") == "25,460" != cost
    planner.click("Undo")
    assert planner.metric("Total cost") == cost and "breaks" not in planner.text()

    planner.pick("Pins").choose("Order", "J1").choose("Vehicle", "V2").click("Pin vehicle")
    planner.sees("J1 on V2").click("Solve around the pins")
    planner.sees("Solved around the pins, against")
    expect(moved(planner)).to_contain_text("to V2")
    planner.click("Unpin").sees("No pins yet")
    assert planner.go("Trade-off").click("Back to the last trade-off").metric("Total cost") == cost
