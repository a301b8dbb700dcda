"""One seed's turn at a case: its files, its time limits, and timed solves."""

import shutil
import time
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from floor2door import generate, load, solve
from floor2door.model import Options
from tests.benchmarks import weeks

PLAIN_COSTS = {100: 32_929, 1000: 314_756, 5000: 1_536_293}
"""Of the plain plans that the weeks under cases/ were built around."""


class Skipped(Exception):
    """A suite lacks its files or its peer."""


@dataclass(frozen=True)
class Trial:
    data: Path | None = None
    peers: object = None
    scale: float = 1.0
    seed: int = 0

    def find(self, parent, name):
        folders = (self.data / parent / name, self.data / name) if self.data else ()
        return next((folder for folder in folders if folder.is_dir()), None)

    def folder(self, parent, name):
        if folder := self.find(parent, name):
            return folder
        raise Skipped(f"give --data a folder that holds {parent}/{name}.")

    def week_name(self, orders):
        return f"week-{orders}" if self._given_week(orders) else f"week-{orders}-generated"

    def week(self, orders):
        """A week under ε = 0 and its plain plan's cost: the one under cases/, or else a generated one."""
        return _week(self._given_week(orders), orders)

    def write_week(self, folder, orders):
        if given := self._given_week(orders):
            for table in given.iterdir():
                shutil.copyfile(table, folder / table.name)
        else:
            weeks.write_week(folder, orders)

    def _given_week(self, orders):
        return self.find("cases", f"week-{orders}") if orders in PLAIN_COSTS else None

    def options(self, seconds, **others):
        return Options(**{"time_limit": seconds * self.scale, "seed": self.seed} | others)

    def solve(self, problem, seconds, scenario=None, **options):
        """The result, whose `seconds` are measured from outside."""
        started = time.monotonic()
        result = solve(problem, scenario, self.options(seconds, **options))
        return replace(result, seconds=time.monotonic() - started)


@cache
def _week(folder, orders):
    if folder is None:
        return weeks.week(orders)
    return replace(load(folder), scenario=weeks.PUNCTUAL), PLAIN_COSTS[orders]


def solved(trial, problem, seconds, options=None):
    """The usual measure of a case: the figures of one solve."""
    result = trial.solve(problem, seconds, **options or {})
    return {
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "gap": None if result.gap is None else 100 * result.gap,
        "cost": result.kpis and result.kpis.total_cost,
        "weighted_et": result.kpis and result.kpis.weighted_et,
        "seconds": result.seconds,
    }


def warm_up(seconds=1):
    """Compile and load the kernels, so that no row pays for it."""
    for problem in (generate.furniture(15), generate.windows(5), generate.agents(15), generate.weighted(8)):
        solve(problem, None, Options(time_limit=seconds))
