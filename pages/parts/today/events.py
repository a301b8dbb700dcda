"""Quick forms for what can happen, and the list of all that the planner has reported."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from floor2door.model import InputError, Order
from floor2door.runs.adjust.movable import available_units
from floor2door.runs.day import events
from floor2door.runs.day.day import Day
from floor2door.runs.day.events import Event, Stoppage
from floor2door.runs.day.resources import Ticks
from floor2door.runs.day.rush import RushOrder, check_name, unused_rush_name
from floor2door.runs.day.ticks import Marks
from floor2door.runs.day.wording import event_words, stage_words, step_name
from floor2door.views.escape import md
from floor2door.views.orders import order_title
from floor2door.wording import count, names, unit_name, when
from pages.parts.adjust.fields import order_field
from pages.parts.shell.widgets import moment, noted, paged
from pages.parts.shell.workspace import Workspace
from pages.parts.today.routine import Routine

Report = Callable[[], Event | Marks]
"""Gives what a form says. It raises `InputError` if the form is not filled in as it must be."""
_PER_PAGE = 10


@dataclass(frozen=True)
class Forms:
    """Each form draws its fields. It returns None if there is nothing that it could be about."""

    space: Workspace
    routine: Routine
    day: Day
    ticks: Ticks

    def breakdown(self) -> Report | None:
        machines = list(self.day.whole.machine)
        machine = st.selectbox("Machine", machines, help="A step that is running on it pauses.", width=230)
        return partial(Stoppage, machine, None, *self._span("Down", 120)) if machine else None

    def vehicle_off(self) -> Report | None:
        problem = self.day.whole
        units = {(v.id, n) for v in problem.vehicles for n in range(1, (v.count or 0) + 1)}
        unit = st.selectbox(
            "Vehicle",
            sorted(units.union(available_units(problem, self.day.plan))),
            format_func=lambda unit: unit_name(problem, *unit),
            help="If it is out on a trip, also untick the deliveries that it will not make.",
            width=230,
        )
        return partial(Stoppage, *unit, *self._span("Off the road", 24 * 60)) if unit else None

    def overrun(self) -> Report | None:
        steps = events.begun_steps(self.ticks)
        step = st.selectbox(
            "Step",
            steps,
            format_func=self._step_title,
            placeholder="No step was to begin by the new start",
            help="The steps that were to begin by the new start, the latest first.",
            width=470,
        )
        help = "The working time that it still needs at the new start."
        minutes = st.number_input("Minutes still needed", 1, 1_000_000, 60, 15, help=help, width=190)
        return partial(events.overrun, self.ticks[step[0]], step[1], minutes) if step else None

    def failed_delivery(self) -> Report | None:
        day = self.day
        gone = [n for n, t in self.ticks.items() if t.expected.closed == "delivered" and not t.order.collect]
        if not gone:
            st.caption("No order was to leave by the new start.")
            return None
        order = order_field(day.whole, "Order", gone, "It comes back with its vehicle, and goes out again.")
        retry = self._moment("Load it again from", day.now, "It also waits until its vehicle is back.")
        return partial(events.failed_delivery, day, order.id, retry)

    def holiday(self) -> Report:
        start = self.day.new_clock.start.date()
        help = "All machines and vehicles stand still."
        first = st.date_input("First day", start, start, help=help, width=170)
        last = st.date_input("Last day", first, first, help="It is closed on this day too.", width=170)
        return partial(events.holiday, self.day, first, last)

    def cancellation(self) -> Report | None:
        waiting = [name for name, tick in self.ticks.items() if tick.stage.closed in (None, "held")]
        if not waiting:
            st.caption("No order is open.")
            return None
        help = "All of its lines are cancelled, and a step that is running stops."
        order = order_field(self.day.whole, "Cancelled order", waiting, help)
        return partial(events.cancellation, self.day, self.ticks, order.id)

    def rush_order(self) -> Report | None:
        problem, orders = self.day.whole, list(self.day.whole.order)
        if not orders:
            st.caption("There is no order to model it on. Add it on the Data page.")
            return None
        others = [event.name for event in self.routine.journal.events if isinstance(event, RushOrder)]
        help = "A name that no other order has."
        name = st.text_input("New order", unused_rush_name(problem, others), help=help, width=140).strip()
        help = "It takes this order's product, steps and weights."
        like = order_field(problem, "Made like", orders, help, title=_with_product)
        help = "It goes to this order's customer. For a new address, add the order on the Data page."
        to = order_field(problem, "For the customer of", orders, help)
        amount = partial(st.number_input, min_value=0.0, step=1.0, format="%g", width=120)
        quantity = amount("Quantity", value=float(like.quantity), help="How many are made.")
        size = amount("Size", value=float(like.size), help="Its load on a vehicle.")
        due = self._moment("Due", self.day.now + 240, "The latest time of delivery that is not late.")

        def report() -> RushOrder:
            check_name(problem, name, others)
            return RushOrder(name, like.id, to.id, quantity, size, due)

        return report

    def _span(self, what: str, minutes: float) -> tuple[float, float]:
        help = "For work that was lost before the new start, untick it above."
        since = self._moment(f"{what} from", self.day.now, help)
        return since, self._moment(f"{what} until", since + minutes, "When it can work again.")

    def _moment(self, label: str, default: float, help: str) -> float:
        return moment(self.space, self.day.in_force.problem, label, f"today.{label}.{default}", default, help)

    def _step_title(self, step: tuple[str, int]) -> str:
        planned = self.ticks[step[0]].planned
        operation = planned.operation(step[1])
        end = f", to end {when(self.day.whole, operation.end)}" if operation else ""
        return f"{step_name(planned, step[1])}: {order_title(planned.order)}{end}"


def _with_product(order: Order) -> str:
    return f"{order.id} · {order.product}" if order.product else order.id


def report_events(space: Workspace, routine: Routine, day: Day, ticks: Ticks) -> None:
    forms, makes, delivers = Forms(space, routine, day, ticks), day.whole.machines, day.whole.has_deliveries
    offered: dict[str, tuple[Callable[[], Report | None], object]] = {
        "Breakdown": (forms.breakdown, makes),
        "Step overrunning": (forms.overrun, makes),
        "Vehicle off the road": (forms.vehicle_off, delivers),
        "Failed delivery": (forms.failed_delivery, delivers),
        "Holiday": (forms.holiday, True),
        "Rush order": (forms.rush_order, True),
        "Cancellation": (forms.cancellation, True),
    }
    kinds = [kind for kind, (_, applies) in offered.items() if applies]
    if space.notes.get("today.event") not in kinds:
        space.notes["today.event"] = None
    kind = st.pills("Add an event", kinds, label_visibility="collapsed", **noted(space, "today.event", None))
    if kind is not None:
        with st.container(horizontal=True, vertical_alignment="bottom", border=True):
            report = offered[kind][0]()
            clicked = st.button("Add", icon=":material/add:", type="primary", disabled=report is None)
        if clicked and report is not None:
            _add(space, routine, day, report)
    _reported(routine, day, ticks)


def _add(space: Workspace, routine: Routine, day: Day, report: Report) -> None:
    try:
        event = report()
        if isinstance(event, Stoppage) and event.until <= day.now:
            raise InputError("This is over by the new start. Untick above what was not done because of it.")
    except InputError as error:
        st.error(md(error), icon=":material/error:")
        return
    if isinstance(event, Stoppage | RushOrder):
        routine.journal.events.append(event)
    else:
        routine.journal.marks.update(event)
    space.notes["today.event"] = None
    st.rerun()


def _reported(routine: Routine, day: Day, ticks: Ticks) -> None:
    lines: list[tuple[str, Callable[[], None]]] = [
        (event_words(day.whole, event), partial(routine.withdraw, event)) for event in routine.journal.events
    ]
    lines += [
        (f"{name}: {stage_words(day, tick.planned, tick.stage)}", partial(routine.unmark, name))
        for name, tick in ticks.items()
        if tick.source == "mark"
    ]
    if not lines:
        st.caption(
            "Choose one to report it. Anything else, such as a new due time, is changed on the Data page."
        )
        return
    st.markdown("**You have reported**")
    with st.container(gap=None, key="today_reported"):
        for number, (text, remove) in enumerate(paged(lines, _PER_PAGE, "today_reported")):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(f"- {md(text)}", width="content")
                st.button("Remove", key=f"today.remove.{number}", type="tertiary", on_click=remove)
    if held_up := [name for name, tick in ticks.items() if tick.source == "follows"]:
        st.caption(f"That has also held up {md(names(held_up))}. See Not as planned in the tick-list.")


def dropped_entries(routine: Routine) -> None:
    """Tells of ticks and events that another plan has overtaken."""
    if (journal := routine.dropped) is None:
        return
    lost = [count(len(journal.events), "event")] if journal.events else []
    lost += [f"the ticks on {md(names(list(journal.marks)))}"] if journal.marks else []
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(
            f"**Another plan has come into force, without what you had reported:** {' and '.join(lost)}. "
            "Enter again whatever still holds.",
            icon=":material/warning:",
        )
        st.button("OK", on_click=setattr, args=(routine, "dropped", None), help="Hide this message.")
