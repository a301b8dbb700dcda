import os

import pytest
from playwright.sync_api import sync_playwright

from floor2door.model import Front
from floor2door.runs.storage.store import Store
from floor2door.runs.storage.work import Work
from tests.support.browser import CHROMIUM_FLAGS, Planner, find_chromium, forget_workspaces, serve


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        if path is None:
            reason = "No Chromium: run `playwright install chromium`, or name one in FLOOR2DOOR_CHROMIUM."
            if os.environ.get("FLOOR2DOOR_REQUIRE_BROWSER") == "1":
                pytest.fail(reason)
            pytest.skip(reason)
        chromium = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="session")
def server(browser, home):
    """The address of the dashboard that the browser tests share."""
    with serve(home) as address:
        yield address


@pytest.fixture
def new_planner(browser, request):
    """Makes browsers that share no cookies. None of them may ask for anything outside loopback."""
    made = []

    def make(address=None, **context):
        made.append(Planner(browser, address or request.getfixturevalue("server"), **context))
        return made[-1]

    yield make
    for planner in made:
        planner.context.close()
    assert [url for planner in made for url in planner.blocked] == []


@pytest.fixture(scope="session")
def shared_planner(browser, server):
    planner = Planner(browser, server).open("data")
    yield planner
    planner.context.close()


@pytest.fixture
def planner(shared_planner, home):
    """A planner with a new workspace and no saved work, on the Data page."""
    forget_workspaces(home)
    shared_planner.blocked.clear()
    yield shared_planner.start_over()
    assert shared_planner.blocked == []


@pytest.fixture
def open_saved(planner, home):
    """Puts a plan or a front on screen through Saved work, which is far quicker than a job that solves it."""

    def open_saved(data, outcome):
        Store(home).save(data.name, Work(data, outcome=outcome))
        planner.go("Saved work").page.get_by_role("button", name="Open", exact=True).click()
        return planner.arrive("Trade-off" if isinstance(outcome, Front) else "Plan")

    return open_saved
