"""Checks each order's steps: all there, on eligible machines, of the right length, in turn."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from floor2door.evaluate.case import Case
from floor2door.evaluate.hours import HORIZON, TOLERANCE, closed_between, open_minutes
from floor2door.model import Machine, Operation, Order, Step
from floor2door.wording import exact_duration, names


class Work(NamedTuple):
    """A step as planned, from its first working moment to its last. Sorts into a machine's sequence."""

    middle: int
    """In half seconds, so that rounding noise can't reorder steps of zero minutes."""
    listed: int
    start: float
    end: float
    minutes: float
    arrival: float
    """When the order is ready for this step."""
    order: Order
    step: int
    machine: str

    @property
    def is_running(self) -> bool:
        """Whether the data has it under way at the start."""
        return self.order.running and self.step == self.order.steps[0].number

    @property
    def name(self) -> str:
        return f"step {self.step} of order {self.order.id}"


@dataclass
class Shop:
    by_order: dict[str, list[Work]] = field(default_factory=dict)
    by_machine: dict[str, list[Work]] = field(default_factory=lambda: defaultdict(list))
    completion: dict[str, float] = field(default_factory=dict)


def check_steps(case: Case) -> Shop:
    shop = Shop()
    operations = case.plan.operations
    listed = _index(case)
    for order in case.problem.orders:
        chain = shop.by_order[order.id] = []
        ready = order.release
        missing = []
        for step in order.steps:
            index = listed.pop((order.id, step.number), None)
            if index is None:
                missing.append(str(step.number))
            elif work := _read(case, order, step, operations[index], index, ready):
                if work.start < ready - TOLERANCE:
                    _flag_too_soon(case, work, chain)
                chain.append(work)
                shop.by_machine[work.machine].append(work)
                ready = work.end + step.wait_minutes
        shop.completion[order.id] = ready
        if order.id in case.left_out:
            if any(work.start >= case.now - TOLERANCE and not work.is_running for work in chain):
                case.flag("duplicate", f"Order {order.id} is listed as unplanned, yet is made.", order.id)
            elif order.running and not chain:
                case.flag("running", f"The running step of order {order.id} is not in the plan.", order.id)
        elif missing:
            steps = f"step{'s' * (len(missing) > 1)} {names(missing)}"
            case.flag("missing", f"Order {order.id} has no machine for {steps}.", order.id)
    for name, number in listed:
        fault = f"has no step {number}" if name in case.problem.order else "is not in the data"
        case.flag("unknown-name", f"The plan has step {number} of order {name}, which {fault}.", name)
    for sequence in shop.by_machine.values():
        sequence.sort()
    return shop


def _index(case: Case) -> dict[tuple[str, int], int]:
    listed: dict[tuple[str, int], int] = {}
    for index, operation in enumerate(case.plan.operations):
        if listed.setdefault((operation.order, operation.step), index) != index:
            case.flag("duplicate", f"{_name(operation)} is planned more than once.", operation.order)
    return listed


def _name(operation: Operation) -> str:
    return f"Step {operation.step} of order {operation.order}"


def _read(
    case: Case, order: Order, step: Step, operation: Operation, index: int, ready: float
) -> Work | None:
    start, end = operation.start, operation.end
    if not -HORIZON < start - TOLERANCE <= end < HORIZON:
        case.flag("duration", f"{_name(operation)} needs a start, and an end that is no earlier.", order.id)
        return None
    machine = case.problem.machine.get(operation.machine)
    worked = end - start
    if machine is not None and machine.calendar.closed:
        start, end, worked = _without_pauses(machine, start, end)
    minutes = None
    for mode in step.modes:
        if mode.machine == operation.machine:
            minutes = mode.minutes
            break
    if minutes is None or abs(worked - minutes) > TOLERANCE:
        # A step that is over is a fact, whatever the data has come to say since.
        if operation.start >= case.now - TOLERANCE or operation.end > case.now + TOLERANCE:
            _flag_mode(case, step, operation, minutes, worked)
        minutes = worked if minutes is None else minutes
    middle = round((start + end) * 60)
    return Work(middle, index, start, end, minutes, ready, order, step.number, operation.machine)


def _without_pauses(machine: Machine, start: float, end: float) -> tuple[float, float, float]:
    """The first and last working moments, and the working minutes between them."""
    pauses = closed_between(machine.calendar, start, end)
    if not pauses:
        return start, end, end - start
    worked = open_minutes(machine.calendar, start, end)
    if worked > TOLERANCE:
        start = pauses[0][1] if pauses[0][0] <= start + TOLERANCE else start
        end = pauses[-1][0] if pauses[-1][1] >= end - TOLERANCE else end
    return start, end, worked


def _flag_mode(case: Case, step: Step, operation: Operation, minutes: float | None, worked: float) -> None:
    name, machine = _name(operation), operation.machine
    if minutes is not None:
        message = (
            f"{name} takes {exact_duration(minutes)} on {machine}, but has {exact_duration(worked)} "
            f"of working time from {case.when(operation.start)} to {case.when(operation.end)}."
        )
        case.flag("duration", message, operation.order)
    elif (order := case.problem.order[operation.order]).running and step is order.steps[0]:
        case.flag("running", f"{name} is on {machine}, but is running on {step.modes[0].machine}.", order.id)
    elif machine in case.problem.machine:
        able = names([mode.machine for mode in step.modes])
        case.flag("eligibility", f"{name} is on {machine}, but only {able} can do it.", operation.order)
    else:
        case.flag("unknown-name", f"{name} is on {machine}, which is not in the data.", operation.order)


def _flag_too_soon(case: Case, work: Work, earlier: list[Work]) -> None:
    order = work.order.id
    starts = f"Step {work.step} of order {order} starts at {case.when(work.start)}"
    if earlier and work.start < earlier[-1].end - TOLERANCE:
        message = f"{starts}, before step {earlier[-1].step} ends at {case.when(earlier[-1].end)}."
        case.flag("step-sequence", message, order)
    elif work.start < case.now - TOLERANCE:
        return  # The wait or the release may have changed in the data since the step began.
    elif earlier:
        message = f"{starts}, but must wait after step {earlier[-1].step} until {case.when(work.arrival)}."
        case.flag("step-sequence", message, order)
    else:
        case.flag("release", f"{starts}, before its release at {case.when(work.arrival)}.", order)
