"""What every suite shares: the chosen instances and seeds, and the results that are already known."""

import json
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import replace
from fnmatch import fnmatch

from floor2door.tables.export import json_bytes, write_atomically
from tests.benchmarks import public
from tests.benchmarks.trial import warm_up

MOST_AT_ONCE = 2


class Case:
    """One thing to measure: `measure(trial, *arguments)` returns a dictionary of figures.

    The name stands for the case in the saved file. A `reference` is a peer's result or some other yardstick,
    which a change to our search does not outdate.
    """

    def __init__(self, name, measure, *arguments, reference=False):
        self.name, self.measure, self.arguments, self.reference = name, measure, arguments, reference

    def key(self, trial):
        return f"{self.name} seed={trial.seed} scale={trial.scale:g}"


class Bench:
    def __init__(self, trial, seeds, only=(), saved=None, again=False):
        self.trial, self.only, self.saved = trial, only, saved
        self.trials = [replace(trial, seed=seed) for seed in seeds]
        self._known = self._read()
        self._outdated = set(self._known) if again else set()

    def wants(self, name):
        return not self.only or any(fnmatch(name, pattern) for pattern in self.only)

    def public(self, kind):
        folder = self.trial.folder("public", public.READERS[kind][0])
        return public.instances(folder.parent, kind, self.wants)

    def once(self, case, trial=None):
        """The case's figures for one seed."""
        trial = trial or self.trial
        if not self._knows(case, trial):
            self._keep(case.key(trial), case.measure(trial, *case.arguments))
        return self._known[case.key(trial)]

    def measure(self, case):
        """Each figure of the case as a list, with a value for each seed."""
        results = [self.once(case, trial) for trial in self.trials]
        return {name: [result[name] for result in results] for name in results[0]}

    def measure_on_one_core(self, cases):
        """`measure` for each case. Two run at a time, each in a process that is held to one core."""
        missing = [(case, trial) for case in cases for trial in self.trials if not self._knows(case, trial)]
        pool = _one_core_processes()
        try:
            jobs = {pool.submit(c.measure, trial, *c.arguments): c.key(trial) for c, trial in missing}
            for job in as_completed(jobs):
                self._keep(jobs[job], job.result())
        finally:
            pool.shutdown(cancel_futures=True)
        return [self.measure(case) for case in cases]

    def _knows(self, case, trial):
        key = case.key(trial)
        return key in self._known and (case.reference or key not in self._outdated)

    def _keep(self, key, figures):
        self._known[key] = figures
        self._outdated.discard(key)
        if self.saved:
            write_atomically(self.saved, json_bytes(self._read() | {key: figures}))

    def _read(self):
        return json.loads(self.saved.read_bytes()) if self.saved and self.saved.exists() else {}


def _one_core_processes():
    context = multiprocessing.get_context("spawn")
    cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else range(os.cpu_count())
    free = context.SimpleQueue()
    for core in cores[:MOST_AT_ONCE]:
        free.put(core)
    return ProcessPoolExecutor(len(cores[:MOST_AT_ONCE]), context, _take_a_core, (free,))


def _take_a_core(free):
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {free.get()})
    warm_up(seconds=0.3)
