"""Whether time limits and Stop are kept on hard data."""

import csv
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from floor2door import load, solve
from tests.benchmarks.bench import Case
from tests.benchmarks.report import Table

STOPS = (0.1, 0.8, 1.6, 2.5, 3.5, 5, 7)
"""Seconds into a solve of 10 s."""
MISTYPED = {"earliest": "2072-01-12 10:00", "due": "2072-01-12 14:00"}


def limits(bench):
    """Targets: at 5,000 orders, 16 s for a 10 s limit and Stop within 2 s; a plan despite a far window."""
    table = Table("Instance", "What", "Seconds", "Status")
    large, small = bench.trial.week_name(5000), bench.trial.week_name(100)
    rows = [
        (large, "The command with a 10 s limit, from its start until plan.json is written", _command),
        (large, f"The longest wait for the result, of {len(STOPS)} moments to press Stop", _stops),
        (small, "A 2 s limit, with a window in 2072", _far_limit),
        (small, "The wait for the result after Stop at 0.5 s, with a window in 2072", _far_stop),
    ]
    for name, what, measure in rows:
        if bench.wants(name):
            found = bench.measure(Case(f"{name} limits{measure.__name__}", measure))
            table.row(name, what, found["seconds"], found["status"])


def _command(trial):
    with tempfile.TemporaryDirectory() as data, tempfile.TemporaryDirectory() as results:
        trial.write_week(Path(data), 5000)
        plan = Path(results) / "plan.json"
        options = ["--epsilon", 0, "--time-limit", 10 * trial.scale, "--seed", trial.seed, "--out", plan]
        command = [sys.executable, "-m", "floor2door.cli", "solve", data, *map(str, options)]
        started = time.monotonic()
        subprocess.run(command, capture_output=True, check=False)
        seconds = time.monotonic() - started
        return {"seconds": seconds, "status": json.loads(plan.read_bytes())["status"]}


def _stops(trial):
    problem = trial.week(5000)[0]
    waits = [_stopped(trial, problem, moment * trial.scale) for moment in STOPS]
    return max(waits, key=lambda wait: wait["seconds"]) | {"all": waits}


def _stopped(trial, problem, after):
    pressed = time.monotonic() + after
    result = solve(problem, None, trial.options(10), stop=lambda: time.monotonic() >= pressed)
    return {"seconds": time.monotonic() - pressed, "status": result.status}


def _far_limit(trial):
    result = trial.solve(_mistyped(trial), 2)
    return {"seconds": result.seconds, "status": result.status}


def _far_stop(trial):
    return _stopped(trial, _mistyped(trial), 0.5 * trial.scale)


def _mistyped(trial):
    with tempfile.TemporaryDirectory() as folder:
        trial.write_week(Path(folder), 100)
        orders = Path(folder) / "orders.csv"
        first, *rest = csv.DictReader(orders.read_text().splitlines())
        with orders.open("w", newline="") as file:
            writer = csv.DictWriter(file, first)
            writer.writeheader()
            writer.writerows([first | MISTYPED, *rest])
        return load(folder)
