"""Takes what is done off the orders' steps, and marks the steps that are running."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf

from floor2door.model import Mode, Order, Pins, Step, to_second
from floor2door.tables.assemble.lines import Lines
from floor2door.tables.assemble.machines import Shop
from floor2door.tables.assemble.routings import Routings, routing_of
from floor2door.tables.assemble.statuses import Statuses, subject
from floor2door.tables.cells.typed import Row
from floor2door.tables.findings import listed, quoted
from floor2door.wording import amount, duration

WAIT_IS_OVER = "after this step was taken to be over."
"""The end of a warning that the daily routine has no need of."""


@dataclass
class State:
    """The orders and pins as they stand at the start. `apply` works them out from the whole orders."""

    orders: dict[str, Order]
    pins: Pins
    lines: Lines
    shop: Shop
    routings: Routings
    running: dict[str, tuple[str, Row]] = field(default_factory=dict)
    """By machine: the order that it is working on, and the row that says so."""

    def apply(self, statuses: Statuses) -> None:
        whole = dict(self.orders)
        # A row that names one machine goes first, so that a row that names several can take what is left.
        for name in sorted(statuses.reported.keys() & whole.keys(), key=lambda n: self._turn(statuses, n)):
            self._apply_rows(whole[name], statuses.reported[name], whole)
        for name, status in statuses.stated.items():
            if name in whole and status == "done":
                self._mark_made(self.orders[name])
        self._mark_running([n for n, status in statuses.stated.items() if status == "running" and n in whole])
        for name in [name for name, order in self.orders.items() if order is not whole[name]]:
            for line in self.lines.named(self.lines.rows[name]["order"]):
                self.orders[line] = replace(self.orders[line], skip_cost=inf)
        left = {(o.id, step.number) for o in self.orders.values() for step in o.steps[o.running :]}
        self.pins = replace(self.pins, machines={k: m for k, m in self.pins.machines.items() if k in left})

    def _turn(self, statuses: Statuses, name: str) -> tuple[float, int, str]:
        rows = [row for _, row in statuses.reported[name]]
        named = (self.shop.names.get(row["machine"]) for row in rows)
        return max(len(each.machines) if each else inf for each in named), rows[0].index, name

    def _apply_rows(self, order: Order, rows: Sequence[tuple[str, Row]], whole: Mapping[str, Order]) -> None:
        done = [row for status, row in rows if status == "done" and self._names_a_step(row, whole)]
        running = [row for status, row in rows if status == "running" and self._names_a_step(row, whole)]
        last = max(done, key=lambda row: row.get("step", inf), default=None)
        for row in running[1:]:
            message = f"{quoted(order.id)} is running in row {running[0].line} as well."
            row.error("status", message, "An order's steps run in turn, so keep one of the two rows.")
        if running and (step := self._running_step(order, running[0], last)):
            self._start(order, step, running[0])
        elif last is not None:
            self._finish(order, last)

    def _names_a_step(self, row: Row, whole: Mapping[str, Order]) -> bool:
        """Whether the row's step, if it gives one, is a step of some line that it names."""
        names = self.lines.named(subject(row))
        numbers = sorted({step.number for name in names for step in whole[name].steps})
        if row["step"] in (None, *numbers) or len(names) < len(self.lines.every.named(subject(row))):
            return True
        remedy = f"Its steps are: {', '.join(map(str, numbers)) or 'none'}."
        row.error("step", f"{quoted(subject(row))} has no step {row['step']}.", remedy)
        return False

    def _finish(self, order: Order, row: Row) -> None:
        """The row's step and those before it are done. Any remaining minutes are those of its wait.

        A whole order may wait for any reason, as when it is on its way back from a failed delivery.
        """
        done = [step for step in order.steps if step.number <= row.get("step", inf)]
        wait = row["remaining_minutes"]
        if not done:
            if wait and not order.steps:
                self.orders[order.id] = replace(order, release=max(order.release, wait))
            return
        may_wait = done[-1].wait_minutes or row["step"] is None
        if wait is None and done[-1].wait_minutes:
            message = f"The wait of {duration(done[-1].wait_minutes)} {WAIT_IS_OVER}"
            row.report("warning", "status", message, "Give what is left of it as remaining_minutes, or 0.")
        elif wait and not may_wait:
            message = "This step is done and has no wait after it, so the remaining time was ignored."
            row.report("warning", "remaining_minutes", message, "If it is not done, write running.")
        if row.get("quantity_done", inf) < order.quantity:
            made = f"{amount(row['quantity_done'])} of {amount(order.quantity)}"
            message = f"Only {made} are made, yet the step counts as done."
            row.report("warning", "quantity_done", message, "If the rest is still to be made, write running.")
        steps = order.steps[len(done) :]
        release = wait if wait and may_wait else 0.0
        self.orders[order.id] = replace(order, steps=steps, release=release, in_progress=bool(steps))

    def _running_step(self, order: Order, row: Row, done: Row | None) -> Step | None:
        """The step that the row names or, if it names none, the only one that it can mean."""
        passed = -inf if done is None else done.get("step", inf)
        steps = [step for step in order.steps if row.get("step", step.number) == step.number]
        if done is not None and steps and steps[-1].number <= passed:
            message = f"This step of {quoted(order.id)} is done, according to row {done.line}."
            row.error("status", message, "Correct or delete one of the two rows.")
            return None
        steps = [step for step in steps if step.number > passed]
        if len(steps) > 1 and (named := self.shop.names.get(row["machine"])):
            steps = [s for s in steps if any(mode.machine in named.machines for mode in s.modes)] or steps
        if len(steps) > 1:
            remedy = f"Name one of its steps: {', '.join(str(step.number) for step in steps)}."
            row.error("step", f"Which step of {quoted(order.id)} is running?", remedy)
        elif not steps and len(self.lines.named(subject(row))) == 1:
            row.error("status", f"{quoted(order.id)} has no step that could be running.", "Delete the row.")
        return steps[0] if len(steps) == 1 else None

    def _start(self, order: Order, step: Step, row: Row) -> None:
        if (mode := self._mode(order, step, row)) is None:
            return
        if mode.machine in self.running:
            other, first = self.running[mode.machine]
            busy = f"row {first.line} has it running {quoted(other)}"
            message = f"{quoted(mode.machine)} can't be running {quoted(order.id)}: {busy}."
            remedy = "Name the one line that is running." if first == row else "Correct one of the two rows."
            row.error("order" if first == row else "machine", message, remedy)
            return
        self._run(order, step, Mode(mode.machine, self._remaining(order, step, mode, row)), row)

    def _run(self, order: Order, step: Step, mode: Mode, row: Row) -> None:
        steps = (replace(step, modes=(mode,)), *order.steps[order.steps.index(step) + 1 :])
        self.orders[order.id] = replace(order, steps=steps, release=0.0, in_progress=True, running=True)
        self.running[mode.machine] = order.id, row

    def _mode(self, order: Order, step: Step, row: Row) -> Mode | None:
        """The machine that the row names. Of identical machines, it is the first that is free."""
        named = self.shop.named(row) if row["machine"] else self.shop.every
        if named is None:
            return None
        modes = [mode for mode in step.modes if mode.machine in named.machines]
        pinned = self.pins.machines.get((order.id, step.number))
        modes = [mode for mode in modes if mode.machine == pinned] or modes
        rows = {self.shop.rows[mode.machine].index if self.shop.rows else mode.machine for mode in modes}
        what, remedy = f"step {step.number} of {quoted(order.id)}", "Name one of {}."
        if not modes:
            able = listed(mode.machine for mode in step.modes)
            row.error("machine", f"{quoted(row['machine'])} can't do {what}.", remedy.format(able))
        elif len(rows) > 1:
            able = listed(mode.machine for mode in modes)
            row.error("machine", f"Which machine is running {what}?", remedy.format(able))
        else:
            mode = next((mode for mode in modes if mode.machine not in self.running), modes[0])
            if len(modes) > 1:
                message = f"Of the identical machines, {quoted(mode.machine)} was taken to be running {what}."
                row.report("note", "machine", message, "If it is another, name it.")
            return mode
        return None

    def _remaining(self, order: Order, step: Step, mode: Mode, row: Row) -> float:
        made = row["quantity_done"]
        if made is not None and made > order.quantity:
            message = f"{amount(made)} is more than the {amount(order.quantity)} of {quoted(order.id)}."
            row.error("quantity_done", message, "Correct it or, if the step is over, write done.")
        elif row["remaining_minutes"] is not None:
            return float(row["remaining_minutes"])
        elif made:
            each = self._minutes_per_unit(order, step, mode) or mode.minutes / order.quantity
            return to_second(each * (order.quantity - made))
        elif not (row.filled("quantity_done") or row.filled("remaining_minutes")):
            message = f"Nothing says how far this step has come, so all {duration(mode.minutes)} are planned."
            row.report("warning", "status", message, "Give remaining_minutes or quantity_done.")
        return mode.minutes

    def _minutes_per_unit(self, order: Order, step: Step, mode: Mode) -> float:
        """Zero if the step has only a time for the whole order."""
        row = self.lines.rows[order.id]
        if (routing := routing_of(self.routings, order.id, row)) is None:
            return float(row.get("minutes_per_unit", 0.0) * self.shop.time_factor(mode.machine))
        options = next(each.options for each in routing if each.number == step.number)
        return next(option.minutes_per_unit for option in options if option.machine == mode.machine)

    def _mark_made(self, order: Order) -> None:
        """Its own status says that it is made, which holds unless a step of it is running."""
        row = self.lines.rows[order.id]
        if order.running:
            message = f"The progress table has {quoted(order.id)} running, so it does not count as made."
            row.report("warning", "status", message, "Correct one of the two.")
        elif order.steps:
            self._finish(order, row)

    def _mark_running(self, names: Sequence[str]) -> None:
        """Their own status says that they are being made, which may leave the step and machine open."""
        orders = [o for o in map(self.orders.__getitem__, names) if o.steps and not o.in_progress]
        modes = {o.id: [mode for step in o.steps for mode in step.modes] for o in orders}
        claimed = [own[0].machine for own in modes.values() if len(own) == 1]
        for order in orders:
            mode, *others = modes[order.id] or [Mode("", 0.0)]
            if not others and claimed.count(mode.machine) == 1 and mode.machine not in self.running:
                self._run(order, order.steps[0], mode, self.lines.rows[order.id])
        if orders:
            some = listed(order.id for order in orders)
            message = f"Nothing says how far these have come, so all their work is planned: {some}."
            remedy = "Give the step, machine and remaining_minutes of each in a progress table."
            self.lines.rows[orders[0].id].report("warning", "status", message, remedy)
