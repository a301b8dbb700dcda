"""The print shop's Monday and Tuesday, with a restart between them, an overrun and a van off the road."""

from datetime import datetime
from pathlib import Path

from playwright.sync_api import expect

from floor2door.runs.storage.plants import Plants
from tests.support.browser import SMALL_WINDOW, serve

EXPORTS = Path(__file__).parents[1] / "data" / "print-shop"
SHOP = {
    "sites": "site,role,postcode,service_minutes\nWorks,plant,LS11 5AD,10",
    "machines": "machine,cost_per_hour\nLitho press,90\nDigital press,45\nGuillotine,25\nStitcher,30",
    "operations": """product,step,machine,setup_minutes,minutes_per_unit
Brochure,1,Litho press,40,0.03
Brochure,2,Guillotine,10,0.004
Brochure,3,Stitcher,15,0.02
Flyer,1,Litho press,25,0.006
Flyer,1,Digital press,10,0.015
Flyer,2,Guillotine,10,0.002
Poster,1,Digital press,10,0.1
Poster,2,Guillotine,10,0.01
Business cards,1,Digital press,10,0.005
Business cards,2,Guillotine,15,0.005""",
    "vehicles": "vehicle,count,capacity (kg),cost_per_hour,max_trips\nVan,2,400,30,unlimited",
    "shifts": "days,from,to\nMon-Fri,07:00,17:00",
    "settings": "setting,value\nstart,2027-01-11 07:00\ncountry,GB\ndetour,1.3\nmethod,rules\ntime_limit,2",
}
TUESDAY = datetime(2027, 1, 12, 7)


def write_plant(folder):
    for name, text in SHOP.items():
        (folder / f"{name}.csv").write_text(text)
    return [folder / f"{name}.csv" for name in SHOP]


def in_force(home):
    """The problem and the plan that the store has in force, and how many plans it keeps."""
    plants = Plants(home)
    (plant,) = plants.all()
    published = plants.published(plant.id)
    work, problem = plants.plan(published[0])
    return problem, work.outcome.plan, len(published)


def type_start(page, moment):
    for part in ("year", "month", "day", "hour", "minute"):
        field = page.get_by_role("spinbutton", name=f"{part}, New start")
        field.press_sequentially(f"{getattr(moment, part):02d}")
    page.locator("h1").first.click()


def row_of(planner, order):
    return planner.page.locator("[class*=st-key-tick_row_]").filter(has_text=order)


def test_two_days_with_a_restart_an_overrun_and_a_van_off_the_road(new_planner, tmp_path):
    with serve(tmp_path) as address:
        planner = new_planner(address, viewport=SMALL_WINDOW).open("data")
        planner.upload([*write_plant(tmp_path), EXPORTS / "Open jobs 11 Jan.xlsx"]).solve(2)
        planner.click("Publish").click("Publish it").sees("In force")
    monday, _, _ = in_force(tmp_path)

    with serve(tmp_path) as planner.address:
        page = planner.open().arrive("Today").page
        expect(page.get_by_test_id("stSidebarNavLink").first).to_contain_text("Today")
        # Around January 2027 the page proposes the present, and not the plan's second day.
        if "Plan from Tue 12 Jan 07:00" not in planner.sees("Plan from").text():
            type_start(page, TUESDAY)
        planner.sees("Plan from Tue 12 Jan 07:00")
        page.locator("input[type=file]").first.set_input_files(EXPORTS / "Open jobs 12 Jan.xlsx")
        planner.sees("8 new, 0 changed and 9 gone").click("Being made")
        expect(planner.page.get_by_test_id("stMain")).not_to_contain_text('status "Printed" mean')

        row = row_of(planner.fill("Find an order", "J-4105"), "J-4105")
        expect(row).to_contain_text("Made, not delivered")
        row.get_by_text("Guillotine").click()
        expect(row.get_by_role("checkbox", checked=True)).to_have_count(1)
        expect(row_of(planner.fill("Minutes left", 45), "J-4105")).to_contain_text("45 min left")
        planner.pick("Vehicle off the road").click("Add").sees("Van 1 off the road from Tue 12 Jan 07:00")

        text = planner.click("Plan from").sees("A new plan from Tue 12 Jan 07:00 is ready").text()
        assert "8 new" in text and "delivered" in text.partition("Out of the plan")[2]
        assert in_force(tmp_path)[2] == 1
        planner.click("Publish").click("Publish it").sees("The new plan is in force")
        assert planner.download("Download the paperwork as PDF").read_bytes().startswith(b"%PDF")

    tuesday, plan, kept = in_force(tmp_path)
    assert (tuesday.clock.start, kept, len(tuesday.orders)) == (TUESDAY, 2, 24)
    assert sorted(name for trip in plan.trips for name in trip.orders) == sorted(tuesday.order)
    assert tuesday.closed.keys() == monday.order.keys() - tuesday.order.keys()
    assert {"J-4104", "J-4108", "J-4123"}.isdisjoint(step.order for step in plan.operations)
    overrun, last = (step for step in plan.operations if step.order == "J-4105")
    assert (overrun.machine, overrun.start, overrun.end, last.machine) == ("Guillotine", 0, 45, "Stitcher")
    assert all(trip.departure >= (24 * 60 if trip.unit == 1 else 0) for trip in plan.trips)
    assert min(step.start for step in plan.operations) >= 0
