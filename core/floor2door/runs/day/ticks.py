"""The tick-list: how far each order has come by the new start, and who says so.

The planner's mark outranks a progress file, which outranks the export's status, which outranks the plan.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from floor2door.evaluate import has_started
from floor2door.model import Order
from floor2door.runs.day.day import Day
from floor2door.runs.day.planned import Planned, Running, Stage
from floor2door.tables.cells.statuses import CLOSED
from floor2door.tables.findings import quoted

Marks = Mapping[str, Stage]
"""The planner's exceptions, by order."""


@dataclass(frozen=True, slots=True)
class Tick:
    planned: Planned
    expected: Stage
    """As planned."""
    stage: Stage
    source: Literal["plan", "follows", "missing", "export", "file", "mark"] = "plan"
    """`follows`: it can't be as planned, given what is known about another order."""
    reason: str = ""
    """For every source but the plan and a mark: what says so, as a sentence."""
    is_guess: bool = False
    """The export or the progress file disagrees with the plan in a way that the planner should look at."""

    @property
    def order(self) -> Order:
        return self.planned.order

    @property
    def differs(self) -> bool:
        return self.stage != self.expected

    @property
    def is_assumed(self) -> bool:
        return self.source in ("plan", "follows")

    @property
    def is_touched(self) -> bool:
        """Whether anything has happened to it since the plan in force began, or was planned to."""
        before = replace(self.planned.before, ready=None)
        was_to_move = self.expected != before or bool(before.running)
        return was_to_move or self.differs or self.is_guess or self.source == "mark"

    def closed_as(self, status: str | None) -> Stage:
        """Its stage if it is delivered or cancelled or, with None, open. The work done is as planned."""
        if status == "delivered":
            return Stage(len(self.order.steps), closed=status)
        return Stage(self.expected.done, closed=status) if status else replace(self.expected, closed=None)

    def ticked(self, index: int, is_done: bool) -> Stage:
        """Its stage with one box changed. The box after those of the steps is the delivery.

        A step that is done has all before it done. One that is not has nothing after it done.
        """
        steps = len(self.order.steps)
        if is_done:
            return Stage(min(index + 1, steps), closed="delivered" if index == steps else None)
        return Stage(index)

    def with_minutes_left(self, minutes: float | None, machine: str | None = None) -> Stage:
        """Its stage with the first step that is not done running. No minutes mean that it has not begun."""
        done, running = self.stage.done, self.stage.running
        machine = machine or (running.machine if running else self.planned.machines(done)[0])
        return Stage(done, Running(machine, minutes) if minutes else None)


def tick_list(day: Day, marks: Marks) -> dict[str, Tick]:
    ticks = {name: _marked(_tick(day, planned), marks.get(name)) for name, planned in day.planned.items()}
    _hold_up_machines(ticks, day.now)
    _hold_up_lines(ticks, day)
    return ticks


def still_listed(day: Day, ticks: Mapping[str, Tick]) -> list[str]:
    """The orders that a new export still lists, although only the plan says that they are delivered."""
    return [
        name
        for name, tick in ticks.items()
        if tick.source == "plan"
        and tick.stage.closed == "delivered"
        and (tick.planned.time or 0.0) <= day.now
        and (tick.order.line_of or name) in day.listed
    ]


def _marked(tick: Tick, mark: Stage | None) -> Tick:
    """A mark is dropped if the order has since lost the steps that it speaks of."""
    if mark is None or mark.done + (mark.running is not None) > len(tick.order.steps):
        return tick
    return replace(tick, stage=mark, source="mark", reason="")


def _tick(day: Day, planned: Planned) -> Tick:
    tick, report = _by_export(day, planned), day.reported.get(planned.order.id)
    if report is None or (tick.source == "export" and tick.stage.closed and not tick.is_guess):
        return tick
    stage = report.stage
    # A shop floor's file goes on listing the steps of orders that have left since.
    is_made = stage.done == len(planned.order.steps)
    may_have_left = is_made or tick.source == "missing" or planned.before.closed
    if report.is_about_steps and tick.stage.closed and may_have_left:
        return tick
    if stage.closed in ("cancelled", "held"):
        stage = replace(stage, done=tick.expected.done)
    is_guess = not stage.closed and stage.done < planned.before.done
    return replace(tick, stage=stage, source="file", reason="The progress file says so.", is_guess=is_guess)


def _by_export(day: Day, planned: Planned) -> Tick:
    order, expected = planned.order, planned.at(day.now)
    tick, status = Tick(planned, expected, expected), day.statuses.get(order.id)
    if order.id in day.missing:
        stage = Stage(expected.done, closed=expected.closed or "cancelled")
        return replace(tick, stage=stage, source="missing", reason="It is not in the export.")
    if status is None or status.meaning is None:
        if expected.closed == "cancelled" and (order.line_of or order.id) in day.listed:
            reason = "It was cancelled in an earlier plan, but the export has it."
            return replace(tick, source="export", reason=reason, is_guess=True)
        return tick
    if status.meaning == "running" and _is_partly_made(day, order):
        return tick
    stage = _by_status(day, planned, expected, status.meaning)
    if stage == expected and status.meaning == "open":
        return tick
    reason = f"The export says {quoted(status.word)}." if status.word else "It is no longer on hold."
    undoes = expected.closed == "delivered" or (expected.is_begun and not stage.is_begun)
    is_guess = status.meaning == "running" or (undoes and not stage.closed)
    return replace(tick, stage=stage, source="export", reason=reason, is_guess=is_guess)


def _is_partly_made(day: Day, order: Order) -> bool:
    """Whether the plan agrees that an order is being made. A status that all lines share is the order's."""
    lines = [name for name in day.whole.lines[order.id] if name not in day.missing]
    if any(day.statuses.get(name) != day.statuses[order.id] for name in lines):
        lines = [order.id]
    stages = [(day.planned[name].at(day.now), len(day.whole.order[name].steps)) for name in lines]
    return (
        any(stage.is_begun for stage, _ in stages)
        and any(stage.done < steps for stage, steps in stages)
        and not any(stage.closed for stage, _ in stages)
    )


def _by_status(day: Day, planned: Planned, expected: Stage, meaning: str) -> Stage:
    """The stage that is nearest to the plan's among those that the status allows."""
    steps, before = len(planned.order.steps), planned.before
    if meaning in CLOSED:
        return Stage(steps if meaning == "delivered" else expected.done, closed=meaning)
    if meaning == "done":
        return Stage(steps)
    if meaning == "running" and expected.done == steps:
        return Stage(max(steps - 1, before.done))
    if meaning == "open" and day.tracks_production and not before.is_begun:
        return Stage()
    return replace(expected, closed=None)


def _hold_up_machines(ticks: dict[str, Tick], now: float) -> None:
    """While a machine is still on one step, it has not begun those that were planned to come after it."""
    for name, tick in list(ticks.items()):
        if tick.is_assumed or (running := tick.stage.running) is None:
            continue
        own = tick.planned.operation(tick.stage.done)
        is_overrun = own is not None and own.machine == running.machine and has_started(own, now)
        since = own.start if own and is_overrun else now
        reason = f"{running.machine} is still busy with {name}."
        for other in (each for each in list(ticks.values()) if each.is_assumed):
            if (index := _first_on(other, running.machine, since)) is not None:
                ticks[other.order.id] = replace(other, stage=Stage(index), source="follows", reason=reason)


def _first_on(tick: Tick, machine: str, since: float) -> int | None:
    """The place of its first step that counts as running on a machine, or as begun there after a time."""
    stage = tick.stage
    if stage.closed in ("cancelled", "held"):
        return None
    for index in range(stage.done):
        operation = tick.planned.operation(index)
        if operation and operation.machine == machine and operation.start > since:
            return index
    return stage.done if stage.running and stage.running.machine == machine else None


def _hold_up_lines(ticks: dict[str, Tick], day: Day) -> None:
    """The lines of an order travel together, so if one has stayed behind, all have."""
    for name, tick in list(ticks.items()):
        if tick.is_assumed and tick.planned.trip is not None and tick.stage.closed == "delivered":
            lines = (ticks[line] for line in day.whole.lines[name])
            behind = (o for o in lines if o.planned.trip == tick.planned.trip and not o.stage.closed)
            if other := next(behind, None):
                stage = replace(other.stage if other.stage.returned else Stage(), done=tick.stage.done)
                reason = f"It travels with {other.order.id}."
                ticks[name] = replace(tick, stage=stage, source="follows", reason=reason)
