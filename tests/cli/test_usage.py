import subprocess
import sys
from pathlib import Path

import pytest

from floor2door.tables import load


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solv data", "invalid choice"),
        ("solve", "DATA"),
        ("solve nowhere", "nowhere"),
        ("solve data --scenario fast", "tradeoff"),
        ("solve data --time-limit -1", "time"),
        ("solve data --time-limit nan", "time"),
        ("solve data --scenario on-time --epsilon 30", "tradeoff"),
        ("solve data --scenario agent-bound --delta Z=5", "Z"),
        ("solve data --scenario contract", "departures"),
        ("solve data --scenario joint --method hpso", "auto or search"),
        ("solve data --set speed", "NAME=VALUE"),
        ("solve data --mapping nowhere.json", "nowhere.json"),
        ("solve data --out plan.txt", ".json, .xlsx, .pdf or .csv"),
        ("sweep data --vary seed=1,2 --out plan.pdf", ".json or .xlsx"),
        ("solve data --out data/plan.csv", "another folder"),
        ("solve data --day 1 --out plan.json", ".pdf or .xlsx"),
        ("solve data --day 2027-03-09 --out plan.pdf", "no start date"),
        ("solve data --shift 06:00-14:00 --out plan.pdf", "needs a day"),
        ("solve data --day 1 --shift early --out plan.pdf", "06:00-14:00"),
        ("solve data --out nowhere/plan.json", "no folder"),
        ("pareto data --points 0", "points"),
        ("check data nowhere.json", "nowhere.json"),
        ("check data data/orders.csv", "not a JSON plan file"),
        ("replan data old.json", "--now"),
        ("replan data old.json --now soon", "soon"),
        ("sweep data --vary colour=1,2", "colour"),
        ("sweep data --vary seed=1,2 --vary promise=1,2", "one setting"),
        ("sample sofa new", "furniture-example"),
        ("sample two-agents", "Name a folder"),
        ("sample two-agents data", "already holds other data"),
        ("--port 8501 sample", "dashboard"),
    ],
)
def test_bad_input_is_explained(floor2door, line, message):
    status, _, err = floor2door(line)
    assert status == 2 and message in err


def test_the_data_is_never_overwritten(floor2door):
    floor2door("solve data --method rules --out a.xlsx")
    before = Path("a.xlsx").read_bytes()
    assert floor2door("solve a.xlsx --method rules --out ./a.xlsx").status == 2
    assert Path("a.xlsx").read_bytes() == before


def test_samples_are_listed_and_written(floor2door):
    assert "furniture-example" in [line.split()[0] for line in floor2door("sample").out.splitlines()]
    assert [floor2door("sample furniture-example new/folder").status for _ in range(2)] == [0, 0]
    assert len(load(Path("new/folder")).orders) == 3


def test_set_changes_a_setting(floor2door):
    assert "Waiting dock" in floor2door("solve data --method rules --set waiting=dock").out


def test_no_command_starts_the_dashboard_on_loopback(floor2door, monkeypatch):
    calls = []
    monkeypatch.setattr(
        "floor2door.runs.server.launch.launch", lambda *arguments: calls.append(arguments) or 0
    )
    assert floor2door("").status == floor2door("--port 9000 --address localhost --headless").status == 0
    assert calls == [(None, "127.0.0.1", False), (9000, "localhost", True)]


def test_a_fault_shows_no_traceback(floor2door, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("A solver process failed:\nTraceback (most recent call last):\nKeyError: 7")

    monkeypatch.setattr("floor2door.cli.commands.solve.solve", fail)
    monkeypatch.delenv("FLOOR2DOOR_DEBUG")
    status, _, err = floor2door("solve data")
    assert status == 70 and "KeyError: 7" in err and "Traceback" not in err


def test_help_and_check_load_no_heavy_library(floor2door):
    script = (
        "import sys; from floor2door.cli import main\n"
        "assert main(['--version']) == main(['solve', '-h']) == main(['check', 'data', 'old.json']) == 0\n"
        "print({'streamlit', 'pandas', 'pyomo', 'numba', 'highspy', 'plotly'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "set()"
