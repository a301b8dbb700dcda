"""Each scenario, from the sample that opens with it."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

CASES = Path(__file__).parents[1] / "data" / "cases"
UNTIL_PROVEN = 100
"""A time limit that these small samples never use up."""


def ask(planner, button, answer):
    planner.page.get_by_role("button", name=button).click()
    expect(planner.page.get_by_text(answer).first).to_be_visible()
    expect(planner.page.get_by_role("button", name=button)).to_be_enabled()
    return planner.settle()


def test_the_papers_front_can_be_clicked_and_refined(planner):
    page = planner.page
    planner.sample("furniture-example").solve(UNTIL_PROVEN)
    expect(planner.map.get_by_text("Schematic")).to_be_visible()
    planner.go("Trade-off")
    expect(page.get_by_text("The front is complete")).to_be_visible()

    points = page.locator(".st-key-front .scatterlayer .trace").last.locator(".point")
    expect(points).to_have_count(4)
    planner.point_at(points.first)
    expect(page.get_by_text("Paying 40 more buys 38 fewer weighted minutes")).to_be_visible()
    assert (planner.settle().metric("Total cost"), planner.metric("Minutes early or late")) == (
        "25,460",
        "64",
    )

    ask(planner.fill("Solve again for a limit", 30), "Refine here", "no cheaper plan within that limit")
    assert (planner.metric("Total cost"), planner.metric("Minutes early or late")) == ("25,500", "26")

    planner.go("Scenario").fill("Most minutes early or late", 5).click("Make a plan")
    expect(page.get_by_role("alert").filter(has_text="No plan is possible")).to_contain_text("19.6")


def test_time_windows_and_what_waiting_and_planning_together_are_worth(planner):
    planner.sample("time-windows").solve(UNTIL_PROVEN)
    assert "Proven optimal" in planner.text()
    planner.go("Scenario").fill("Time limit", 2).go("Insights")
    ask(planner, "Compare the waiting rules", re.compile(r"Forbidding waits on the road costs .* minutes"))
    ask(planner, "Compare with planning in turn", re.compile(r"Planning together costs .* minutes"))
    planner.click("Production first").arrive("Plan")
    expect(planner.page.get_by_role("combobox", name="Plan on screen")).to_have_value(
        re.compile("2. Production first")
    )


def test_an_agent_stays_within_its_bound_which_can_be_traded(planner):
    page = planner.page
    planner.sample("two-agents").go("Scenario")
    assert "Suggested range" in planner.text()
    planner.solve(3)
    label = page.locator(".st-key-agents .ytick").filter(has_text="A:").text_content()
    late, bound = (float(number.replace(",", "")) for number in re.findall(r"\d[\d,.]*", label))
    assert late <= bound

    planner.go("Trade-off").click("Find the trade-off")
    expect(page.locator(".st-key-front")).to_contain_text("Tardiness of A")
    assert "from the most punctual plan found to the cheapest" in planner.settle().go("Scenario").text()


def test_benders_charts_its_bounds_until_they_meet(planner):
    planner.upload(sorted((CASES / "agents-6").glob("*.csv"))).go("Scenario")
    planner.page.get_by_text("Protect key customers").click()
    planner.settle().page.get_by_text("Advanced").click()
    assert "Proven optimal" in planner.settle().choose("Method", "Benders").solve(UNTIL_PROVEN).text()
    expect(planner.page.locator(".st-key-benders .scatterlayer .trace")).to_have_count(2)


def test_the_contract_has_the_papers_accounts(planner):
    planner.sample("carrier-contract").solve(UNTIL_PROVEN).go("Carrier")
    labels = ("Manufacturer's estimate", "Manufacturer's cost", "Carrier's cost")
    assert [planner.metric(label) for label in labels] == ["900", "500", "435"]
    ask(planner, "Plan as one company", re.compile(r"One company would save \d.* where the two pay 935"))
    planner.go("Scenario").fill("Time limit", 1).go("Carrier").fill("Try promises", 1)
    ask(planner, "Vary the promise", "Promised delivery time")

    planner.go("Scenario").fill("Booked departures", "12, noon-ish")
    expect(planner.page.get_by_role("alert").filter(has_text="noon-ish")).to_be_visible()
    expect(planner.page.get_by_role("button", name="Make a plan")).to_be_disabled()


def test_the_manufacturer_picks_the_departures(planner):
    planner.sample("carrier-dominates").solve(UNTIL_PROVEN)
    assert planner.metric("Trips") == "2"
    assert planner.go("Carrier").metric("Manufacturer's estimate") == "540"


@pytest.mark.parametrize(
    ("sample", "aim"), [("carrier-joint", "one company"), ("weighted-fleet", "for each weighted")]
)
def test_the_other_samples_are_one_click_from_a_plan(planner, sample, aim):
    assert aim in planner.sample(sample).solve(2).text()
    expect(planner.map.locator("path.route")).to_have_count(int(planner.metric("Trips")))
