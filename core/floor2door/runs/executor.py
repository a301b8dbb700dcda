"""One way to run many solves, whether on this computer's cores or on a cluster."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import Self

from floor2door.model import InputError, Options, Plan, Problem, Progress, Result, Scenario
from floor2door.runs.cores import machine_cores
from floor2door.runs.worker import OnProgress, Stop, WorkerError, call_apart
from floor2door.solve import solve

POLL_SECONDS = 0.25
STOPPED = "It was stopped before a plan was found."


@dataclass(frozen=True, slots=True)
class Task:
    """The arguments of one solve."""

    problem: Problem
    scenario: Scenario
    options: Options
    start: Plan | None = None
    keep_close: bool = False

    def unanswered(self, reason: str) -> Result:
        return Result(self.scenario.trimmed(), self.options.method, "unknown", reason=reason)


class Executor(ABC):
    """Use it in a `with` block, which ends whatever is still running."""

    @abstractmethod
    def slots(self) -> int:
        """How many solves can run side by side."""

    @abstractmethod
    def _submit(self, tasks: Sequence[Task]) -> list[Future[Result]]: ...

    @abstractmethod
    def _halt(self) -> None:
        """Ask every solve, begun or not, to return what it has."""

    @abstractmethod
    def __exit__(self, *_: object) -> None: ...

    def __enter__(self) -> Self:
        return self

    def _outage(self) -> str | None:
        """Why waiting any longer is pointless."""
        return None

    def _explain(self, error: Exception) -> str:
        return f"The solver could not be run ({error})."

    def solve_all(self, tasks: Sequence[Task], stop: Stop) -> Iterator[dict[int, Result]]:
        """Yield the results so far, by task number, a few times a second and until there is one for each.

        A task that fails has a result that says why. Only if every task is refused is that an error.
        """
        if stop():
            self._halt()
        waiting = {future: index for index, future in enumerate(self._submit(tasks))}
        results: dict[int, Result] = {}
        refusals = 0
        while waiting:
            if stop():
                self._halt()
            wait(waiting, POLL_SECONDS)
            outage = self._outage()
            for future in [future for future in waiting if future.done() or outage]:
                index = waiting.pop(future)
                try:
                    done = future.done() and not future.cancelled()
                    results[index] = future.result() if done else tasks[index].unanswered(outage or STOPPED)
                except InputError as error:
                    if (refusals := refusals + 1) == len(tasks):
                        raise
                    results[index] = tasks[index].unanswered(str(error))
                except Exception as error:
                    results[index] = tasks[index].unanswered(self._explain(error))
            yield results


class LocalExecutor(Executor):
    """Shares this computer's cores out between the solves."""

    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._pool = ThreadPoolExecutor(cores)
        self._halted = threading.Event()

    def slots(self) -> int:
        return self._cores

    def _submit(self, tasks: Sequence[Task]) -> list[Future[Result]]:
        each = max(1, self._cores // max(1, len(tasks)))
        return [self._pool.submit(attempt, task, each, self._halted.is_set) for task in tasks]

    def _halt(self) -> None:
        self._halted.set()

    def __exit__(self, *_: object) -> None:
        self._halt()
        self._pool.shutdown(cancel_futures=True)


def open_executor(cluster: str | None, cores: int | None) -> Executor:
    """The Dask cluster whose scheduler is at an address, or else so many local cores (None for all)."""
    if cluster is None:
        return LocalExecutor(min(cores or machine_cores(), machine_cores()))
    from floor2door.runs.cluster import ClusterExecutor

    return ClusterExecutor(cluster)


def attempt(task: Task, cores: int, stop: Stop) -> Result:
    """Solve in a process of its own. If that process is lost, the best plan it had reported is not."""
    if stop():
        return task.unanswered(STOPPED)
    best: Result | None = None

    def remember(progress: Progress) -> None:
        nonlocal best
        best = progress.best if progress.best and progress.best.plan else best

    try:
        result = call_apart(_solve, task, cores, on_progress=remember, stop=stop)
    except WorkerError as error:
        return replace(best, reason=str(error)) if best else task.unanswered(str(error))
    if result is None or (result.status == "unknown" and stop()):
        return best or task.unanswered(STOPPED)
    return result


def _solve(task: Task, cores: int, *, on_progress: OnProgress, stop: Stop) -> Result:
    return solve(
        task.problem,
        task.scenario,
        replace(task.options, workers=cores),
        start=task.start,
        keep_close=task.keep_close,
        on_progress=on_progress,
        stop=stop,
    )
