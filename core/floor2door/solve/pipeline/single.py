"""`solve`: the best plan for one scenario."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace

from floor2door.model import Options, Plan, Problem, Progress, Result, Scenario
from floor2door.solve.engine.registry import BASELINES
from floor2door.solve.engine.run import Run
from floor2door.solve.engine.threads import side_by_side
from floor2door.solve.pipeline.no_plan import STOPPED, NearMisses
from floor2door.solve.pipeline.request import prepare
from floor2door.solve.pipeline.stages import check_fit, run_method


def solve(
    problem: Problem,
    scenario: Scenario | None = None,
    options: Options | None = None,
    *,
    start: Plan | None = None,
    keep_close: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Plan machines and vehicles together. `scenario` and `options` default to the data set's own.

    `start` is a plan to begin from, possibly for slightly different data. If it is valid, the result is no
    worse. With `keep_close`, as little of it moves as the objectives allow. `on_progress` is called a few
    times a second in the caller's thread. Once `stop` returns True, the best plan so far is returned.

    Raises `InputError` for options that can't be used, and `MethodError` if the method does not fit.
    """
    return solve_since(time.monotonic(), problem, scenario, options, start, keep_close, on_progress, stop)


def solve_since(
    began: float,
    problem: Problem,
    scenario: Scenario | None,
    options: Options | None,
    start: Plan | None,
    keep_close: bool,
    on_progress: Callable[[Progress], None] | None,
    stop: Callable[[], bool] | None,
    tolerance: float = 0.0,
) -> Result:
    """`solve`, for a job whose time limit has been running since `began`. For `tolerance`, see `Run`."""
    scenario, options = (scenario or problem.scenario).trimmed(), options or problem.options
    if options.method in BASELINES and not keep_close:
        start = None
    request = prepare(problem, scenario, options, start, stop, may_be_empty=keep_close)
    if isinstance(request, str):
        return Result(
            scenario, options.method, "infeasible", seconds=time.monotonic() - began, reason=request
        )
    reduction, halt = request.reduction, threading.Event()
    run = Run(reduction.problem, reduction.scenario, options, lambda: halt.is_set() or bool(stop and stop()))
    check_fit(options.method, run.instance)
    run.keep_close, run.tolerance = keep_close and start is not None, tolerance
    misses = NearMisses(run)
    request.set_up(run, began, start)
    result = shown = request.restore(run.result())

    def work() -> None:
        nonlocal result
        run_method(run)
        result = request.restore(run.result())
        if result.plan is None:
            result = replace(result, reason=request.explain(misses.explain()), seconds=run.elapsed())

    def report() -> None:
        nonlocal shown
        if on_progress is not None:
            latest = run.result()
            if (latest.objective, latest.bound, latest.kpis) != (shown.objective, shown.bound, shown.kpis):
                shown = request.restore(latest)
            on_progress(
                Progress(run.elapsed(), options.time_limit, run.activity, shown if shown.plan else None)
            )

    if side_by_side([work], halt, report, request.patience):
        return result
    so_far = request.restore(run.result())
    return replace(so_far, reason=STOPPED) if so_far.status == "unknown" else so_far
