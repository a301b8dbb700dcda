"""One long cycle that ends at a given time, and that all workers anneal together.

They cool at the same pace. At each step they compare their solutions, and all go on from the best. So more
workers try more ways down from every point.
"""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from floor2door.solve.methods.search.annealer import Annealer, Snapshot

STEPS = 50


class _Leader(NamedTuple):
    step: int
    snapshot: Snapshot


class SharedCycle:
    def __init__(
        self, annealer: Annealer, moves: int, heat: float, ends: float, go_on: Callable[[], bool]
    ) -> None:
        """It takes the annealer's goal and solution. `moves` is a guess at how many each worker will make."""
        self.goal, self.temperatures = annealer.goal, annealer.probe(moves // 4, heat, go_on)
        self.began, self.ends = time.monotonic(), ends
        self._leader = _Leader(0, annealer.snapshot())
        self._lock = threading.Lock()

    def join(self, annealer: Annealer, go_on: Callable[[], bool]) -> None:
        """Take part from now until the cycle ends."""
        step, own = self._leader
        annealer.adopt(own.raw, self.goal)
        while (now := time.monotonic()) < self.ends and go_on():
            progress = (now - self.began) / (self.ends - self.began)
            if int(progress * STEPS) > step:
                step, own = int(progress * STEPS), annealer.snapshot()
                self._enter(annealer, _Leader(step, own))
            leader = self._leader
            if leader.step == step and leader.snapshot is not own:
                own = leader.snapshot
                annealer.switch_to(own.raw)
            annealer.make_batch(self.temperatures.at(progress), drain=self.temperatures.drain)

    def _enter(self, annealer: Annealer, entry: _Leader) -> None:
        with self._lock:
            leader = self._leader
            if entry.step > leader.step or annealer.value(entry.snapshot) < annealer.value(leader.snapshot):
                self._leader = entry
