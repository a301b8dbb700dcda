"""The earliest delivery of new orders that leaves no planned order more early or late."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from floor2door.evaluate import explain
from floor2door.evaluate.hours import is_time
from floor2door.model import (
    InputError,
    MethodError,
    Options,
    Plan,
    Problem,
    Progress,
    Quote,
    Result,
    Scenario,
    Status,
    to_second,
)
from floor2door.solve.engine.run import Run
from floor2door.solve.engine.threads import side_by_side
from floor2door.solve.pipeline.request import check_request
from floor2door.solve.quote.enquiry import Enquiry
from floor2door.solve.quote.stages import Stages
from floor2door.wording import names

__all__ = ["quote", "quote_options"]

SECONDS = 4.0
"""The time limit unless another is given, since a customer is waiting for the answer."""
METHODS = ("auto", "search", "milp", "rules")
NO_ROOM = "No plan was found that has room for it. More vehicles, trips, working hours or time may help."
ONLY_WITH_HARM = "Every plan that was found for it makes a planned order more early or late."
NEVER_WITHOUT_HARM = "No plan can take it without making a planned order more early or late."


def quote_options(options: Options) -> Options:
    """Options that were meant for a solve, with a method and a time limit that suit a quote."""
    method = options.method if options.method in ("search", "milp") else "auto"
    return replace(options, method=method, time_limit=min(options.time_limit, SECONDS))


def quote(
    problem: Problem,
    plan: Plan,
    orders: Sequence[str],
    scenario: Scenario | None = None,
    options: Options | None = None,
    *,
    now: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Quote:
    """When `orders`, which `problem` has and `plan` lacks, can be delivered. Their due times are ignored.

    Planned orders may move, so long as each is no more early and no more late than in `plan`. What has begun
    by `now`, or by the plan's own, stays as it is. Raises `InputError` if the plan breaks a rule.
    """
    scenario, options = (scenario or problem.scenario).trimmed(), options or quote_options(problem.options)
    check_request(problem, scenario, options)
    if options.method not in METHODS:
        raise MethodError(f"The method {options.method} can't quote. Use one of {', '.join(METHODS)}.")
    if now is not None and not is_time(now):
        raise InputError("The time to quote from must be a number of minutes or a date and time.")
    began, halt = time.monotonic(), threading.Event()
    enquiry = Enquiry(problem, plan, orders, scenario, None if now is None else to_second(now))
    obstacle = enquiry.obstacle(options.skip_unplannable)
    if obstacle is not None:
        status: Status = "infeasible" if enquiry.exact else "unknown"
        return Quote(Result(scenario, options.method, status, reason=obstacle))
    instance = enquiry.for_proof()
    run = Run(instance.problem, instance.scenario, options, lambda: halt.is_set() or bool(stop and stop()))
    run.started, run.deadline = began, began + options.time_limit

    def report() -> None:
        if on_progress is not None:
            on_progress(Progress(run.elapsed(), options.time_limit, run.activity))

    stages = Stages(enquiry, run, halt)
    side_by_side([stages.run_all], halt, report)
    return _answer(enquiry, stages, run)


def _no_room(enquiry: Enquiry) -> str:
    limits = explain(enquiry.problem, enquiry.old, enquiry.scenario).limits
    spent = [row for row, limit in limits.items() if limit == "max_trips"]
    return f"{NO_ROOM} The plan uses every trip of {names(spent)}." if spent else NO_ROOM


def _answer(enquiry: Enquiry, stages: Stages, run: Run) -> Quote:
    method, seconds, found = run.options.method, run.elapsed(), stages.found
    sooner = tuple(enquiry.offer(each.plan, method, seconds) for each in stages.sooner)
    if found.earliest is not None:
        earliest = enquiry.offer(found.earliest.plan, method, seconds)
        proven = stages.is_proven()
        return Quote(earliest.result, earliest, proven, sooner, stages.is_hurried and not proven)
    impossible = run.impossible is not None and enquiry.exact
    reason = NEVER_WITHOUT_HARM if impossible else ONLY_WITH_HARM if sooner else _no_room(enquiry)
    if stages.is_hurried and not impossible:
        reason += " The search ran out of time, so allow more seconds and ask again."
    result = Result(enquiry.scenario, method, "infeasible" if impossible else "unknown", reason=reason)
    return Quote(replace(result, seconds=seconds), sooner=sooner)
