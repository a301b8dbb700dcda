"""Nights and weekends take most of a week's time axis. These spans can be folded away."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import islice

from floor2door.model import Calendar

Span = tuple[float, float]

_SHORTEST = 180


def open_spans(calendar: Calendar, start: float, end: float) -> Iterator[Span]:
    """The parts of a span that are not closed."""
    first = bisect_right(calendar.closed, start, key=lambda closed: closed[1])
    for closes, opens in islice(calendar.closed, first, None):
        if closes >= end:
            break
        if closes > start:
            yield start, closes
        start = opens
    if start < end:
        yield start, end


def folds(calendars: Iterable[Calendar], busy: Iterable[Span], start: float, end: float) -> list[Span]:
    """Long spans in which nothing happens and every resource that ever closes is closed."""
    closing = {calendar for calendar in calendars if calendar.closed}
    if not closing:
        return []
    kept = [span for calendar in closing for span in open_spans(calendar, start, end)]
    kept += [(first, max(last, first + 1)) for first, last in busy]
    gaps = open_spans(Calendar.from_spans(kept), start, end)
    return [(first, last) for first, last in gaps if last - first >= _SHORTEST]
