"""Several planners on one server, and the password."""

import io
import re
import zipfile

import psutil
from playwright.sync_api import expect

from tests.support.browser import SMALL_WINDOW, serve
from tests.support.runs import TWO_VANS, workers_of


def own_files(secret):
    """The two vans' tables as one zip, with an order that only this planner should ever see."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for table, text in (TWO_VANS | {"settings": "setting,value\nmethod,rules\n"}).items():
            archive.writestr(f"{table}.csv", text.replace("A,", f"{secret},"))
    return {"name": f"{secret}.zip", "mimeType": "application/zip", "buffer": content.getvalue()}


def test_five_browsers_queue_for_the_cores_and_see_only_their_own_uploads(new_planner, tmp_path):
    with serve(tmp_path, FLOOR2DOOR_CORES="1") as address:
        first, *others = planners = [new_planner(address, viewport=SMALL_WINDOW) for _ in range(5)]
        # The server's very first request is a link into a page, which must still get the whole dashboard.
        expect(first.open("export").page.get_by_test_id("stSidebarNav")).to_contain_text("Trade-off")
        expect(first.page.locator("h1")).to_have_text("Export")
        assert "There is no plan yet" in first.text()
        for number, planner in enumerate(others, 1):
            planner.open("data").upload(own_files(f"secret{number}")).go("Scenario")
        first.go("Scenario").fill("Time limit", 3600).page.get_by_role("button", name="Make a plan").click()
        expect(first.page.get_by_text("so far:")).to_be_visible()
        # Paused, the solve holds its place without taking a core from the browsers.
        server = next(
            child for child in psutil.Process().children() if address.split(":")[-1] in child.cmdline()
        )
        (worker,) = workers_of(server.pid)
        worker.suspend()
        assert "There is no plan yet" in others[0].go("Plan").text()
        others[0].go("Scenario")
        for place, planner in enumerate(others, 1):
            planner.page.get_by_role("button", name="Make a plan").click()
            expect(planner.page.get_by_text(f"number {place} in the queue")).to_be_visible()

        others[0].page.get_by_role("button", name="Stop").click()
        expect(others[0].page.get_by_text("Stopped before there was a plan")).to_be_visible()
        others[3].page.reload()
        expect(others[3].page.get_by_text("number 3 in the queue")).to_be_visible()

        worker.resume()
        first.page.get_by_role("button", name="Stop").click()
        for planner in (first, *others[1:]):
            planner.await_plan()
        seen = [set(re.findall(r"secret\d", planner.settle().page.content())) for planner in planners]
        assert seen == [set(), {"secret1"}, {"secret2"}, {"secret3"}, {"secret4"}]
        assert "Nothing is saved yet" in first.go("Saved work").text()


def test_every_page_asks_for_the_password_until_it_is_given(new_planner, tmp_path):
    with serve(tmp_path, FLOOR2DOOR_PASSWORD="oak and ash") as address:
        # A link into a page is the server's very first request: Streamlit then goes round app.py.
        planner = new_planner(address, viewport=SMALL_WINDOW).open("saved")
        field = planner.page.locator("input[type=password]")
        for title in ("Data", "Scenario", "Saved work"):
            expect(field).to_be_visible()
            assert planner.page.locator("h1").all_inner_texts() == ["Floor2Door"]
            planner.page.get_by_test_id("stSidebarNavLink").get_by_text(title, exact=True).click()
            planner.settle()

        planner.fill("Password", "oak")
        expect(planner.page.get_by_text("That is not the password")).to_be_visible()
        planner.page.wait_for_timeout(1100)
        planner.fill("Password", "oak and ash").arrive("Saved work")
        planner.open("data").arrive("Data")
        stranger = new_planner(address, viewport=SMALL_WINDOW).open("data")
        expect(stranger.page.locator("input[type=password]")).to_be_visible()
