"""A front whose solves an executor shares out over many cores."""

from collections.abc import Sequence
from dataclasses import replace

from floor2door.model import Front, Options, Problem, Result, Scenario
from floor2door.runs.executors import Executor, SolveTask, open_executor
from floor2door.runs.executors.base import failure
from floor2door.runs.executors.worker import OnProgress, Stop
from floor2door.solve.engine.run import Run
from floor2door.solve.pareto import build_front
from floor2door.solve.pareto.archive import FrontRun
from floor2door.solve.pareto.epsilon import epsilon_constraint

START_SECONDS = 1.5
"""What a solve takes on top of its time limit, to start its process."""
LEAST_SECONDS = 0.5


def spread_front(
    problem: Problem,
    scenario: Scenario | None = None,
    options: Options | None = None,
    *,
    agent: str | None = None,
    cluster: str | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Front:
    """As `pareto`, on the Dask cluster at an address or else in local processes.

    If solves were lost, such as with the cluster's scheduler, the front's `reason` says so.
    """
    failures: list[str] = []

    def method(run: FrontRun) -> None:
        epsilon_constraint(ExecutorBackend(executor, run, failures), run.agent, run)

    with open_executor(cluster, (options or problem.options).workers) as executor:
        front = build_front(method, problem, scenario, options, agent, None, on_progress, stop, patient=True)
    if failures and not front.complete:
        return replace(front, reason=f"Not every solve could be finished. {failures[-1]}")
    return front


class ExecutorBackend:
    """Hands the ε-constraint method's batches to an executor. `failures` collects why solves were lost."""

    def __init__(self, executor: Executor, run: FrontRun, failures: list[str]) -> None:
        self._executor, self._run, self._failures = executor, run, failures
        self._first_batch = True
        self._broken = False

    def slots(self) -> int:
        in_time = self._first_batch or self._run.remaining() >= START_SECONDS + LEAST_SECONDS
        return self._executor.slots() if in_time and not (self._broken or self._stop()) else 0

    def solve(self, batch: Sequence[Run]) -> None:
        run, results = self._run, dict[int, Result]()
        due = run.elapsed() + batch[0].options.time_limit
        for so_far in self._executor.solve_all([_task(part) for part in batch], self._stop):
            for index in so_far.keys() - results.keys():
                results[index] = so_far[index]
                _take_over(batch[index], results[index])
        failures = list(filter(None, map(failure, results.values())))
        self._failures += failures
        self._broken = len(failures) == len(batch) and not any(part.best for part in batch)
        if self._first_batch:
            # A worker's first solve compiles the search, which never counts against a time limit.
            run.deadline += max(0.0, run.elapsed() - due - START_SECONDS)
            self._first_batch = False

    def _stop(self) -> bool:
        """The deadline plays no part here, because each solve keeps to its own time limit."""
        return self._run.stop_requested() or self._run.finished()


def _task(part: Run) -> SolveTask:
    """The orders to skip are gone already, and every solve must serve all the others."""
    seconds = max(part.options.time_limit - START_SECONDS, LEAST_SECONDS)
    options = replace(part.options, time_limit=seconds, skip_unplannable=False)
    return SolveTask(part.problem, part.scenario, options, part.hint)


def _take_over(part: Run, result: Result) -> None:
    if result.plan is not None:
        part.offer(result.plan)
    if result.bound is not None:
        part.raise_bound(result.bound)
    if result.status == "infeasible":
        part.prove_infeasible()
