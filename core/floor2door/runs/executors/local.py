"""Solves on this computer, each in a process of its own or, for short searches, in a thread."""

import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

from floor2door.model import Progress, Result
from floor2door.runs.executors.base import STOPPED, Executor, SolveTask
from floor2door.runs.executors.worker import OnProgress, Stop, WorkerError, call_in_subprocess
from floor2door.solve import solve
from floor2door.solve.engine.compiled import await_kernels, load_search
from floor2door.solve.engine.run import Run
from floor2door.solve.replan import replan


class LocalExecutor(Executor):
    """Shares this computer's cores out between the solves."""

    def __init__(self, cores: int, in_threads: bool = False) -> None:
        self._in_threads = in_threads
        self._cores = cores
        self._pool = ThreadPoolExecutor(cores)
        self._halted = threading.Event()

    def slots(self) -> int:
        return self._cores

    def _submit(self, tasks: Sequence[SolveTask]) -> list[Future[Result]]:
        each = max(1, self._cores // max(1, len(tasks)))
        function = attempt_here if self._in_threads else attempt
        return [self._pool.submit(function, task, each, self._halted.is_set) for task in tasks]

    def _halt(self) -> None:
        self._halted.set()

    def __exit__(self, *_: object) -> None:
        self._halt()
        self._pool.shutdown(cancel_futures=True)


def attempt(task: SolveTask, cores: int, stop: Stop) -> Result:
    """Solve in a process of its own. If that process is lost, the best plan it had reported is not."""
    if stop():
        return task.unanswered(STOPPED)
    best: Result | None = None

    def remember(progress: Progress) -> None:
        nonlocal best
        best = progress.best if progress.best and progress.best.plan else best

    try:
        result = call_in_subprocess(_solve, task, cores, on_progress=remember, stop=stop)
    except WorkerError as error:
        return replace(best, reason=str(error)) if best else task.unanswered(str(error))
    if result is None or (result.status == "unknown" and stop()):
        return best or task.unanswered(STOPPED)
    return result


def attempt_here(task: SolveTask, cores: int, stop: Stop) -> Result:
    """Solve in this process. The kernels are loaded first, or that would take much of a short time limit."""
    if stop() or not await_kernels(Run(task.problem, task.scenario, task.options, stop)):
        return task.unanswered(STOPPED)
    load_search()
    return _solve(task, cores, on_progress=lambda _progress: None, stop=stop)


def _solve(task: SolveTask, cores: int, *, on_progress: OnProgress, stop: Stop) -> Result:
    options = replace(task.options, workers=cores)
    if task.start is not None and task.now is not None:
        return replan(
            task.problem, task.start, task.now, task.scenario, options, on_progress=on_progress, stop=stop
        )
    return solve(
        task.problem,
        task.scenario,
        options,
        start=task.start,
        keep_close=task.keep_close,
        on_progress=on_progress,
        stop=stop,
    )
