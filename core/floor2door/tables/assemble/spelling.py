"""Names that differ only as a slip or a spreadsheet would make them differ."""

import re
from collections.abc import Iterable

from floor2door.tables.cells.typed import Row, Typed
from floor2door.tables.findings import quoted
from floor2door.tables.words import folded


def warn_of_lookalikes(typed: Typed, column: str, known: Iterable[str] | None = None) -> None:
    """Warn of names that look like a `known` one and aren't; by default, like one higher in the column."""
    seen = set(known or ())
    spellings = {_outline(name): name for name in sorted(seen)}
    for index, name in enumerate(typed.values.get(column, ())):
        if not name or name in seen:
            continue
        seen.add(name)
        if other := spellings.get(_outline(name)):
            message = f"{quoted(name)} and {quoted(other)} count as different."
            Row(typed, index).report("warning", column, message, "If they are the same, spell them alike.")
        elif known is None:
            spellings[_outline(name)] = name


def _outline(name: str) -> str:
    """Without case, accents, spacing, a final point or leading zeros."""
    return re.sub(r"^0+(?=\d)|[\s_-]|\.$", "", folded(name))
