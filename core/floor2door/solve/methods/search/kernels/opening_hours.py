"""The part of `time_tour` that gives each stop of a trip one of its site's open spans.

The waits are then chosen within those spans. The spans themselves are chosen greedily, so that each stop is
on time if it can be. A move can ask for another with `Stop.not_before`.
"""

from math import inf

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.hours import span_after
from floor2door.solve.methods.search.kernels.inputs import ANYWHERE, FAR, NO_WAITING, FleetRow
from floor2door.solve.methods.search.kernels.shifts import departures
from floor2door.solve.methods.search.kernels.state import FIRST_SHIFT

TRIES = 30
"""Departures to try for a trip that may well have none."""


@inner
def fit_openings(
    c: Context, vehicle: FleetRow, first: int, end: int, low: float, high: float, wished: float
) -> tuple[float, float, float]:
    """Set `opens` and `closes` in `visits[first:end]`, for a trip that could leave between `low` and `high`.

    `wished` is the first departure that lets the trips before it wait for their windows. Returns the first
    and last departure, which cross if there is none, and the return if the trip waits for its own windows.
    """
    settings, duration = c.settings, c.visits[end - 1].duration
    spare = max(0.0, vehicle.max_duration - duration) if settings.waiting == ANYWHERE else 0.0
    may_wait = settings.can_be_early and settings.waiting != NO_WAITING
    start, last, delayed = low, high, inf
    if low <= high and may_wait and c.stops[c.visits[first].order].slot != FIRST_SHIFT:
        start, last, delayed = _first_fit(c, vehicle, first, end, max(low, wished), high, spare, True)
        start = low if last == high else start
    if low <= high and delayed == inf:
        start, last, delayed = _first_fit(c, vehicle, first, end, low, high, spare, False)
    if delayed == inf:
        for i in range(first, end):
            c.visits[i].opens, c.visits[i].closes = -inf, inf
        return low, min(high, low - duration - 60), low + duration
    for i in range(first, end):
        start = max(start, c.visits[i].opens - c.visits[i].offset - spare)
    return start, last, delayed + duration


@inner
def _first_fit(
    c: Context, vehicle: FleetRow, first: int, end: int, low: float, high: float, spare: float, on_time: bool
) -> tuple[float, float, float]:
    """The first departures that find every site open, and the one that would be as far without waiting."""
    for _ in range(TRIES):
        delayed = _first_spans(c, first, end, low, on_time)
        if delayed <= min(high, low + spare, FAR):
            return low, high, delayed
        if delayed >= FAR or len(c.bookings) or (delayed > high and vehicle.first_span == vehicle.end_span):
            break
        # Leaving later never brings the vehicle back sooner. If it overran its shift, it needs another.
        low = max(delayed - spare, high + 1 if delayed > high else low)
        low, high = departures(c, vehicle, first, end, FIRST_SHIFT, low - c.settings.loading)
    return low, high, inf


@inner
def _first_spans(c: Context, first: int, end: int, delayed: float, on_time: bool) -> float:
    """Give each stop the first span that it can reach or, with `on_time`, reach without being early."""
    for i in range(first, end):
        visit = c.visits[i]
        order, time = c.orders[visit.order], delayed + visit.offset
        if c.stops[visit.order].not_before > -inf:
            time = max(time, c.stops[visit.order].not_before)
        elif on_time:
            time = max(time, order.best_from)
        visit.opens, visit.closes = -inf, inf
        if order.first_span < order.end_span:
            span = c.spans[span_after(c, order.first_span, order.end_span, time - 0.5)]
            visit.opens, visit.closes = span.start, span.end
        delayed = max(time, visit.opens) - visit.offset
    return delayed
