"""Fix a step's machine, an order's vehicle or a whole trip, and solve around them."""

import streamlit as st

from floor2door.model import Order, Pins, Problem, VehiclePin
from floor2door.runs.adjust.goals import request_around_pins
from floor2door.runs.adjust.movable import available_units, open_steps, pinnable_orders
from floor2door.runs.adjust.pins import (
    each_pin,
    pinned_vehicle,
    vehicle_pins,
    with_machine_pin,
    with_trip_pin,
    with_vehicle_pin,
)
from floor2door.views.escape import md
from floor2door.views.orders import trip_title
from floor2door.wording import count
from pages.parts.adjust.fields import order_field
from pages.parts.adjust.goal import goal_field
from pages.parts.adjust.solving import current_problem, solve_button, start_from
from pages.parts.shell.frame import Shown
from pages.parts.shell.workspace import Workspace

_MOST_LISTED = 12


def pinning(space: Workspace, shown: Shown) -> None:
    problem, plan = current_problem(space, shown), shown.plan
    if problem is None:
        return
    left, right = st.columns([3, 2], gap="large")
    with left:
        if orders := pinnable_orders(problem, plan):
            order = order_field(problem, "Order", orders, "The order to pin.", space.picked)
            for form in [_pin_machine] if order.collect else [_pin_machine, _pin_vehicle, _pin_trip]:
                with st.container(horizontal=True, vertical_alignment="bottom"):
                    if pins := form(problem, shown, order):
                        _store(space, pins)
                        st.rerun()
    with right:
        _listing(space, problem)
        _solve(space, shown, problem)


def _store(space: Workspace, pins: Pins) -> None:
    space.edit(space.dataset.with_pins(pins))


def _pin_machine(problem: Problem, shown: Shown, order: Order) -> Pins | None:
    planned = {op.step: op for op in shown.plan.operations if op.order == order.id}
    steps = {step.number: step for step in open_steps(shown.plan, order)}
    if not steps:
        return None
    number = st.selectbox("Step", list(steps), help="Steps that have started need no pin.", width=90)
    used = planned[number].machine if number in planned else None
    machine = st.selectbox(
        "Machine",
        sorted((mode.machine for mode in steps[number].modes), key=lambda name: name != used),
        format_func=lambda name: f"{name} (as planned)" if name == used else name,
        help="The machines that can do this step.",
        width=224,
    )
    if st.button("Pin machine", icon=":material/push_pin:", help="This step will be done on this machine."):
        return with_machine_pin(problem, order.id, number, machine)
    return None


def _pin_vehicle(problem: Problem, shown: Shown, order: Order) -> Pins | None:
    used = next((VehiclePin(t.vehicle, t.unit) for t in shown.plan.trips if order.id in t.orders), None)
    pin = st.selectbox(
        "Vehicle",
        sorted(vehicle_pins(problem, shown.plan), key=lambda pin: pin != used),
        format_func=lambda pin: pinned_vehicle(problem, pin) + " (as planned)" * (pin == used),
        help="One vehicle, or any of a kind.",
        width=330,
    )
    if (
        st.button("Pin vehicle", icon=":material/push_pin:", help="The order will ride on this vehicle.")
        and pin
    ):
        return with_vehicle_pin(problem, order.id, pin)
    return None


def _pin_trip(problem: Problem, shown: Shown, order: Order) -> Pins | None:
    trip = next((trip for trip in shown.plan.trips if order.id in trip.orders), None)
    if trip is None or (trip.vehicle, trip.unit) not in available_units(problem, shown.plan):
        return None
    st.caption(f"Its trip: {md(trip_title(problem, trip))}", width=330)
    if not st.button(
        "Pin trip",
        icon=":material/push_pin:",
        help="Just these orders, in this sequence, on this vehicle. Its times stay free.",
    ):
        return None
    return with_trip_pin(problem, trip)


def _listing(space: Workspace, problem: Problem) -> None:
    pins = problem.pins
    total = len(pins.machines) + len(pins.vehicles) + len(pins.trips)
    st.markdown(f"**{count(total, 'pin')}**" if total else "**No pins yet**")
    for index, (text, without) in zip(range(_MOST_LISTED), each_pin(problem), strict=False):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(md(text), width="stretch")
            st.button(
                "Unpin",
                key=f"unpin.{index}",
                type="tertiary",
                on_click=_store,
                args=(space, without),
                help="Remove this pin.",
            )
    more = f"{total - _MOST_LISTED:,} more are not listed here. " * (total > _MOST_LISTED)
    st.caption(f"{more}Pins are kept in the data's pins table, and hold for every solve.")


def _solve(space: Workspace, shown: Shown, problem: Problem) -> None:
    scenario = goal_field(shown.record)
    with st.container(horizontal=True):
        options = solve_button(
            space,
            "Solve around the pins",
            ":material/play_arrow:",
            "Starts from this plan, and moves things only where a pin or a gain calls for it.",
        )
    if options:
        request = request_around_pins(space.dataset, shown.plan, scenario, options)
        start_from(space, shown.record, request, problem, "Solved around the pins")
