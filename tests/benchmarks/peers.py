"""Runs other solvers as scripts in an environment of their own, since OR-Tools clashes with HiGHS."""

import hashlib
import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from floor2door.tables.export import result_from_json
from tests.benchmarks.bench import Case
from tests.benchmarks.trial import Skipped

REQUIREMENTS = ("pyvrp~=0.14.1", "ortools~=9.15", "pyjobshop==0.0.9")
SCRIPTS = Path(__file__).parent / "peer_scripts"


class Peers:
    def __init__(self, folder):
        self.folder = folder
        self.python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def prepare(self):
        """Create the environment on first use. In one that it created, install what is missing."""
        installed = self.folder / "floor2door-peers.txt"
        if not installed.exists():
            if self.python.exists():
                return  # An environment that someone else made is never changed.
            if self.folder.exists() and any(self.folder.iterdir()):
                raise Skipped(f"{self.folder} is neither empty nor a virtual environment.")
            self.folder.mkdir(parents=True, exist_ok=True)
            installed.touch()
        if installed.read_text().split() == list(REQUIREMENTS):
            return
        for command in (
            [sys.executable, "-m", "venv", self.folder],
            [self.python, "-m", "pip", "install", *REQUIREMENTS],
        ):
            if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
                raise Skipped(f"the peers could not be installed in {self.folder}.")
        installed.write_text("\n".join(REQUIREMENTS))

    def run(self, script, request):
        done = subprocess.run(
            [self.python, SCRIPTS / script], input=request, capture_output=True, text=True, check=False
        )
        if done.returncode:
            raise Skipped(f"{script} failed:\n{done.stderr}")
        return json.loads(done.stdout)


def peer_case(bench, script, name, problem, seconds):
    """A peer's turn at an instance. Its saved results hold until its script changes."""
    bench.trial.peers.prepare()
    digest = hashlib.sha256((SCRIPTS / script).read_bytes()).hexdigest()[:8]
    return Case(f"{name} by {script} {digest}", _measure, script, problem, seconds, reference=True)


def _measure(trial, script, problem, seconds):
    """The figures of a peer's plan by our evaluator. Only one that keeps every rule has an objective."""
    request = json.dumps(
        {
            "orders": [asdict(order) | {"site": problem.site_index[order.site]} for order in problem.orders],
            "machines": {machine.id: machine.cost_per_minute for machine in problem.machines},
            "setups": {m.id: [(*pair, n) for pair, n in m.setups.items()] for m in problem.machines},
            "vehicles": [asdict(vehicle) for vehicle in problem.vehicles],
            "sites": [asdict(site) for site in problem.sites],
            "minutes": problem.travel.minutes.tolist(),
            "scenario": asdict(problem.scenario),
            "seconds": seconds * trial.scale,
            "seed": trial.seed,
        }
    )
    plan = trial.peers.run(script, request)
    evaluation = result_from_json(plan, problem).evaluation
    only_late = evaluation and all(violation.rule == "epsilon" for violation in evaluation.violations)
    return {
        "method": plan["method"],
        "objective": evaluation.objectives[0] if evaluation and evaluation.valid else None,
        "cost": evaluation.kpis.total_cost if only_late else None,
        "weighted_et": evaluation.kpis.weighted_et if only_late else None,
        "bound": plan.get("bound"),
        "seconds": plan["seconds"],
    }
