"""One way to run many solves, whether on this computer's cores or on a cluster."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Self

from floor2door.model import InputError, Options, Plan, Problem, Result, Scenario
from floor2door.runs.executors.worker import Stop

POLL_SECONDS = 0.25
STOPPED = "It was stopped before a plan was found."


@dataclass(frozen=True, slots=True)
class SolveTask:
    """The arguments of one solve."""

    problem: Problem
    scenario: Scenario
    options: Options
    start: Plan | None = None
    keep_close: bool = False
    now: float | None = None
    """If given, `start` is replanned from this time."""

    def unanswered(self, reason: str) -> Result:
        return Result(self.scenario.trimmed(), self.options.method, "unknown", reason=reason)


def failure(result: Result) -> str | None:
    """Why a task's solve could not begin or was cut off. None if it ran its course or was told to stop."""
    cut_off = result.plan is not None or (result.status == "unknown" and result.seconds == 0)
    return result.reason if cut_off and result.reason != STOPPED else None


class Executor(ABC):
    """Use it in a `with` block, which ends whatever is still running."""

    @abstractmethod
    def slots(self) -> int:
        """How many solves can run side by side."""

    @abstractmethod
    def _submit(self, tasks: Sequence[SolveTask]) -> list[Future[Result]]: ...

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

    def solve_all(self, tasks: Sequence[SolveTask], stop: Stop) -> Iterator[dict[int, Result]]:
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
