"""What if, Compare, Sweep and Saved work, as a planner uses them."""

import re
from pathlib import Path

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from floor2door.runs.storage.backup import Backups
from floor2door.runs.storage.store import Store

BUNDLE = Path(__file__).parents[1] / "data" / "saved-v1" / "bundle.json"
ODD_NAME = "**O'Neil** <b>x</b> `=1+1` :red[{a}]"


def card(planner, name):
    return planner.page.locator("[class*=st-key-item_]").filter(
        has=planner.page.get_by_text(name, exact=True)
    )


def press(planner, name, button):
    card(planner, name).get_by_role("button", name=button).first.click()
    return planner.settle()


def tab(planner, name):
    planner.page.get_by_role("tab", name=name).click()
    return planner.settle()


def table_row(planner, first):
    row = (
        planner.page.get_by_test_id("stTable")
        .locator("tr")
        .filter(has=planner.page.get_by_text(first, exact=True))
    )
    return [cell.strip() for cell in row.first.locator("th, td").all_inner_texts()]


@pytest.fixture
def planner(planner):
    """With the two vans' saved work imported."""
    planner.go("Saved work").page.locator("input[type=file]").set_input_files(BUNDLE)
    expect(planner.page.get_by_text("Imported 5 items")).to_be_visible()
    return planner.settle()


def test_from_a_saved_plan_through_what_if_compare_and_sweep_and_back_to_disk(planner, home, tmp_path):
    page = planner.page
    press(planner, "On time", "Open").arrive("Plan")
    assert planner.metric("Total cost") == "200"

    planner.go("What if").click("One fewer")
    expect(page.get_by_role("heading", name="One fewer van")).to_be_visible()
    assert table_row(planner.settle(), "Total cost") == ["Total cost", "200", "100", "▼ 100 less (50%)"]
    assert table_row(planner, "Tardiness (min)")[1:] == ["0", "70", "▲ 70 more"]
    planner.click("Take this plan").arrive("Plan")
    assert planner.metric("Total cost") == "100"
    assert "Out of date" not in planner.text()

    planner.go("Compare")
    assert "1 difference." in tab(planner, "Inputs that differ").text()
    assert re.search("A → B: [12] orders? moved", tab(planner, "Orders that moved").text())
    expect(tab(planner, "Timelines").page.locator(".js-plotly-plot")).to_have_count(2)
    expect(tab(planner, "Cost against punctuality").page.locator(".scatterlayer .point")).to_have_count(2)
    book = load_workbook(planner.download("Download the comparison"))
    assert ("Total cost", 200, 100, -100) in book["Comparison"].values

    planner.go("Sweep").fill("Values", "0, 2").click("Run the sweep")
    expect(page.get_by_role("button", name="Download the sweep")).to_be_visible()
    proven = "Proven optimal in punctuality"
    assert table_row(planner.settle(), proven) == ["2", "200", "0", "0", proven]
    assert "No plan exists. Orders A" in planner.text()

    planner.go("Saved work").fill("Name", ODD_NAME)
    expect(card(planner, ODD_NAME)).to_contain_text("cost 100")
    press(planner, ODD_NAME, "Copy")
    press(planner, f"{ODD_NAME} (2)", "Rename").fill("New name", "One van")
    press(planner, "North first", "Delete").click("Delete it")
    expect(card(planner, "North first")).to_have_count(0)
    elsewhere = Store(tmp_path / "elsewhere")
    Backups(tmp_path / "elsewhere").import_(planner.download("Export all 6").read_bytes())
    assert {ODD_NAME, "One van", "On time"} < {item.name for item in elsewhere.items()}
    assert [item.name for item in Store(home).items()][:2] == ["One van", ODD_NAME]
