"""The cell formats of one workbook."""

import unicodedata
from typing import Any

from floor2door.model import Problem

DARK, PALE, LINE = "#1F3A5F", "#FDEBD9", "#D0D5DD"
CELL = {"valign": "top", "bottom": 1, "bottom_color": LINE}
HEAD = {"bold": True, "font_color": "white", "bg_color": DARK, "text_wrap": True, "valign": "vcenter"}
WORDS = {"align": "left", "indent": 1}


class Styles:
    """Formats by name, each made once."""

    def __init__(self, workbook: Any, problem: Problem) -> None:
        self._workbook = workbook
        self._made: dict[tuple[str, bool], Any] = {}
        self._looks: dict[str, dict[str, Any]] = {
            "title": {"bold": True, "font_size": 15, "font_color": DARK},
            "heading": {"bold": True, "font_size": 12, "font_color": DARK},
            "note": {"text_wrap": True, "valign": "top"},
            "head-text": HEAD | WORDS,
            "head-number": HEAD | {"align": "right"},
            "text": CELL | WORDS | {"num_format": "@", "text_wrap": True},
            "link": CELL | WORDS | {"font_color": "#0B5CAD", "underline": 1},
            "count": CELL | {"num_format": "#,##0"},
            "number": CELL | {"num_format": "#,##0.0#"},
            "percent": CELL | {"num_format": "0.0%"},
            "money": CELL | {"num_format": _money_format(problem.currency)},
            "time": CELL | {"num_format": "ddd d mmm yyyy hh:mm" if problem.clock else "#,##0.0#"},
            "input-text": {"num_format": "@"},
            "input-number": {},
            "input-date": {"num_format": "yyyy-mm-dd hh:mm:ss"},
        }

    def get(self, name: str, marked: bool = False) -> Any:
        if (name, marked) not in self._made:
            look = self._looks[name] | ({"bg_color": PALE} if marked else {})
            self._made[name, marked] = self._workbook.add_format(look)
        return self._made[name, marked]


def _money_format(currency: str) -> str:
    # The currency is the user's text, and a quote or semicolon in it would damage the format.
    label = "".join(c for c in currency if c.isalpha() or unicodedata.category(c) == "Sc")[:8]
    return f'#,##0.00" {label}"' if label else "#,##0.00"
