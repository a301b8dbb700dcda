"""The waits that give one vehicle's trips the least weighted earliness and tardiness.

A stop's *delay* is its time less the time it would have if the vehicle left at minute 0 and never
waited, so along the vehicle's day delays can only rise. Left to itself, a trip has ideal delays
(isotonic regression). Held between a lowest and a highest delay, its best ones are those ideals,
clipped. What remains is to choose the two limits for each trip, which a dynamic programme does over
the delays at which some cost or shift changes.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from math import inf, isfinite
from typing import NamedTuple

from floor2door.model import Vehicle
from floor2door.solve.schedule.hours import NOISE
from floor2door.solve.schedule.route import departure_windows

LOOK_AHEAD = 4
"""A trip leaves early for the sake of at most so many later ones."""
MOST_LABELS = 32
OUT_OF_HOURS = 1e13
NEARBY_MINUTES = 14 * 24 * 60
"""Shifts that lie further than this from the edge of every window are passed over."""


class Target(NamedTuple):
    """A delivery window, in delays."""

    opens: float
    closes: float
    early_weight: float
    late_weight: float

    def cost(self, delay: float) -> float:
        early = self.early_weight * (self.opens - delay) if delay < self.opens else 0.0
        return early + (self.late_weight * (delay - self.closes) if delay > self.closes else 0.0)


@dataclass(frozen=True, slots=True)
class MovableTrip:
    """One trip, with its windows and limits in delays."""

    vehicle: Vehicle
    loading: float
    minutes: float
    base: float
    """The departure at a delay of zero."""
    soonest: float
    """The least delay that the orders, the trips before and the shifts allow."""
    spare: float
    """The most minutes it may wait on the road."""
    targets: Sequence[Target]
    latest: float = inf
    """The most delay with which it may leave. It may still wait on the road after that."""

    def windows(self, delay: float) -> Iterator[tuple[float, float]]:
        """The lowest and highest delay in each shift, from `delay` on."""
        ready = self.base + delay - self.loading
        for first, last in departure_windows(self.vehicle, ready, self.loading, self.minutes):
            yield first - self.base, last - self.base

    def windows_near(self, edges: Sequence[float]) -> Iterator[tuple[float, float]]:
        """Those near `soonest` and near these rising delays, up to the first that begins after them all.

        Costs are linear between two edges, so a shift in the middle of a long gap is never needed.
        """
        reached = -inf
        for edge in (self.soonest, *edges):
            if reached < edge + NEARBY_MINUTES:
                for first, last in self.windows(max(self.soonest, reached, edge - NEARBY_MINUTES)):
                    yield first, last
                    if first >= edges[-1]:
                        return
                    if (reached := last) >= edge + NEARBY_MINUTES:
                        break


class Label(NamedTuple):
    """One way to time the trips so far; the last of them is held between `low` and `high`."""

    high: float
    cost: float
    low: float
    before: "Label | None"


def best_delays(trips: Sequence[MovableTrip]) -> list[list[float]]:
    """The delay of every stop. A trip leaves with the delay of its first, but at most with `latest`."""
    if all(target.opens <= trip.soonest for trip in trips for target in trip.targets):
        return [[trip.soonest] * len(trip.targets) for trip in trips]
    ideals = [_ideal(trip.targets) for trip in trips]
    labels = [Label(-inf, 0.0, -inf, None)]
    for index, trip in enumerate(trips):
        wanted = max(trip.soonest, *(target.opens for target in trip.targets))
        nearby = trips[index : index + 1 + LOOK_AHEAD]
        edges = [edge for other in nearby for t in other.targets for edge in (t.opens, t.closes)]
        edges = sorted({edge for edge in (*edges, labels[-1].high, wanted) if -inf < edge <= wanted})
        points = {point for other in nearby for point in _turning_points(other, edges)}
        labels = _extend(labels, trip, ideals[index], {p for p in points if p >= trip.soonest}, edges)
    delays = []
    label = labels[-1]
    for trip, ideal in zip(reversed(trips), reversed(ideals), strict=True):
        delays.append(_close_up(trip, [min(max(value, label.low), label.high) for value in ideal]))
        label = label.before or label
    return delays[::-1]


def _ideal(targets: Sequence[Target]) -> list[float]:
    """The lowest rising delays of least cost: neighbours that would fall out of turn share one."""
    blocks: list[tuple[int, float]] = []
    for end in range(1, len(targets) + 1):
        start, delay = end - 1, _shared_delay(targets[end - 1 : end])
        while blocks and blocks[-1][1] > delay:
            start = blocks.pop()[0]
            delay = _shared_delay(targets[start:end])
        blocks.append((start, delay))
    ends = [start for start, _ in blocks[1:]] + [len(targets)]
    return [delay for (start, delay), end in zip(blocks, ends, strict=True) for _ in range(start, end)]


def _shared_delay(targets: Sequence[Target]) -> float:
    slope = -sum(target.early_weight for target in targets)
    breakpoints = [(t.opens, t.early_weight) for t in targets] + [(t.closes, t.late_weight) for t in targets]
    for delay, weight in sorted(breakpoints):
        slope += weight
        if slope >= -1e-9:
            return delay
    return -inf


def _turning_points(trip: MovableTrip, edges: Sequence[float]) -> Iterator[float]:
    """The delays up to the last edge at which this trip's cost bends, or one of its shifts begins or ends."""
    points = [trip.soonest, trip.latest]
    points += (edge for target in trip.targets for edge in (target.opens, target.closes))
    points += (point for window in trip.windows_near(edges) for point in window)
    if 0 < trip.spare < inf:
        points += [point + shift for point in points for shift in (-trip.spare, trip.spare)]
    return (point for point in points if point <= edges[-1] and isfinite(point))


def _extend(
    labels: list[Label], trip: MovableTrip, ideal: list[float], points: set[float], edges: Sequence[float]
) -> list[Label]:
    stops = list(zip(trip.targets, ideal, strict=True))

    @cache
    def cost_from(low: float) -> float:
        return sum(target.cost(max(value, low)) for target, value in stops)

    @cache
    def cost_of_ending(high: float) -> float:
        return sum(target.cost(high) - target.cost(value) for target, value in stops if value > high)

    ends = [label.high for label in labels]
    lows = {max(end, trip.soonest) for end in ends}
    lows.update(first for first, _ in trip.windows_near(edges))
    # Leaving later than it must is of use only to a trip that then waits as long as it may.
    raised = {*points, *(point - trip.spare for point in points)}
    raised = {low for low in raised if trip.soonest < low <= ideal[-1] - trip.spare + NOISE}
    found = []
    for wish in lows | raised:
        window = next(trip.windows(max(wish, ends[0])), None)
        low, last = window or (max(wish, ends[0]),) * 2
        before = labels[bisect_right(ends, low + NOISE) - 1]
        cost = before.cost + cost_from(low) + (0.0 if window and low <= trip.latest + NOISE else OUT_OF_HOURS)
        top = max(low, min(last, low + trip.spare, ideal[-1]))
        for high in (
            {low, top, *(p for p in points if low < p < top)} if wish in lows and top > low else (top,)
        ):
            found.append(Label(high, cost + cost_of_ending(high), low, before))
    return _undominated(found)


def _undominated(labels: list[Label]) -> list[Label]:
    """By rising end and falling cost. The first is always kept: it fits the hours if any does."""
    kept: list[Label] = []
    for label in sorted(labels, key=lambda label: (round(label.high, 6), label.cost, -label.low)):
        if not kept or label.cost < kept[-1].cost - NOISE:
            kept.append(label)
    return kept if len(kept) <= MOST_LABELS else [kept[0], *kept[1 - MOST_LABELS :]]


def _close_up(trip: MovableTrip, delays: list[float]) -> list[float]:
    """Move waits from the road to the dock wherever that makes nobody later than due."""
    for index in reversed(range(len(delays) - 1)):
        delays[index] = min(delays[index + 1], max(delays[index], trip.targets[index].closes))
    return delays
