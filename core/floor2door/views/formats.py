"""Numbers, money, durations and times as a planner reads them. Pages and figures share these."""

import re
from math import isfinite

from floor2door.model import Problem

_SYMBOLS = {"EUR": "€", "GBP": "£", "USD": "$", "€": "€", "£": "£", "$": "$"}
_MARKUP = re.compile(r"""[&<>"'`{}\\$%#\x00-\x1f\u2028\u2029]""")


def plain(text: str) -> str:
    """Text that Plotly and Leaflet show as typed.

    Both read HTML, Plotly also `%{...}` and `$...$`, and folium passes it through Jinja into a script.
    """
    return _MARKUP.sub(lambda match: f"&#{max(ord(match.group()), 32)};", text)


def number(value: float, decimals: int = 1) -> str:
    """`1,234.5`, without trailing zeros."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def money(problem: Problem, value: float, *, signed: bool = False) -> str:
    """`€1,234.50` or `1,234 CHF`. The currency is the user's text."""
    value = round(value, 2)
    digits = f"{abs(value):,.2f}".removesuffix(".00")
    sign = "-" if value < 0 else "+" if signed and value > 0 else ""
    if symbol := _SYMBOLS.get(problem.currency.upper()):
        return f"{sign}{symbol}{digits}"
    return f"{sign}{digits} {problem.currency}".rstrip()


def price_of_time(problem: Problem, a_minute: float) -> str:
    """`€2.50 a minute`, or `€0.77 an hour` where a minute's price would lose its digits."""
    if a_minute >= 1:
        return f"{money(problem, a_minute)} a minute"
    return f"{money(problem, 60 * a_minute)} an hour"


def money_title(problem: Problem, title: str) -> str:
    """A heading for an axis or column of money: `Total cost (EUR)`."""
    return f"{title} ({problem.currency})" if problem.currency else title


def duration(minutes: float) -> str:
    """`20 s`, `45 min`, `2 h 05 min`. Hours never turn into days, which could be read as working days."""
    if minutes < 0:
        return "-" + duration(-minutes)
    if 0 < minutes < 1:
        return f"{round(minutes * 60)} s"
    if minutes < 120:
        return f"{number(minutes)} min"
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:,} h {rest:02d} min" if rest else f"{hours:,} h"


def when(problem: Problem, minutes: float) -> str:
    """`Tue 3 Mar 14:05`, or `minute 245` for data without a start date."""
    if not isfinite(minutes):
        return "no limit"
    if problem.clock is None:
        return f"minute {number(minutes)}"
    moment = problem.clock.moment(minutes)
    return f"{moment:%a} {moment.day} {moment:%b %H:%M}"


def window(problem: Problem, earliest: float, due: float) -> str:
    """A delivery window, either end of which may be open."""
    if not isfinite(earliest):
        return f"by {when(problem, due)}" if isfinite(due) else "any time"
    if not isfinite(due):
        return f"from {when(problem, earliest)}"
    return span(problem, earliest, due)


def span(problem: Problem, start: float, end: float) -> str:
    """`Tue 3 Mar 08:00 to 12:00`; the date is repeated only if it changes."""
    clock = problem.clock
    if clock is None:
        return f"{when(problem, start)} to {number(end)}"
    if clock.moment(start).date() == (last := clock.moment(end)).date():
        return f"{when(problem, start)} to {last:%H:%M}"
    return f"{when(problem, start)} to {when(problem, end)}"


def count(amount: int, noun: str) -> str:
    """`1 order`, `1,200 orders`."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"
