"""Plan minutes on a Plotly axis: wall-clock dates where the data has a start, else minutes."""

from datetime import timedelta
from typing import Any

from floor2door.model import Problem

_HOUR_MS = 3_600_000


def position(problem: Problem, minutes: float) -> str | float:
    # Dates go as text, because Plotly would shift a number by the browser's time zone.
    return problem.clock.moment(minutes).isoformat(" ") if problem.clock else minutes


def length(problem: Problem, start: float, end: float) -> float:
    """The length of a bar that ends at the right label, also across a clock change."""
    if problem.clock is None:
        return end - start
    on_the_wall = (problem.clock.moment(end) - problem.clock.moment(start)) / timedelta(milliseconds=1)
    # In the hour that autumn repeats, an end can read earlier than its start.
    return on_the_wall if on_the_wall > 0 else (end - start) * 60_000


def time_axis(problem: Problem) -> dict[str, Any]:
    if problem.clock is None:
        return {"type": "linear", "ticksuffix": " min", "showgrid": True, "zeroline": False}
    return {
        "type": "date",
        "showgrid": True,
        "hoverformat": "%a %-d %b %H:%M",
        "tickformatstops": [
            {"dtickrange": [None, 23 * _HOUR_MS], "value": "%H:%M\n%a %-d %b"},
            {"dtickrange": [23 * _HOUR_MS, None], "value": "%a %-d %b"},
        ],
    }
