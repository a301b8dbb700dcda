"""How far each order has come if everything went as planned."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from floor2door.evaluate import has_left, has_started
from floor2door.evaluate.hours import TOLERANCE, open_minutes
from floor2door.model import Calendar, Operation, Order, Problem, Result, Trip, to_second
from floor2door.tables import Dataset
from floor2door.tables.assemble.lines import read_lines
from floor2door.tables.assemble.settings import Settings
from floor2door.tables.assemble.statuses import read_statuses
from floor2door.tables.cells.reader import Reader


class InForce(NamedTuple):
    """The plan in force, with the data that it was made for."""

    dataset: Dataset
    problem: Problem
    result: Result


class Running(NamedTuple):
    machine: str
    minutes: float
    """The working time that the step still needs."""


@dataclass(frozen=True, slots=True)
class Stage:
    """How far one order has come. Its steps run in turn, so a count says which of them are done."""

    done: int = 0
    running: Running | None = None
    """The step after the done ones, if it is under way."""
    closed: str | None = None
    """`delivered`, `cancelled` or `held`. An order that has left on its trip counts as delivered."""
    ready: float | None = None
    """When it can go on after its last done step. None leaves that to the step's wait."""
    returned: bool = False
    """It went out on its trip, but was not delivered."""

    @property
    def is_begun(self) -> bool:
        return bool(self.done or self.running)


@dataclass(frozen=True)
class Planned:
    """What the plan in force says about one order."""

    order: Order
    """As the data has it today, with all its steps."""
    before: Stage = Stage()
    """At the start of the plan in force."""
    operations: Mapping[int, Operation] = field(default_factory=dict)
    """By step number."""
    trip: Trip | None = None
    time: float | None = None
    """Of its delivery or collection."""
    calendars: Mapping[str, Calendar] = field(default_factory=dict)
    """By machine, the hours in which the plan was timed."""

    def operation(self, index: int) -> Operation | None:
        """The operation of the step at this place in the order, from 0."""
        steps = self.order.steps
        return self.operations.get(steps[index].number) if 0 <= index < len(steps) else None

    def machines(self, index: int) -> list[str]:
        """The machines that can do the step at this place, the planned one first."""
        planned = self.operation(index)
        able = (mode.machine for mode in self.order.steps[index].modes)
        return sorted(able, key=lambda machine: planned is None or machine != planned.machine)

    def at(self, now: float) -> Stage:
        if self.before.closed:
            return self.before
        done = self.before.done
        while (operation := self.operation(done)) and operation.end <= now + TOLERANCE:
            done += 1
        if self._has_gone(now):
            return Stage(len(self.order.steps), closed="delivered")
        was_running = self.before.running is not None and done == self.before.done
        if operation and (was_running or has_started(operation, now)):
            left = open_minutes(self.calendars[operation.machine], max(now, operation.start), operation.end)
            if operation.machine in self.machines(done):
                return Stage(done, Running(operation.machine, to_second(left)))
        return Stage(done)

    def ready(self, stage: Stage, now: float) -> float:
        """When an order can go on after its last done step. One done ahead of the plan waits in full."""
        if stage.ready is not None:
            return stage.ready
        if stage.done == self.before.done:
            return self.before.ready or 0.0
        if not stage.done:
            return 0.0
        operation = self.operation(stage.done - 1)
        return min(operation.end if operation else inf, now) + self.order.steps[stage.done - 1].wait_minutes

    def _has_gone(self, now: float) -> bool:
        if self.trip is not None:
            return has_left(self.trip, now)
        return self.time is not None and self.time < now - TOLERANCE


def planned_orders(in_force: InForce, whole: Problem, names: Mapping[str, str]) -> dict[str, Planned]:
    """For each order of `whole`, which is today's data read as if nothing had been done.

    `names` gives today's name for each line of the plan in force.
    """
    plan, evaluation, old = in_force.result.plan, in_force.result.evaluation, in_force.problem
    assert plan is not None and evaluation is not None
    operations: dict[str, dict[int, Operation]] = defaultdict(dict)
    for operation in plan.operations:
        operations[operation.order][operation.step] = operation
    calendars = {machine.id: machine.calendar for machine in old.machines}
    last_done, found = _last_done(in_force.dataset), {}
    earlier_names = {now: was for was, now in names.items()}
    for order in whole.orders:
        name = earlier_names.get(order.id, "")
        delivery = evaluation.deliveries.get(name)
        found[order.id] = Planned(
            order,
            _before(order, old.order.get(name), old.closed.get(name), last_done.get(name, -inf)),
            operations[name],
            plan.trip_of(delivery) if delivery else None,
            delivery.time if delivery else None,
            calendars,
        )
    return found


def _before(order: Order, old: Order | None, closed: str | None, last_done: float) -> Stage:
    if old is None:
        done = sum(closed == "delivered" or step.number <= last_done for step in order.steps)
        return Stage(done, closed=closed)
    if not old.in_progress and last_done == -inf:
        return Stage()
    done = sum(not old.steps or step.number < old.steps[0].number for step in order.steps)
    running = Running(old.steps[0].modes[0].machine, old.steps[0].modes[0].minutes) if old.running else None
    # Once an order has begun, its release is the end of its wait.
    return Stage(done, running, ready=old.release)


def _last_done(dataset: Dataset) -> dict[str, float]:
    """By line, the last step that the data calls done. A problem has neither those steps nor closed lines."""
    reader = Reader(dataset.tables)
    found = read_statuses(reader, read_lines(reader), Settings(reader).status_words)
    steps = {
        name: max((row.get("step", inf) for status, row in rows if status == "done"), default=-inf)
        for name, rows in found.reported.items()
    }
    return steps | {name: inf for name, status in found.stated.items() if status == "done"}
