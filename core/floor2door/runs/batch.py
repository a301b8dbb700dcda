"""Solves several labelled cases, and lets each profit from the plans found for the others."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil

from floor2door.evaluate import evaluate
from floor2door.model import Plan, Result
from floor2door.runs.executor import Executor, Task, open_executor
from floor2door.runs.requests import BatchRequest
from floor2door.runs.study import Point, Study, StudyProgress
from floor2door.runs.worker import OnProgress, Stop
from floor2door.solve.run import is_better, reaches
from floor2door.tables import Dataset, load

BASELINES = ("rules", "sequential", "hpso")
"""These stand for a way of planning, so they get no plans from elsewhere."""
TWO_PARTIES = ("contract", "manufacturer-dominates")
REROUTE_SHARE = 0.1
"""Of the time limit."""
WAITING = "Not solved yet."


@dataclass(frozen=True, slots=True)
class Case:
    label: str
    dataset: Dataset
    task: Task


def run_batch(request: BatchRequest, cores: int, *, on_progress: OnProgress, stop: Stop) -> Study:
    cases = []
    for label, case in request.cases.items():
        problem = load(case.dataset)
        scenario, options = case.scenario or problem.scenario, case.options or problem.options
        cases.append(Case(label, case.dataset, Task(problem, scenario, options, case.start, case.keep_close)))
    with open_executor(None, cores) as executor:
        return run_cases(request.title, cases, executor, share=True, on_progress=on_progress, stop=stop)


def run_cases(
    title: str, cases: Sequence[Case], executor: Executor, *, share: bool, on_progress: OnProgress, stop: Stop
) -> Study:
    """With `share`, no case ends with a plan that another case's plan would beat.

    So where one case only adds options to another, the noise of the search can't make it look worse.
    """
    tasks = [case.task for case in cases]
    started = time.monotonic()
    longest = max((task.options.time_limit for task in tasks), default=0.0)
    limit = longest * ceil(len(tasks) / executor.slots())
    results = [task.unanswered(WAITING) for task in tasks]
    reported = -1

    def study() -> Study:
        return Study(title, tuple(Point(c.label, c.dataset, r) for c, r in zip(cases, results, strict=True)))

    for done in executor.solve_all(tasks, stop):
        results = [done.get(index, result) for index, result in enumerate(results)]
        activity = f"Solved {len(done)} of {len(tasks)}"
        news = study() if len(done) != reported else None
        on_progress(StudyProgress(min(time.monotonic() - started, limit), limit, activity, study=news))
        reported = len(done)
    if share:
        results = _share(tasks, results, executor, stop)
    return study()


def _share(tasks: Sequence[Task], results: Sequence[Result], executor: Executor, stop: Stop) -> list[Result]:
    plans = [result.plan for result in results if result.plan]
    shared = [take_best(task, result, plans) for task, result in zip(tasks, results, strict=True)]
    # The carrier chooses its own routes, and would choose others under this case's terms.
    again = [i for i, r in enumerate(shared) if r is not results[i] and r.scenario.name in TWO_PARTIES]
    reroutes = [_reroute(tasks[index], shared[index]) for index in again]
    for done in executor.solve_all(reroutes, stop):
        for position, result in done.items():
            index = again[position]
            shared[index] = take_best(tasks[index], shared[index], [result.plan] if result.plan else [])
    return shared


def _reroute(task: Task, result: Result) -> Task:
    options = replace(task.options, time_limit=task.options.time_limit * REROUTE_SHARE)
    return replace(task, options=options, start=result.plan)


def take_best(task: Task, result: Result, plans: Sequence[Plan]) -> Result:
    """`result`, with the best of `plans` in place of its own if that is valid for the task and better."""
    if task.options.method in BASELINES:
        return result
    left_out = _left_out(result.plan)
    for plan in plans:
        # A plan that serves fewer orders is cheaper for the wrong reason.
        if plan is result.plan or _left_out(plan) != left_out:
            continue
        plan = replace(plan, unplanned=result.plan.unplanned if result.plan else ())
        evaluation = evaluate(task.problem, plan, result.scenario)
        old = result.evaluation
        if evaluation.valid and (old is None or is_better(evaluation.objectives, old.objectives)):
            value, bound = evaluation.objectives[0], result.bound
            bound = bound if bound is not None and reaches(bound, value) else None
            proven = bound is not None and reaches(value, bound)
            result = replace(
                result,
                status="optimal" if proven else "feasible",
                plan=plan,
                evaluation=evaluation,
                bound=value if proven else bound,
                reason=None,
            )
    return result


def _left_out(plan: Plan | None) -> set[str]:
    return {unplanned.order for unplanned in plan.unplanned} if plan else set()
