"""`solve_from`: a plan for today's data that moves little from an older one."""

import time
from collections.abc import Callable
from dataclasses import replace
from math import inf

from floor2door.model import InputError, Options, Plan, Problem, Progress, Result, Scenario, to_second
from floor2door.solve import bounds
from floor2door.solve.engine.run import reaches
from floor2door.solve.instance import Instance
from floor2door.solve.pipeline.single import solve_since
from floor2door.solve.pipeline.stages import MOST_TO_BOUND_AT_ONCE
from floor2door.solve.pipeline.staying_close import WORTHWHILE
from floor2door.solve.prepare.reduce import reduce
from floor2door.solve.replan.frozen import Frozen
from floor2door.solve.replan.older import carried_over
from floor2door.solve.replan.rest import Rest
from floor2door.solve.replan.units import on_old_units, swapping_seconds
from floor2door.solve.replan.whole_day import WholeDay, solve_rest
from floor2door.wording import count, names

FROZEN_SHARE = 0.5
"""Of the time limit. If there is no plan around the frozen work by then, the rest goes to one without it."""
NOT_FROZEN = "Nothing was frozen, since no plan was found around the frozen work."


def solve_from(
    problem: Problem,
    old: Plan,
    scenario: Scenario | None = None,
    options: Options | None = None,
    *,
    freeze: float = 0.0,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """A plan for `problem` that moves little from `old`, which may have another start and other orders.

    Only `problem` says what has happened. Orders move only for a gain of over 1% in cost or lateness. What
    `old` begins in the first `freeze` minutes after the problem's start keeps its machine, turn and trip.
    Where that has become impossible, the result's `notes` say so. The other arguments are those of `solve`.
    """
    started = time.monotonic()
    if not 0 <= freeze < inf:
        raise InputError(f"freeze is {freeze}. Give a number of minutes, 0 or more.")
    scenario, options = (scenario or problem.scenario).trimmed(), options or problem.options
    start = carried_over(problem, scenario, old)
    options = replace(options, skip_unplannable=options.skip_unplannable or start.skips_unplannable(problem))
    notes = _assumptions(problem, old, start)
    if freeze:
        frozen = Frozen(problem, scenario, start, to_second(freeze))
        if not frozen.is_empty:
            rest = Rest(problem, scenario, start, 0.0, frozen.plan)
            whole = WholeDay(problem, scenario, replace(start, clock=problem.clock), rest)
            result = _around_frozen(started, whole, options, on_progress, stop)
            if result.plan is not None:
                return replace(result, notes=(*notes, *frozen.notes))
        notes += frozen.notes if frozen.is_empty else [NOT_FROZEN]
    began = started - swapping_seconds(problem)
    result = solve_since(began, problem, scenario, options, start, True, on_progress, stop, WORTHWHILE)
    return replace(
        on_old_units(problem, start, result), notes=tuple(notes), seconds=time.monotonic() - started
    )


def _around_frozen(
    started: float,
    whole: WholeDay,
    options: Options,
    on_progress: Callable[[Progress], None] | None,
    stop: Callable[[], bool] | None,
) -> Result:
    """Its bound holds for every plan of the problem, frozen or not."""
    gives_up = False

    def watch(progress: Progress) -> None:
        nonlocal gives_up
        gives_up = not (progress.best and progress.best.plan) and (
            progress.seconds > FROZEN_SHARE * options.time_limit
        )
        if on_progress is not None:
            on_progress(progress)

    problem, bound = whole.problem, -inf
    if len(problem.orders) <= MOST_TO_BOUND_AT_ONCE:
        bound = bounds.quick_bound(Instance(reduce(problem, whole.scenario).problem, whole.scenario))
    result = solve_rest(started, whole, options, watch, lambda: gives_up or bool(stop and stop()))
    if result.plan is None or result.objective is None or result.plan.skips_unplannable(problem):
        return result
    if reaches(result.objective, bound):
        return replace(result, status="optimal", bound=result.objective)
    return replace(result, bound=bound if bound > -inf else None)


def _assumptions(problem: Problem, old: Plan, start: Plan) -> list[str]:
    notes = []
    if problem.clock and not old.clock:
        notes.append("The older plan does not record its start, so it was taken to be that of the data.")
    elif old.clock and not problem.clock:
        notes.append("The data has no start, so it was taken to be that of the older plan.")
    overdue = [op.order for op in start.operations if op.end <= 0 and op.start < 0]
    overdue += [name for trip in start.trips if trip.departure < 0 for name in trip.orders]
    if orders := list(dict.fromkeys(overdue)):
        notes.append(
            f"For {count(len(orders), 'order')}, work that the older plan had before the start is planned "
            f"again: {names(orders)}. If it was done, say so in the progress table."
        )
    return notes
