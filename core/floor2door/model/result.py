"""What a solve returns, and what it reports on the way."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from floor2door.model.evaluation import Evaluation, Kpis
from floor2door.model.plan import Plan
from floor2door.model.problem import Problem
from floor2door.model.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, slots=True)
class Iteration:
    """The bounds after one round of a decomposition."""

    lower: float
    upper: float | None
    seconds: float


@dataclass(frozen=True, slots=True)
class Result:
    scenario: Scenario
    method: str
    status: Status
    """`optimal` and `infeasible` are proven; `unknown` means that time ran out without a plan."""
    plan: Plan | None = None
    evaluation: Evaluation | None = None
    bound: float | None = None
    """No plan has a first objective below this."""
    seconds: float = 0.0
    reason: str | None = None
    """Why there is no plan, and what to change."""
    iterations: tuple[Iteration, ...] = ()
    notes: tuple[str, ...] = ()
    """From `solve_from`: what it assumed, what it froze, and what it could not keep frozen."""

    @property
    def kpis(self) -> Kpis | None:
        return self.evaluation.kpis if self.evaluation else None

    @property
    def objective(self) -> float | None:
        return self.evaluation.objectives[0] if self.evaluation else None

    @property
    def gap(self) -> float | None:
        """The most the objective can lie above the best possible, as a share of the bound."""
        if self.status == "optimal":
            return 0.0
        if self.objective is None or self.bound is None or self.bound <= 0:
            return None
        return (self.objective - self.bound) / self.bound

    def steps_frame(self, problem: Problem | None = None) -> "pd.DataFrame":
        """A row for each step, by its start. With no plan there are the columns and no rows.

        `problem` adds the orders' own facts and, if it has a start, each time as a date in a `*_at` column.
        """
        from floor2door.model.frames import steps_frame

        return steps_frame(self.plan or Plan(), problem)

    def stops_frame(self, problem: Problem | None = None) -> "pd.DataFrame":
        """A row for each planned order: trip by trip, then the collected ones. See also `steps_frame`."""
        from floor2door.model.frames import stops_frame

        return stops_frame(self.plan or Plan(), self.evaluation, problem)


@dataclass(frozen=True, slots=True)
class Front:
    """Undominated plans by rising cost. With no plan, `plans` is empty and `reason` says why."""

    plans: tuple[Result, ...]
    agent: str | None = None
    """The agent whose tardiness is traded against cost; None for weighted earliness and tardiness."""
    complete: bool = False
    """Proven to hold every undominated pair of figures."""
    seconds: float = 0.0
    reason: str | None = None


@dataclass(frozen=True, slots=True)
class Progress:
    seconds: float
    """Of the time limit used so far."""
    time_limit: float
    activity: str
    """What is going on, in the planner's words."""
    best: Result | None = None
    front: Front | None = None
    """The front so far, when one is being built."""
