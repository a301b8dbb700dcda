"""Breaks the ties of each plan that a front will show."""

from collections.abc import Callable

from floor2door.solve.engine.compiled import await_kernels
from floor2door.solve.engine.registry import BASELINES
from floor2door.solve.pareto.archive import FrontRun
from floor2door.solve.pipeline.ties import break_ties, time_kept_back

PASSES = 2.5
"""The time kept back for a whole front, as a multiple of that for a single plan."""


def with_ties_broken(build: Callable[[FrontRun], None], run: FrontRun) -> None:
    """Build the front, and then replace each plan shown with the best found among its equals."""
    if run.options.method in BASELINES:
        build(run)
        return
    with time_kept_back(run, PASSES):
        build(run)
    shown = run.shown()
    for point in shown if shown and await_kernels(run) else ():
        part = run.run_for(point)
        break_ties(part, 1 / len(shown))
        if part.best and part.best[0] is not point.plan:
            run.archive.add(*part.best, instead_of=point)
            run.offer(part.best[0])
