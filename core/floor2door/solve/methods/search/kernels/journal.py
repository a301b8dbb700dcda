"""Saving and restoring a solution in time proportional to what has changed.

The solution's buffer, `raw`, is cut into pages. Whatever writes to a record in it must `touch` that record,
which notes its pages. Accepting a move copies those pages to `current`, and rejecting it copies them back.
"""

from floor2door.solve.engine.jit import inner
from floor2door.solve.instance import Ints
from floor2door.solve.methods.search.kernels.calls import extent_of, inline
from floor2door.solve.methods.search.kernels.context import Context

PAGE_WORDS = 16
PAGE_BYTES = 8 * PAGE_WORDS


@inline
def touch(c: Context, record: object) -> None:
    """Note a change to a record or a one-dimensional array."""
    address, size = extent_of(record)
    offset = address - extent_of(c.raw)[0]
    for number in range(offset // PAGE_BYTES, (offset + size - 1) // PAGE_BYTES + 1):
        if not c.pages[number].touched:
            c.pages[number].touched = True
            c.touched_pages[c.control.touched] = number
            c.control.touched += 1


@inner
def touch_all(c: Context) -> None:
    """Note a change to everything that is in use. The tours come last."""
    if c.control.all_touched:
        return
    c.control.all_touched = True
    unused = extent_of(c.tours[0])[1] // 8 * (len(c.tours) - c.summary.tours_end)
    touch(c, c.raw[: len(c.raw) - unused])


@inner
def commit(c: Context) -> None:
    """Make the candidate the current solution."""
    _touch_totals(c)
    for number in c.touched_pages[: c.control.touched]:
        _copy(c.current, c.raw, number)
        _note_unsaved(c, number)
    _forget_touches(c)


@inner
def roll_back(c: Context) -> None:
    """Go back to the current solution."""
    _touch_totals(c)
    for number in c.touched_pages[: c.control.touched]:
        _copy(c.raw, c.current, number)
    _forget_touches(c)


@inner
def save_as_best(c: Context) -> None:
    _touch_totals(c)
    for number in c.unsaved_pages[: c.control.unsaved]:
        _copy(c.best, c.raw, number)
        c.pages[number].unsaved = False
    c.control.unsaved = 0
    for number in c.touched_pages[: c.control.touched]:
        _copy(c.best, c.raw, number)
        _note_unsaved(c, number)  # The candidate may yet be rejected.


@inner
def _touch_totals(c: Context) -> None:
    """These are small, and nearly every move changes them, so no move needs to touch them."""
    touch(c, c.summary)
    touch(c, c.units_used)
    touch(c, c.booked)


@inline
def _note_unsaved(c: Context, number: int) -> None:
    if not c.pages[number].unsaved:
        c.pages[number].unsaved = True
        c.unsaved_pages[c.control.unsaved] = number
        c.control.unsaved += 1


@inner
def _forget_touches(c: Context) -> None:
    for number in c.touched_pages[: c.control.touched]:
        c.pages[number].touched = False
    c.control.effort += c.control.touched / 3
    c.control.touched, c.control.all_touched = 0, False


@inline
def _copy(target: Ints, source: Ints, number: int) -> None:
    start = max(0, number) * PAGE_WORDS  # Known not to be negative, the loop compiles to a block copy.
    for k in range(PAGE_WORDS):
        target[start + k] = source[start + k]
