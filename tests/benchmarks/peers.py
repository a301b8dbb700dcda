"""Runs other solvers as scripts in an environment of their own, since OR-Tools clashes with HiGHS."""

import hashlib
import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from floor2door.tables.export import result_from_json
from tests.benchmarks.bench import Skipped

REQUIREMENTS = ("pyvrp~=0.14.1", "ortools~=9.15")
SCRIPTS = Path(__file__).parent / "peer_scripts"


class Peers:
    def __init__(self, folder):
        self.folder = folder
        self.python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def prepare(self):
        """Create the environment on first use. One that was already there is never changed."""
        unfinished = self.folder / "floor2door-is-installing"
        if self.python.exists() and not unfinished.exists():
            return
        if self.folder.exists() and any(self.folder.iterdir()) and not unfinished.exists():
            raise Skipped(f"{self.folder} is neither empty nor a virtual environment.")
        self.folder.mkdir(parents=True, exist_ok=True)
        unfinished.touch()
        for command in (
            [sys.executable, "-m", "venv", self.folder],
            [self.python, "-m", "pip", "install", *REQUIREMENTS],
        ):
            if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
                raise Skipped(f"the peers could not be installed in {self.folder}.")
        unfinished.unlink()

    def run(self, script, request):
        self.prepare()
        done = subprocess.run(
            [self.python, SCRIPTS / script], input=request, capture_output=True, text=True, check=False
        )
        if done.returncode:
            raise Skipped(f"{script} failed:\n{done.stderr}")
        return json.loads(done.stdout)


def peer_result(bench, script, problem, seconds, core=None):
    """A peer's plan file, and its objective by our evaluator: None unless the plan keeps every rule."""
    request = json.dumps(
        {
            "orders": [asdict(order) | {"site": problem.site_index[order.site]} for order in problem.orders],
            "machines": {machine.id: machine.cost_per_minute for machine in problem.machines},
            "vehicles": [asdict(vehicle) for vehicle in problem.vehicles],
            "sites": [asdict(site) for site in problem.sites],
            "minutes": problem.travel.minutes.tolist(),
            "scenario": asdict(problem.scenario),
            "seconds": seconds * bench.scale,
            "seed": bench.seed,
            "core": core,
        }
    )
    digest = hashlib.sha256((SCRIPTS / script).read_bytes() + request.encode()).hexdigest()[:16]
    plan = bench.reference(f"{script} {digest}", lambda: bench.peers.run(script, request))
    evaluation = result_from_json(plan, problem).evaluation
    return plan, evaluation.objectives[0] if evaluation and evaluation.valid else None
