"""Checks each machine's sequence: one step at a time, changeovers, idling, the common sequence."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise, product
from math import inf

from floor2door.evaluate.case import Case
from floor2door.evaluate.hours import TOLERANCE, after_working, is_time, next_open
from floor2door.evaluate.steps import Shop, Work
from floor2door.model import Changeover, Machine
from floor2door.wording import exact_duration, names


def check_machines(case: Case, shop: Shop) -> tuple[float, tuple[Changeover, ...]]:
    """The production cost and the changeovers."""
    cost = 0.0
    changeovers: list[Changeover] = []
    for machine in case.problem.machines:
        sequence = shop.by_machine.get(machine.id, [])
        own = _check_sequence(case, machine, sequence)
        minutes = sum(work.minutes for work in sequence) + sum(change.minutes for change in own)
        cost += machine.cost_per_minute * minutes
        changeovers += own
    if case.problem.same_sequence:
        _check_same_sequence(case, shop)
    return cost, tuple(changeovers)


def _check_sequence(case: Case, machine: Machine, sequence: list[Work]) -> list[Changeover]:
    changeovers = []
    free, family = machine.ready, machine.family
    holder: Work | None = None
    no_idling = case.scenario.waiting == "none"
    for work in sequence:
        ahead = work.start >= case.now - TOLERANCE
        setup = 0.0
        if work.start < free - TOLERANCE and (holder or ahead):
            _flag_overlap(case, work, holder, free)
        if work.is_running:
            _check_running(case, machine, work, holder, free)
        elif machine.setups and family is not None and work.order.family is not None:
            setup = machine.setups.get((family, work.order.family), 0.0)
            if setup > 0:
                changeover = _place(case, machine, family, work, free, setup)
                changeovers.append(changeover)
        if no_idling and ahead and not work.is_running:
            _check_idling(case, machine, work, free, setup)
        family = work.order.family
        if holder is None or work.end >= free:
            holder, free = work, work.end
    return changeovers


def _check_running(case: Case, machine: Machine, work: Work, holder: Work | None, free: float) -> None:
    """A step that is under way at the start goes on at once. Only a replan's history can come before it."""
    soonest = next_open(machine.calendar, max(free, case.now))
    running = f"{machine.id} is running {work.name} at the start"
    if work.start < case.now - TOLERANCE:
        return
    if holder is not None and holder.start >= case.now - TOLERANCE:
        case.flag("running", f"{running}, but the plan puts {holder.name} before it.", work.order.id)
    elif work.start > soonest + TOLERANCE:
        message = f"{running}, so it goes on at {case.when(soonest)}, and not at {case.when(work.start)}."
        case.flag("running", message, work.order.id)


def _place(case: Case, machine: Machine, family: str, work: Work, free: float, setup: float) -> Changeover:
    """The changeover before a step, as early as it can be."""
    calendar, target = machine.calendar, work.order.family or ""
    if work.start >= case.now - TOLERANCE:
        free = max(free, _may_begin(case, machine, target))
    start, end = next_open(calendar, free), after_working(calendar, free, setup)
    if end > work.start + TOLERANCE:
        if work.start >= max(free, case.now) - TOLERANCE:
            message = (
                f"{machine.id} needs {exact_duration(setup)} to change from {family} to {target}, "
                f"which doesn't fit between {case.when(free)} and {work.name} at {case.when(work.start)}."
            )
            case.flag("changeover", message, work.order.id)
        if not is_time(end):
            start, end = free, free + setup
    elif free < case.now and after_working(calendar, case.now, setup) <= work.start + TOLERANCE:
        start, end = next_open(calendar, case.now), after_working(calendar, case.now, setup)
    return Changeover(machine.id, family, target, work.order.id, start, end, setup)


def _may_begin(case: Case, machine: Machine, family: str) -> float:
    """When a changeover for a step still to come may begin: now, unless it was under way at the replan."""
    if case.plan.begun is None:
        return -inf
    own = (each.since for each in case.plan.begun if (each.machine, each.family) == (machine.id, family))
    return min(case.now, next(own, inf))


def _flag_overlap(case: Case, work: Work, holder: Work | None, free: float) -> None:
    starts = f"{work.machine} starts {work.name} at {case.when(work.start)}"
    if holder is None:
        case.flag("machine-overlap", f"{starts}, but is only free from {case.when(free)}.", work.order.id)
    else:
        message = f"{starts}, while {holder.name} holds it until {case.when(free)}."
        case.flag("machine-overlap", message, work.order.id, holder.order.id)


def _check_idling(case: Case, machine: Machine, work: Work, free: float, setup: float) -> None:
    soonest = max(work.arrival, after_working(machine.calendar, max(free, case.now), setup))
    if work.minutes > 0:
        soonest = next_open(machine.calendar, soonest)
    if work.start > soonest + TOLERANCE:
        message = (
            f"{machine.id} could start {work.name} at {case.when(soonest)} but idles until "
            f"{case.when(work.start)}, and no waiting is allowed."
        )
        case.flag("waiting", message, work.order.id)


def _check_same_sequence(case: Case, shop: Shop) -> None:
    """One common sequence exists exactly when `goes before` has no cycle."""
    ahead_of: dict[str, dict[str, None]] = defaultdict(dict)
    for sequence in shop.by_machine.values():
        # Steps of zero minutes at one moment fit any sequence.
        moments = [[w.order.id for w in tied] for _, tied in groupby(sequence, lambda w: w.middle)]
        for earlier, later in pairwise(moments):
            for first, second in product(earlier, later):
                if first != second:
                    ahead_of[second][first] = None
    leading = case.problem.leading
    for first, second in pairwise(leading):
        ahead_of[second][first] = None
    if leading:
        for order in case.problem.order.keys() - set(leading):
            ahead_of[order][leading[-1]] = None
    try:
        TopologicalSorter(ahead_of).prepare()
    except CycleError as error:
        orders = sorted(set(error.args[1]))
        message = f"All machines must take the orders in one sequence, but {names(orders)} change places."
        case.flag("same-sequence", message, *orders)
