"""Move an order or a step by hand."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from floor2door.model import InputError, Order, Result
from floor2door.runs.adjust.movable import available_units, movable_orders, open_operations, open_trips
from floor2door.solve.edit import move_order, move_step
from floor2door.views.escape import md
from floor2door.views.orders import trip_title
from floor2door.wording import duration, unit_name, when
from pages.parts.adjust.fields import order_field
from pages.parts.shell.frame import Shown
from pages.parts.shell.workspace import PlanRecord, Workspace

Edit = tuple[str, Callable[[], Result]]
"""A label for the new plan, and the call that makes it."""


def by_hand(space: Workspace, shown: Shown) -> None:
    problem, plan = shown.problem, shown.plan
    ahead, orders = open_trips(problem, plan), movable_orders(problem, plan)
    if not orders:
        st.info(
            "Every planned order is finished or on its way, so nothing can be moved.", icon=":material/info:"
        )
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        order = order_field(problem, "Order", orders, "The order to move.", space.picked)
        own = shown.evaluation.deliveries[order.id].trip
        st.caption(_where(shown, order, own), width="stretch")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        move = _to_trip(shown, order, own, ahead) if own is not None and own in ahead else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        move = _to_machine(shown, order) or move
    if move is not None:
        _apply(space, shown.record, *move)


def _where(shown: Shown, order: Order, trip: int | None) -> str:
    if trip is None:
        return "The customer collects it."
    lines = ". Its order's other lines change trips with it." * (len(shown.problem.lines[order.id]) > 1)
    return f"Now on {md(trip_title(shown.problem, shown.plan.trips[trip]))}{lines}"


def _to_trip(shown: Shown, order: Order, own: int, ahead: list[int]) -> Edit | None:
    problem, plan = shown.problem, shown.plan
    targets: dict[int | tuple[str, int], str] = {
        i: trip_title(problem, plan.trips[i]) for i in ahead if i != own
    }
    targets[own] = "Its own trip, at another stop"
    targets |= {unit: f"A new trip of {unit_name(problem, *unit)}" for unit in available_units(problem, plan)}
    target = st.selectbox(
        "To trip",
        list(targets),
        format_func=targets.__getitem__,
        help="An existing trip or a new one.",
        width=430,
    )
    moved = (order.id,) if target == own else problem.lines[order.id]
    others = (
        [name for name in plan.trips[target].orders if name not in moved] if isinstance(target, int) else []
    )
    position = _position_field(
        "Stop", others, "Where it adds least driving", "Its place among the trip's stops."
    )
    if not st.button(
        "Move order", icon=":material/local_shipping:", help="The plan is retimed and judged at once."
    ):
        return None
    move = partial(move_order, problem, plan, order.id, shown.record.result.scenario)
    if isinstance(target, int):
        vehicle = unit_name(problem, plan.trips[target].vehicle, plan.trips[target].unit)
        return f"{order.id} moved to {vehicle}", partial(move, trip=target, position=position)
    label = f"{order.id} moved to a new trip of {unit_name(problem, *target)}"
    return label, partial(move, vehicle=target[0], unit=target[1])


def _to_machine(shown: Shown, order: Order) -> Edit | None:
    problem, plan = shown.problem, shown.plan
    running = {(each.id, each.steps[0].number) for each in problem.orders if each.running}
    to_come = [op for op in open_operations(plan) if (op.order, op.step) not in running]
    own = {op.step: op for op in to_come if op.order == order.id}
    if not own:
        return None
    number = st.selectbox(
        "Step",
        list(own),
        format_func=lambda step: f"{step}, on {own[step].machine}",
        help="Steps that have started can't be moved.",
        width=190,
    )
    minutes = {
        mode.machine: mode.minutes for step in order.steps if step.number == number for mode in step.modes
    }
    machine = st.selectbox(
        "To machine",
        sorted(minutes, key=lambda name: name == own[number].machine),
        format_func=lambda name: f"{name} ({duration(minutes[name])})",
        help="The machines that can do this step.",
        width=224,
    )
    others = [
        f"{op.order}, step {op.step} ({when(problem, op.start)})"
        for op in to_come
        if op.machine == machine and op is not own[number]
    ]
    position = _position_field(
        "Place", others, "At about the same time", "Its place in the machine's sequence."
    )
    if not st.button(
        "Move step", icon=":material/precision_manufacturing:", help="The plan is retimed and judged at once."
    ):
        return None
    move = partial(
        move_step, problem, plan, order.id, number, machine, shown.record.result.scenario, position=position
    )
    return f"Step {number} of {order.id} moved to {machine}", move


def _position_field(label: str, others: list[str], default: str, help: str) -> int | None:
    places = [default, "First", *(f"After {other}" for other in others)]
    index = st.selectbox(
        label, range(len(places)), format_func=places.__getitem__, disabled=not others, help=help, width=260
    )
    return index - 1 if index else None


def _apply(space: Workspace, record: PlanRecord, label: str, move: Callable[[], Result]) -> None:
    try:
        result = move()
    except InputError as error:
        st.error(md(error))
        return
    space.add_edit(PlanRecord(label, record.dataset, record.problem, record.options, result, parent=record))
    st.rerun()
