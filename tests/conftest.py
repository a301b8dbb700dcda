import os

import pytest

from floor2door.child import collect_garbage_seldom
from floor2door.model import Options
from floor2door.solve.engine.compiled import await_kernels
from floor2door.solve.engine.faults import STRICT
from floor2door.solve.engine.run import Run
from floor2door.solve.instance.example import example

os.environ[STRICT] = "1"
# The tests start many Python processes. Where this is set, as in many containers, each would compile the
# package's source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
collect_garbage_seldom()


def pytest_sessionstart(session):
    """Compile once, before any test's patience is spent on it."""
    problem = example()
    await_kernels(Run(problem, problem.scenario, Options()))


@pytest.fixture(autouse=True, scope="session")
def _own_data_folder(tmp_path_factory):
    """Tests never touch the user's saved work."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FLOOR2DOOR_HOME", str(tmp_path_factory.mktemp("home")))
        yield
