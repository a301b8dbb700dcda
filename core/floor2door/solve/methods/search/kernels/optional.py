"""Leaving optional orders out, and taking them up again. A block is left out as a whole."""

from floor2door.solve.engine.jit import inner
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.journal import touch
from floor2door.solve.methods.search.kernels.queues import withdraw


@inner
def skip(c: Context, j: int) -> None:
    """Leave out the missing block that begins with this order."""
    c.summary.skip_cost += c.orders[j].skip_cost
    while j >= 0:
        withdraw(c, j)
        touch(c, c.stops[j])
        c.stops[j].skipped = True
        c.summary.missing -= 1
        j = c.orders[j].block_next


@inner
def take_up(c: Context, j: int) -> None:
    """List a block that was left out among those that are to be inserted."""
    j = c.removed[c.control.removed] = c.orders[j].block_first
    c.control.removed += 1
    c.summary.skip_cost -= c.orders[j].skip_cost
    while j >= 0:
        touch(c, c.stops[j])
        c.stops[j].skipped = False
        c.summary.missing += 1
        j = c.orders[j].block_next
