import secrets
from dataclasses import replace
from functools import cache

import pytest
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from floor2door.runs.executors import local
from floor2door.runs.jobs import queue as jobs
from floor2door.runs.jobs.perform import perform
from floor2door.runs.jobs.queue import Job
from floor2door.runs.storage.desks import DeskStore
from floor2door.solve import solve
from pages.parts.shell import desk, workspace
from pages.parts.shell.cookie import COOKIE
from tests.support.pages import ROOT, SEARCH


@pytest.fixture(autouse=True, scope="session")
def _one_scan_for_components():
    """Each new AppTest would read the metadata of every installed package, to look for components."""
    with pytest.MonkeyPatch.context() as patch:
        scan = cache(manifest_scanner.scan_component_manifests)
        patch.setattr(manifest_scanner, "scan_component_manifests", scan)
        yield


class AtOnce(dict):
    def submit(self, request, owner, label):
        outcome = perform(request, 1, on_progress=lambda _: None, stop=lambda: False)
        self[label] = Job(label, owner, label, request, 1, "done", outcome=outcome)
        return self[label]


def solve_briefly(task, *_):
    """A case of a study, ended by its iterations. `auto` would go on to look for a proof."""
    method = "search" if task.options.method == "auto" else task.options.method
    options = replace(task.options, method=method, iterations=SEARCH.iterations)
    return solve(task.problem, task.scenario, options, start=task.start)


@pytest.fixture
def visit(monkeypatch, tmp_path):
    """Opens a page for a planner who has this data and, if a scenario is given, a plan for it.

    Jobs are done at once, in this process.
    """
    monkeypatch.setenv("FLOOR2DOOR_HOME", str(tmp_path))
    queue = AtOnce()
    monkeypatch.setattr(jobs, "shared", lambda: queue)
    monkeypatch.setattr(local, "attempt", solve_briefly)

    def visit(page, data, scenario=None):
        space, token = workspace.Workspace(data), secrets.token_hex(16)
        space.options = SEARCH
        if scenario:
            result = solve(space.problem, scenario, SEARCH)
            space.add(workspace.PlanRecord("Mine", data, space.problem, SEARCH, result))
        monkeypatch.setitem(desk._browsers, token, desk.Browser(space, DeskStore(token)))
        app = AppTest.from_file(ROOT / "app.py", default_timeout=300)
        app.session_state[COOKIE] = token
        app.run().switch_page(f"pages/{page}.py").run()
        assert not app.exception
        return app, space

    return visit
