"""What `solve` and `pareto` share: checking the request, and reducing it to what methods see."""

import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import isfinite

from floor2door.evaluate import evaluate
from floor2door.model import (
    METHODS,
    SCENARIOS,
    WAITING_RULES,
    InputError,
    Options,
    Plan,
    Problem,
    Result,
    Scenario,
    Unplanned,
)
from floor2door.solve.engine.registry import BASELINES
from floor2door.solve.engine.run import Run
from floor2door.solve.engine.threads import Patience, side_by_side
from floor2door.solve.pipeline.skip import Choice
from floor2door.solve.prepare import diagnose
from floor2door.solve.prepare.reduce import Reduction, reduce
from floor2door.wording import names

REASONS_SHOWN = 5


@dataclass(frozen=True)
class Request:
    """What was asked for, and the reduced problem that the methods solve in its place."""

    problem: Problem
    scenario: Scenario
    reduction: Reduction
    patience: Patience
    chosen: tuple[str, ...] = ()
    """Orders left out where others might have been. Proofs about the rest then say nothing of the whole."""
    known: Plan | None = None
    """A plan that serves the rest."""
    paused: float = 0.0
    """Seconds of compiling so far, which come on top of the time limit."""

    def set_up(self, run: Run, began: float, start: Plan | None) -> None:
        """Give a run for the reduced problem its clock and the plans to begin from."""
        run.started = began + self.paused
        run.deadline = run.started + run.options.time_limit
        known = None if run.options.method in BASELINES else self.known
        if hint := start or known:
            run.hint = self.reduction.project(hint)
        if known is not None:
            run.consider(self.reduction.project(known))

    def explain(self, reason: str) -> str:
        """A reason for having no plan, with the choice that it rests on."""
        if not self.chosen:
            return reason
        return f"This holds with {names(self.chosen)} left out, and another choice might do better. {reason}"

    def restore(self, result: Result, scenario: Scenario | None = None) -> Result:
        """A method's result as one for the whole problem, judged again if that is another problem.

        `scenario` may add a limit on lateness that the plan is known to keep.
        """
        scenario = scenario or self.scenario
        result = replace(result, scenario=scenario)
        if self.chosen:
            result = replace(result, bound=None, status="feasible" if result.plan else "unknown")
        if result.plan is None:
            return result
        plan = replace(self.reduction.restore(result.plan), clock=self.problem.clock)
        if self.reduction.problem is self.problem:
            return replace(result, plan=plan)
        evaluation = evaluate(self.problem, plan, scenario)
        if not evaluation.valid:
            raise RuntimeError(f"A restored plan breaks a rule: {evaluation.violations[0].message}")
        if result.bound is not None and result.objective is not None:
            # What the reduction took out, running steps and skip costs, comes on top of every plan.
            result = replace(result, bound=evaluation.objectives[0] - (result.objective - result.bound))
        return replace(result, plan=plan, evaluation=evaluation)


def prepare(
    problem: Problem,
    scenario: Scenario,
    options: Options,
    start: Plan | None,
    stop: Callable[[], bool] | None = None,
    may_be_empty: bool = False,
) -> Request | str:
    """The request, or the reason why no plan can exist. `may_be_empty` lets every order be skipped."""
    check_request(problem, scenario, options)
    patience = Patience(stop)
    if options.skip_unplannable:
        halt = threading.Event()
        choice = Choice(problem, scenario, options, lambda: halt.is_set() or bool(stop and stop()))
        began = choice.started
        if not side_by_side([partial(choice.make, start)], halt, patience=patience):
            return Request(problem, scenario, reduce(problem, scenario, choice.alone), patience)
        return _skipping(choice, scenario, patience, choice.started - began, may_be_empty)
    if reason := reasons_text(diagnose.unplannable(problem, scenario)) or diagnose.shortage(
        problem, scenario
    ):
        return f"{reason} To plan the rest, skip unplannable orders (--skip-unplannable)."
    reduction = reduce(problem, scenario, diagnose.out_of_reach(problem, scenario))
    return Request(problem, scenario, reduction, patience)


def _skipping(
    choice: Choice, scenario: Scenario, patience: Patience, paused: float, may_be_empty: bool
) -> Request | str:
    problem = choice.problem
    has_required = len(problem.optional) < len(problem.orders)
    everything = has_required and len(choice.alone) + len(choice.gone) == len(problem.orders)
    if everything and not may_be_empty:
        if choice.fewest:
            return f"No order can be planned. {reasons_text(choice.unplanned())}"
        choice.gone = frozenset()  # Nothing is proven, so the method gets its turn at them all.
    reduction = reduce(problem, scenario, choice.unplanned())
    chosen = () if everything and choice.fewest else tuple(sorted(choice.gone))
    return Request(problem, scenario, reduction, patience, chosen, choice.plan, paused)


def reasons_text(unplannable: Sequence[Unplanned]) -> str:
    orders: dict[str, list[str]] = defaultdict(list)
    for left in unplannable:
        orders[left.reason].append(left.order)
    shown = list(orders.items())[:REASONS_SHOWN]
    lines = [f"Order{'s' * (len(ids) > 1)} {names(ids)}: {reason}" for reason, ids in shown]
    if others := len(unplannable) - sum(len(ids) for _, ids in shown):
        lines.append(f"{others} more can't be served either.")
    return " ".join(lines)


def _needs_trips(problem: Problem) -> bool:
    return bool(problem.orders) and not problem.has_collections


def check_request(problem: Problem, scenario: Scenario, options: Options) -> None:
    """Guards the Python API; options that came as text have had a friendlier check already."""
    choices = {
        "scenario": (scenario.name, SCENARIOS),
        "waiting": (scenario.waiting, WAITING_RULES),
        "method": (options.method, METHODS),
    }
    for name, (value, allowed) in choices.items():
        if value not in allowed:
            raise InputError(f"Unknown {name} {value!r}. Use one of {', '.join(allowed)}.")
    amounts = [
        ("epsilon", scenario.epsilon or 0),
        ("et_price", scenario.et_price),
        ("promise", scenario.promise),
    ]
    amounts += [(f"delta for agent {agent}", delta) for agent, delta in scenario.delta.items()]
    for name, amount in amounts + [("departures", time) for time in scenario.departures]:
        if not (isfinite(amount) and amount >= 0):
            raise InputError(f"{name} is {amount}. Give a number of 0 or more.")
    counts = {
        "time_limit": options.time_limit,
        "points": options.points,
        "workers": options.workers,
        "iterations": options.iterations,
    }
    for name, count in counts.items():
        if count is not None and not count > 0:
            raise InputError(f"{name} is {count}. Give a number above 0.")
    if strangers := sorted(scenario.delta.keys() - set(problem.agents)):
        raise InputError(
            f"No order belongs to agent {strangers[0]}. Drop its δ, or check the orders' agent column."
        )
    if scenario.name == "contract" and not scenario.departures and _needs_trips(problem):
        raise InputError("The contract scenario needs the booked departures, such as --departures 12,24.")
