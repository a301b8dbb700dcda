"""Stages, ticks and events in the planner's words. The text is plain, so pages must escape it."""

from collections import Counter
from collections.abc import Iterator

from floor2door.model import Problem
from floor2door.runs.day.day import Day
from floor2door.runs.day.events import Event
from floor2door.runs.day.planned import Planned, Stage
from floor2door.runs.day.resources import Ticks, still_out
from floor2door.runs.day.rush import RushOrder
from floor2door.wording import duration, period, unit_name, until, when

_CLOSED = {"cancelled": "cancelled", "held": "on hold"}


def step_name(planned: Planned, index: int) -> str:
    """The machine of a step or, if it has a choice and is not in the plan, its number."""
    machines = planned.machines(index)
    is_known = planned.operation(index) is not None or len(machines) == 1
    return machines[0] if is_known else f"Step {planned.order.steps[index].number}"


def stage_words(day: Day, planned: Planned, stage: Stage) -> str:
    """`running on Saw, 20 min left`."""
    steps = len(planned.order.steps)
    if stage.closed == "delivered":
        is_on_its_way = planned.trip and planned.trip.departure < day.now < (planned.time or 0.0)
        return "collected" if planned.order.collect else "on its way" if is_on_its_way else "delivered"
    if stage.closed:
        return _CLOSED[stage.closed]
    if stage.running:
        return f"running on {stage.running.machine}, {duration(stage.running.minutes)} left"
    ready = planned.ready(stage, day.now)
    wait = f", waiting until {when(day.whole, ready)}" if ready > day.now else ""
    if stage.returned:
        return f"delivery failed{wait}"
    if stage.done == steps:
        return f"{'made, ' * bool(steps)}not {'collected' if planned.order.collect else 'delivered'}{wait}"
    return f"{stage.done} of {steps} steps done{wait}" if stage.done else "not begun"


def tally(ticks: Ticks) -> str:
    """`4 delivered, 2 ready to go, 9 not begun`, without the orders that were closed before."""
    counts: Counter[str] = Counter()
    for tick in (t for t in ticks.values() if not (t.planned.before.closed and t.stage.closed)):
        stage = tick.stage
        if stage.closed:
            counts[_CLOSED.get(stage.closed, stage.closed)] += 1
        elif stage.done == len(tick.order.steps):
            counts["ready to go"] += 1
        else:
            counts["being made" if stage.is_begun else "not begun"] += 1
    kinds = ("delivered", "ready to go", "being made", "not begun", *_CLOSED.values())
    return ", ".join(f"{counts[kind]:,} {kind}" for kind in kinds if counts[kind]) or "no open orders"


def vehicles_out(day: Day, ticks: Ticks) -> Iterator[str]:
    for trip in still_out(day, ticks):
        yield f"{unit_name(day.whole, trip.resource, trip.unit)} until {when(day.whole, trip.until)}"


def event_words(problem: Problem, event: Event) -> str:
    if isinstance(event, RushOrder):
        return f"Rush order {event.name}, due {until(problem, event.due)}"
    span = period(problem, event.since, event.until)
    if not event.resource:
        return f"Closed from {span}"
    if event.unit is None and event.resource in problem.machine:
        return f"{event.resource} down from {span}"
    return f"{unit_name(problem, event.resource, event.unit)} off the road from {span}"
