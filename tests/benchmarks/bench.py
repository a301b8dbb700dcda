"""What every suite shares: the chosen instances, the time limits, timed solves and saved references."""

import json
import time
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from pathlib import Path

from floor2door import generate
from floor2door.model import Options
from floor2door.solve import solve
from floor2door.tables.export import json_bytes, write_atomically
from tests.benchmarks import public


class Skipped(Exception):
    """A suite lacks its files or its peer."""


@dataclass
class Bench:
    data: Path | None
    peers: object
    only: list[str]
    scale: float
    seed: int
    saved: Path | None

    def wants(self, name):
        return not self.only or any(fnmatch(name, pattern) for pattern in self.only)

    def folder(self, parent, name):
        for folder in (self.data / parent / name, self.data / name) if self.data else ():
            if folder.is_dir():
                return folder
        raise Skipped(f"give --data a folder that holds {parent}/{name}.")

    def public(self, kind):
        return [
            one for one in public.instances(self.folder("public", kind).parent, kind) if self.wants(one.name)
        ]

    def options(self, seconds, **others):
        return Options(**{"time_limit": seconds * self.scale, "seed": self.seed} | others)

    def solve(self, problem, seconds, scenario=None, **options):
        """The result, whose `seconds` are measured from outside."""
        started = time.monotonic()
        result = solve(problem, scenario, self.options(seconds, **options))
        return replace(result, seconds=time.monotonic() - started)

    def reference(self, key, compute):
        """A value to compare with, taken from the saved file if it is there."""
        key = f"{key} scale={self.scale:g}"
        known = json.loads(self.saved.read_bytes()) if self.saved and self.saved.exists() else {}
        if key not in known:
            known[key] = compute()
            if self.saved:
                write_atomically(self.saved, json_bytes(known))
        return known[key]


def warm_up():
    """Compile the kernels, so that no row pays for it."""
    for problem in (generate.furniture(15), generate.windows(5), generate.agents(15), generate.weighted(8)):
        solve(problem, None, Options(time_limit=1))
