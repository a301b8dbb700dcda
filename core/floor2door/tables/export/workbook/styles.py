"""The cell formats of one workbook."""

import unicodedata
from typing import Any

from floor2door.model import Problem

DARK, PALE, LINE = "#1F3A5F", "#FDEBD9", "#D0D5DD"
CELL = {"valign": "top", "bottom": 1, "bottom_color": LINE}
HEAD = {"bold": True, "font_color": "white", "bg_color": DARK, "text_wrap": True, "valign": "vcenter"}
WORDS = {"align": "left", "indent": 1}
FORM = {"valign": "top", "border": 1, "border_color": "#8C8C8C", "text_wrap": True, "num_format": "@"}
FORM_HEAD = FORM | {"bold": True, "bg_color": "#D9D9D9"}
RIGHT = {"align": "right", "indent": 1}
LINK = {"font_color": "#0B5CAD", "underline": 1}
DATE = "ddd d mmm hh:mm"
MOST_DAY_ENDS = 80
"""Each end of a day takes a number format of its own, and Excel holds only some 200 of those."""


class Styles:
    """Formats by name, each made once."""

    def __init__(self, workbook: Any, problem: Problem) -> None:
        self._workbook = workbook
        self._made: dict[tuple[str, bool], Any] = {}
        self._day_ends: set[float] = set()
        self._looks: dict[str, dict[str, Any]] = {
            "title": {"bold": True, "font_size": 15, "font_color": DARK},
            "heading": {"bold": True, "font_size": 12, "font_color": DARK},
            "note": {"text_wrap": True, "valign": "top"},
            "head-text": HEAD | WORDS,
            "head-number": HEAD | {"align": "right"},
            "text": CELL | WORDS | {"num_format": "@", "text_wrap": True},
            "link": CELL | WORDS | LINK,
            "count": CELL | {"num_format": "#,##0"},
            "number": CELL | {"num_format": "#,##0.0#"},
            "percent": CELL | {"num_format": "0.0%"},
            "money": CELL | {"num_format": _money_format(problem.currency)},
            "time": CELL | {"num_format": DATE},
            "form-head": FORM_HEAD,
            "form-head-number": FORM_HEAD | RIGHT,
            "form-text": FORM,
            "form-strong": FORM | {"bold": True},
            "form-number": FORM | RIGHT,
            "form-link": FORM | LINK,
            "input-text": {"num_format": "@"},
            "input-number": {},
            "input-date": {"num_format": "yyyy-mm-dd hh:mm:ss"},
        }

    def get(self, name: str, marked: bool = False) -> Any:
        if (name, marked) not in self._made:
            look = self._looks[name] | ({"bg_color": PALE} if marked else {})
            self._made[name, marked] = self._workbook.add_format(look)
        return self._made[name, marked]

    def in_zone(self, zone: str, marked: bool) -> Any:
        """For a time that comes twice because the clocks go back: `02:10 CET`."""
        return self._time(f'{DATE}" {zone}"', marked)

    def day_end(self, days: float, text: str, marked: bool) -> Any:
        """Shows the midnight `days` as `text`. The cell keeps its value, and another would show as usual."""
        if len(self._day_ends) < MOST_DAY_ENDS:
            self._day_ends.add(days)
        own = f'[<>{days:.0f}]{DATE};[={days:.0f}]"{text}"'
        return self._time(own if days in self._day_ends else DATE, marked)

    def _time(self, number_format: str, marked: bool) -> Any:
        self._looks.setdefault(number_format, CELL | {"num_format": number_format})
        return self.get(number_format, marked)


def _money_format(currency: str) -> str:
    # The currency is the user's text, and a quote or semicolon in it would damage the format.
    label = "".join(c for c in currency if c.isalpha() or unicodedata.category(c) == "Sc")[:8]
    return f'#,##0.00" {label}"' if label else "#,##0.00"
