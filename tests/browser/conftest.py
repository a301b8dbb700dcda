import os

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import CHROMIUM_FLAGS, Planner, find_chromium, serve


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
def server(browser, tmp_path_factory):
    """The address of the dashboard that the browser tests share."""
    with serve(tmp_path_factory.mktemp("server")) as address:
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


@pytest.fixture
def planner(new_planner):
    """A new browser on the landing page."""
    return new_planner().open()
