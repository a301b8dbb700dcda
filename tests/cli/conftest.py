import json
import shutil
from typing import NamedTuple

import pytest

from floor2door.cli import main
from tests.support.furniture import FOLDER, bare_plan


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def floor2door(capsys, tmp_path, monkeypatch):
    """Runs a command line in a folder that holds the furniture example as `data` and a plan for it."""
    shutil.copytree(FOLDER, tmp_path / "data")
    (tmp_path / "old.json").write_text(json.dumps(bare_plan()))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FLOOR2DOOR_DEBUG", "1")

    def run(line, *more):
        return Outcome(main([*line.split(), *more]), *capsys.readouterr())

    return run
