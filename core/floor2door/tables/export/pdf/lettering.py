"""Users' text as ReportLab's markup, with a font for each character.

DejaVu Sans comes with the product and has every European script. Chinese, Japanese and Korean need a font of
the system's. ReportLab sets one letter after another from left to right, so it would misspell Arabic, Hebrew
and the scripts of India. What can't be printed becomes `UNPRINTABLE`, and the paper says so.
"""

import unicodedata
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

REGULAR, BOLD = "DejaVuSansCondensed", "DejaVuSansCondensed-Bold"
UNPRINTABLE = "\ufffd"
EAST_ASIAN_FONTS = (
    *("msyh.ttc", "msgothic.ttc", "malgun.ttf"),  # Windows
    "/System/Library/Fonts/Supplemental/Arial Unicode.ttf",  # macOS
    *("wqy-microhei.ttc", "wqy-zenhei.ttc", "DroidSansFallbackFull.ttf", "NanumGothic.ttf"),  # Linux
)
"""ReportLab looks for a bare name in the system's font folders."""


def register_fonts() -> None:
    for name in (REGULAR, BOLD):
        _own_font(name)


def printable(text: str) -> str:
    """One line, without the characters that take no room, and with a mark for each that no font has."""
    line = unicodedata.normalize("NFC", " ".join(text.split()))
    if line.isascii() and line.isprintable():
        return line
    seen = (each for each in line if unicodedata.category(each) not in ("Cc", "Cf"))
    return "".join(each if _font_for(each, REGULAR) else UNPRINTABLE for each in seen)


def markup(text: str, font: str) -> str:
    """Markup that shows the text as it was typed, in `font` wherever that has the characters."""
    runs = groupby(printable(text), key=lambda character: _font_for(character, font))
    return "".join(f'<font name="{name}">{escape("".join(run))}</font>' for name, run in runs)


@cache
def _font_for(character: str, wanted: str) -> str | None:
    if unicodedata.bidirectional(character) in ("R", "AL"):
        return None
    for name in (wanted, REGULAR):
        if _has(_own_font(name), character):
            return name
    if unicodedata.east_asian_width(character) not in ("W", "F", "H"):
        return None
    fonts = map(_system_font, EAST_ASIAN_FONTS)
    return next((font.fontName for font in fonts if font and _has(font, character)), None)


def _has(font: TTFont, character: str) -> bool:
    return bool(font.face.charToGlyph.get(ord(character)))


@cache
def _own_font(name: str) -> TTFont:
    return _registered(name, str(Path(__file__).with_name("fonts") / f"{name}.ttf"))


@cache
def _system_font(file: str) -> TTFont | None:
    try:
        return _registered(Path(file).stem, file)
    except (TTFError, OSError):
        return None


def _registered(name: str, file: str) -> TTFont:
    font = TTFont(name, file)
    pdfmetrics.registerFont(font)
    return font
