"""Rolls the start forward: writes what has happened into the data, and asks for a plan for the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from floor2door.model import InputError, Options, Problem, Scenario
from floor2door.runs.day.day import Day
from floor2door.runs.day.events import Event, Stoppage
from floor2door.runs.day.lines import with_new_names
from floor2door.runs.day.orders import with_places_handed_on, with_status_emptied, without_orders
from floor2door.runs.day.reports import statuses
from floor2door.runs.day.resources import Ticks, carry_over_rows, driven, still_out
from floor2door.runs.day.rush import RushOrder, with_rush_order
from floor2door.runs.day.ticks import Tick
from floor2door.runs.day.times import time_text, without_past_downtime
from floor2door.runs.requests import SolveFromRequest
from floor2door.solve.prepare.reduce import only_pins
from floor2door.tables import Dataset
from floor2door.tables.cells.numbers import number_text
from floor2door.tables.cells.statuses import CLOSED


def rolled(day: Day, ticks: Ticks, events: Sequence[Event] = ()) -> Dataset:
    """The data for the next plan. Raises `InputError` if the ticks or events can't all be true."""
    _check_machines(ticks)
    dataset = day.dataset
    for rush in (event for event in events if isinstance(event, RushOrder)):
        # The data has it already if it comes from a plan that was made but not published.
        if rush.name not in day.whole.order:
            dataset = with_rush_order(dataset, day.whole, rush, day.now)
    stoppages = [*still_out(day, ticks), *(event for event in events if isinstance(event, Stoppage))]
    if stoppages:
        dataset = dataset.with_rows("downtime", [_downtime_row(day, each) for each in stoppages])
    dataset = _with_progress(dataset, day, ticks).with_table("carry_over", carry_over_rows(day, ticks))
    dataset = _with_open_pins(dataset, day, ticks)
    if departures := day.whole.scenario.departures:
        ahead = (time_text(day.clock, time) for time in departures if time >= day.now)
        dataset = dataset.with_setting("departures", ";".join(ahead))
    return without_past_downtime(dataset, day.new_clock).with_setting("start", time_text(day.clock, day.now))


def request(
    day: Day, dataset: Dataset, problem: Problem, scenario: Scenario, options: Options, freeze: float = 0.0
) -> SolveFromRequest:
    """`dataset` and `problem` are the rolled ones. `scenario` is in the terms of the plan in force."""
    departures = tuple(time - day.now for time in scenario.departures if time >= day.now)
    if scenario.departures and not departures:
        raise InputError(
            "No booked departure is left. Book later ones on the Scenario page, and use its aim."
        )
    delta = {agent: most for agent, most in scenario.delta.items() if agent in problem.agents}
    if scenario.name == "agent-bound" and not delta:
        # With no bounded order left, only the cost remains to be minimised.
        scenario = replace(scenario, name="weighted", et_price=0.0)
    scenario = replace(scenario, departures=departures, delta=delta)
    old = with_new_names(day.in_force.result, day.names).plan
    assert old is not None
    return SolveFromRequest(dataset, replace(old, clock=day.clock), freeze, scenario, options)


def _check_machines(ticks: Ticks) -> None:
    busy: dict[str, str] = {}
    for name, tick in ticks.items():
        if (running := tick.stage.running) and busy.setdefault(running.machine, name) != name:
            raise InputError(
                f"{running.machine} can't be running both {busy[running.machine]} and {name}. "
                "In the tick-list, take the minutes off one of them."
            )


def _downtime_row(day: Day, stoppage: Stoppage) -> dict[str, str]:
    span = {"from": time_text(day.clock, stoppage.since), "to": time_text(day.clock, stoppage.until)}
    return {"machine": stoppage.resource} | ({"unit": str(stoppage.unit)} if stoppage.unit else {}) | span


def _with_progress(dataset: Dataset, day: Day, ticks: Ticks) -> Dataset:
    """The progress table says what the ticks say, and nothing else in the data says otherwise."""
    closed = _whole_orders(day, {name for name, tick in ticks.items() if tick.stage.closed})
    dataset = with_places_handed_on(with_status_emptied(dataset, _overruled(day, ticks)), closed)
    if retired := _retired(day, ticks):
        dataset = without_orders(dataset, day.whole, retired)
    rows = [{"order": name, "status": status} for name, status in day.whole.closed.items()]
    for name, tick in ticks.items():
        if (tick.order.line_of or name) not in retired:
            rows += ({"order": name} | row for row in _rows(tick, day.now))
    return dataset.with_table("progress", rows)


def _rows(tick: Tick, now: float) -> Iterator[dict[str, str]]:
    """An order's rows of the progress table. One that is cancelled or held keeps its done steps."""
    stage, steps = tick.stage, tick.order.steps
    wait, is_made = max(0.0, tick.planned.ready(stage, now) - now), stage.done == len(steps)
    if stage.running:
        row = {"step": str(steps[stage.done].number), "status": "running", "machine": stage.running.machine}
        yield row | _remaining(stage.running.minutes)
    elif stage.closed != "delivered" and (stage.done or (is_made and wait)):
        row = {"step": "" if is_made else str(steps[stage.done - 1].number), "status": "done"}
        can_wait = (is_made and wait) or steps[stage.done - 1].wait_minutes
        yield row | _remaining(wait) if can_wait else row
    if stage.closed:
        yield {"status": stage.closed}


def _remaining(minutes: float) -> dict[str, str]:
    return {"remaining_minutes": number_text(round(minutes, 4))}


def _overruled(day: Day, ticks: Ticks) -> set[str]:
    """The whole orders whose status cell would be read as saying more than their ticks, or something else."""
    overruled = set()
    for name, (_, meaning) in statuses(day.dataset).items():
        if (tick := ticks.get(name)) is None:
            continue
        stage = tick.stage
        if meaning in CLOSED:
            fits = stage.closed == meaning
        elif meaning == "done":
            fits = stage.done == len(tick.order.steps)
        else:
            fits = meaning != "running" or stage.is_begun
        if not fits:
            overruled.add(tick.order.line_of or name)
    return overruled


def _whole_orders(day: Day, lines: set[str]) -> set[str]:
    """The orders all of whose lines are among these."""
    every = (day.whole.order[name] for name in lines if lines.issuperset(day.whole.lines[name]))
    return {order.line_of or order.id for order in every}


def _retired(day: Day, ticks: Ticks) -> set[str]:
    """The orders to forget: those that were finished before an earlier day's plan.

    Until then a failed delivery can still be reported. One that a new export lists would come back as a new
    order, so it stays.
    """
    if day.new_clock.start.date() == day.clock.start.date():
        return set()
    over = {
        name
        for name, tick in ticks.items()
        if tick.planned.before.closed == tick.stage.closed in ("delivered", "cancelled")
        and (tick.order.line_of or name) not in day.listed
    }
    return _whole_orders(day, over) if len(over) < len(ticks) else set()


def _with_open_pins(dataset: Dataset, day: Day, ticks: Ticks) -> Dataset:
    """Without the pins on steps that have begun, on closed orders and on trips that have left."""
    gone = {day.names.get(name) for trip in driven(day, ticks) for name in trip.orders}
    waiting = {name: tick for name, tick in ticks.items() if not tick.stage.closed}
    ahead = {
        (name, step.number)
        for name, tick in waiting.items()
        for step in tick.order.steps[tick.stage.done + (tick.stage.running is not None) :]
    }
    pins = only_pins(day.whole.pins, waiting)
    pins = replace(
        pins,
        machines={step: machine for step, machine in pins.machines.items() if step in ahead},
        trips=tuple(pin for pin in pins.trips if gone.isdisjoint(pin.orders)),
    )
    return dataset.with_pins(pins) if "pins" in dataset.tables else dataset
