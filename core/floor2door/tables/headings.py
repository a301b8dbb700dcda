"""Which column of the schema a heading stands for, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from floor2door.tables import units
from floor2door.tables.cells.dates import is_clock_time
from floor2door.tables.schema import SCHEMA, SETTINGS, ColumnSpec
from floor2door.tables.table import Field
from floor2door.tables.words import key, words

CHOSEN, EXACT, SYNONYM, WEAK = range(4)
SKIPPED = Field(unit="skipped")
"""A column that the planner chose to ignore."""

_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_CLOCK_FORMAT = re.compile(r"\[?\bh{1,2}\]?:mm(:ss)?\b", re.IGNORECASE)
_SECONDS_FORMAT = re.compile(r"\b(mm?|min):(ss?|sec)\b", re.IGNORECASE)
_REMARK = re.compile(r"[(\[](optional|required|pflicht|local|[dmyjta]{2,4}[-./][^)\]]*)[)\]]", re.IGNORECASE)
_CURRENCY = re.compile(rf"\b((in|en) )?({'|'.join(units.CURRENCIES)})\b| (in|en)$")
_CLOCK_HEADINGS = {"time", "clocktime", "uhrzeit", "zeit", "heure", "hora"}
_DATE_HEADINGS = {"date", "datum", "fecha", "day", "tag"}


class Match(NamedTuple):
    rank: int
    field: Field


class _Spelling(NamedTuple):
    spec: ColumnSpec
    rank: int
    unit: str
    needs_unit: bool


@cache
def _spellings(table: str) -> Mapping[str, list[_Spelling]]:
    found: dict[str, list[_Spelling]] = defaultdict(list)
    for spec in SCHEMA[table].columns.values():
        found[key(spec.name)].append(_Spelling(spec, EXACT, "", False))
        if "minute" in spec.name:
            found[key(spec.name.replace("minute", "hour"))].append(_Spelling(spec, EXACT, "h", False))
        for spelling in spec.spellings:
            text, at, unit = spelling.partition("@")
            rank = WEAK if text.startswith("~") else SYNONYM
            found[key(text)].append(_Spelling(spec, rank, unit, bool(at and not unit)))
    return dict(found)


def _without_unit(tokens: list[str]) -> Iterator[tuple[str, str, bool]]:
    """Each way to take a unit out of a heading: what is left, the unit, and whether `per` led it."""
    for index in reversed(range(len(tokens))):
        before = tokens[index - 1] if index else ""
        kept = tokens[: index - 1] if before in ("per", "in", "en") else tokens[:index]
        yield "".join(kept + tokens[index + 1 :]), tokens[index], before == "per"


def _lookup(table: str, text: str) -> Match | None:
    spellings = _spellings(table)
    tokens = words(text)
    for found in spellings.get("".join(tokens), ()):
        if not found.needs_unit:
            return Match(found.rank, Field(found.spec.name, found.unit))
    for stem, word, per in _without_unit(tokens):
        for found in spellings.get(stem, ()):
            unit = units.BY_KIND.get(found.spec.kind, {}).get(word)
            # A bare "Days" is the weekdays of a shift far more often than a duration.
            if unit and (stem or unit != "day") and (not per or found.spec.kind in units.RATES):
                return Match(found.rank, Field(found.spec.name, unit))
    plain = _CURRENCY.sub("", " ".join(tokens))
    return _lookup(table, plain) if plain.strip() and plain != " ".join(tokens) else None


@lru_cache(maxsize=20_000)
def match(table: str, heading: str) -> Match | None:
    """The column that one heading names, if any."""
    text = _CLOCK_FORMAT.sub("", _REMARK.sub("", heading))
    if _SECONDS_FORMAT.search(text):
        found = _lookup(table, _SECONDS_FORMAT.sub("min", text))
        return found and Match(found.rank, Field(found.field.column, "mm:ss"))
    if found := _lookup(table, text):
        return found
    # An unknown remark in brackets may be a unit or a zone, so it is dropped only where neither matters.
    found = _lookup(table, _BRACKETS.sub("", text))
    if found and SCHEMA[table].columns[found.field.column].kind in (
        "text",
        "number",
        "whole",
        "degrees",
        "load",
    ):
        return Match(max(found.rank, SYNONYM), found.field)
    return None


def assign(
    table: str, headings: Sequence[str], cells: Sequence[Sequence[str]], chosen: Mapping[str, str]
) -> tuple[Field, ...]:
    """A field for each heading. `chosen` holds the planner's own choices, with "" for `ignore`.

    Where headings compete for a column the clearest wins. Equally clear ones all stay, to be reported.
    A date and a clock time don't compete: they are two halves of one time.
    """
    choices = {key(heading) or heading: target for heading, target in chosen.items()}
    matches: list[Match | None] = []
    for heading in headings:
        target = choices.get(key(heading) or heading)
        if target is None:
            matches.append(match(table, heading) or _clock_half(table, heading, matches))
        else:
            matches.append(_chosen(table, heading, target))
    halves = [_half(table, found, column) for found, column in zip(matches, cells, strict=True)]
    if table == "orders":
        _add_bare_date(headings, matches, halves, choices)
    best: dict[tuple[str, bool], int] = {}
    for found, half in zip(matches, halves, strict=True):
        if found:
            best[found.field.column, half] = min(found.rank, best.get((found.field.column, half), WEAK))
    unused = [SKIPPED if choices.get(key(heading) or heading) == "" else Field() for heading in headings]
    return tuple(
        found.field if found and found.rank == best[found.field.column, half] else otherwise
        for found, half, otherwise in zip(matches, halves, unused, strict=True)
    )


def _chosen(table: str, heading: str, target: str) -> Match | None:
    found = match(table, target) if target else None
    if found is None:
        return None
    # "Zeit lt. Plan (h)" is in hours, whichever column it is mapped to.
    known = units.BY_KIND.get(SCHEMA[table].columns[found.field.column].kind, {})
    own = [known[word] for word in words(" ".join(_BRACKETS.findall(heading))) if word in known]
    return Match(CHOSEN, Field(found.field.column, found.field.unit or (own[0] if own else "")))


def _clock_half(table: str, heading: str, before: Sequence[Match | None]) -> Match | None:
    """A bare "Time" belongs to the date on its left."""
    left = before[-1] if before else None
    if left and key(heading) in _CLOCK_HEADINGS and SCHEMA[table].columns[left.field.column].kind == "time":
        return Match(WEAK, Field(left.field.column))
    return None


def _half(table: str, found: Match | None, cells: Sequence[str]) -> bool:
    """Whether a column of times holds clock times or fractions of a day, without dates."""
    if found is None or SCHEMA[table].columns[found.field.column].kind != "time":
        return False
    filled = [cell for cell in cells[:200] if cell]
    return 2 * sum(map(is_clock_time, filled)) > len(filled) or not filled


def _add_bare_date(
    headings: Sequence[str], matches: list[Match | None], halves: list[bool], choices: Mapping[str, str]
) -> None:
    """A bare "Date" could be the day of ordering, so it counts only beside a window of clock times."""
    columns = [(found.field.column, half) for found, half in zip(matches, halves, strict=True) if found]
    if ("due", True) in columns or ("window", False) in columns:
        for index, heading in enumerate(headings):
            if key(heading) in _DATE_HEADINGS and key(heading) not in choices:
                matches[index] = Match(WEAK, Field("due"))


def setting_name(text: str) -> tuple[str | None, str]:
    """The setting that a row names, and what follows its dot, as in `delta.A`."""
    name, _, scope = text.partition(".")
    wanted = key(name)
    for spec in SETTINGS.values():
        if any(wanted == key(spelling) for spelling in (spec.name, *spec.spellings)):
            return spec.name, scope.strip()
    return None, ""


def with_unknown_unit(table: str, heading: str) -> str | None:
    """The column that an unknown heading would clearly name without what is in its brackets."""
    found = None if match(table, heading) else _lookup(table, _BRACKETS.sub("", heading))
    return found.field.column if found and found.rank < WEAK else None


def resembles(table: str, heading: str, taken: Collection[str]) -> str | None:
    """The free column that an unknown heading may be a slip for."""
    free = {
        text: found[0].spec.name
        for text, found in _spellings(table).items()
        if found[0].spec.name not in taken
    }
    near = get_close_matches(key(_BRACKETS.sub("", heading)), free, n=1, cutoff=0.8)
    return free[near[0]] if near and near[0] else None
