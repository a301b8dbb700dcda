"""The tick-list: a row for each order, with a box for each step and one for the delivery."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from floor2door.runs.day.day import Day
from floor2door.runs.day.planned import Stage
from floor2door.runs.day.resources import Ticks
from floor2door.runs.day.ticks import Tick
from floor2door.runs.day.wording import stage_words, step_name, tally, vehicles_out
from floor2door.views.escape import md
from floor2door.wording import names, unit_name, when
from pages.parts.shell.widgets import noted, paged, tied
from pages.parts.shell.workspace import Workspace
from pages.parts.today.routine import Routine

_PER_PAGE = 12
_VIEWS: dict[str, Callable[[Tick], bool]] = {
    "Worked on": lambda tick: tick.is_touched,
    "Not as planned": lambda tick: tick.differs,
    "All": lambda tick: True,
}
Mark = Callable[[Stage], None]


def tick_off(space: Workspace, routine: Routine, day: Day, ticks: Ticks) -> None:
    st.caption(
        "The boxes are ticked as planned, so change only what went otherwise. Untick what was not done or "
        "not delivered. For a step that is still running, untick it and give the minutes left."
    )
    if guesses := [name for name, tick in ticks.items() if tick.is_guess and tick.source != "mark"]:
        st.warning(
            f"**Check {md(names(guesses))}, first in the list.** Your files disagree with the plan, and may "
            "not say exactly how far the work has come. Whatever is not ticked will be planned.",
            icon=":material/warning:",
        )
    shown = sorted(_filtered(space, day, ticks), key=lambda tick: not tick.is_guess)
    if not shown:
        st.caption("No order fits this choice. Under All, you can also tick off work done ahead of the plan.")
    page = paged(shown, _PER_PAGE, "today_ticks")
    with st.container(gap=None):
        for number, tick in enumerate(page):
            with st.container(key=f"tick_row_{number}"):
                _row(routine, day, tick)
    out = list(vehicles_out(day, ticks))
    on_the_road = f" On the road: {md(names(out))}." if out else ""
    noun = "Order lines" if any(tick.order.line_of for tick in ticks.values()) else "Orders"
    st.markdown(f"**{noun} at the new start:** {tally(ticks)}.{on_the_road}")


def _filtered(space: Workspace, day: Day, ticks: Ticks) -> list[Tick]:
    views = {name: [tick for tick in ticks.values() if fits(tick)] for name, fits in _VIEWS.items()}
    resources = sorted({name for tick in ticks.values() for name in _resources(day, tick)})
    if space.notes.get("today.resource") not in resources:
        space.notes["today.resource"] = None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        view = st.segmented_control(
            "Show",
            list(views),
            required=True,
            help="Worked on: the orders with a step or a delivery since the plan in force began.",
            **noted(space, "today.view", next(iter(views))),
        )
        resource = st.selectbox(
            "Machine or vehicle",
            resources,
            index=None,
            placeholder="Any",
            width=220,
            help="Only the orders that the plan has on it.",
            **noted(space, "today.resource", None),
        )
        text = st.text_input(
            "Find an order",
            placeholder="Number or customer",
            width=220,
            help="Looks among all orders.",
            **noted(space, "today.find", ""),
        )
    wanted = (text or "").strip().casefold()
    return [
        tick
        for tick in views["All" if wanted else view]
        if wanted in f"{tick.order.id} {tick.order.customer or ''}".casefold()
        and (resource is None or resource in _resources(day, tick))
    ]


def _resources(day: Day, tick: Tick) -> list[str]:
    machines, trip = [op.machine for op in tick.planned.operations.values()], tick.planned.trip
    return [*machines, unit_name(day.whole, trip.vehicle, trip.unit)] if trip else machines


def _row(routine: Routine, day: Day, tick: Tick) -> None:
    order = tick.order

    def mark(stage: Stage) -> None:
        routine.journal.marks[order.id] = stage

    title, boxes, note = st.columns([3, 10, 4], vertical_alignment="center")
    about = " · ".join(filter(None, (order.customer, order.product)))
    title.markdown(f"**{md(order.id)}**" + (f"  \n:small[:gray[{md(about)}]]" if about else ""))
    with boxes, st.container(horizontal=True, vertical_alignment="center"):
        if tick.stage.closed in ("cancelled", "held"):
            st.button(
                "Plan it after all", key=f"today.open.{order.id}", on_click=mark, args=(tick.closed_as(None),)
            )
        else:
            _boxes(day, tick, mark)
    with note, st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(_note(day, tick), width="stretch")
        if tick.source == "mark":
            st.button(
                "Reset",
                key=f"today.reset.{order.id}",
                type="tertiary",
                on_click=routine.unmark,
                args=(order.id,),
            )


def _boxes(day: Day, tick: Tick, mark: Mark) -> None:
    planned, stage, name = tick.planned, tick.stage, tick.order.id

    def box(index: int, label: str, time: float | None, is_ticked: bool) -> None:
        # The date is left out, since the weekday is enough within one plan.
        words = when(day.whole, time).split() if time is not None else []
        is_earlier = index < planned.before.done or planned.before.closed == "delivered"
        planned_for = f"{words[0]} {words[-1]}" if words else "earlier" if is_earlier else "not planned"
        state = tied(f"today.box.{name}.{index}", is_ticked, lambda on: mark(tick.ticked(index, on)))
        st.checkbox(f"{md(label)}  \n:small[:gray[{planned_for}]]", **state)

    for index in range(len(tick.order.steps)):
        operation = planned.operation(index)
        box(index, step_name(planned, index), operation.end if operation else None, index < stage.done)
        if index == stage.done:
            _running_fields(tick, mark)
    label = "Collected" if tick.order.collect else "Delivered"
    box(len(tick.order.steps), label, planned.time, stage.closed == "delivered")


def _running_fields(tick: Tick, mark: Mark) -> None:
    name, running = tick.order.id, tick.stage.running
    minutes = max(round(running.minutes, 1), 0.1) if running else None
    st.number_input(
        "Minutes left",
        min_value=0.0,
        max_value=1e6,
        value=None,
        format="%g",
        placeholder="min left",
        label_visibility="collapsed",
        width=92,
        **tied(f"today.left.{name}", minutes, lambda left: mark(tick.with_minutes_left(left))),
    )
    machines = tick.planned.machines(tick.stage.done)
    if running and running.machine in machines and len(machines) > 1 and tick.source == "mark":
        move = partial(tick.with_minutes_left, running.minutes)
        st.selectbox(
            "Running on",
            machines,
            label_visibility="collapsed",
            width=170,
            **tied(f"today.machine.{name}", running.machine, lambda machine: mark(move(machine))),
        )


def _note(day: Day, tick: Tick) -> str:
    words = stage_words(day, tick.planned, tick.stage)
    words = md(words[0].upper() + words[1:])
    if not tick.differs:
        return f":small[{words}  \n:gray[{md(tick.reason)}]]" if tick.is_guess else f":small[{words}]"
    expected = stage_words(day, tick.planned, tick.expected)
    return f":small[:orange[**{words}**]  \n:gray[{md(tick.reason)} As planned: {md(expected)}.]]"
