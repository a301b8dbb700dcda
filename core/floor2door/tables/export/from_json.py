"""Plan files as results. No stated figure is trusted: every plan is evaluated afresh."""

from dataclasses import replace
from datetime import MAXYEAR, MINYEAR, datetime
from functools import cache
from math import inf, isclose
from typing import get_args
from zoneinfo import available_timezones

from floor2door.evaluate import evaluate
from floor2door.model import (
    SCENARIOS,
    WAITING_RULES,
    BegunChangeover,
    Clock,
    Evaluation,
    Front,
    InputError,
    Iteration,
    Operation,
    Plan,
    Problem,
    Result,
    Scenario,
    Status,
    Stop,
    Trip,
    Unplanned,
)
from floor2door.tables.export.json_value import Value
from floor2door.tables.export.to_json import FORMAT

STATUSES: tuple[Status, ...] = get_args(Status)


def result_from_json(data: object, problem: Problem, any_start: bool = False) -> Result:
    """The one plan of a file. What its scenario leaves out comes from the data set's defaults.

    With `any_start`, the plan may have another start than `problem`. Its times then count from the latter's.
    """
    results = tuple(result_of(entry, problem, any_start) for entry in entries(data))
    if len(results) != 1:
        raise InputError(
            f"The plan file holds {len(results)} plans, and exactly one is needed. "
            "Save one entry of its 'plans' as a file of its own."
        )
    return results[0]


def results_from_json(data: object, problem: Problem) -> tuple[Result, ...]:
    """Every plan of a file, be it a single plan, a front or a sweep."""
    return tuple(result_of(entry, problem) for entry in entries(data))


def entries(data: object) -> list[Value]:
    root = Value(data)
    _check_format(root)
    return root["plans"].elements() if root["plans"] else [root]


def varied_in(data: object) -> list[tuple[str, str]]:
    """For each plan of a sweep, what was varied and its value. Empty for any other file."""
    root = Value(data)
    values = root["values"].elements() if root["vary"] else []
    if len(values) != len(entries(data)):
        return []
    return [(root["vary"].text(), value.text()) for value in values]


def front_from_json(data: object, problem: Problem) -> Front:
    root = Value(data)
    return Front(
        results_from_json(data, problem),
        agent=root["agent"].text() if root["agent"] else None,
        complete=root["complete"].raw is True,
        seconds=root["seconds"].number_or_none() or 0.0,
        reason=root["reason"].text() if root["reason"] else None,
    )


def _check_format(root: Value) -> None:
    version = root["format"].whole() if root["format"] else FORMAT
    if version > FORMAT:
        raise InputError(
            f"The plan file has format {version}, and this version reads format {FORMAT}. Update Floor2Door."
        )


def result_of(entry: Value, problem: Problem, any_start: bool = False) -> Result:
    _check_format(entry)
    clock = _clock(entry) if problem.clock or any_start else None
    if not any_start:
        _check_start(clock, problem.clock)
    stated = Result(
        _scenario(entry["scenario"], problem.scenario),
        entry["method"].text() if entry["method"] else "unknown",
        entry["status"].choice(STATUSES) if entry["status"] else "feasible",
        bound=entry["bound"].number_or_none(),
        seconds=entry["seconds"].number_or_none() or 0.0,
        reason=entry["reason"].text() if entry["reason"] else None,
        iterations=tuple(_iteration(step) for step in entry["iterations"].elements()),
        notes=tuple(note.text() for note in entry["notes"].elements()),
    )
    plan = replace(_plan(entry), clock=clock if any_start else problem.clock).seen_from(problem.clock)
    if stated.status in ("infeasible", "unknown") and plan == Plan(now=plan.now, begun=plan.begun):
        return stated
    if not entry["operations"] and not entry["trips"]:
        raise InputError("This is not a plan file: it has neither 'operations' nor 'trips'.")
    evaluation = evaluate(problem, plan, stated.scenario)
    status, bound = _standing(stated, entry["objective"].number_or_none(), evaluation)
    return replace(stated, status=status, bound=bound, plan=plan, evaluation=evaluation)


def _standing(stated: Result, objective: float | None, evaluation: Evaluation) -> tuple[Status, float | None]:
    """A proof or bound is kept only while the plan is valid and still has the figure it was made for."""
    actual, bound = evaluation.objectives[0], stated.bound
    if not evaluation.valid:
        return "unknown", None
    if objective is None or bound is None or not same_figure(objective, actual):
        return "feasible", None
    if same_figure(bound, actual) and stated.status == "optimal":
        return "optimal", actual
    return "feasible", min(bound, actual) if bound <= actual or same_figure(bound, actual) else None


def same_figure(stated: float, actual: float) -> bool:
    return isclose(stated, actual, rel_tol=1e-6, abs_tol=1e-6)


def _clock(entry: Value) -> Clock | None:
    if not entry["start"]:
        return None
    try:
        start = datetime.fromisoformat(entry["start"].text())
    except ValueError:
        start = datetime.min
    if not MINYEAR < start.year < MAXYEAR:
        entry["start"].refuse("an ISO date and time")
    zone = entry["timezone"].raw
    return Clock(start, zone if isinstance(zone, str) and zone in _zones() else None)


@cache
def _zones() -> set[str]:
    return available_timezones()


def _check_start(own: Clock | None, clock: Clock | None) -> None:
    if own and clock and clock.minutes(own.start):
        raise InputError(
            f"The plan counts its minutes from {own.start:%Y-%m-%d %H:%M}, but the data set starts at "
            f"{clock.start:%Y-%m-%d %H:%M}. Set 'start' in the settings table to {own.start:%Y-%m-%d %H:%M}. "
            "To plan on from it at the new start, use solve --from."
        )


def _scenario(value: Value, default: Scenario) -> Scenario:
    if not value:
        return default.trimmed()
    if isinstance(value.raw, str):
        return replace(default, name=value.choice(SCENARIOS)).trimmed()
    name = value["name"].choice(SCENARIOS) if value["name"] else default.name
    scenario = replace(default, name=name).trimmed()
    if value["waiting"]:
        scenario = replace(scenario, waiting=value["waiting"].choice(WAITING_RULES))
    if "epsilon" in value:
        scenario = replace(scenario, epsilon=value["epsilon"].number_or_none(least=0))
    if value["et_price"]:
        scenario = replace(scenario, et_price=value["et_price"].number(least=0))
    if "delta" in value:
        delta = {agent: most.number(least=0) for agent, most in value["delta"].members().items()}
        scenario = replace(scenario, delta=delta)
    if value["departures"]:
        departures = sorted(departure.time() for departure in value["departures"].elements())
        scenario = replace(scenario, departures=tuple(departures))
    if value["promise"]:
        scenario = replace(scenario, promise=value["promise"].number(least=0))
    return scenario


def _plan(entry: Value) -> Plan:
    return Plan(
        tuple(_operation(operation) for operation in entry["operations"].elements()),
        tuple(_trip(trip) for trip in entry["trips"].elements()),
        tuple(
            Unplanned(order["order"].text(), order["reason"].text() if order["reason"] else "")
            for order in entry["unplanned"].elements()
        ),
        entry["now"].time() if entry["now"] else None,
        _begun(entry),
    )


def _begun(entry: Value) -> tuple[BegunChangeover, ...] | None:
    if entry["now"] and "changeovers_begun" not in entry:
        return None
    return tuple(
        BegunChangeover(each["machine"].text(), each["family"].text(), each["since"].time())
        for each in entry["changeovers_begun"].elements()
    )


def _operation(value: Value) -> Operation:
    return Operation(
        value["order"].text(),
        value["step"].whole() if value["step"] else 1,
        value["machine"].text(),
        value["start"].time(),
        value["end"].time(),
    )


def _trip(value: Value) -> Trip:
    return Trip(
        value["vehicle"].text(),
        value["unit"].whole() if value["unit"] else 1,
        value["departure"].time(),
        value["return"].time(),
        tuple(Stop(stop["order"].text(), stop["time"].time()) for stop in value["stops"].elements()),
    )


def _iteration(value: Value) -> Iteration:
    return Iteration(
        value["lower"].number() if value["lower"] else -inf,
        value["upper"].number_or_none(),
        value["seconds"].number_or_none() or 0.0,
    )
